"""The problem that the time-indexed bounds work on: a sum of costs, each of a job's end.

Times are whole points of a `TimeGrid`, and are all rounded to the side on which a schedule costs
less. Each processor's times count its open time, from the end of its `first` jobs.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import islice
from math import ceil, floor, gcd

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import COMPLETION, LATE_JOBS, MAKESPAN, TARDINESS, Measure
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import alike_processors
from ils_tui.solver.time_grid import TimeGrid

SUM_MEASURES = (TARDINESS, COMPLETION, LATE_JOBS)
"""The measures that `SumProblem` can express."""

_HORIZON = Fraction(8, 7)  # as a multiple of the given schedule's makespan
_MAX_CLOSURES = 10_000  # later ones are ignored, which only lets jobs end sooner

# These keep every cost, and every sum of costs and prices, within 64 bits.
_MAX_POINTS = 2**22
_MAX_WEIGHT = 2**14
_COST_OF_SCHEDULE = 2**36


class SumProblem:
    """An instance and one of `SUM_MEASURES`, in machine integers.

    A *cost* is the measure without the share of the `first` jobs, multiplied so that it is about
    `_COST_OF_SCHEDULE` for the given schedule. Whole prices are then fine enough.
    """

    def __init__(self, scaled: IntegerInstance, measure: Measure, queues: Queues) -> None:
        self.scaled = scaled
        self.jobs = np.array(unfixed_jobs(scaled), int)
        """The jobs that are still to be placed."""
        self.horizon = MAKESPAN.of_queues(scaled, queues) * _HORIZON
        self.grid = TimeGrid(scaled, self.horizon, _MAX_POINTS)
        self._counts_jobs = measure is LATE_JOBS
        self._fixed_value = measure.of_queues(scaled, first_queues(scaled))

        self.dues, weights = _dues_and_weights(self.grid, measure)
        weight_step = max(Fraction(gcd(*weights) or 1), Fraction(max(weights), _MAX_WEIGHT))
        self._weights = np.array([floor(weight / weight_step) for weight in weights])
        self._value_step = Fraction(1)
        """Every schedule's value, as it is rounded here, is a multiple of this."""
        if not self._counts_jobs:
            self._value_step = self.grid.time(1) * weight_step / scaled.timing.weight_unit

        self._most_steps = self._steps_in(measure.of_queues(scaled, queues))
        self.cost_step = max(1, _COST_OF_SCHEDULE // max(1, self._most_steps))
        """Every cost is a multiple of this."""

        requirements = JobRequirements(scaled)
        classes = [AlikeProcessors(self, requirements, alike) for alike in alike_processors(scaled)]
        self.classes = [each for each in classes if len(each.jobs)]

    def costs(self, jobs: Array, moments: Array) -> Array:
        """Return what these jobs cost if they end at these moments. The arrays are broadcast.

        No cost is above that of the given schedule, so that none overflows.
        """
        overdue = np.maximum(0, moments - self.dues[jobs])
        if self._counts_jobs:
            overdue = np.minimum(overdue, 1)
        steps = np.minimum(self._weights[jobs] * overdue, min(self._most_steps, 2**62))
        costs: Array = steps * self.cost_step
        return costs

    def greatest_cost_below(self, value: Fraction) -> int:
        """Return the most that a schedule costs if its measure is less than `value`."""
        return (self._steps_in(value) - 1) * self.cost_step

    def least_value(self, cost: int) -> Fraction:
        """Return the least measure of a schedule that costs at least this much."""
        steps = ceil(Fraction(max(0, cost), self.cost_step))
        return self._fixed_value + steps * self._value_step

    def _steps_in(self, value: Fraction) -> int:
        return ceil((value - self._fixed_value) / self._value_step)


def _dues_and_weights(grid: TimeGrid, measure: Measure) -> tuple[Array, list[int]]:
    """Return the moment from which each job costs, and its weight, which is 0 if it never does."""
    timing = grid.scaled.timing
    dues = []
    weights = []
    for job in range(len(grid.scaled.times)):
        due = timing.dues[job] if timing.dues else None
        if measure is COMPLETION:
            due = 0
        weight = 1 if measure is LATE_JOBS else timing.weight_of(job)
        due_rounded_up = ceil((due or 0) * grid.per_tick)
        if due is None or due_rounded_up > grid.too_long:
            weight = 0
        dues.append(max(-_MAX_POINTS * 2**10, min(due_rounded_up, grid.too_long)))
        weights.append(weight)
    return np.array(dues), weights


class AlikeProcessors:
    """One class of alike processors, with the jobs that they may run. The arrays follow `jobs`."""

    def __init__(
        self, problem: SumProblem, requirements: JobRequirements, processors: list[int]
    ) -> None:
        scaled = problem.scaled
        k = processors[0]
        clock = ProcessorClock(scaled, k)
        self.processors = processors
        self.last_fixed_job, origin = clock.after_first
        self.jobs = np.intersect1d(problem.jobs, np.array(scaled.jobs_for(k), int))
        self._grid = problem.grid

        jobs = self.jobs.tolist()
        setups = requirements.least_setups_on(k)
        self.least_setups = [setups[job] * clock.own_ticks_per_tick for job in jobs]
        """In own ticks."""
        self.sizes = self.points(
            [scaled.duration(job, k) + setup for job, setup in zip(jobs, self.least_setups)]
        )
        """Each job's duration with its least setup."""
        self.soonest_ends = self.points(
            [clock.soonest_open_end(job, setups[job]) - origin for job in jobs]
        )

        last_moment = floor(problem.horizon * scaled.own_ticks_per_unit(k))
        self.horizon = int(self.points([clock.open_before(last_moment) - origin])[0])
        """The open time that is modelled. A job may end later, and then takes nobody's time."""

        closed_spans = clock.open_time.closed_spans(0, last_moment) if clock.open_time else ()
        closes = []
        moments_ahead = [origin]
        for begins, ends in islice(closed_spans, _MAX_CLOSURES):
            closes.append(clock.open_before(begins) - origin)
            moments_ahead.append(moments_ahead[-1] + ends - begins)
        self.closes = np.where(np.array(closes) < 0, -1, self.points(closes))
        """The open times at which the processors close."""
        self._moments_ahead = self.points(moments_ahead)

    def points(self, own_ticks: list[int]) -> Array:
        """Return these times as points, from 0 up to the grid's `too_long`."""
        grid = self._grid
        points = (grid.from_own_ticks(time, self.processors[0]) for time in own_ticks)
        return np.array([max(0, min(point, grid.too_long)) for point in points], int)

    def moment_offsets(self, ends: Array) -> Array:
        """Return what must be added to each of these ends, at least, to give its moment."""
        offsets: Array = self._moments_ahead[np.searchsorted(self.closes, ends)]
        return offsets
