"""The edits that move time 0 to a later moment, and that say what is under way then.

Finished jobs leave the instance. What they leave behind goes into their processors' `last`,
into the setups from `start`, and into their tools' `at`. A job under way stays, as its processor's
`running` job.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.editing.draft import Draft, processors_with_shared_setups
from ils_tui.editing.names import unused_name
from ils_tui.editing.progress import progress_at, setup_needs_at
from ils_tui.editing.renumbering import update_job_references
from ils_tui.model.calendar.clock import Moment, Span
from ils_tui.model.fields.moments_ahead import parse_advance_moment
from ils_tui.model.instance import Instance
from ils_tui.model.parts import (
    LAST_WITHOUT_FAMILY,
    NO_RUNNING_JOB,
    START,
    START_NAME,
    Crew,
    Job,
    Percentage,
    Setups,
    freeze,
)
from ils_tui.model.resource_scaling import units_on
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ZERO, check_digits, format_for_file, parse_number


class RunningJob(NamedTuple):
    """The job that a processor is on, and what is left of its setup."""

    job: int
    setup_left: Fraction = ZERO
    setup_needs: str | None = None


def advance_to(draft: Draft, moment: str) -> Draft:
    """Take the plan as done until the typed moment. No job that is left changes its end."""
    now = parse_advance_moment(moment, draft.instance)
    return with_plan_done_until(draft, run(draft.instance, PLAN), now) if now else draft


def with_plan_done_until(draft: Draft, schedule: Schedule, now: Fraction) -> Draft:
    """Return the draft as it stands once this schedule of it has been followed until `now`."""
    old = draft.instance
    progress = progress_at(schedule, now)
    queues = [[step.job for step in each.unfinished] for each in progress]
    kept = sorted(job for queue in queues for job in queue)
    set_up_for = {}
    running = {}
    worked_on = {}
    for processor, each in enumerate(progress):
        if each.finished and (each.running is None or each.setup_left):
            set_up_for[processor] = each.finished[-1].job
        if each.running is None:
            continue
        needs = setup_needs_at(old, each, now)
        running[processor] = RunningJob(kept.index(each.running.job), each.setup_left, needs)
        job = old.job(each.running.job)
        if each.share_left != job.share_left:
            worked_on[each.running.job] = job._replace(done=done_value(job, 1 - each.share_left))

    draft = draft.with_jobs(worked_on).with_plan(queues, schedule.sequence)
    draft = roll_forward(draft, now, set_up_for, kept)
    if old.resources:
        finished = ((step.processor, step.job) for step in schedule.steps if step.end <= now)
        draft = with_tools_at(draft, tool_places(old, finished))
    return with_running_jobs(draft, running)


def start_from(
    draft: Draft, now: str, set_up_for: Sequence[tuple[int, int]], gone: Sequence[int]
) -> Draft:
    """Move time 0 on by `now` units, and delete the jobs that are `gone`. No job runs then.

    `set_up_for` has pairs of a processor and the job that it last ran.
    """
    kept = sorted(set(range(draft.instance.job_count)).difference(gone))
    return roll_forward(draft, parse_number(now), dict(set_up_for), kept)


def set_running_jobs(draft: Draft, running: Sequence[Sequence[Any]]) -> Draft:
    """Apply each (processor, job, setup left), which may go on with what that setup needs."""
    jobs = {k: RunningJob(job, parse_number(left), *needs) for k, job, left, *needs in running}
    return with_running_jobs(draft, jobs)


def done_value(job: Job, share_done: Fraction) -> Fraction | Percentage | None:
    """Return the exact `done` for this share: in pieces, or in percent if that reads better."""
    if not share_done:
        return None
    percent = 100 * share_done
    if job.quantity is not None:
        amount = job.quantity * share_done
        if _is_decimal(amount) or not _is_decimal(percent):
            check_digits(amount)
            return amount
    check_digits(percent)
    return Percentage(percent)


def _is_decimal(value: Fraction) -> bool:
    return "/" not in format_for_file(value)


def roll_forward(
    draft: Draft, now: Fraction, set_up_for: Mapping[int, int], kept: Sequence[int]
) -> Draft:
    """Make `now` time 0, with only the kept jobs and none of them running.

    `set_up_for` has the job that each processor last ran, where that has changed.
    """
    old = draft.instance
    draft = with_processors_set_up(draft, set_up_for, set(kept))
    draft = _keep_only_jobs(draft, kept, now)
    draft = draft.with_instance_fields(
        start=old.clock.date_at(now) if now else old.start,
        down=_shift_spans(old.down, now),
        overtime=_shift_spans(old.overtime, now),
        crews=FrozenDict((name, _shift_crew(crew, now)) for name, crew in old.crews.items()),
    )

    changes = {}
    for number, processor in enumerate(old.processors):
        free = processor.free
        changes[number] = {
            "down": _shift_spans(processor.down or (), now) or None,
            "overtime": _shift_spans(processor.overtime or (), now) or None,
            "free": _shift_moment(free, now) if free and old.clock.units(free) > now else None,
            **NO_RUNNING_JOB,
        }
    return draft.with_processors(changes)


def with_running_jobs(draft: Draft, running: Mapping[int, RunningJob]) -> Draft:
    """Put each job on its processor. It leaves `first`, and loses a pin to another processor."""
    instance = draft.instance
    jobs = {each.job for each in running.values()}
    changes: dict[int, dict[str, Any]] = {}
    for number, processor in enumerate(instance.processors):
        first = tuple(job for job in processor.first or () if job not in jobs)
        changes[number] = {"first": first or None}

    unpinned = {}
    for number, (job, setup_left, needs) in running.items():
        check_digits(setup_left)
        changes[number].update(running=job, setup_left=setup_left or None, setup_needs=needs)
        if not setup_left:
            family = instance.family_of(job)
            changes[number]["last"] = _last_family(family, instance.setups_on(number), {family})
        if instance.job(job).pin not in (None, number):
            unpinned[job] = instance.job(job)._replace(pin=None)
    return draft.with_jobs(unpinned).with_processors(changes)


def with_processors_set_up(draft: Draft, set_up_for: Mapping[int, int], staying: Set[int]) -> Draft:
    """Leave each processor set up as it is after its job in `set_up_for`.

    `staying` has the jobs that the caller will not delete. Only their setups matter.
    """
    if not set_up_for:
        return draft
    old = draft.instance
    in_use = {*map(old.family_of, staying), *old.product_families.values()}
    for processor, job in set_up_for.items():
        if staying:
            draft = _carry_over_start_row(draft, old, processor, job, staying)
        last = _last_family(old.family_of(job), old.setups_on(processor), in_use)
        draft = draft.with_processors({processor: {"last": last}})
    return with_tools_at(draft, tool_places(old, set_up_for.items()))


def tool_places(instance: Instance, work: Iterable[tuple[int, int]]) -> dict[str, int]:
    """Return where each tool with a `move` was last, given each (processor, job) in turn."""
    return {
        name: processor
        for processor, job in work
        for name, units in (instance.uses_of(job) or {}).items()
        if instance.resources[name].move and units_on(units, processor)
    }


def with_tools_at(draft: Draft, places: Mapping[str, int]) -> Draft:
    """Say which processor each of these tools was last on."""
    if not places:
        return draft
    resources = dict(draft.instance.resources)
    for name, processor in places.items():
        resources[name] = resources[name]._replace(at=processor)
    return draft.with_instance_fields(resources=FrozenDict(resources))


def _carry_over_start_row(
    draft: Draft, old: Instance, processor: int, last_job: int, staying: Set[int]
) -> Draft:
    """Make the row of `last_job` the row of `start`, since pairs and matrices ignore `last`."""
    setups = old.setups_on(processor)
    if setups.matrix is not None:
        start_row = list(setups.matrix[last_job + 1])
        start_row[last_job] = ZERO
        new_setups = setups._replace(matrix=(tuple(start_row), *setups.matrix[1:]))
    else:
        old_row = setups.pairs.get(START, {})
        new_row = setups.pairs.get(last_job, {})
        listed = staying & {*old_row, *new_row}
        affected = (job for job in listed if old_row.get(job) != new_row.get(job))
        if not any(processor in old.processors_for(job) for job in affected):
            return draft
        new_setups = setups._replace(pairs=freeze({**setups.pairs, START: new_row}))
    if new_setups == setups:
        return draft

    # The processor gets a section of its own, unless it is the only user of the shared one.
    is_only_user = processors_with_shared_setups(old) == [processor]
    return draft.with_setups(new_setups, None if is_only_user else processor)


def _keep_only_jobs(draft: Draft, kept: Sequence[int], now: Fraction) -> Draft:
    """Delete the other jobs, and count the kept jobs' releases and due dates from `now`."""
    instance = draft.instance
    lists: dict[int, list[Job]] = {number: [] for number in range(len(instance.lists))}
    for job in kept:
        group, position = instance.place_of(job)
        details = instance.jobs[job]
        changes: dict[str, Any] = {}
        if isinstance(details.release, Fraction):
            changes["release"] = _shift_moment(details.release, now)
        if isinstance(details.due, Fraction):
            changes["due"] = _shift_moment(details.due, now)
        if details.name is None and position != len(lists[group]):
            changes["name"] = instance.job_name(job)  # its new place would give it another
        lists[group].append(details._replace(**changes) if changes else details)
    return update_job_references(draft.with_lists(lists), kept)


def _last_family(family: str, setups: Setups, in_use: Set[str]) -> str | None:
    """Return the `last` of a processor that is set up for this family.

    A family that nothing mentions is named only to keep the table's row of `start` from applying.
    """
    rows = setups.families
    if family in rows or (family and family in in_use):
        return family
    if START_NAME not in rows:
        return None
    if family and family.casefold() != START_NAME:
        return family
    return unused_name(LAST_WITHOUT_FAMILY, rows)


def _shift_moment(moment: Moment, now: Fraction) -> Moment:
    """Return the moment as it is written once `now` is time 0. A date does not change."""
    if isinstance(moment, date):
        return moment
    shifted = moment - now
    check_digits(shifted)
    return shifted


def _shift_crew(crew: Crew, now: Fraction) -> Crew:
    return crew._replace(
        down=_shift_spans(crew.down or (), now) or None,
        overtime=_shift_spans(crew.overtime or (), now) or None,
    )


def _shift_spans(spans: Sequence[Span], now: Fraction) -> tuple[Span, ...]:
    return tuple(
        Span(_shift_moment(begins, now), _shift_moment(ends, now)) for begins, ends in spans
    )
