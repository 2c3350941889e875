"""Shifts, downtime, due dates, weights and releases for a random instance."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from functools import cache
from math import floor
from random import Random
from typing import Any

from ils_tui.core.clock import Moment, Span
from ils_tui.core.instance import FrozenDict, Instance
from ils_tui.core.numbers import ZERO
from ils_tui.core.shifts import parse_shift
from ils_tui.generating.changes import some, with_jobs, with_processor_field
from ils_tui.generating.shape import Shape, shared_fraction

_MONDAY_MORNING = datetime(2027, 1, 4, 6)
_CALENDARS = {
    1: ("one shift", "Mon-Fri 06:00-14:00"),
    2: ("two shifts", "Mon-Fri 06:00-22:00"),
    3: ("three shifts", "Mon-Fri 06:00-06:00"),
}


def with_times(instance: Instance, shape: Shape, random: Random) -> Instance:
    """Moments are drawn in the steps of the job times, against the horizon."""
    instance = _with_shifts(instance, shape, random)
    if not (shape.downtime or shape.due or shape.releases):
        return instance
    per_unit = shape.times.steps_per_unit
    horizon, clock = _horizon(instance, per_unit), instance.clock

    @cache
    def moment(steps: int) -> Moment:
        units = shared_fraction(steps, per_unit)
        date = clock.date_at(units)
        return date if date and not date.second and clock.units(date) == units else units

    down = {}
    for processor in some(len(instance.processors), shape.downtime, random):
        begins, length = random.randint(0, horizon), random.randint(horizon // 20, horizon // 5)
        down[processor] = (Span(moment(begins), moment(begins + max(1, length))),)
    instance = with_processor_field(instance, "down", down)
    return _with_dates(instance, shape, horizon, moment, random)


def _with_shifts(instance: Instance, shape: Shape, random: Random) -> Instance:
    if shape.shifts is None:
        return instance
    counts = [int(shape.shifts.draw(random)) for _ in instance.processors]
    used = (_CALENDARS[count] for count in sorted(set(counts)))
    calendars = FrozenDict((name, (parse_shift(shift),)) for name, shift in used)
    instance = replace(instance, unit="h", start=_MONDAY_MORNING, calendars=calendars)
    names = {processor: _CALENDARS[count][0] for processor, count in enumerate(counts)}
    return with_processor_field(instance, "calendar", names)


def _with_dates(
    instance: Instance, shape: Shape, horizon: int, moment: Callable[[int], Moment], random: Random
) -> Instance:
    earliest, latest = (
        max(0, floor(horizon * (1 - shape.tightness + side * shape.spread / 2))) for side in (-1, 1)
    )
    jobs = list(instance.jobs)
    dues = {job: random.randint(earliest, latest) for job in some(len(jobs), shape.due, random)}
    fields: dict[int, dict[str, Any]] = {job: {"due": moment(due)} for job, due in dues.items()}
    for job in some(len(jobs), shape.releases, random):
        release = random.randint(0, dues.get(job, horizon) // 2)
        fields.setdefault(job, {})["release"] = moment(release)
    if shape.weights:
        for job in dues:
            fields[job]["weight"] = shape.weights.draw(random)
    for job, values in fields.items():
        jobs[job] = jobs[job]._replace(**values)
    return with_jobs(instance, jobs)


def _horizon(instance: Instance, per_unit: int) -> int:
    """The last step by which the processors cannot have done all the work, even without setups."""
    speeds = [processor.speed for processor in instance.processors]
    work = sum(
        min(time * speeds[k] for k, time in job.durations.items()) if job.durations else job.time
        for job in instance.jobs
    )
    scaled = instance.scaled

    def capacity(steps: int) -> Fraction:
        until, total = Fraction(steps, per_unit), ZERO
        for k, (speed, open_time) in enumerate(zip(speeds, scaled.open_times)):
            ticks = scaled.own_ticks(k)
            total += speed * (open_time.open_until(until * ticks) / ticks if open_time else until)
        return total

    too_soon, enough = 0, 1
    while capacity(enough) < work:
        too_soon, enough = enough, 2 * enough
    while enough - too_soon > 1:
        middle = (too_soon + enough) // 2
        too_soon, enough = (middle, enough) if capacity(middle) < work else (too_soon, middle)
    return too_soon
