"""A schedule in drawing coordinates, shared by the terminal chart and the SVG one."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import closed_length, phases_of
from ils_tui.report.charts.colouring import Colouring, colours_by_family
from ils_tui.report.charts.hold_lanes import HoldLane, closed_float_spans, hold_lanes
from ils_tui.report.readable import brief_moment
from ils_tui.report.words import clock_time
from ils_tui.util.cancellation import Checkpoint

_LEAST_FINISH_WIDTH = 5
_MOST_PAUSES = 500  # of one setup; more would be too thin to see


class Bar(NamedTuple):
    """A step's moments. Between `setup_end` and `begin` it waits, or the processor is closed."""

    start: float
    setup_end: float
    begin: float
    end: float
    waits: bool
    """Whether the processor stands open and idle, because the job is not yet released."""


class Lane:
    """One processor's row of a chart. An index is a position in its queue.

    Times are floats in the instance's unit. They only place things: the numbers that are shown
    come from the steps. Running totals answer for any range of steps at once, so drawing takes
    no longer for a long queue.
    """

    def __init__(self, instance: Instance, processor: int, steps: Sequence[Step]) -> None:
        scaled = instance.scaled
        own_ticks_per_unit = scaled.own_ticks_per_unit(processor)
        self.steps = steps
        self.ends = array("d", (step.end_ticks / step.ticks_per_unit for step in steps))
        self.open_time = scaled.open_times[processor]
        self._setup_open_time = scaled.setup_open_times[processor]
        self._own_ticks_per_unit = own_ticks_per_unit

        if scaled.timing.delays:
            work = (scaled.duration(step.job, processor) / own_ticks_per_unit for step in steps)
        else:
            work = (
                (step.end_ticks - step.start_ticks - step.setup_ticks) / own_ticks_per_unit
                for step in steps
            )
        self._work_before = array("d", accumulate(work, initial=0.0))

        self._late_before: array[int] | None = None
        if scaled.timing.dues:
            late = (1 if scaled.tardiness_ticks(step) else 0 for step in steps)
            self._late_before = array("l", accumulate(late, initial=0))

        self._colour_changes: dict[bool, array[int]] = {}  # by `Colouring.by_family`

    def bar(self, index: int) -> Bar:
        phases = phases_of(self.steps[index], self.open_time)
        return Bar(
            start=phases.start / self._own_ticks_per_unit,
            setup_end=phases.setup_end / self._own_ticks_per_unit,
            begin=phases.begin / self._own_ticks_per_unit,
            end=phases.end / self._own_ticks_per_unit,
            waits=phases.waits,
        )

    def index_at(self, time: float) -> int:
        """Return the step under way or next at `time`. Past the last, it is the number of steps."""
        return bisect_right(self.ends, time)

    def late_among(self, first: int, last: int) -> int:
        """Return how many of the steps from `first` to `last`, inclusive, are late."""
        if self._late_before is None or not self.steps:
            return 0
        return self._late_before[last + 1] - self._late_before[first]

    def only_colour(self, first: int, last: int, colouring: Colouring) -> int | None:
        """Return the colour of the steps from `first` to `last`, or None if they have several."""
        changes = self.colour_changes(colouring)
        return colouring.of(self.steps[first].job) if changes[first] == changes[last] else None

    def colour_changes(self, colouring: Colouring) -> array[int]:
        """Return, for each step, how often the colour has changed up to it."""
        if colouring.by_family not in self._colour_changes:
            colours = [colouring.of(step.job) for step in self.steps]
            changes = (0 if before == after else 1 for before, after in pairwise(colours))
            self._colour_changes[colouring.by_family] = array("l", accumulate(changes, initial=0))
        return self._colour_changes[colouring.by_family]

    def open_before(self, time: float) -> float:
        """Return how long the processor has been open before `time`."""
        if self.open_time is None:
            return time
        # Interpolate between two whole ticks. Integers keep that exact, however many ticks.
        numerator, denominator = time.as_integer_ratio()
        tick, remainder = divmod(numerator * self._own_ticks_per_unit, denominator)
        before = self.open_time.open_before(tick)
        after = self.open_time.open_before(tick + 1)
        interpolated = before * denominator + remainder * (after - before)
        return interpolated / (self._own_ticks_per_unit * denominator)

    def work_until(self, time: float, index: int) -> float:
        """Return how much work is done before `time`, which falls within step `index`."""
        rest_of_step = self.open_before(self.ends[index]) - self.open_before(time)
        return max(self._work_before[index], self._work_before[index + 1] - rest_of_step)

    def closed_spans(self, left: float, right: float) -> Iterator[tuple[float, float]]:
        """Yield when the processor is closed, cut off at both ends. There may be very many."""
        return closed_float_spans(self.open_time, self._own_ticks_per_unit, left, right)

    def resource_wait_spans(self, index: int) -> Iterator[tuple[float, float]]:
        """Yield when a step waits for a resource or a crew, before its setup or within it.

        The spans may include time in which the processor is closed.
        """
        step = self.steps[index]
        ticks_per_unit = self._own_ticks_per_unit
        free = self.steps[index - 1].end_ticks if index else 0
        if closed_length(self.open_time, (free, step.start_ticks)) < step.start_ticks - free:
            yield free / ticks_per_unit, step.start_ticks / ticks_per_unit
        if step.pause_ticks and self._setup_open_time is not self.open_time:
            bar = self.bar(index)
            pauses = closed_float_spans(
                self._setup_open_time, ticks_per_unit, bar.start, bar.setup_end
            )
            yield from islice(pauses, _MOST_PAUSES)


class Lanes:
    """A schedule's lanes, by processor. Each is made when it is first asked for."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self._lanes: dict[int, Lane] = {}
        self._colourings: dict[bool, Colouring] = {}

    def __getitem__(self, processor: int) -> Lane:
        if processor not in self._lanes:
            steps = self.schedule.steps_by_processor[processor]
            self._lanes[processor] = Lane(self.schedule.instance, processor, steps)
        return self._lanes[processor]

    @cached_property
    def of_holds(self) -> list[HoldLane]:
        """The lanes of the crews and the resources."""
        return hold_lanes(self.schedule)

    def colouring(self, by_family: bool | None = None) -> Colouring:
        """Return the colouring by family or by group. None takes what suits the instance."""
        instance = self.schedule.instance
        if by_family is None:
            by_family = colours_by_family(instance)
        if by_family not in self._colourings:
            self._colourings[by_family] = Colouring(instance, by_family)
        return self._colourings[by_family]

    def finish_text(self, time: Fraction) -> str:
        """Return a finish time as it is shown at the end of a lane."""
        instance = self.schedule.instance
        if instance.start is None:
            return clock_time(time, instance)
        return brief_moment(time, instance, end=True, horizon=self.schedule.makespan)

    @cached_property
    def finish_width(self) -> int:
        """The room for the finish times of all steps, so that the axis stays fixed while stepping.

        It is estimated from about a hundred steps at even intervals, and the last twenty.
        """
        steps = self.schedule.steps
        stride = 1 + len(steps) // 100
        sample = [*steps[::stride], *steps[-20:]]
        times = [self.schedule.makespan, *(step.end for step in sample)]
        widest = max(len(self.finish_text(time)) for time in times)
        return max(widest, _LEAST_FINISH_WIDTH) + 1

    def prepare(self, checkpoint: Checkpoint) -> Lanes:
        """Do ahead of time all the work that drawing and comparing would need."""
        for processor in range(len(self.schedule.instance.processors)):
            self[processor].colour_changes(self.colouring())
            checkpoint()
        # Reading these properties caches them.
        _ = self.schedule.utilisation
        _ = self.schedule.hold_log
        _ = self.finish_width
        return self
