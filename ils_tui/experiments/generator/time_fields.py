"""Shifts, downtime, due dates, weights and releases for a random instance.

Moments are drawn as whole numbers of steps, which are as fine as the job times.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from functools import cache
from math import floor
from random import Random
from typing import Any

from ils_tui.experiments.generator.changes import sample_share, with_jobs, with_processor_field
from ils_tui.experiments.generator.shape import Shape, shared_fraction
from ils_tui.model.calendar.clock import Moment, Span
from ils_tui.model.calendar.shifts import parse_shift
from ils_tui.model.instance import Instance
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ZERO

_MONDAY_MORNING = datetime(2027, 1, 4, 6)
_CALENDAR_NAMES = {1: "one shift", 2: "two shifts", 3: "three shifts"}
_OPEN_HOURS = {1: "Mon-Fri 06:00-14:00", 2: "Mon-Fri 06:00-22:00", 3: "Mon-Fri 06:00-06:00"}


def with_time_fields(instance: Instance, shape: Shape, rng: Random) -> Instance:
    """Add whichever of shifts, downtime, due dates, weights and releases the shape asks for."""
    instance = _with_shifts(instance, shape, rng)
    if not (shape.downtime or shape.due or shape.releases):
        return instance
    steps_per_unit = shape.times.steps_per_unit
    horizon = _horizon(instance, steps_per_unit)
    clock = instance.clock

    @cache
    def moment_at(steps: int) -> Moment:
        """Return a date if one in whole minutes is exact, or else a number."""
        units = shared_fraction(steps, steps_per_unit)
        date = clock.date_at(units)
        if date and not date.second and clock.units(date) == units:
            return date
        return units

    instance = _with_downtime(instance, shape, horizon, moment_at, rng)
    return _with_job_dates(instance, shape, horizon, moment_at, rng)


def _with_shifts(instance: Instance, shape: Shape, rng: Random) -> Instance:
    if shape.shifts is None:
        return instance
    shift_counts = [int(shape.shifts.draw(rng)) for _ in instance.processors]
    calendars = FrozenDict(
        (_CALENDAR_NAMES[count], (parse_shift(_OPEN_HOURS[count]),))
        for count in sorted(set(shift_counts))
    )
    instance = replace(instance, unit="h", start=_MONDAY_MORNING, calendars=calendars)
    names = {processor: _CALENDAR_NAMES[count] for processor, count in enumerate(shift_counts)}
    return with_processor_field(instance, "calendar", names)


def _with_downtime(
    instance: Instance, shape: Shape, horizon: int, moment_at: Callable[[int], Moment], rng: Random
) -> Instance:
    """Stop some processors once, for 5% to 20% of the horizon."""
    downtimes = {}
    for processor in sample_share(len(instance.processors), shape.downtime, rng):
        start = rng.randint(0, horizon)
        length = max(1, rng.randint(horizon // 20, horizon // 5))
        downtimes[processor] = (Span(moment_at(start), moment_at(start + length)),)
    return with_processor_field(instance, "down", downtimes)


def _with_job_dates(
    instance: Instance, shape: Shape, horizon: int, moment_at: Callable[[int], Moment], rng: Random
) -> Instance:
    """Draw due dates around (1 - tightness) × the horizon, then releases, and then weights."""
    jobs = list(instance.jobs)
    new_fields: dict[int, dict[str, Any]] = defaultdict(dict)

    earliest = max(0, floor(horizon * (1 - shape.tightness - shape.spread / 2)))
    latest = max(0, floor(horizon * (1 - shape.tightness + shape.spread / 2)))
    dues = {}
    for job in sample_share(len(jobs), shape.due, rng):
        dues[job] = rng.randint(earliest, latest)
        new_fields[job]["due"] = moment_at(dues[job])

    for job in sample_share(len(jobs), shape.releases, rng):
        release = rng.randint(0, dues.get(job, horizon) // 2)
        new_fields[job]["release"] = moment_at(release)

    if shape.weights:
        for job in dues:
            new_fields[job]["weight"] = shape.weights.draw(rng)

    for job, values in new_fields.items():
        jobs[job] = jobs[job]._replace(**values)
    return with_jobs(instance, jobs)


def _horizon(instance: Instance, steps_per_unit: int) -> int:
    """Return the last step by which the work cannot all be done, even without setups."""
    work = _least_work(instance)
    too_soon = 0
    enough = 1
    while _capacity(instance, Fraction(enough, steps_per_unit)) < work:
        too_soon = enough
        enough *= 2
    while enough - too_soon > 1:
        middle = (too_soon + enough) // 2
        if _capacity(instance, Fraction(middle, steps_per_unit)) < work:
            too_soon = middle
        else:
            enough = middle
    return too_soon


def _least_work(instance: Instance) -> Fraction:
    """Return the sum of the jobs' times at speed 1, each on the processor where that is least."""
    speeds = [processor.speed for processor in instance.processors]
    work = ZERO
    for job in instance.jobs:
        if job.durations:
            work += min(time * speeds[processor] for processor, time in job.durations.items())
        else:
            work += job.time
    return work


def _capacity(instance: Instance, until: Fraction) -> Fraction:
    """Return the work that all processors together can do up to a moment."""
    scaled = instance.scaled
    capacity = ZERO
    for processor, open_time in enumerate(scaled.open_times):
        time_open = until
        if open_time:
            ticks_per_unit = scaled.own_ticks_per_unit(processor)
            time_open = open_time.open_until(until * ticks_per_unit) / ticks_per_unit
        capacity += scaled.speeds[processor] * time_open
    return capacity
