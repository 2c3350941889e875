"""Edits to jobs. Values come as the text that was typed; empty text restores the default."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import inf, lcm
from typing import Any

from ils_tui.editing.draft import (
    Draft,
    order_after_move,
    refuse_clash,
    setup_sections,
    unused_name,
    update_job_references,
)
from ils_tui.editing.eligibility import (
    refuse_own_setups,
    with_eligible_processors,
    with_renumbered_processors,
)
from ils_tui.model.fields.declarations import DUE, JOB_FIELDS, RELEASE, SETUP, TIME, WEIGHT
from ils_tui.model.instance import NO_GROUP, Instance
from ils_tui.model.names import job_clash
from ils_tui.model.parts import Job, Setups
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.numbers import ONE, ZERO


def set_jobs(draft: Draft, changes: Sequence[tuple[int, str, str]]) -> Draft:
    """Each change is (job, field, text)."""
    instance = draft.instance
    edited: dict[int, Job] = {}
    for job, key, text in changes:
        current = edited.get(job) or instance.job(job)
        attributes = JOB_FIELDS[key].typed_changes(text, current, instance, job)
        if attributes.get(SETUP.key) is not None:
            refuse_if_matrix(instance.setups)
        edited[job] = new = current._replace(**attributes)
        if current.durations and not new.durations:  # one time must not free it to run anywhere
            possible = instance.allowed_processors(instance.group_of(job))
            edited[job] = with_eligible_processors(new, current.durations, possible)
    draft = draft.with_jobs(edited)
    refuse_own_setups(draft.instance, edited)
    if any(key == "name" for _, key, _ in changes):
        refuse_clash(job_clash(draft.instance))
    return draft


def refuse_if_matrix(setups: Setups) -> None:
    if setups.matrix is not None:
        raise BadValue(
            "the matrix gives every setup", "edit it under Pairs, or turn it into job pairs there"
        )


def add_jobs(draft: Draft, group: int, position: int, count: int = 1) -> Draft:
    _refuse_without_processor(draft.instance, group)
    return _insert(draft, group, position, [Job(ONE)] * count, None)


def _refuse_without_processor(instance: Instance, group: int) -> None:
    if group == len(instance.groups) and not instance.general:
        raise BadValue(
            "a job of no group needs a general-purpose processor", "add one under General first"
        )


def duplicate_job(draft: Draft, job: int) -> Draft:
    instance = draft.instance
    group, position = instance.place_of(job)
    copy = copy_of(instance.job(job), set(instance.given_job_names))
    return _insert(draft, group, position + 1, [copy], job)


def copy_of(job: Job, taken: set[str]) -> Job:
    if job.name is None:
        return job
    name = unused_name(job.name, taken, " copy")
    taken.add(name)
    return job._replace(name=name)


def delete_job(draft: Draft, job: int) -> Draft:
    instance = draft.instance
    group, position = instance.place_of(job)
    jobs = instance.lists[group]
    draft = draft.with_lists({group: jobs[:position] + jobs[position + 1 :]})
    return update_job_references(draft, [*range(job), *range(job + 1, instance.job_count)])


def move_job(draft: Draft, job: int, group: int, position: int) -> Draft:
    """Move the job so that it ends up at `position` of `group`."""
    instance = draft.instance
    old_group, old_position = instance.place_of(job)
    lists = {number: list(instance.lists[number]) for number in (old_group, group)}
    details = lists[old_group].pop(old_position)
    if group != old_group:
        details = job_in_group(instance, job, group, families_matter(instance))
    lists[group].insert(position, details)
    destination = instance.offsets[group] - (old_group < group) + position
    draft = update_job_references(
        draft.with_lists(lists), order_after_move(instance.job_count, job, destination)
    )
    refuse_own_setups(draft.instance, [destination])
    return draft


def set_job_groups(draft: Draft, changes: Sequence[tuple[int, str]]) -> Draft:
    """Each change is (job, a group's name or none). A job that changes group goes to its end."""
    instance, keeps_family = draft.instance, families_matter(draft.instance)
    targets = {job: find_group(instance, name) for job, name in changes}
    leaving = {job: group for job, group in targets.items() if group != instance.group_of(job)}
    members = [
        [j for j in instance.jobs_of(g) if j not in leaving] for g in range(len(instance.lists))
    ]
    for job, group in leaving.items():
        members[group].append(job)
    arrived = {
        job: job_in_group(instance, job, group, keeps_family) for job, group in leaving.items()
    }
    lists = {g: [arrived.get(j) or instance.jobs[j] for j in js] for g, js in enumerate(members)}
    sources = list(chain.from_iterable(members))
    draft = update_job_references(draft.with_lists(lists), sources)
    refuse_own_setups(draft.instance, (job for job, old in enumerate(sources) if old in leaving))
    return draft


def find_group(instance: Instance, text: str) -> int:
    """The number of a list. No name, or `no group`, stands for the jobs of no group."""
    name, names = text.strip(), instance.group_names
    if name in names:
        return names.index(name)
    if name.casefold() in ("", NO_GROUP):
        return len(names)
    remedy = did_you_mean(name, [*names, NO_GROUP], "add it under Groups first")
    raise BadValue(f"there is no group {quoted(name)}", remedy)


def families_matter(instance: Instance) -> bool:
    """Whether anything refers to a family, so that a job's must not change by the way."""
    has_table = any(setups.families for setups in setup_sections(instance).values())
    return has_table or any(processor.last for processor in instance.processors)


def with_explicit_family(jobs: Iterable[Job], family: str) -> tuple[Job, ...]:
    """With `family` given to every job that names none."""
    return tuple(job if job.family else job._replace(family=family) for job in jobs)


def job_in_group(instance: Instance, job: int, group: int, keeps_family: bool) -> Job:
    """The job as it must stand in another list.

    The new group's processor takes the place of the old one's. If there is none, and the job named
    no other, any general-purpose processor may run it.
    """
    _refuse_without_processor(instance, group)
    details, home, groups = instance.job(job), instance.group_of(job), len(instance.groups)
    if home < groups:
        details = with_renumbered_processors(details, {home: [group] if group < groups else []})
    if details.narrowed == ():
        details = details._replace(only=None, durations=None)
    if not keeps_family:
        return details
    family = instance.family_of(job)
    is_default = family == instance.default_families[group]
    return details._replace(family=None if is_default else family or None)


def sort_group(draft: Draft, group: int, key: str, descending: bool) -> Draft:
    instance, field = draft.instance, JOB_FIELDS[key]
    jobs, details = instance.jobs_of(group), instance.lists[group]
    ranks: list[Any]
    if field in (DUE, RELEASE):
        # A job without a due date is never late, and one without a release is ready at once.
        moments, without = list(map(field.value_of, details)), inf if field is DUE else -inf
        given = {id(moment): moment for moment in moments if moment is not None}
        units = [instance.clock.units(moment, day_end=field is DUE) for moment in given.values()]
        rank_of = dict(zip(given, _as_integers(units)))
        ranks = [rank_of.get(id(moment), without) for moment in moments]
    elif field.is_number:
        numbers = (job.time if field is TIME else field.value_of(job) for job in details)
        default = ONE if field is WEIGHT else ZERO
        ranks = _as_integers(default if number is None else number for number in numbers)
    else:
        ranks = [natural_key(field.cell_text(job, instance, at)) for at, job in zip(jobs, details)]
    order = sorted(range(len(jobs)), key=ranks.__getitem__, reverse=descending)
    draft = draft.with_lists({group: [details[at] for at in order]})
    before, after = range(jobs.start), range(jobs.stop, instance.job_count)
    return update_job_references(draft, [*before, *map(jobs.__getitem__, order), *after])


def _as_integers(numbers: Iterable[Fraction]) -> list[int]:
    """In the same order, which is quicker to find."""
    ratios = [number.as_integer_ratio() for number in numbers]
    scale = lcm(*{bottom for _, bottom in ratios})
    return [top * (scale // bottom) for top, bottom in ratios]


def natural_key(name: str) -> list[tuple[int, str]]:
    """Sorts Ne8 before Ne30."""
    parts = re.findall(r"([0-9]+)|([^0-9]+)", name.casefold())
    return [(int(digits or -1), text) for digits, text in parts]


def _insert(draft: Draft, group: int, position: int, new: list[Job], source: int | None) -> Draft:
    instance = draft.instance
    jobs, first = instance.lists[group], instance.offsets[group] + position
    draft = draft.with_lists({group: (*jobs[:position], *new, *jobs[position:])})
    sources = [*range(first), *[source] * len(new), *range(first, instance.job_count)]
    return update_job_references(draft, sources)
