"""A schedule in drawing coordinates, shared by the terminal chart and the SVG one."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import ceil, floor, log10
from operator import ne

from ils_tui.core.instance import Instance
from ils_tui.core.pacing import Checkpoint
from ils_tui.core.schedule import Schedule
from ils_tui.core.step import Step
from ils_tui.report.words import clock_time

# Okabe and Ito's colour-blind-safe palette, less its black and its dark blue, so that black
# labels stay readable. A grey makes the seventh.
GROUP_COLOURS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#bbbbbb")
PALE_COLOURS = ("#abdaf4", "#f3cf80", "#80cfb9", "#e6bcd3", "#f8f2a1", "#eaaf80", "#dddddd")


class Lane:
    """One processor's queue. Floats place things; the numbers shown come from the steps."""

    def __init__(self, steps: Sequence[Step], instance: Instance) -> None:
        self.steps = steps
        self.ends = array("d", (step[4] / step[5] for step in steps))
        setups = (step[3] / step[5] for step in steps)
        self._setup_sums = array("d", accumulate(setups, initial=0.0))
        groups = self._groups = array("l", (bisect_right(instance.offsets, s[1]) for s in steps))
        self._group_changes = array("l", accumulate(map(ne, groups, groups[1:]), initial=0))

    def start(self, index: int) -> float:
        return self.ends[index - 1] if index else 0.0

    def work_start(self, index: int) -> float:
        step = self.steps[index]
        return (step.start_ticks + step.setup_ticks) / step.ticks_per_unit

    def index_at(self, time: float) -> int:
        """The step under way at `time`; past the last one, the number of steps."""
        return bisect_right(self.ends, time)

    def only_group(self, first: int, last: int) -> int | None:
        """The group of the steps from `first` to `last`; None if they have several."""
        is_one = self._group_changes[first] == self._group_changes[last]
        return self._groups[first] - 1 if is_one else None

    def setup_until(self, time: float, index: int) -> float:
        """All setup before `time`, which falls within step `index`."""
        return self._setup_sums[index] + min(time, self.work_start(index)) - self.start(index)


class Lanes:
    """One for each processor, made when it is first asked for."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self._lanes: dict[int, Lane] = {}
        steps = schedule.steps
        sample = (*steps[:: 1 + len(steps) // 100], *steps[-20:])
        times = (schedule.makespan, *(step.end for step in sample))
        self.finish_width = (
            max(5, *(len(clock_time(time, schedule.instance)) for time in times)) + 1
        )
        """Room for the finish times on the way, so that the axis stays fixed while stepping."""

    def __getitem__(self, processor: int) -> Lane:
        if processor not in self._lanes:
            queue = self.schedule.steps_by_processor[processor]
            self._lanes[processor] = Lane(queue, self.schedule.instance)
        return self._lanes[processor]

    def prepare(self, checkpoint: Checkpoint) -> Lanes:
        """Do ahead of time all the work that drawing and comparing would need."""
        for processor in range(len(self.schedule.instance.processors)):
            self[processor]
            checkpoint()
        self.schedule.utilisation  # noqa: B018 (it is cached)
        return self


def axis_ticks(left: float, right: float, most: int) -> list[Fraction]:
    """Round times between `left` and `right`: at most `most` gaps of 1, 2 or 5 × a power of 10."""
    least_gap = (right - left) / max(most, 1)
    power = Fraction(10) ** floor(log10(least_gap))
    gap = next(power * size for size in (1, 2, 5, 10) if power * size >= least_gap * 0.999)
    return [gap * tick for tick in range(ceil(Fraction(left) / gap), floor(right / gap + 1e-9) + 1)]
