"""What ties an instance to the clock: releases, due dates, weights and closed time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain
from math import gcd
from operator import attrgetter
from typing import NamedTuple

from ils_tui.model.calendar.clock import MICROSECOND, Clock, Moment, Span
from ils_tui.model.calendar.open_time import Closure, Spans
from ils_tui.model.calendar.shifts import WEEK, Shift, week_from
from ils_tui.model.parts import Job, Processor
from ils_tui.util.cancellation import Checkpoint, batches
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.limits import MAX_CLOSED_SPANS
from ils_tui.util.numbers import ONE, ZERO, common_denominator

_UnitSpans = Sequence[tuple[Fraction, Fraction]]


@dataclass(frozen=True)
class Timing:
    """In ticks from time 0. A list by job is empty if no job has a value."""

    releases: list[int] = field(default_factory=list)
    """Never negative."""
    dues: list[int | None] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)
    """There is one for each job, if any job has a weight or a due date."""
    weight_unit: int = 1
    """What a weight of 1 is scaled to."""
    closures: dict[int, Closure] = field(default_factory=dict)
    """By processor, for those that are ever closed."""
    first: dict[int, tuple[int, ...]] = field(default_factory=dict)
    """By processor, for those that have such jobs."""

    def weight_of(self, job: int) -> int:
        """The job's weight, multiplied by `weight_unit`."""
        return self.weights[job] if self.weights else self.weight_unit

    @property
    def delays(self) -> bool:
        """Whether a processor may have to wait, so that times do not simply add up."""
        return bool(self.releases or self.closures)

    @cached_property
    def grain(self) -> int:
        """The common divisor of all its moments; 0 if it has none."""
        edges = {*self.releases, *filter(None, self.dues)}
        for week, shifts, down in set(self.closures.values()):
            edges.update(*down, *(shifts or ()), [week] if shifts else ())
        return gcd(*edges)


class PlantCalendar(NamedTuple):
    """The instance's own part in it."""

    clock: Clock
    calendars: Mapping[str, tuple[Shift, ...]]
    down: tuple[Span, ...]


class UnscaledTiming:
    """The same in units, until it is known how fine the ticks must be."""

    def __init__(
        self,
        extended: Sequence[Job],
        processors: Sequence[Processor],
        hours: PlantCalendar,
        checkpoint: Checkpoint,
    ) -> None:
        """`extended` are all the jobs, or none if no job has more than the paper's fields."""
        self._processors, clock = processors, hours.clock
        self._releases, self._dues, self._weights = (
            _Column(extended, name, clock, checkpoint) for name in ("release", "due", "weight")
        )
        self._plant_down = list(map(clock.span, hours.down))
        self._own_down = [
            [*map(clock.span, p.down or ()), *([(ZERO, clock.units(p.free))] if p.free else ())]
            for p in processors
        ]
        names = {p.calendar for p in processors if p.calendar is not None}
        self._shifts = {name: _first_week(name, hours) for name in names}
        self._week = clock.length(WEEK) if names else ONE
        check_closed_spans(processors, hours)

    def values(self) -> Iterator[Fraction]:
        """Each must be a whole number of ticks."""
        spans = chain(self._plant_down, *self._own_down, *self._shifts.values())
        return chain([self._week], self._releases.values(), self._dues.values(), *spans)

    def in_ticks(self, per_unit: int) -> Timing:
        def ticks(spans: _UnitSpans) -> Spans:
            return tuple((int(a * per_unit), int(b * per_unit)) for a, b in spans)

        week, plant_down = int(self._week * per_unit), ticks(self._plant_down)
        shifts = cache(lambda name: None if name is None else ticks(self._shifts[name]))
        dues = self._dues.scaled(per_unit)
        weight_unit = common_denominator(self._weights.values(), 1)
        weights = self._weights.scaled(weight_unit) or [None] * len(dues)
        return Timing(
            releases=[r if r and r > 0 else 0 for r in self._releases.scaled(per_unit)],
            dues=dues,
            weights=[weight_unit if w is None else w for w in weights],
            weight_unit=weight_unit,
            closures={
                k: Closure(week, shifts(p.calendar), plant_down + ticks(own))
                for k, (p, own) in enumerate(zip(self._processors, self._own_down))
                if p.calendar is not None or own or plant_down
            },
            first={k: p.first for k, p in enumerate(self._processors) if p.first},
        )


class _Column:
    """One field of every job. Values are keyed by identity, since the reader shares equal ones.

    Dates are mostly distinct, so they stay whole microseconds: a Fraction is slow to make.
    """

    def __init__(
        self, jobs: Sequence[Job], name: str, clock: Clock, checkpoint: Checkpoint
    ) -> None:
        self._clock, self._checkpoint = clock, checkpoint
        self._given: list[Moment | None] = []
        self._numbers: dict[int, Fraction] = {}
        self._dates: dict[int, int] = {}
        day_end = name == "due"
        for batch in batches(jobs, checkpoint):
            self._given += (values := list(map(attrgetter(name), batch)))
            for key, value in dict(zip(map(id, values), values)).items():
                if isinstance(value, date):
                    if key not in self._dates:
                        self._dates[key] = clock.since(value, day_end) // MICROSECOND
                elif value is not None:
                    self._numbers[key] = value

    def values(self) -> Iterator[Fraction]:
        """The dates' common divisor stands for them all."""
        yield from self._numbers.values()
        yield self._clock.length(gcd(*self._dates.values()) * MICROSECOND)

    def scaled(self, unit: int) -> list[int | None]:
        whole = {key: v.numerator * (unit // v.denominator) for key, v in self._numbers.items()}
        top, bottom = (unit * self._clock.length(MICROSECOND)).as_integer_ratio()
        for keys in batches(list(self._dates), self._checkpoint):
            whole.update({key: self._dates[key] * top // bottom for key in keys})
        scaled: list[int | None] = []
        for values in batches(self._given if whole else (), self._checkpoint):
            scaled += map(whole.get, map(id, values))
        return scaled


def check_closed_spans(processors: Sequence[Processor], hours: PlantCalendar) -> None:
    weekly = cache(lambda name: 0 if name is None else len(_first_week(name, hours)))
    own = sum(weekly(p.calendar) + len(p.down or ()) + bool(p.free) for p in processors)
    if own + len(hours.down) * len(processors) > MAX_CLOSED_SPANS:
        problem = (
            "the processors have, in all, more than the limit of "
            f"{MAX_CLOSED_SPANS:,} shifts a week and spans of downtime"
        )
        raise BadValue(problem, "remove the downtime that lies outside the plan")


def _first_week(name: str, hours: PlantCalendar) -> _UnitSpans:
    clock = hours.clock
    if not hours.calendars.get(name) or clock.start is None:
        problem = f"the calendar {quoted(name)} needs a shift, and the instance a 'start'"
        raise BadValue(problem, "give both")
    midnight = clock.start.replace(hour=0, minute=0, second=0, microsecond=0)
    now = timedelta(days=clock.start.weekday()) + (clock.start - midnight)
    return [(clock.length(a), clock.length(b)) for a, b in week_from(hours.calendars[name], now)]
