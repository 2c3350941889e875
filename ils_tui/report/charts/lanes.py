"""A schedule in drawing coordinates, shared by the terminal chart and the SVG one."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import ceil, floor
from operator import ne
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import phases_of
from ils_tui.report.charts.colouring import Colouring, families_explain_more
from ils_tui.report.readable import brief_moment
from ils_tui.report.words import clock_time
from ils_tui.util.cancellation import Checkpoint


class Bar(NamedTuple):
    """A step's moments. Between `setup_end` and `begin` it waits, or the processor is closed."""

    start: float
    setup_end: float
    begin: float
    end: float
    waits: bool


class Lane:
    """One processor's queue. Floats place things; the numbers shown come from the steps."""

    def __init__(self, instance: Instance, processor: int, steps: Sequence[Step]) -> None:
        scaled = instance.scaled
        self.steps = steps
        self.ends = array("d", (step[4] / step[5] for step in steps))
        self.open_time = scaled.open_times[processor]
        self._own_ticks = own_ticks = scaled.own_ticks(processor)
        if scaled.timing.delays:
            work = (scaled.duration(step[1], processor) / own_ticks for step in steps)
        else:
            work = ((step[4] - step[3] - step[2]) / own_ticks for step in steps)
        self._work_sums = array("d", accumulate(work, initial=0.0))
        late = map(bool, map(scaled.lateness, steps)) if scaled.timing.dues else ()
        self._late_sums = array("l", accumulate(late, initial=0))
        self._colour_changes: dict[bool, array[int]] = {}

    def bar(self, index: int) -> Bar:
        *moments, waits = phases_of(self.steps[index], self.open_time)
        start, setup_end, begin, end = (ticks / self._own_ticks for ticks in moments)
        return Bar(start, setup_end, begin, end, bool(waits))

    def index_at(self, time: float) -> int:
        """The step under way or next at `time`; past the last one, the number of steps."""
        return bisect_right(self.ends, time)

    def late_among(self, first: int, last: int) -> int:
        sums = self._late_sums
        return sums[last + 1] - sums[first] if len(sums) > 1 else 0

    def only_colour(self, first: int, last: int, colouring: Colouring) -> int | None:
        """That of the steps from `first` to `last`; None if they have several."""
        changes = self.colour_changes(colouring)
        return colouring.of(self.steps[first].job) if changes[first] == changes[last] else None

    def colour_changes(self, colouring: Colouring) -> array[int]:
        if colouring.by_family not in self._colour_changes:
            colours = [colouring.of(step[1]) for step in self.steps]
            changes = accumulate(map(ne, colours, colours[1:]), initial=0)
            self._colour_changes[colouring.by_family] = array("l", changes)
        return self._colour_changes[colouring.by_family]

    def open_before(self, time: float) -> float:
        if self.open_time is None:
            return time
        top, bottom = time.as_integer_ratio()
        whole, part = divmod(top * self._own_ticks, bottom)
        before, after = map(self.open_time.open_before, (whole, whole + 1))
        return (before * bottom + part * (after - before)) / (self._own_ticks * bottom)

    def work_until(self, time: float, index: int) -> float:
        """All work before `time`, which falls within step `index`."""
        to_come = self.open_before(self.ends[index]) - self.open_before(time)
        return max(self._work_sums[index], self._work_sums[index + 1] - to_come)

    def closed_spans(self, left: float, right: float) -> Iterator[tuple[float, float]]:
        """Cut off at both ends. There may be very many."""
        own_ticks, open_time = self._own_ticks, self.open_time
        first, last = floor(Fraction(left) * own_ticks), ceil(Fraction(right) * own_ticks)
        for begins, ends in open_time.closed_spans(first, last) if open_time else ():
            yield max(left, begins / own_ticks), min(right, min(ends, last) / own_ticks)


class Lanes:
    """One for each processor, made when it is first asked for."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self._lanes: dict[int, Lane] = {}
        self._colourings: dict[bool, Colouring] = {}

    def __getitem__(self, processor: int) -> Lane:
        if processor not in self._lanes:
            steps = self.schedule.steps_by_processor[processor]
            self._lanes[processor] = Lane(self.schedule.instance, processor, steps)
        return self._lanes[processor]

    def colouring(self, by_family: bool | None = None) -> Colouring:
        """None leaves the choice to the instance."""
        instance = self.schedule.instance
        by_family = families_explain_more(instance) if by_family is None else by_family
        if by_family not in self._colourings:
            self._colourings[by_family] = Colouring(instance, by_family)
        return self._colourings[by_family]

    def finish_text(self, time: Fraction) -> str:
        instance = self.schedule.instance
        if instance.start is None:
            return clock_time(time, instance)
        return brief_moment(time, instance, end=True, horizon=self.schedule.makespan)

    @cached_property
    def finish_width(self) -> int:
        """Room for the finish times on the way, so that the axis stays fixed while stepping."""
        steps = self.schedule.steps
        sample = (*steps[:: 1 + len(steps) // 100], *steps[-20:])
        times = (self.schedule.makespan, *(step.end for step in sample))
        return max(5, *(len(self.finish_text(time)) for time in times)) + 1

    def prepare(self, checkpoint: Checkpoint) -> Lanes:
        """Do ahead of time all the work that drawing and comparing would need."""
        for processor in range(len(self.schedule.instance.processors)):
            self[processor].colour_changes(self.colouring())
            checkpoint()
        self.schedule.utilisation, self.finish_width  # noqa: B018 (they are cached)
        return self
