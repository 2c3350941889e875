"""Edits to jobs. Values come as the text that was typed; empty text restores the default."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.fields import JOB_FIELDS, SETUP, TIME
from ils_tui.core.instance import Group, Instance, Job
from ils_tui.core.names import job_clash
from ils_tui.core.numbers import ONE
from ils_tui.editing.draft import (
    Draft,
    free_name,
    moved,
    rearrange_jobs,
    refuse_clash,
    replaced,
)


def set_jobs(draft: Draft, changes: Sequence[tuple[int, str, str]]) -> Draft:
    """Each change is (job, field, text)."""
    instance = draft.instance
    lists: dict[int, list[Job]] = {}
    for job, key, text in changes:
        group, position = instance.place_of(job)
        if group not in lists:
            lists[group] = list(instance.groups[group].jobs)
        current = lists[group][position]
        attributes = JOB_FIELDS[key].changes(text, current, instance, job)
        if attributes.get(SETUP.key) is not None:
            refuse_beside_matrix(instance)
        lists[group][position] = current._replace(**attributes)
    draft = draft.with_groups(_with_lists(instance, lists))
    if any(key == "name" for _, key, _ in changes):
        refuse_clash(job_clash(draft.instance))
    return draft


def refuse_beside_matrix(instance: Instance) -> None:
    if instance.setups.matrix is not None:
        raise BadValue(
            "the matrix gives every setup", "edit it under Pairs, or turn it into job pairs there"
        )


def add_jobs(draft: Draft, group: int, position: int, count: int = 1) -> Draft:
    return _insert(draft, group, position, [Job(ONE)] * count, None)


def duplicate_job(draft: Draft, job: int) -> Draft:
    instance = draft.instance
    group, position = instance.place_of(job)
    copy = copy_of(instance.job(job), set(instance.given_job_names))
    return _insert(draft, group, position + 1, [copy], job)


def copy_of(job: Job, taken: set[str]) -> Job:
    if job.name is None:
        return job
    name = free_name(job.name, taken, " copy")
    taken.add(name)
    return job._replace(name=name)


def delete_job(draft: Draft, job: int) -> Draft:
    instance = draft.instance
    group, position = instance.place_of(job)
    jobs = instance.groups[group].jobs
    groups = _with_lists(instance, {group: [*jobs[:position], *jobs[position + 1 :]]})
    return rearrange_jobs(draft, groups, [*range(job), *range(job + 1, instance.job_count)])


def move_job(draft: Draft, job: int, group: int, position: int) -> Draft:
    """Move the job so that it ends up at `position` of `group`."""
    instance = draft.instance
    old_group, old_position = instance.place_of(job)
    lists = {number: list(instance.groups[number].jobs) for number in (old_group, group)}
    details = lists[old_group].pop(old_position)
    lists[group].insert(position, details if group == old_group else _rehomed(instance, job, group))
    destination = instance.offsets[group] - (old_group < group) + position
    order = moved(instance.job_count, job, destination)
    return rearrange_jobs(draft, _with_lists(instance, lists), order)


def set_job_groups(draft: Draft, changes: Sequence[tuple[int, str]]) -> Draft:
    """Each change is (job, a group's name). A job that changes group goes to its end."""
    instance = draft.instance
    targets = {job: find_group(instance, name) for job, name in changes}
    leaving = {job: group for job, group in targets.items() if group != instance.group_of(job)}
    members = [
        [j for j in instance.jobs_of(g) if j not in leaving] for g in range(len(instance.groups))
    ]
    for job, group in leaving.items():
        members[group].append(job)
    lists = {
        group: [_rehomed(instance, j, group) if j in leaving else instance.jobs[j] for j in jobs]
        for group, jobs in enumerate(members)
    }
    return rearrange_jobs(draft, _with_lists(instance, lists), list(chain.from_iterable(members)))


def find_group(instance: Instance, text: str) -> int:
    name, names = text.strip(), instance.group_names
    if name not in names:
        remedy = did_you_mean(name, names, "add it under Groups first")
        raise BadValue(f"there is no group {quoted(name)}", remedy)
    return names.index(name)


def pinned(group: Group, family: str) -> Group:
    """The group with `family` given to every job that names none."""
    jobs = (job._replace(family=job.family or family) for job in group.jobs)
    return group._replace(jobs=tuple(jobs))


def _rehomed(instance: Instance, job: int, group: int) -> Job:
    """The job as it must stand in another group, where its default family would differ."""
    if not instance.setups.families:
        return instance.job(job)
    family = instance.family_of(job)
    return instance.job(job)._replace(
        family=None if family == instance.group_names[group] else family
    )


def sort_group(draft: Draft, group: int, key: str, descending: bool) -> Draft:
    instance, field = draft.instance, JOB_FIELDS[key]

    def rank(job: int) -> Any:
        if field.is_number:
            return field.value_of(instance.jobs[job]) or 0
        return natural_key(field.shown(instance.jobs[job], instance, job))

    jobs = instance.jobs_of(group)
    ranks = instance.scaled.times.__getitem__ if field is TIME else rank  # integers sort faster
    order = sorted(jobs, key=ranks, reverse=descending)
    groups = _with_lists(instance, {group: [instance.jobs[job] for job in order]})
    sources = [*range(jobs.start), *order, *range(jobs.stop, instance.job_count)]
    return rearrange_jobs(draft, groups, sources)


def natural_key(name: str) -> list[tuple[int, str]]:
    """Sorts Ne8 before Ne30."""
    parts = re.findall(r"([0-9]+)|([^0-9]+)", name.casefold())
    return [(int(digits or -1), text) for digits, text in parts]


def _insert(draft: Draft, group: int, position: int, new: list[Job], source: int | None) -> Draft:
    instance = draft.instance
    jobs, first = instance.groups[group].jobs, instance.offsets[group] + position
    grown = instance.groups[group]._replace(jobs=(*jobs[:position], *new, *jobs[position:]))
    sources = [*range(first), *[source] * len(new), *range(first, instance.job_count)]
    return rearrange_jobs(draft, replaced(instance.groups, group, grown), sources)


def _with_lists(instance: Instance, lists: dict[int, list[Job]]) -> list[Group]:
    groups = list(instance.groups)
    for group, jobs in lists.items():
        groups[group] = groups[group]._replace(jobs=tuple(jobs))
    return groups
