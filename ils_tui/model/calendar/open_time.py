"""When a processor is open, and how long it has been open by any moment.

The *open time* of a moment is how long the processor has been open since time 0. Counted in open
time, a processor never stops, so setups and durations simply add up.

A moment becomes an open time in two steps: first the time between shifts is cut out of the time
line, apart from any overtime, and then the downtime is cut out of what is left. Each step is a
division or a binary search, so nothing here walks through the weeks.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from math import inf
from typing import NamedTuple

Spans = tuple[tuple[int, int], ...]
"""Spans of time, each as its beginning and its end."""
Stretch = tuple[int, float]
"""An open moment, and when the processor next closes: a whole number, or infinity."""


class Closure(NamedTuple):
    """All that says when a processor is closed, in ticks from time 0."""

    week: int
    """The length of a week, after which the shifts repeat."""
    shifts: Spans | None
    """The open spans of the first week, or None without a calendar."""
    down: Spans
    """The plant's downtime, then the processor's own, and last the time until it is `free`."""
    holidays: Spans = ()
    """What the holidays close, less any overtime."""
    overtime: Spans = ()
    """The spans in which it is open between its shifts too, unless it is down."""


class Gaps:
    """Spans that are cut out of a time line, so that what follows each moves up to fill it."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self.spans = merge_spans(spans)
        self.begins = [begins for begins, _ in self.spans]
        lengths = (ends - begins for begins, ends in self.spans)
        self.length_sums = list(accumulate(lengths, initial=0))
        """The total length of the gaps before each gap, and last that of all the gaps."""
        self.cut_points = [
            begins - earlier for begins, earlier in zip(self.begins, self.length_sums)
        ]
        """Where each gap was, on the line without the gaps."""

    def without_gaps(self, point: int) -> int:
        """Return where a point lies once the gaps are cut out. A whole gap becomes one point."""
        gaps_begun = bisect_right(self.begins, point)
        if gaps_begun == 0:
            return point
        return max(point - self.length_sums[gaps_begun], self.cut_points[gaps_begun - 1])

    def with_gaps(self, point: int) -> int:
        """Return where a point lies once the gaps are put back. It is never inside a gap."""
        return point + self.length_sums[bisect_right(self.cut_points, point)]

    def next_gap(self, point: int) -> float:
        """Return the first beginning of a gap from this point on, or infinity."""
        index = bisect_left(self.begins, point)
        return self.begins[index] if index < len(self.begins) else inf


class OpenTime:
    """The conversion between one processor's moments and its open time, both in its own ticks."""

    def __init__(self, closure: Closure, own_ticks_per_tick: int) -> None:
        self.week = closure.week * own_ticks_per_tick
        shifts = [(0, closure.week)] if closure.shifts is None else merge_spans(closure.shifts)
        shift_begins = [begins * own_ticks_per_tick for begins, _ in shifts]
        shift_ends = [ends * own_ticks_per_tick for _, ends in shifts]
        self.off_shift = Gaps(zip([0, *shift_ends], [*shift_begins, self.week]))
        """The time between the shifts of the first week."""
        self.open_per_week = self.week - self.off_shift.length_sums[-1]
        """The total length of one week's shifts."""

        self._overtime = merge_spans(_in_own_ticks(closure.overtime, own_ticks_per_tick))
        self._overtime_begins = [begins for begins, _ in self._overtime]
        self._gains = [0]
        """How much open time the overtime has added before each of its spans, and last in all."""
        self._overtime_cut_points = []
        """Where each span of overtime begins, on the line without the time between shifts."""
        for begins, ends in self._overtime:
            self._overtime_cut_points.append(self._by_calendar(begins) + self._gains[-1])
            in_shifts = self._by_calendar(ends) - self._by_calendar(begins)
            self._gains.append(self._gains[-1] + ends - begins - in_shifts)

        downtime = _in_own_ticks(closure.down + closure.holidays, own_ticks_per_tick)
        self._down_moments = Gaps(downtime)
        self.down = Gaps((self.on_shift(begins), self.on_shift(ends)) for begins, ends in downtime)
        """Downtime and holidays, on the line from which the time between shifts is already cut."""
        self._last_stretch: Stretch = (0, 0)

    # From moments to open time.

    def on_shift(self, moment: int) -> int:
        """Return the moment's open time by shifts and overtime, as if there were no downtime."""
        begun = bisect_right(self._overtime_begins, moment)
        if begun:
            begins, ends = self._overtime[begun - 1]
            if moment < ends:
                return self._overtime_cut_points[begun - 1] + moment - begins
        return self._by_calendar(moment) + self._gains[begun]

    def _by_calendar(self, moment: int) -> int:
        """Return the moment's open time by the shifts alone."""
        weeks, within_week = divmod(moment, self.week)
        return weeks * self.open_per_week + self.off_shift.without_gaps(within_week)

    def open_before(self, moment: int) -> int:
        """Return the moment's open time."""
        return self.down.without_gaps(self.on_shift(moment)) if moment > 0 else 0

    def open_until(self, moment: Fraction) -> Fraction:
        """Return the open time of a moment that may lie between two ticks."""
        whole, part = divmod(moment, 1)
        before = self.open_before(whole)
        return before + part * (self.open_before(whole + 1) - before)

    # From open time to moments.

    def resumes(self, open_time: int) -> int:
        """Return when work can go on from this open time: the open moment that has it."""
        point = self.down.with_gaps(open_time)
        begun = bisect_right(self._overtime_cut_points, point)
        if begun:
            begins, ends = self._overtime[begun - 1]
            moment = begins + point - self._overtime_cut_points[begun - 1]
            if moment < ends:
                return moment
        weeks, within_week = divmod(point - self._gains[begun], self.open_per_week)
        return weeks * self.week + self.off_shift.with_gaps(within_week)

    def reaches(self, open_time: int) -> int:
        """Return when work up to this positive open time ends: the first moment that has it."""
        return self.resumes(open_time - 1) + 1

    # Opening and closing.

    def first_open(self, moment: int) -> int:
        """Return the first moment from this one on at which the processor is open."""
        opens, _ = self.stretch_from(moment)
        return opens

    def stretch_from(self, moment: int) -> Stretch:
        """Return the first open moment from this one on, and when the processor closes after it.

        The last answer is kept, because a rule asks about one shift many times over.
        """
        opens, closes = self._last_stretch
        if opens <= moment < closes:
            return moment, closes
        opens = self.resumes(self.open_before(moment))
        stretch = (opens, self._next_closing(opens))
        self._last_stretch = stretch
        return stretch

    def closed_spans(self, begins: int, ends: int) -> Iterator[tuple[int, int]]:
        """Yield the closed spans that overlap the given one. There may be very many.

        The first is cut off at `begins`, but the last may go on beyond `ends`.
        """
        closes: float = max(begins, 0)
        while closes < ends:
            moment = int(closes)
            opens, closes = self.stretch_from(moment)
            if opens > moment:
                yield moment, opens

    def _next_closing(self, open_moment: int) -> float:
        goes_down = self._down_moments.next_gap(open_moment)
        if not self.off_shift.begins:
            return goes_down
        closes = self._end_of_shift(open_moment)
        # Overtime may carry on from a shift, and lead into the next.
        while closes < goes_down and (begun := bisect_right(self._overtime_begins, closes)):
            _, overtime_ends = self._overtime[begun - 1]
            if overtime_ends <= closes:
                break
            closes = self._end_of_shift(overtime_ends)
        return min(goes_down, closes)

    def _end_of_shift(self, moment: int) -> int:
        """Return the first moment from this one on that lies between shifts. There must be one."""
        within_week = moment % self.week
        gaps = self.off_shift.spans
        begun = bisect_right(self.off_shift.begins, within_week)
        if begun:
            _, gap_ends = gaps[begun - 1]
            if within_week < gap_ends:
                return moment
        weeks, index = divmod(begun, len(gaps))
        return moment - within_week + weeks * self.week + self.off_shift.begins[index]


def _in_own_ticks(spans: Spans, own_ticks_per_tick: int) -> list[tuple[int, int]]:
    """Return the spans in a processor's own ticks, cut off at time 0."""
    return [
        (max(begins, 0) * own_ticks_per_tick, max(ends, 0) * own_ticks_per_tick)
        for begins, ends in spans
    ]


def spans_without(
    spans: Iterable[tuple[int, int]], removed: Iterable[tuple[int, int]]
) -> list[tuple[int, int]]:
    """Return the parts of the spans that none of the removed ones covers, in order."""
    holes = merge_spans(removed)
    hole_ends = [ends for _, ends in holes]
    parts = []
    for begins, ends in merge_spans(spans):
        for index in range(bisect_right(hole_ends, begins), len(holes)):
            hole_begins, hole_end = holes[index]
            if hole_begins >= ends:
                break
            parts.append((begins, hole_begins))
            begins = hole_end
        parts.append((begins, ends))
    return [(begins, ends) for begins, ends in parts if begins < ends]


def merge_spans(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Return the spans in order, without the empty ones, and joined where they touch."""
    merged: list[tuple[int, int]] = []
    for begins, ends in sorted(spans):
        if merged:
            last_begins, last_ends = merged[-1]
            if begins <= last_ends:
                merged[-1] = (last_begins, max(last_ends, ends))
                continue
        if begins < ends:
            merged.append((begins, ends))
    return merged
