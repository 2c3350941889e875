"""The edit that rolls the plan forward: it counts as done until a moment, which becomes time 0.

Jobs that have begun by then leave the instance. What they leave behind goes into their processors'
`free` and `last`, and into the setups from `start`, so that the other jobs keep their clock times.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.editing.draft import Draft, processors_with_shared_setups
from ils_tui.editing.names import unused_name
from ils_tui.editing.renumbering import update_job_references
from ils_tui.model.calendar.clock import Moment, Span, mistaken_date_error
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.fields.calendar_fields import parse_typed_moment
from ils_tui.model.instance import Instance
from ils_tui.model.parts import LAST_WITHOUT_FAMILY, START, START_NAME, Job, Setups, freeze
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import phases_of
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ZERO, check_digits

_SECOND = timedelta(seconds=1)


class ProcessorProgress(NamedTuple):
    """How far one processor has come with its queue at some moment."""

    finished: Sequence[Step]
    running: Step | None
    """The step whose job is being processed. That job leaves the instance, as finished ones do."""
    remaining: Sequence[Step]
    set_up_for: int | None
    """The job that the processor last ran or has been set up for."""
    busy_until: Fraction
    """When the running job or the setup in progress ends. It is 0 if there is neither."""
    is_ready: bool = False
    """Whether the next job has had its setup, and would be delayed by another."""


def advance(draft: Draft, moment: str) -> Draft:
    """Roll the plan forward to the typed moment."""
    old = draft.instance
    now = parse_advance_moment(moment, old)
    if now == 0:
        return draft

    progress = progress_at(run(old, PLAN), now)
    queues = [[step.job for step in each.remaining] for each in progress]
    draft = with_setups_carried_over(draft.with_plan(queues), progress)
    draft = _keep_only_jobs(draft, sorted(chain.from_iterable(queues)), now)
    draft = draft.with_instance_fields(
        start=old.clock.date_at(now), down=_shift_spans(old.down, now)
    )

    families_in_use = set(draft.instance.families_in_use())
    changes = {
        processor: _processor_changes(old, processor, each, now, families_in_use)
        for processor, each in enumerate(progress)
    }
    return draft.with_processors(changes)


def parse_advance_moment(text: str, instance: Instance) -> Fraction:
    """Return the typed moment in units from time 0. A date alone is that day's beginning."""
    if not text.strip():
        raise BadValue("the moment is missing", "type a date, or a number of units from time 0")
    clock = instance.clock
    start = instance.start
    if start and text.strip().isdigit() and mistaken_date_error(text, clock):
        remedy = f"write it as a date, such as {start:%Y-%m-%d} 14:00"
        raise BadValue(f"{quoted(text)} may be a date or a number", remedy)

    try:
        now = clock.units(parse_typed_moment(text, instance, start))
    except BadValue as error:
        if error.problem.endswith(("is not a number", "is not a date")):
            dates = f"Thu 14:00, {start:%Y-%m-%d} 14:00, or " if start else ""
            remedy = f"write {dates}a bare number of {instance.unit or 'units'} from time 0"
            raise BadValue(f"{quoted(text)} is not a moment", remedy) from None
        raise
    if now <= 0 and start and start.year < date.max.year:
        # The weekday of the start itself means that day of the next week.
        now = clock.units(parse_typed_moment(text, instance, start, near=start + DAY))

    if now < 0:
        raise BadValue(f"{quoted(text)} lies before the start", "give a later moment")
    if start:
        new_start = clock.date_at(now)
        if new_start is None or clock.units(new_start) != now:
            raise BadValue(f"{quoted(text)} cannot be written as a date", "give a date and a time")
    return now


def progress_at(schedule: Schedule, now: Fraction) -> list[ProcessorProgress]:
    """Return how far each processor has come at that moment."""
    return [_progress_of(schedule.instance, steps, now) for steps in schedule.steps_by_processor]


def _progress_of(instance: Instance, steps: Sequence[Step], now: Fraction) -> ProcessorProgress:
    finished_count = bisect_right(steps, now, key=lambda step: step.end)
    finished = steps[:finished_count]
    unfinished = steps[finished_count:]
    if not unfinished or not _is_under_way(unfinished[0], now):
        last_job = finished[-1].job if finished else None
        return ProcessorProgress(finished, None, unfinished, set_up_for=last_job, busy_until=ZERO)

    step = unfinished[0]
    if step.begin < now:
        remaining = unfinished[1:]
        return ProcessorProgress(
            finished, step, remaining, set_up_for=step.job, busy_until=step.end
        )

    # Only the setup has started, so the job stays.
    open_time = instance.scaled.open_times[step.processor]
    setup_end = Fraction(phases_of(step, open_time).setup_end, step.ticks_per_unit)
    is_ready = _would_second_setup_delay(instance, step, max(now, setup_end))
    return ProcessorProgress(
        finished, None, unfinished, set_up_for=step.job, busy_until=setup_end, is_ready=is_ready
    )


def _is_under_way(step: Step, now: Fraction) -> bool:
    """Return whether the step's setup or its processing has started before `now`."""
    return step.start < now and (step.begin < now or step.setup_ticks != 0)


def _would_second_setup_delay(instance: Instance, step: Step, free: Fraction) -> bool:
    """Return whether a setup from the job's own family, starting at `free`, would delay it."""
    scaled = instance.scaled
    open_time = scaled.open_times[step.processor]

    def open_ticks_until(moment: Fraction) -> Fraction:
        ticks = moment * step.ticks_per_unit
        return open_time.open_until(ticks) if open_time else ticks

    has_matrix = instance.setups_on(step.processor).matrix is not None
    second_setup = 0 if has_matrix else scaled.setup(step.job, step.job, step.processor)
    return open_ticks_until(free) + second_setup > open_ticks_until(step.begin)


def with_setups_carried_over(draft: Draft, progress: Sequence[ProcessorProgress]) -> Draft:
    """Return the draft with setups from `start` that match what each processor is set up for."""
    old = draft.instance
    staying: set[int] = set()
    for each in progress:
        staying.update(step.job for step in each.remaining)

    for processor, each in enumerate(progress):
        if each.set_up_for is not None and staying:
            draft = _carry_over_start_row(draft, old, processor, each.set_up_for, staying)
        if each.is_ready:
            draft = _waive_setup(draft, processor, each.remaining[0].job)
    return draft


def _carry_over_start_row(
    draft: Draft, old: Instance, processor: int, last_job: int, staying: set[int]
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
        listed = staying.intersection([*old_row, *new_row])
        affected = (job for job in listed if old_row.get(job) != new_row.get(job))
        if not any(processor in old.processors_for(job) for job in affected):
            return draft
        new_setups = setups._replace(pairs=freeze({**setups.pairs, START: new_row}))
    if new_setups == setups:
        return draft

    # The processor gets a section of its own, unless it is the only user of the shared one.
    is_only_user = processors_with_shared_setups(old) == [processor]
    return draft.with_setups(new_setups, None if is_only_user else processor)


def _waive_setup(draft: Draft, processor: int, job: int) -> Draft:
    """Set the job's setup to 0. That holds only while it is first, so it is fixed there."""
    instance = draft.instance
    first = instance.processors[processor].first or ()
    if job not in first:
        first = (job,)
    draft = draft.with_processors({processor: {"first": first}})

    # A job's own setup would lose to a job pair, and may not stand beside a matrix.
    setups = instance.setups_on(processor)
    start_row = setups.pairs.get(START, {})
    if job in start_row or any(instance.setups_on(k).matrix for k in instance.processors_for(job)):
        pairs = freeze({**setups.pairs, START: {**start_row, job: ZERO}})
        return draft.with_setups(setups._replace(pairs=pairs), processor)
    return draft.with_jobs({job: instance.job(job)._replace(setup=ZERO)})


def _keep_only_jobs(draft: Draft, kept: list[int], now: Fraction) -> Draft:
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


def _processor_changes(
    old: Instance, number: int, progress: ProcessorProgress, now: Fraction, in_use: set[str]
) -> dict[str, Any]:
    """Return the processor's new `down`, `free` and `last`. `in_use` has the families left."""
    processor = old.processors[number]
    clock = old.clock
    changes: dict[str, Any] = {
        "down": _shift_spans(processor.down or (), now) or None,
        "free": None,
    }

    if processor.free is not None and clock.units(processor.free) > now:
        changes["free"] = _shift_moment(processor.free, now)
    if progress.busy_until > now:
        as_date = clock.date_at(progress.busy_until, _SECOND)
        is_exact = as_date is not None and clock.units(as_date) == progress.busy_until
        changes["free"] = as_date if is_exact else _shift_moment(progress.busy_until, now)

    if progress.set_up_for is not None:
        family = old.family_of(progress.set_up_for)
        changes["last"] = _last_family(family, old.setups_on(number), in_use)
    return changes


def _last_family(family: str, setups: Setups, in_use: set[str]) -> str | None:
    """Return the `last` of a processor that is set up for this family.

    A family that nothing mentions is named only to keep the table's row of `start` from applying.
    """
    rows = setups.families
    if family in in_use or family in rows:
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


def _shift_spans(spans: Sequence[Span], now: Fraction) -> tuple[Span, ...]:
    return tuple(
        Span(_shift_moment(begins, now), _shift_moment(ends, now)) for begins, ends in spans
    )
