"""Edits to which processors may run a job, and for how long.

A job says that by its `only` or its `durations`, or leaves it to its product.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ils_tui.editing.draft import Draft
from ils_tui.editing.names import job_names_text, naming_job
from ils_tui.model.fields.eligibility_fields import OtherGroupError
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.products import with_product_applied
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import check_digits, parse_positive

INELIGIBLE_MARKS = frozenset(("", "-", "–", "—", "x", "X", "✗"))
"""What stands in place of a time where a processor may not run the job."""

_DurationChanges = dict[int, Fraction | None]
"""One job's new duration by processor, or None where that processor may no longer run it."""


def set_durations(draft: Draft, changes: Sequence[tuple[int, int, str]]) -> Draft:
    """Apply each change (job, processor, text). Text without a time bars the processor."""
    changes_by_job: dict[int, _DurationChanges] = defaultdict(dict)
    for job, processor, text in changes:
        changes_by_job[job][processor] = parse_duration_cell(text)
    return _change_durations(draft, changes_by_job)


def set_allowed(draft: Draft, changes: Sequence[tuple[int, int, bool]]) -> Draft:
    """Apply each change (job, processor, whether the job may run there)."""
    changes_by_job: dict[int, _DurationChanges] = defaultdict(dict)
    for job, processor, is_allowed in changes:
        duration = _duration_if_allowed(draft.instance, job, processor) if is_allowed else None
        changes_by_job[job][processor] = duration
    return _change_durations(draft, changes_by_job)


def parse_duration_cell(text: str) -> Fraction | None:
    """Return the typed time, or None for a mark that the processor may not run the job."""
    if text.strip() in INELIGIBLE_MARKS:
        return None
    return parse_positive(text, "the time")


def _duration_if_allowed(instance: Instance, job: int, processor: int) -> Fraction:
    """Return the job's duration there. Where its times by processor have none, it is the least."""
    details = instance.job(job)
    if details.durations is None:
        return instance.whole_duration(job, processor)
    durations = _durations_by_rate(instance, job) or details.durations
    return durations.get(processor, details.time)


def _durations_by_rate(instance: Instance, job: int) -> Mapping[int, Fraction] | None:
    """Return the durations that the product's rates by processor give, whatever `only` says."""
    details = instance.job(job)
    if not (details.has_derived_time and details.durations):
        return None
    unrestricted = details._replace(only=None)
    return with_product_applied(unrestricted, instance, instance.group_of(job)).durations


def _change_durations(draft: Draft, changes_by_job: Mapping[int, _DurationChanges]) -> Draft:
    instance = draft.instance
    edited = {
        job: _job_with_durations(instance, job, changes) for job, changes in changes_by_job.items()
    }
    without_processor = [
        job for job, details in edited.items() if details.eligible_processors == ()
    ]
    refuse_jobs_without_processor(instance, without_processor)
    draft = draft.with_jobs(edited)
    refuse_own_setups(draft.instance, edited)
    return draft


def _job_with_durations(instance: Instance, job: int, changes: _DurationChanges) -> Job:
    """Return the changed job. It keeps its one time while that gives every duration, by speed."""
    details = instance.job(job)
    old = {k: instance.whole_duration(job, k) for k in instance.processors_for(job)}
    merged = {**old, **changes}
    new = {k: time for k, time in sorted(merged.items()) if time is not None}
    if new == old:
        return details
    for processor in new.keys() - old.keys():
        refuse_other_group(instance, job, processor)

    by_rate = _durations_by_rate(instance, job)
    if by_rate and new.items() <= by_rate.items():
        only = None if new == by_rate else tuple(new)
        return details._replace(only=only, durations=FrozenDict(new))

    typed = [k for k in changes if k in new]
    if details.durations is None and all(new[k] == instance.whole_duration(job, k) for k in typed):
        possible = instance.allowed_processors(instance.group_of(job))
        return with_eligible_processors(details, new, possible)
    for time in new.values():
        check_digits(time)  # a time divided by a speed can be too long to write
    return with_times_by_processor(details, new)


def with_eligible_processors(job: Job, processors: Iterable[int], possible: Sequence[int]) -> Job:
    """Return the job with one time, for these processors only.

    `only` is left out where it would name just those of its product, or else all that are possible.
    """
    only = tuple(sorted(processors))
    default = tuple(possible) if job.product_only is None else job.product_only
    return job._replace(only=None if only == default else only, durations=None)


def with_times_by_processor(job: Job, durations: Mapping[int, Fraction]) -> Job:
    """Return the job with these durations as its own, in place of any `only` or rate."""
    least = min(durations.values(), default=job.time)
    by_processor = FrozenDict(sorted(durations.items()))
    return job._replace(time=least, only=None, durations=by_processor, has_derived_time=None)


def reapply_products(draft: Draft, before: Instance) -> Draft:
    """Work out anew what jobs take from their products, where an edit may have changed that.

    `before` is the instance that the draft was made from. Raise BadValue if a job would be left
    without a processor, or with an own setup beside a matrix.
    """
    instance = draft.instance
    if not instance.products:
        return draft
    has_same_groups = len(instance.groups) == len(before.groups)
    changed_products = {
        name for name, each in instance.products.items() if before.products.get(name) is not each
    }

    edited = {}
    for group, jobs in enumerate(instance.lists):
        old_jobs = before.lists[group] if has_same_groups else ()
        if jobs is old_jobs and not changed_products:
            continue
        untouched = set(map(id, old_jobs))
        for number, job in enumerate(jobs, instance.offsets[group]):
            is_current = id(job) in untouched and job.product not in changed_products
            if is_current or (job.product is None and job.product_only is None):
                continue
            with naming_job(instance.job_name(number)):
                applied = with_product_applied(job, instance, group)
            if applied != job:
                edited[number] = applied
    if not edited:
        return draft
    draft = draft.with_jobs(edited)
    refuse_own_setups(draft.instance, edited)
    return draft


def has_restricted_eligibility(instance: Instance, job: int) -> bool:
    """Return whether the job itself rules out a processor that its group allows."""
    details = instance.jobs[job]
    named = details.eligible_processors
    if named is None:
        return False
    possible_count = len(instance.general)
    if instance.group_of(job) < len(instance.groups):
        possible_count += 1  # its group's own processor
    return len(named) < possible_count


def refuse_other_group(instance: Instance, job: int, processor: int) -> None:
    """Raise BadValue if the processor belongs to a group that is not the job's."""
    if instance.processors[processor].group not in (None, instance.group_of(job)):
        raise OtherGroupError(instance.processors[processor].name, instance.group_names[processor])


def refuse_jobs_without_processor(instance: Instance, jobs: Sequence[int]) -> None:
    """Raise BadValue, naming these jobs as having nowhere to run, unless there are none."""
    if jobs:
        them = "them" if len(jobs) > 1 else "it"
        raise BadValue(
            f"{job_names_text(instance, jobs)} would have nowhere to run",
            f"first allow {them} on another processor",
        )


def refuse_own_setups(instance: Instance, jobs: Iterable[int]) -> None:
    """Raise BadValue if one of the jobs has its own setup and may run where a matrix gives it."""
    with_own_matrix = {
        owner
        for owner, setups in setup_sections(instance).items()
        if owner is not None and setups.matrix is not None
    }
    if not with_own_matrix:
        return
    for job in jobs:
        if instance.job(job).setup is None:
            continue
        if clashing := with_own_matrix.intersection(instance.processors_for(job)):
            processor = quoted(instance.processors[min(clashing)].name)
            raise BadValue(
                f"{quoted(instance.job_name(job))} cannot have its own setup and run on "
                f"{processor}, whose matrix gives every setup",
                "do without one of the two, or turn that matrix into job pairs",
            )
