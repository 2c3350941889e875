"""The rows that a chart has for crews and resources, in drawing coordinates."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import ceil, floor
from typing import NamedTuple

from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule


class HoldBar(NamedTuple):
    """One job's hold, with its times as floats."""

    start: float
    end: float
    units: int
    job: int
    processor: int


def hold_lane_count(instance: Instance) -> int:
    """Return how many rows the crews and resources have: none, unless some job needs one."""
    resources = instance.scaled.resources if instance.has_resources else None
    return 0 if resources is None else len(resources.names)


class HoldLane:
    """The row of one crew or resource. Its bars come in the order of their starts."""

    def __init__(
        self, instance: Instance, name: str, is_crew: bool, bars: Sequence[HoldBar]
    ) -> None:
        self.name = name
        self.is_crew = is_crew
        self.bars = bars
        self.count = instance.crews[name].count if is_crew else instance.resources[name].count
        self._instance = instance

    def with_bars(self, bars: Sequence[HoldBar]) -> HoldLane:
        return HoldLane(self._instance, self.name, self.is_crew, bars)

    @cached_property
    def bars_by_job(self) -> dict[int, HoldBar]:
        return {bar.job: bar for bar in self.bars}

    def bars_within(self, left: float, right: float) -> Sequence[HoldBar]:
        """Return the bars that overlap a span. The count must be 1, so that no two overlap."""
        first = bisect_right(self.bars, left, key=lambda bar: bar.end)
        return self.bars[first : bisect_left(self.bars, right, key=lambda bar: bar.start)]

    @cached_property
    def profile(self) -> tuple[list[float], list[int]]:
        """The moments at which the use changes, and the units in use from each of them."""
        changes: Counter[float] = Counter({0.0: 0})
        for bar in self.bars:
            changes[bar.start] += bar.units
            changes[bar.end] -= bar.units
        moments = sorted(changes)
        return moments, list(accumulate(changes[moment] for moment in moments))

    def peak(self, left: float, right: float) -> int:
        """Return the most units that are in use at once within a span."""
        moments, units = self.profile
        return max(units[bisect_right(moments, left) - 1 : bisect_left(moments, right)], default=0)

    @cached_property
    def _open_time(self) -> OpenTime | None:
        resources = self._instance.scaled.resources
        if resources is None or not self.is_crew:
            return None
        closure = resources.crew_closures.get(
            resources.names.index(self.name, resources.first_crew)
        )
        return None if closure is None else OpenTime(closure, 1)

    def open_share(self, left: float, right: float) -> float:
        """Return for how much of a span the crew is at work. A resource always is."""
        if self._open_time is None or right <= left:
            return 1.0
        ticks_per_unit = self._instance.scaled.ticks_per_unit
        begins = Fraction(left) * ticks_per_unit
        ends = Fraction(right) * ticks_per_unit
        open_length = self._open_time.open_until(ends) - self._open_time.open_until(begins)
        return float(open_length / (ends - begins))

    def closed_spans(self, left: float, right: float) -> Iterator[tuple[float, float]]:
        """Yield when the crew is off, cut off at both ends. There may be very many."""
        return closed_float_spans(
            self._open_time, self._instance.scaled.ticks_per_unit, left, right
        )


def closed_float_spans(
    open_time: OpenTime | None, ticks_per_unit: int, left: float, right: float
) -> Iterator[tuple[float, float]]:
    """Yield the closed spans from `left` to `right`, in units and cut off at both ends."""
    if open_time is None:
        return
    first_tick = floor(Fraction(left) * ticks_per_unit)
    last_tick = ceil(Fraction(right) * ticks_per_unit)
    for begins, ends in open_time.closed_spans(first_tick, last_tick):
        ends = min(ends, last_tick)
        yield max(left, begins / ticks_per_unit), min(right, ends / ticks_per_unit)


def hold_lanes(schedule: Schedule) -> list[HoldLane]:
    """Return a lane for each crew, and then for each resource."""
    log = schedule.hold_log
    lanes = []
    for is_crew, holds_by_name in (True, log.crews), (False, log.resources):
        for name, holds in holds_by_name.items():
            bars = [
                HoldBar(float(hold.start), float(hold.end), hold.units, hold.job, hold.processor)
                for hold in holds
            ]
            lanes.append(HoldLane(schedule.instance, name, is_crew, bars))
    return lanes
