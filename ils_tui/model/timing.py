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
from ils_tui.model.calendar.holidays import closed_by_holidays
from ils_tui.model.calendar.open_time import Closure, Spans, spans_without
from ils_tui.model.calendar.shifts import WEEK, Shift, week_from
from ils_tui.model.limits import MAX_CLOSED_SPANS
from ils_tui.model.parts import Crew, Job, Processor
from ils_tui.model.resources import Resources
from ils_tui.util.cancellation import Checkpoint, batches
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE, ZERO, common_denominator

_UnitSpans = Sequence[tuple[Fraction, Fraction]]
"""Spans of time, each as its beginning and its end in units from time 0."""


@dataclass(frozen=True)
class Timing:
    """An instance's releases, due dates, weights, closed time and `first` jobs, in whole numbers.

    Moments are in ticks from time 0. A list by job is empty if no job has a value.
    """

    releases: list[int] = field(default_factory=list)
    """Each job's release. It is 0 for a job without one, and for a release before time 0."""
    dues: list[int | None] = field(default_factory=list)
    """Each job's due date, or None for a job without one."""
    weights: list[int] = field(default_factory=list)
    """Each job's weight × `weight_unit`. The list is filled if any job has a due date, too."""
    weight_unit: int = 1
    """What a weight of 1 is scaled to."""
    closures: dict[int, Closure] = field(default_factory=dict)
    """The closed time of each processor that is ever closed."""
    first: dict[int, tuple[int, ...]] = field(default_factory=dict)
    """The jobs that must run first, for each processor that has any. A running job leads them."""
    resources: Resources | None = None
    """The resources and crews that jobs wait for, or None if the queues are independent."""

    def weight_of(self, job: int) -> int:
        """Return the job's weight, multiplied by `weight_unit`."""
        return self.weights[job] if self.weights else self.weight_unit

    @property
    def delays(self) -> bool:
        """Whether a processor may have to wait, so that times do not simply add up."""
        return bool(self.releases or self.closures or self.resources)

    @cached_property
    def moments_gcd(self) -> int:
        """The greatest common divisor of all its moments, or 0 if it has none."""
        moments = set(self.releases)
        moments.update(due for due in self.dues if due is not None)
        crew_closures = self.resources.crew_closures if self.resources else {}
        for closure in {*self.closures.values(), *crew_closures.values()}:
            moments.update(*closure.down, *closure.holidays, *closure.overtime)
            if closure.shifts:
                moments.update(*closure.shifts)
                moments.add(closure.week)
        return gcd(*moments)


class PlantCalendar(NamedTuple):
    """The settings of time that hold for the whole plant: its clock, and when it is open."""

    clock: Clock
    calendars: Mapping[str, tuple[Shift, ...]]
    down: tuple[Span, ...]
    holidays: tuple[Span, ...]
    overtime: tuple[Span, ...]


class UnscaledTiming:
    """A `Timing` that is still in units, because the size of a tick depends on its moments.

    `jobs` are all the jobs, or may be empty if none of them has a keyword field.
    """

    def __init__(
        self,
        jobs: Sequence[Job],
        processors: Sequence[Processor],
        plant_calendar: PlantCalendar,
        crews: Mapping[str, Crew],
        checkpoint: Checkpoint,
    ) -> None:
        clock = plant_calendar.clock
        self._crews = crews
        owners: list[Processor | Crew] = [*processors, *crews.values()]
        self._processors = processors
        self._releases = _FieldValues(jobs, "release", clock, checkpoint)
        self._dues = _FieldValues(jobs, "due", clock, checkpoint)
        self._weights = _FieldValues(jobs, "weight", clock, checkpoint)
        self._plant_down = [clock.span(span) for span in plant_calendar.down]
        self._own_down = [_own_downtime(processor, clock) for processor in processors]
        self._own_down += [list(map(clock.span, crew.down or ())) for crew in crews.values()]
        self._plant_overtime = [clock.span(span) for span in plant_calendar.overtime]
        self._own_overtime = [list(map(clock.span, each.overtime or ())) for each in owners]

        names = {owner.calendar for owner in owners if owner.calendar is not None}
        self._shifts = {name: _first_week(name, plant_calendar) for name in names}
        self._week = clock.length(WEEK) if names else ONE  # without shifts, any period will do
        check_closed_spans(processors, plant_calendar)
        self._holidays = {
            name: _holiday_spans(name, plant_calendar)
            for name in {owner.calendar for owner in owners}
        }

    def moments(self) -> Iterator[Fraction]:
        """Return the values that must each come to a whole number of ticks."""
        spans = chain(
            self._plant_down,
            self._plant_overtime,
            *self._own_down,
            *self._own_overtime,
            *self._shifts.values(),
            *self._holidays.values(),
        )
        return chain([self._week], self._releases.fractions(), self._dues.fractions(), *spans)

    def in_ticks(self, ticks_per_unit: int) -> Timing:
        """Return the timing in whole numbers, given a tick that divides all of `moments`."""
        releases = self._releases.multiplied_by(ticks_per_unit)
        dues = self._dues.multiplied_by(ticks_per_unit)
        weight_unit = common_denominator(self._weights.fractions(), 1)
        weights = self._weights.multiplied_by(weight_unit)
        if not weights:
            weights = [None] * len(dues)
        return Timing(
            releases=[0 if release is None or release < 0 else release for release in releases],
            dues=dues,
            weights=[weight_unit if weight is None else weight for weight in weights],
            weight_unit=weight_unit,
            closures=self._closures(ticks_per_unit, self._processors, 0),
            first={
                k: each.fixed_jobs for k, each in enumerate(self._processors) if each.fixed_jobs
            },
        )

    def crew_closures(self, ticks_per_unit: int) -> dict[str, Closure]:
        """Return the closed time of each crew that is ever closed, by its name."""
        first_number = len(self._processors)  # the crews are numbered after the processors
        closures = self._closures(ticks_per_unit, list(self._crews.values()), first_number)
        numbered = enumerate(self._crews, first_number)
        return {name: closures[k] for k, name in numbered if k in closures}

    def _closures(
        self, ticks_per_unit: int, owners: Sequence[Processor | Crew], first_number: int
    ) -> dict[int, Closure]:
        """Return the closed time of processors or crews, which are numbered from `first_number`."""

        def to_ticks(spans: _UnitSpans) -> Spans:
            return tuple(
                (int(begins * ticks_per_unit), int(ends * ticks_per_unit)) for begins, ends in spans
            )

        week = int(self._week * ticks_per_unit)
        plant_down = to_ticks(self._plant_down)
        shifts_by_calendar = {name: to_ticks(spans) for name, spans in self._shifts.items()}
        holidays_by_calendar = {name: to_ticks(spans) for name, spans in self._holidays.items()}
        plant_overtime = to_ticks(self._plant_overtime)

        closures = {}
        for k, owner in enumerate(owners, first_number):
            overtime = plant_overtime + to_ticks(self._own_overtime[k])
            # Overtime wins over a holiday, but not over downtime.
            holidays = tuple(spans_without(holidays_by_calendar[owner.calendar], overtime))
            down = to_ticks(self._own_down[k])
            if isinstance(owner, Processor):
                down = plant_down + down
            elif owner.calendar is None:
                holidays = ()  # a crew without a calendar has none
            if owner.calendar is not None:
                shifts = shifts_by_calendar[owner.calendar]
                closures[k] = Closure(week, shifts, down, holidays, overtime)
            elif down or holidays:
                closures[k] = Closure(week, None, down, holidays)
        return closures


class _FieldValues:
    """The values that the jobs have in one field: `release`, `due` or `weight`.

    Values are keyed by identity, since the reader shares equal ones. Dates are mostly distinct, so
    they stay whole microseconds: a Fraction is slow to make. The loops over all jobs use `map`,
    which leaves them to C.
    """

    def __init__(
        self, jobs: Sequence[Job], field_name: str, clock: Clock, checkpoint: Checkpoint
    ) -> None:
        self._clock = clock
        self._checkpoint = checkpoint
        self._by_job: list[Moment | None] = []
        self._numbers: dict[int, Fraction] = {}
        """Each value that is a number, by its `id`."""
        self._microseconds: dict[int, int] = {}
        """Each value that is a date, as microseconds from time 0, by its `id`."""

        day_end = field_name == "due"
        for batch in batches(jobs, checkpoint):
            values = list(map(attrgetter(field_name), batch))
            self._by_job += values
            distinct_values = dict(zip(map(id, values), values))
            for key, value in distinct_values.items():
                if isinstance(value, date):
                    if key not in self._microseconds:
                        self._microseconds[key] = clock.since(value, day_end) // MICROSECOND
                elif value is not None:
                    self._numbers[key] = value

    def fractions(self) -> Iterator[Fraction]:
        """Yield each number, and one length for all the dates: their greatest common divisor."""
        yield from self._numbers.values()
        yield self._clock.length(gcd(*self._microseconds.values()) * MICROSECOND)

    def multiplied_by(self, factor: int) -> list[int | None]:
        """Return each job's value × `factor`, or an empty list if no job has a value.

        `factor` must be a common denominator of `fractions`.
        """
        product_by_id = {
            key: number.numerator * (factor // number.denominator)
            for key, number in self._numbers.items()
        }
        per_microsecond = factor * self._clock.length(MICROSECOND)
        numerator, denominator = per_microsecond.as_integer_ratio()
        for keys in batches(list(self._microseconds), self._checkpoint):
            product_by_id.update(
                {key: self._microseconds[key] * numerator // denominator for key in keys}
            )
        if not product_by_id:
            return []

        products: list[int | None] = []
        for values in batches(self._by_job, self._checkpoint):
            products += map(product_by_id.get, map(id, values))
        return products


def check_closed_spans(processors: Sequence[Processor], plant_calendar: PlantCalendar) -> None:
    """Raise BadValue if the processors have too many shifts and spans of downtime in all."""

    @cache
    def shifts_a_week(calendar: str) -> int:
        return len(_first_week(calendar, plant_calendar))

    plant_spans = (*plant_calendar.down, *plant_calendar.holidays, *plant_calendar.overtime)
    span_count = len(plant_spans) * len(processors)
    for processor in processors:
        span_count += len(processor.down or ()) + len(processor.overtime or ())
        if processor.calendar is not None:
            span_count += shifts_a_week(processor.calendar)
        if processor.free:
            span_count += 1

    if span_count > MAX_CLOSED_SPANS:
        problem = (
            "the processors have, in all, more than the limit of "
            f"{MAX_CLOSED_SPANS:,} shifts a week and spans of downtime"
        )
        raise BadValue(problem, "remove the downtime that lies outside the plan")


def calendars_overlap(one: str, other: str, plant_calendar: PlantCalendar) -> bool:
    """Return whether the two named calendars have any open time in common."""
    other_week = _first_week(other, plant_calendar)
    return any(
        begins < other_ends and other_begins < ends
        for begins, ends in _first_week(one, plant_calendar)
        for other_begins, other_ends in other_week
    )


def _holiday_spans(calendar: str | None, plant_calendar: PlantCalendar) -> _UnitSpans:
    """Return what the holidays close for a processor with this calendar, before any overtime."""
    shifts = None if calendar is None else plant_calendar.calendars[calendar]
    return closed_by_holidays(plant_calendar.holidays, shifts, plant_calendar.clock)


def _own_downtime(processor: Processor, clock: Clock) -> _UnitSpans:
    """Return the processor's own spans of downtime, and last the time until it is `free`."""
    spans = [clock.span(span) for span in processor.down or ()]
    if processor.free:
        spans.append((ZERO, clock.units(processor.free)))
    return spans


def _first_week(calendar: str, plant_calendar: PlantCalendar) -> _UnitSpans:
    """Return the open spans of the named calendar in the seven days from time 0."""
    clock = plant_calendar.clock
    shifts = plant_calendar.calendars.get(calendar)
    if not shifts or clock.start is None:
        problem = f"the calendar {quoted(calendar)} needs a shift, and the instance a 'start'"
        raise BadValue(problem, "give both")

    midnight = clock.start.replace(hour=0, minute=0, second=0, microsecond=0)
    since_monday = timedelta(days=clock.start.weekday()) + (clock.start - midnight)
    spans = week_from(shifts, since_monday)
    return [(clock.length(begins), clock.length(ends)) for begins, ends in spans]
