"""Edits to jobs. Values come as the text that was typed, and empty text restores the default.

A `group` is the number of a list of jobs, so the one after the last group stands for no group.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from math import inf, lcm
from typing import Any

from ils_tui.editing.draft import Draft
from ils_tui.editing.eligibility import (
    reapply_products,
    refuse_own_setups,
    with_eligible_processors,
)
from ils_tui.editing.names import COPY_SUFFIX, naming_job, refuse_clash, unused_name
from ils_tui.editing.processor_numbers import with_renumbered_processors
from ils_tui.editing.renumbering import (
    sources_after_deletion,
    sources_after_duplication,
    sources_after_insertion,
    sources_after_move,
    update_job_references,
)
from ils_tui.model.fields.declarations import DONE, DUE, RELEASE, SETUP, TIME, WEIGHT, job_field
from ils_tui.model.fields.kinds import Field
from ils_tui.model.fields.progress_fields import completed_job
from ils_tui.model.instance import NO_GROUP, Instance
from ils_tui.model.names import job_clash
from ils_tui.model.parts import Job, Setups
from ils_tui.model.products import with_product_applied
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.numbers import ONE, ZERO


def set_jobs(draft: Draft, changes: Sequence[tuple[int, str, str]]) -> Draft:
    """Apply each change (job, the field's key, text)."""
    instance = draft.instance
    edited: dict[int, Job] = {}
    for job, key, text in changes:
        old = edited[job] if job in edited else instance.job(job)
        attributes = job_field(key).typed_changes(text, old, instance, job)
        if attributes.get(SETUP.key) is not None:
            refuse_if_matrix(instance.setups)
        new = old._replace(**attributes)
        if old.durations and not new.durations and not _takes_rates(new, instance):
            # One time in place of several must not free the job to run anywhere.
            possible = instance.allowed_processors(instance.group_of(job))
            new = with_eligible_processors(new, old.durations, possible)
        edited[job] = new

    # These come last, since one paste may change a job's time, its quantity and what is done.
    for job, details in edited.items():
        if details.has_derived_time or details.done is not None:
            edited[job] = completed_job(details, instance.job_name(job))

    draft = reapply_products(draft.with_jobs(edited), instance)
    refuse_own_setups(draft.instance, edited)
    if any(key == "name" for _, key, _ in changes):
        refuse_clash(job_clash(draft.instance))
    return draft


def _takes_rates(job: Job, instance: Instance) -> bool:
    """Return whether the job's times are to come from its product's rates by processor."""
    if not (job.has_derived_time and job.product):
        return False
    return isinstance(instance.products[job.product].rate, Mapping)


def add_jobs(draft: Draft, group: int, position: int, count: int = 1) -> Draft:
    """Insert jobs whose time is 1."""
    instance = draft.instance
    _refuse_list_without_processor(instance, group)
    draft = _insert_jobs(draft, group, position, [Job(ONE)] * count)
    first_new = instance.offsets[group] + position
    sources = sources_after_insertion(instance.job_count, first_new, count)
    return update_job_references(draft, sources)


def duplicate_job(draft: Draft, job: int) -> Draft:
    instance = draft.instance
    group, position = instance.place_of(job)
    copy = copy_job(instance.job(job), set(instance.given_job_names))
    draft = _insert_jobs(draft, group, position + 1, [copy])
    return update_job_references(draft, sources_after_duplication(instance.job_count, job))


def delete_job(draft: Draft, job: int) -> Draft:
    instance = draft.instance
    group, position = instance.place_of(job)
    jobs = instance.lists[group]
    draft = draft.with_lists({group: jobs[:position] + jobs[position + 1 :]})
    return update_job_references(draft, sources_after_deletion(instance.job_count, job))


def move_job(draft: Draft, job: int, group: int, position: int) -> Draft:
    """Move the job so that it ends up at `position` of `group`."""
    instance = draft.instance
    old_group, old_position = instance.place_of(job)
    lists = {number: list(instance.lists[number]) for number in (old_group, group)}
    details = lists[old_group].pop(old_position)
    if group != old_group:
        details = job_in_group(instance, job, group, families_matter(instance))
    lists[group].insert(position, details)

    new_number = instance.offsets[group] + position
    if old_group < group:
        new_number -= 1  # the job has left an earlier list
    sources = sources_after_move(instance.job_count, job, new_number)
    draft = update_job_references(draft.with_lists(lists), sources)
    refuse_own_setups(draft.instance, [new_number])
    return draft


def set_job_groups(draft: Draft, changes: Sequence[tuple[int, str]]) -> Draft:
    """Apply each change (job, text for `find_group`). A job goes to the end of its new group."""
    instance = draft.instance
    targets = {job: find_group(instance, text) for job, text in changes}
    moving = {job: group for job, group in targets.items() if group != instance.group_of(job)}

    sources_by_list = []
    lists = {}
    for group in range(len(instance.lists)):
        staying = [job for job in instance.jobs_of(group) if job not in moving]
        sources_by_list.append(staying)
        lists[group] = [instance.jobs[job] for job in staying]
    keeps_family = families_matter(instance)
    for job, group in moving.items():
        sources_by_list[group].append(job)
        lists[group].append(job_in_group(instance, job, group, keeps_family))

    sources = list(chain.from_iterable(sources_by_list))
    draft = update_job_references(draft.with_lists(lists), sources)
    moved = (job for job, source in enumerate(sources) if source in moving)
    refuse_own_setups(draft.instance, moved)
    return draft


def sort_group(draft: Draft, group: int, key: str, descending: bool) -> Draft:
    """Sort the group's jobs by the field of that key. Ties keep their order."""
    instance = draft.instance
    sort_keys = _sort_keys(instance, group, job_field(key))
    order = sorted(range(len(sort_keys)), key=sort_keys.__getitem__, reverse=descending)

    jobs = instance.lists[group]
    draft = draft.with_lists({group: [jobs[position] for position in order]})
    numbers = instance.jobs_of(group)
    offset = numbers.start
    sources = list(range(instance.job_count))
    sources[offset : numbers.stop] = [offset + position for position in order]
    return update_job_references(draft, sources)


def find_group(instance: Instance, text: str) -> int:
    """Return the number of the named list. No name, or `no group`, means the jobs of no group."""
    name = text.strip()
    names = instance.group_names
    if name in names:
        return names.index(name)
    if name.casefold() in ("", NO_GROUP):
        return len(names)
    remedy = did_you_mean(name, [*names, NO_GROUP], "add it under Groups first")
    raise BadValue(f"there is no group {quoted(name)}", remedy)


def job_in_group(instance: Instance, job: int, group: int, keeps_family: bool) -> Job:
    """Return the job as it must stand in another list.

    The new group's processor takes the place of the old group's. If there is none, and the job
    named no other, any general-purpose processor may run it. A job's default family is its group's
    name, so it is written out if the job `keeps_family`.
    """
    _refuse_list_without_processor(instance, group)
    details = instance.job(job)
    old_group = instance.group_of(job)
    if old_group < len(instance.groups):
        replacements = [group] if group < len(instance.groups) else []
        details = with_renumbered_processors(details, {old_group: replacements})
    if details.only == () or details.durations == {}:
        details = details._replace(only=None, durations=None)
    if details.product:
        with naming_job(instance.job_name(job)):
            return with_product_applied(details, instance, group)

    if not keeps_family:
        return details
    family = instance.family_of(job)
    if not family or family == instance.default_families[group]:
        return details._replace(family=None)
    return details._replace(family=family)


def copy_job(job: Job, taken_names: set[str]) -> Job:
    """Return a copy of the job. If it needs a new name, that is added to `taken_names`."""
    if job.name is None:
        return job
    name = unused_name(job.name, taken_names, COPY_SUFFIX)
    taken_names.add(name)
    return job._replace(name=name)


def families_matter(instance: Instance) -> bool:
    """Return whether anything refers to a family, so that no job's may change as a side effect."""
    has_table = any(
        setups.families or setups.changes for setups in setup_sections(instance).values()
    )
    return has_table or any(processor.last for processor in instance.processors)


def with_explicit_family(jobs: Iterable[Job], family: str) -> tuple[Job, ...]:
    """Return the jobs, with `family` given to each that has neither a family nor a product."""
    return tuple(job if job.family or job.product else job._replace(family=family) for job in jobs)


def refuse_if_matrix(setups: Setups) -> None:
    """Raise BadValue if the section is a matrix, beside which no other form of setup may stand."""
    if setups.matrix is not None:
        raise BadValue(
            "the matrix gives every setup", "edit it under Pairs, or turn it into job pairs there"
        )


def _refuse_list_without_processor(instance: Instance, group: int) -> None:
    if group == len(instance.groups) and not instance.general:
        raise BadValue(
            "a job of no group needs a general-purpose processor", "add one under General first"
        )


def _insert_jobs(draft: Draft, group: int, position: int, new_jobs: list[Job]) -> Draft:
    jobs = draft.instance.lists[group]
    return draft.with_lists({group: (*jobs[:position], *new_jobs, *jobs[position:])})


def _sort_keys(instance: Instance, group: int, field: Field) -> list[Any]:
    """Return, for each job of the group, the key by which it sorts on that field."""
    jobs = instance.lists[group]
    if field in (DUE, RELEASE):
        return _moment_sort_keys(instance, jobs, field)
    if field is TIME:
        return _as_integers(job.time for job in jobs)
    if field is DONE:
        return [-job.share_left for job in jobs]
    if field.is_number:
        default = ONE if field is WEIGHT else ZERO
        numbers = (field.value_of(job) for job in jobs)
        return _as_integers(default if number is None else number for number in numbers)
    texts = (field.cell_text(job, instance, n) for n, job in zip(instance.jobs_of(group), jobs))
    return [_natural_sort_key(text) for text in texts]


def _moment_sort_keys(instance: Instance, jobs: Sequence[Job], field: Field) -> list[float]:
    # A job without a due date is never late, and one without a release is ready at once.
    key_if_missing = inf if field is DUE else -inf
    moments = [field.value_of(job) for job in jobs]
    # Many jobs share one object, which is converted only once.
    distinct = {id(moment): moment for moment in moments if moment is not None}
    units = [instance.clock.units(moment, day_end=field is DUE) for moment in distinct.values()]
    key_by_identity = dict(zip(distinct, _as_integers(units)))
    return [key_by_identity.get(id(moment), key_if_missing) for moment in moments]


def _as_integers(numbers: Iterable[Fraction]) -> list[int]:
    """Scale the numbers to integers, which sort in the same order but much faster."""
    ratios = [number.as_integer_ratio() for number in numbers]
    common = lcm(*{denominator for _, denominator in ratios})
    return [numerator * (common // denominator) for numerator, denominator in ratios]


def _natural_sort_key(name: str) -> list[tuple[int, str]]:
    """Return a key that compares runs of digits as numbers, so that Ne8 comes before Ne30."""
    parts = re.findall(r"([0-9]+)|([^0-9]+)", name.casefold())
    return [(int(digits) if digits else -1, text) for digits, text in parts]
