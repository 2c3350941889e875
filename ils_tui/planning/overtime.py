"""The least overtime that ends a job by its due date. Moments here are seconds from time 0."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ils_tui.editing.history import Edit
from ils_tui.model.calendar.clock import Span
from ils_tui.model.calendar.open_time import Closure, OpenTime, merge_spans, spans_without
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.late_causes import steps_in_the_way
from ils_tui.planning.processor_hours import SpanOwner, add_spans_edits

HOUR = 3600
DAYS_SEARCHED = 14
"""Overtime is looked for in so many days before the due date."""

_DAY = 24 * HOUR
_HALF_HOUR = HOUR // 2
_NEAR_A_SHIFT = 4 * HOUR  # how long one might stay on, or start early
_MOST_PROCESSORS = 4  # the job's own, and those of the jobs in its way

_Interval = tuple[int, int]
"""A beginning and an end, in seconds from time 0."""


class Overtime(NamedTuple):
    """One span of overtime, of a processor or a crew."""

    owner: SpanOwner
    begins: int
    ends: int
    leads_into_shift: bool = False
    """Whether it is better shortened at its beginning than at its end."""

    @property
    def length(self) -> int:
        return self.ends - self.begins


def spans_by_owner(overtime: Iterable[Overtime]) -> dict[SpanOwner, list[_Interval]]:
    """Return each owner's spans in order, joined where they touch. The crews come last."""
    spans = defaultdict(list)
    for each in sorted(overtime, key=lambda each: isinstance(each.owner, str)):
        spans[each.owner].append((each.begins, each.ends))
    return {owner: merge_spans(own) for owner, own in spans.items()}


def overtime_edits(instance: Instance, overtime: Iterable[Overtime]) -> list[Edit]:
    """Return the edits that add the overtime to what the instance has."""
    start = instance.clock.start
    assert start is not None  # without one there are no shifts or holidays
    edits: list[Edit] = []
    for owner, seconds in spans_by_owner(overtime).items():
        spans = [
            Span(start + timedelta(seconds=begins), start + timedelta(seconds=ends))
            for begins, ends in seconds
        ]
        edits += add_spans_edits(instance, owner, "overtime", spans)
    return edits


class OvertimeSearch:
    """Looks for overtime that `is_enough` for one late step.

    It opens the closed time before the due date, the most convenient first, until that is enough,
    and then takes back each half hour that the job can do without. On independent queues no
    smaller amount would do. Where they share resources, one in another place might.
    """

    def __init__(
        self, schedule: Schedule, step: Step, is_enough: Callable[[Sequence[Overtime]], bool]
    ) -> None:
        self._instance = schedule.instance
        self._scaled = schedule.instance.scaled
        self._is_enough = cache(is_enough)
        self._due = self._scaled.timing.dues[step.job] or 0
        chain = [step, *steps_in_the_way(schedule, step)]
        self._processors = list(dict.fromkeys(each.processor for each in chain))[:_MOST_PROCESSORS]

    def least(self) -> Sequence[Overtime]:
        """Return the least overtime found, if any. One processor or crew alone is preferred."""
        if self._instance.start is None or self._due <= 0:
            return ()
        crews = dict.fromkeys(filter(None, map(self._crew_with_closed_time, self._processors)))
        owners: list[SpanOwner] = [*self._processors, *crews]
        closed_times = [closed for closed in map(self._closed_time, owners) if closed]
        found = [overtime for overtime in map(self._least_of, closed_times) if overtime]
        if not found and len(closed_times) > 1:
            return self._least_of([span for closed in closed_times for span in closed])
        return min(found, key=lambda overtime: sum(each.length for each in overtime), default=())

    def _crew_with_closed_time(self, processor: int) -> str | None:
        """Return the processor's crew, if it has one that is ever closed."""
        resources = self._scaled.resources
        crew = resources.crew_of[processor] if resources else None
        if resources is None or crew is None or crew not in resources.crew_closures:
            return None
        return resources.names[crew]

    # Where overtime could be.

    def _closure(self, owner: SpanOwner) -> Closure | None:
        if isinstance(owner, int):
            return self._scaled.timing.closures.get(owner)
        resources = self._scaled.resources
        assert resources is not None
        return resources.crew_closures[resources.names.index(owner, resources.first_crew)]

    def _in_seconds(self, spans: Iterable[tuple[int, int]]) -> list[_Interval]:
        per_tick = Fraction(self._instance.clock.seconds_per_unit, self._scaled.ticks_per_unit)
        return [(round(begins * per_tick), round(ends * per_tick)) for begins, ends in spans]

    def _closed_time(self, owner: SpanOwner) -> list[Overtime]:
        """Return what overtime could open, the nearest to the usual hours first.

        That is the usual hours of a closed day, then staying on, then starting early, and then the
        rest. Among equals, the break that is nearest to the due date comes first.
        """
        closure = self._closure(owner)
        if closure is None:
            return []
        searched = self._instance.clock.length(timedelta(days=DAYS_SEARCHED))
        first = max(0, self._due - int(searched * self._scaled.ticks_per_unit))
        off_shift = OpenTime(closure._replace(down=()), 1).closed_spans(first, self._due)
        breaks = self._in_seconds(spans_without(off_shift, closure.down))
        [(since, due)] = self._in_seconds([(first, self._due)])

        usual = self._usual_hours(closure, since, due)
        after = [(ends, ends + _NEAR_A_SHIFT) for _, ends in usual]
        before = [(begins - _NEAR_A_SHIFT, begins) for begins, _ in usual]
        overtime = []
        taken: list[_Interval] = []
        for hours in usual, after, before, breaks:
            for a_break in reversed(breaks):
                outside_hours = spans_without([a_break], hours)
                for begins, ends in spans_without([a_break], [*outside_hours, *taken]):
                    if begins < due:
                        ends = min(ends, begins + _half_hours_in(due - begins) * _HALF_HOUR)
                        overtime.append(Overtime(owner, begins, ends, hours is before))
            taken += hours
        return overtime

    def _usual_hours(self, closure: Closure, since: int, until: int) -> list[_Interval]:
        """Return, for each day of the span, the hours that are a shift on any day of the week."""
        shifts = [(0, _DAY)] if closure.shifts is None else self._in_seconds(closure.shifts)
        return merge_spans(
            (day * _DAY + begins % _DAY, day * _DAY + begins % _DAY + ends - begins)
            for day in range(since // _DAY - 1, until // _DAY + 2)
            for begins, ends in shifts
        )

    # How much of it is needed.

    def _least_of(self, choices: Sequence[Overtime]) -> Sequence[Overtime]:
        """Return a part of the choices that is just enough, or nothing if all are too little."""
        if not self._is_enough(self._with_crews(choices)):
            return ()
        count = bisect_left(
            range(len(choices)),
            True,
            key=lambda count: self._is_enough(self._with_crews(choices[:count])),
        )
        overtime = self._with_crews(choices[:count])
        for index in reversed(range(len(overtime))):
            overtime = self._with_one_shortened(overtime, index)
        return overtime

    def _with_crews(self, overtime: Sequence[Overtime]) -> tuple[Overtime, ...]:
        """Let each processor's crew work with it. The crews come first, so they are cut last."""
        crews = []
        for each in overtime:
            if isinstance(each.owner, int) and (crew := self._crew_with_closed_time(each.owner)):
                crews.append(each._replace(owner=crew))
        return tuple(dict.fromkeys([*crews, *overtime]))

    def _with_one_shortened(
        self, overtime: tuple[Overtime, ...], index: int
    ) -> tuple[Overtime, ...]:
        """Drop one span, or else cut it at both ends, as far as the rest is still enough."""

        def with_only(*spans: Overtime) -> tuple[Overtime, ...]:
            return (*overtime[:index], *spans, *overtime[index + 1 :])

        if self._is_enough(with_only()):
            return with_only()
        span = overtime[index]
        for keeps_end in span.leads_into_shift, not span.leads_into_shift:
            parts = _shorter_parts(span, keeps_end)
            # Most spans are needed whole, which one trial shows.
            if parts and self._is_enough(with_only(parts[-1])):
                least = bisect_left(parts, True, key=lambda part: self._is_enough(with_only(part)))
                span = parts[least]
        return with_only(span)


def _half_hours_in(seconds: int) -> int:
    """Return how many half hours it takes to cover so many seconds."""
    return -(-seconds // _HALF_HOUR)


def _shorter_parts(span: Overtime, keeps_end: bool) -> list[Overtime]:
    """Return the span cut to each shorter number of half hours, from one up."""
    lengths = range(_HALF_HOUR, span.length, _HALF_HOUR)
    if keeps_end:
        return [span._replace(begins=span.ends - length) for length in lengths]
    return [span._replace(ends=span.begins + length) for length in lengths]
