"""The constraints that keep each resource and crew within its count, in a timed CP-SAT model.

That model counts in each processor's open time, so holds are compared only between processors with
the same closed time. It also leaves out the moves, the crews' closed time, and what the `first`
jobs hold unless they are running. All of that only admits more schedules.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from ortools.sat.python import cp_model

from ils_tui.model.calendar.open_time import Closure
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START
from ils_tui.solver.exact.cpsat.load_model import Variable
from ils_tui.solver.processor_clock import ProcessorClock, unfixed_jobs
from ils_tui.solver.running_holds import running_holds
from ils_tui.solver.time_grid import TimeGrid

_MAX_COUNT = 2**20  # beyond it, units × points could overflow
_MAX_EXCLUSIVE_SETS = 200


class OptionalJob(NamedTuple):
    """A job that a model may put on a processor, in points of that processor's open time."""

    job: int
    is_chosen: Variable
    open_end: Variable
    duration: int
    least_setup: int
    setup: int | Variable


class _Hold(NamedTuple):
    """An interval of the model that takes some units."""

    interval: cp_model.IntervalVar
    units: int
    processor: int
    least_length: cp_model.LinearExprT
    """It is 0 if the job goes elsewhere."""


class HoldConstraints:
    """Collects the holds of each processor's jobs, and then limits them."""

    def __init__(self, model: cp_model.CpModel, scaled: IntegerInstance, grid: TimeGrid) -> None:
        assert scaled.resources is not None
        self._model = model
        self._scaled = scaled
        self._resources = scaled.resources
        self._grid = grid
        self._clocks: dict[Closure | None, ProcessorClock] = {}
        self._holds: dict[tuple[Closure | None, int], list[_Hold]] = defaultdict(list)
        """By the processors' closed time, and the resource or crew."""
        self.starts: dict[tuple[int, int], cp_model.LinearExprT] = {}
        """By job and processor, when the setup starts."""

    def add_processor(
        self, clock: ProcessorClock, free_from: int, options: Iterable[OptionalJob]
    ) -> None:
        k = clock.processor
        closure = self._scaled.timing.closures.get(k)
        self._clocks[closure] = clock
        crew = self._resources.crew_of[k]
        if crew is not None and self._resources.counts[crew] >= len(self._scaled.speeds):
            crew = None  # nobody ever waits for a member
        intervals = []
        for option in options:
            start, interval = self._whole_interval(option, free_from, may_pause=crew is not None)
            intervals.append(interval)
            self.starts[option.job, k] = start
            least_setup = option.least_setup * option.is_chosen
            least_size = least_setup + option.duration * option.is_chosen
            for resource, units in self._resources.needs(option.job, k):
                if self._resources.counts[resource] <= _MAX_COUNT:
                    self._holds[closure, resource].append(_Hold(interval, units, k, least_size))
            if crew is not None:
                setup = self._model.new_optional_interval_var(
                    start, option.setup, self._new_points(0), option.is_chosen, ""
                )
                self._holds[closure, crew].append(_Hold(setup, 1, k, least_setup))
        if crew is not None:
            self._model.add_no_overlap(intervals)

    def limit_to_counts(self) -> None:
        """Add the limits, once every processor has been added."""
        running = running_holds(self._scaled)
        for (closure, resource), holds in self._holds.items():
            intervals = [hold.interval for hold in holds]
            demands = [hold.units for hold in holds]
            for units, start, end in running.get(resource, ()):
                intervals.append(self._fixed_interval(self._clocks[closure], start, end))
                demands.append(units)
            count = self._resources.counts[resource]
            if sum(demands) > count:
                self._model.add_cumulative(intervals, demands, count)

    def limit_loads(self, makespan: Variable) -> None:
        """Add that the holds must fit before the makespan. It is implied, but bounds it sooner."""
        for (_, resource), holds in self._holds.items():
            count = self._resources.counts[resource]
            energy = sum(hold.units * hold.least_length for hold in holds)
            self._model.add(energy <= count * makespan)
            for exclusive in islice(_exclusive_holds(holds, count), _MAX_EXCLUSIVE_SETS):
                self._model.add(sum(hold.least_length for hold in exclusive) <= makespan)

    def _whole_interval(
        self, option: OptionalJob, free_from: int, may_pause: bool
    ) -> tuple[cp_model.LinearExprT, cp_model.IntervalVar]:
        """Return the job's start, and the interval from there to its end.

        With a crew, it may pay to set up early and to pause before the work.
        """
        model = self._model
        _, is_chosen, open_end, duration, _, setup = option
        if isinstance(setup, int) and not may_pause:
            size = setup + duration
            start = open_end - size
            return start, model.new_optional_fixed_size_interval_var(start, size, is_chosen, "")
        start = self._new_points(free_from)
        length = setup + duration
        if may_pause:
            length = self._new_points(duration)
            model.add(length >= setup + duration).only_enforce_if(is_chosen)
        return start, model.new_optional_interval_var(start, length, open_end, is_chosen, "")

    def _new_points(self, least: int) -> Variable:
        return self._model.new_int_var(least, self._grid.too_long, "")

    def _fixed_interval(self, clock: ProcessorClock, start: int, end: int) -> cp_model.IntervalVar:
        """Return the interval of open time between two moments, which are in ticks."""

        def open_points(moment: int) -> int:
            open_time = clock.open_before(moment * clock.own_ticks_per_tick)
            return self._grid.from_ticks(open_time // clock.own_ticks_per_tick)

        size = open_points(end) - open_points(start)
        return self._model.new_fixed_size_interval_var(open_points(start), size, "")


def _exclusive_holds(holds: list[_Hold], count: int) -> Iterator[list[_Hold]]:
    """Yield sets of holds of which no two can overlap.

    The holds of over half the count are one. So are some on one processor, with any too large
    for the least of them.
    """
    large = [hold for hold in holds if 2 * hold.units > count]
    yield large
    small = {(hold.processor, hold.units) for hold in holds if 2 * hold.units <= count}
    for k, units in sorted(small):
        elsewhere = [hold for hold in large if hold.processor != k and hold.units + units > count]
        if elsewhere:
            here = [hold for hold in holds if hold.processor == k and hold.units >= units]
            yield here + elsewhere


def end_of_serial_schedule(scaled: IntegerInstance) -> Fraction:
    """Return a time by which the model can run any queues, if need be one job at a time."""
    relaxed = scaled.without_resources()
    clocks = [ProcessorClock(relaxed, k) for k in range(len(scaled.speeds))]
    predecessors = (START, *range(len(scaled.times)))

    def longest_size(job: int, k: int) -> int:
        setup = max(scaled.setup(before, job, k) for before in predecessors if before != job)
        return (setup + scaled.duration(job, k)) // clocks[k].own_ticks_per_tick

    moments = [0, *scaled.timing.releases]
    moments += [hold.end for holds in running_holds(scaled).values() for hold in holds]
    moments += [c.reaches(c.after_first.open_end) // c.own_ticks_per_tick for c in clocks]
    length = sum(
        max(longest_size(job, k) for k in scaled.processors_for(job))
        for job in unfixed_jobs(scaled)
    )
    ends = []
    for clock in clocks:
        factor = clock.own_ticks_per_tick
        end = clock.reaches(clock.open_before(max(moments) * factor) + length * factor)
        ends.append(Fraction(end, scaled.own_ticks_per_unit(clock.processor)))
    return max(ends)
