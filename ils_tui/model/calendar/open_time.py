"""When a processor is open. Nothing here walks through the weeks.

The *open time* of a moment is how long the processor has been open since time 0. Counted in open
time, a processor never stops, so setups and durations simply add up.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from math import inf
from typing import NamedTuple

Spans = tuple[tuple[int, int], ...]
Stretch = tuple[int, float]
"""An open moment, and when the processor next closes: a whole number, or infinity."""


class Closure(NamedTuple):
    """What stops a processor, in ticks from time 0."""

    week: int
    shifts: Spans | None
    """The open spans of the first week; None without a calendar."""
    down: Spans
    """The plant's, then its own, and last the time up to `free`."""


class Gaps:
    """Spans that are cut out of a line, which then closes up."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self.spans = merge_spans(spans)
        self.begins = [begins for begins, _ in self.spans]
        self.cut = list(accumulate((ends - begins for begins, ends in self.spans), initial=0))
        """The length of all gaps before each, and last of them all."""
        self.seams = [begins - cut for begins, cut in zip(self.begins, self.cut)]
        """Where each gap was, on the line without them."""

    def closed_up(self, point: int) -> int:
        passed = bisect_right(self.begins, point)
        return max(point - self.cut[passed], self.seams[passed - 1]) if passed else point

    def next_from(self, point: int) -> float:
        at = bisect_left(self.begins, point)
        return self.begins[at] if at < len(self.begins) else inf


class OpenTime:
    """Moments are in the processor's own ticks, which are `finer` than those of the closure."""

    def __init__(self, closure: Closure, finer: int) -> None:
        self.week = closure.week * finer
        shifts = [(0, closure.week)] if closure.shifts is None else merge_spans(closure.shifts)
        edges = [0, *(edge * finer for shift in shifts for edge in shift), self.week]
        self.off_shift = Gaps(zip(edges[::2], edges[1::2]))
        """Within the first week."""
        self.open_a_week = self.week - self.off_shift.cut[-1]
        spans = [(max(a, 0) * finer, max(b, 0) * finer) for a, b in closure.down]
        self._down_moments = Gaps(spans)
        self.down = Gaps((self.on_shift(a), self.on_shift(b)) for a, b in spans)
        """On the line from which the time between shifts is already cut."""
        self._last_stretch: Stretch = 0, 0

    def open_before(self, moment: int) -> int:
        """The moment's open time."""
        return self.down.closed_up(self.on_shift(moment)) if moment > 0 else 0

    def open_until(self, moment: Fraction) -> Fraction:
        """The same, for a moment that may lie between two ticks."""
        whole, part = divmod(moment, 1)
        before = self.open_before(whole)
        return before + part * (self.open_before(whole + 1) - before)

    def resumes(self, open_time: int) -> int:
        """The open moment that has this open time."""
        down, off = self.down, self.off_shift
        on_shift = open_time + down.cut[bisect_right(down.seams, open_time)]
        weeks, rest = divmod(on_shift, self.open_a_week)
        return weeks * self.week + rest + off.cut[bisect_right(off.seams, rest)]

    def reaches(self, open_time: int) -> int:
        """The earliest moment that has this open time, which must be positive."""
        return self.resumes(open_time - 1) + 1

    def first_open(self, moment: int) -> int:
        return self.stretch_from(moment)[0]

    def stretch_from(self, moment: int) -> Stretch:
        """The last answer is kept, because a rule asks about one shift many times over."""
        opens, closes = self._last_stretch
        if opens <= moment < closes:
            return moment, closes
        opens = self.resumes(self.open_before(moment))
        stretch = self._last_stretch = opens, self._next_closing(opens)
        return stretch

    def closed_spans(self, begins: int, ends: int) -> Iterator[tuple[int, int]]:
        """Those that overlap the given span, cut off at its beginning. There may be very many."""
        closes: float = max(begins, 0)
        while closes < ends:
            opens, closes = self.stretch_from(moment := int(closes))
            if opens > moment:
                yield moment, opens

    def _next_closing(self, open_moment: int) -> float:
        off, goes_down = self.off_shift, self._down_moments.next_from(open_moment)
        if not off.begins:
            return goes_down
        rest = open_moment % self.week
        shift_ends = min(off.next_from(rest), self.week + off.begins[0])
        return min(goes_down, open_moment - rest + shift_ends)

    def on_shift(self, moment: int) -> int:
        """The moment's open time by the calendar alone."""
        weeks, rest = divmod(moment, self.week)
        return weeks * self.open_a_week + self.off_shift.closed_up(rest)


def merge_spans(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """In order, without the empty ones, and joined where they touch."""
    joined: list[tuple[int, int]] = []
    for begins, ends in sorted(spans):
        if joined and begins <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], ends)
        elif begins < ends:
            joined.append((begins, ends))
    return joined
