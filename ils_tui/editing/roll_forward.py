"""Takes the plan as done until a moment, which becomes time 0."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.editing.draft import Draft, unused_name, update_job_references
from ils_tui.model.calendar.clock import Moment, Span, mistaken_date_error
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.fields.time_kinds import parse_typed_moment
from ils_tui.model.instance import Instance
from ils_tui.model.parts import LAST_WITHOUT_FAMILY, START, START_NAME, Job, Setups
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import phases_of
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import freeze
from ils_tui.util.numbers import ZERO, check_digits

_SECOND = timedelta(seconds=1)


class ProcessorProgress(NamedTuple):
    """Of one processor."""

    finished: Sequence[Step]
    running: Step | None
    """It leaves the instance too, and its time left is busy time."""
    remaining: Sequence[Step]
    set_up_for: int | None
    """The job that it last ran or has been set up for."""
    busy_until: Fraction
    is_ready: bool = False
    """Its next job has had its setup, and must not get another."""


def parse_advance_moment(text: str, instance: Instance) -> Fraction:
    """In units from time 0. A date alone is that day's beginning."""
    if not text.strip():
        raise BadValue("the moment is missing", "type a date, or a number of units from time 0")
    clock, start = instance.clock, instance.start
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
    if now <= 0 and start and start.year < date.max.year:  # its own weekday means the next week's
        now = clock.units(parse_typed_moment(text, instance, start, near=start + DAY))
    if now < 0:
        raise BadValue(f"{quoted(text)} lies before the start", "give a later moment")
    if instance.start and ((when := clock.date_at(now)) is None or clock.units(when) != now):
        raise BadValue(f"{quoted(text)} cannot be written as a date", "give a date and a time")
    return now


def progress_at(schedule: Schedule, now: Fraction) -> list[ProcessorProgress]:
    return [_progress(schedule.instance, steps, now) for steps in schedule.steps_by_processor]


def _progress(instance: Instance, steps: Sequence[Step], now: Fraction) -> ProcessorProgress:
    done = bisect_right(steps, now, key=lambda step: step.end)
    finished, rest = steps[:done], steps[done:]
    if not rest or rest[0].start >= now or (rest[0].begin >= now and not rest[0].setup_ticks):
        return ProcessorProgress(finished, None, rest, finished[-1].job if done else None, ZERO)
    step, scaled = rest[0], instance.scaled
    open_time = scaled.open_times[step.processor]
    setup_end = Fraction(phases_of(step, open_time).setup_end, step.ticks_per_unit)

    def opened(moment: Fraction) -> Fraction:
        ticks = moment * step.ticks_per_unit
        return open_time.open_until(ticks) if open_time else ticks

    if step.begin < now:
        return ProcessorProgress(finished, step, rest[1:], step.job, step.end)
    # It is only being set up. Would a setup from its own family, after that, delay it?
    is_by_matrix = instance.setups_on(step.processor).matrix is not None
    again = 0 if is_by_matrix else scaled.setup(step.job, step.job, step.processor)
    would_delay = opened(max(now, setup_end)) + again > opened(step.begin)
    return ProcessorProgress(finished, None, rest, step.job, setup_end, would_delay)


def advance(draft: Draft, moment: str) -> Draft:
    old, now = draft.instance, parse_advance_moment(moment, draft.instance)
    if not now:
        return draft
    progress = progress_at(run(old, PLAN), now)
    queues = [[step.job for step in each.remaining] for each in progress]
    draft = with_setups_carried_over(draft._replace(instance=old.with_plan(queues)), progress)
    draft = _keeping_jobs(draft, sorted(job for queue in queues for job in queue), now)
    start = old.clock.date_at(now)
    down = _earlier_spans(old.down, now) or ()
    draft = draft._replace(instance=replace(draft.instance, start=start, down=down))
    in_use = set(draft.instance.families_in_use())
    return draft.with_processors(
        {k: _state(old, k, each, now, in_use) for k, each in enumerate(progress)}
    )


def with_setups_carried_over(draft: Draft, progress: Sequence[ProcessorProgress]) -> Draft:
    old, staying = draft.instance, {step.job for each in progress for step in each.remaining}
    for k, each in enumerate(progress):
        if each.set_up_for is not None and staying:
            draft = _with_start_row(draft, old, k, each.set_up_for, staying)
        if each.is_ready:
            draft = _without_setup(draft, k, each.remaining[0].job)
    return draft


def _with_start_row(draft: Draft, old: Instance, k: int, job: int, staying: set[int]) -> Draft:
    """Pairs and matrices ignore `last`, so the job's row becomes that of `start`."""
    setups = new = old.setups_on(k)
    if setups.matrix is not None:
        row = setups.matrix[job + 1]
        new = setups._replace(matrix=((*row[:job], ZERO, *row[job + 1 :]), *setups.matrix[1:]))
    else:
        was, now = (setups.pairs.get(before, {}) for before in (START, job))
        changed = (to for to in staying.intersection([*was, *now]) if was.get(to) != now.get(to))
        if any(k in old.processors_for(to) for to in changed):
            new = setups._replace(pairs=freeze({**setups.pairs, START: now}))
    if new == setups:
        return draft
    sharing = [at for at, processor in enumerate(old.processors) if processor.setups is None]
    return draft.with_setups(new, None if sharing == [k] else k)


def _without_setup(draft: Draft, k: int, job: int) -> Draft:
    """That holds only while it is first there, so it is fixed."""
    instance, setups = draft.instance, draft.instance.setups_on(k)
    first = instance.processors[k].first or ()
    draft = draft.with_processors({k: {"first": first if job in first else (job,)}})
    row = setups.pairs.get(START, {})
    if job in row or any(instance.setups_on(at).matrix for at in instance.processors_for(job)):
        pairs = freeze({**setups.pairs, START: {**row, job: ZERO}})
        return draft.with_setups(setups._replace(pairs=pairs), k)
    return draft.with_jobs({job: instance.job(job)._replace(setup=ZERO)})


def _keeping_jobs(draft: Draft, kept: list[int], now: Fraction) -> Draft:
    """A job whose default name would change is given it."""
    instance = draft.instance
    lists: dict[int, list[Job]] = {number: [] for number in range(len(instance.lists))}
    for job in kept:
        (home, position), details = instance.place_of(job), instance.jobs[job]
        changes: dict[str, Any] = {
            key: _earlier(moment, now)
            for key in ("release", "due")
            if isinstance(moment := getattr(details, key), Fraction)
        }
        if details.name is None and position != len(lists[home]):
            changes["name"] = instance.job_name(job)
        lists[home].append(details._replace(**changes) if changes else details)
    return update_job_references(draft.with_lists(lists), kept)


def _state(
    old: Instance, k: int, progress: ProcessorProgress, now: Fraction, in_use: set[str]
) -> dict[str, Any]:
    processor, clock = old.processors[k], old.clock
    state: dict[str, Any] = {"down": _earlier_spans(processor.down, now), "free": None}
    if processor.free is not None and clock.units(processor.free) > now:
        state["free"] = _earlier(processor.free, now)
    if progress.busy_until > now:
        when = clock.date_at(progress.busy_until, _SECOND)
        is_exact = when is not None and clock.units(when) == progress.busy_until
        state["free"] = when if is_exact else _earlier(progress.busy_until, now)
    if progress.set_up_for is not None:
        state["last"] = _last(old.family_of(progress.set_up_for), old.setups_on(k), in_use)
    return state


def _last(family: str, setups: Setups, in_use: set[str]) -> str | None:
    """A family that nothing mentions is named only to keep the row of `start` from applying."""
    rows = setups.families
    if family in in_use or family in rows:
        return family
    if START_NAME not in rows:
        return None
    is_usable = family and family.casefold() != START_NAME
    return family if is_usable else unused_name(LAST_WITHOUT_FAMILY, rows)


def _earlier(moment: Moment, by: Fraction) -> Moment:
    if isinstance(moment, date):
        return moment
    check_digits(moment - by)
    return moment - by


def _earlier_spans(spans: Sequence[Span] | None, by: Fraction) -> tuple[Span, ...] | None:
    return tuple(Span(_earlier(a, by), _earlier(b, by)) for a, b in spans or ()) or None
