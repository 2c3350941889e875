"""The Lagrangian relaxation of the total tardiness, with prices on the processors' time.

Let each job choose its place alone, and pay for the open time that it takes there. In a real
schedule no time is sold twice. So the tardiness is at least what the jobs' cheapest choices cost,
less the price of all the time. Any prices give a bound; they rise where time is in most demand.

This is the time-indexed formulation, with time cut into periods that each have one price. Costs are
whole numbers: points of time, times job weights that are scaled and rounded down.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import MAKESPAN, TARDINESS
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, ceil_divide
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import alike_processors
from ils_tui.solver.time_grid import TimeGrid

MAX_OPTIONS = 40_000
"""The most pairs of a job and a processor class on which this bound is worth trying."""

_HORIZON = Fraction(5, 4)  # as a multiple of the given schedule's makespan
_TABLE_CELLS = 60_000  # options × periods
_MIN_PERIODS = 40
_MAX_PERIODS = 2_000
_BEYOND_HORIZON = -1  # in place of a period

# These keep every cost within 64 bits.
_MAX_POINTS = 2**22
_MAX_WEIGHT = 2**14
_MAX_PRICE = 2**30
_MAX_LEAST_TARDINESS = 2**40
_MAX_TARGET = Fraction(2**62)

_STARTING_SHARES = (1, 0.5, 0.25)  # of the cost of delay, tried as the first prices
_FIRST_STEP = 0.1
_MIN_STEP = 1e-4
_MAX_STEP = 2.0
_STEP_GROWTH = 1.1
_PATIENCE = 15  # trials without a better bound, after which the step is halved
_NEWEST_SHARE = 0.08  # the last trial's share in the average


def lagrangian_bounds(
    scaled: IntegerInstance, queues: Queues, upper: Callable[[], Fraction | None]
) -> Iterator[Fraction]:
    """Yield ever higher bounds on the tardiness. The first prices come from `queues`, a schedule.

    `upper` gives the least tardiness of any schedule so far, or None when it is time to stop.
    """
    timing = scaled.timing
    jobs = {
        job for job in unfixed_jobs(scaled) if timing.dues[job] is not None and timing.weights[job]
    }
    if not jobs:
        return

    horizon = MAKESPAN.of_queues(scaled, queues) * _HORIZON
    grid = TimeGrid(scaled, horizon, _MAX_POINTS)
    weight_scale = Fraction(_MAX_WEIGHT, max(timing.weights))
    tables = _period_tables(grid, jobs, horizon, weight_scale)
    fixed_tardiness = TARDINESS.of_queues(scaled, first_queues(scaled))
    cost_unit = grid.time(1) / weight_scale / timing.weight_unit

    def target_cost() -> Fraction | None:
        tardiness = upper()
        if tardiness is None:
            return None
        return min((tardiness - fixed_tardiness) / cost_unit, _MAX_TARGET)

    for cost in _volume_algorithm(tables, queues, len(scaled.times), target_cost):
        yield fixed_tardiness + max(0, cost) * cost_unit


def _period_tables(
    grid: TimeGrid, jobs: set[int], horizon: Fraction, weight_scale: Fraction
) -> list[_PeriodTable]:
    """Return a table for each class of alike processors that may run some of these jobs."""
    scaled = grid.scaled
    classes = []
    for processors in alike_processors(scaled):
        if class_jobs := [job for job in scaled.jobs_for(processors[0]) if job in jobs]:
            classes.append((processors, class_jobs))

    option_count = sum(len(class_jobs) for _, class_jobs in classes)
    max_periods = max(_MIN_PERIODS, min(_TABLE_CELLS // option_count, _MAX_PERIODS))
    requirements = JobRequirements(scaled)
    return [
        _PeriodTable(requirements, grid, processors, class_jobs, weight_scale, horizon, max_periods)
        for processors, class_jobs in classes
    ]


class _PriceTrial(NamedTuple):
    """Some prices and their outcome. Each list has an array by period for each table."""

    prices: list[Array]
    cost: int
    """The bound that these prices prove."""
    excess_demand: list[Array]
    """By how many processors each period is oversold. This is a subgradient."""


def _volume_algorithm(
    tables: list[_PeriodTable],
    queues: Queues,
    job_count: int,
    target_cost: Callable[[], Fraction | None],
) -> Iterator[int]:
    """Yield the costs that ever better prices prove (Barahona and Anbil).

    Each trial leaves from the best prices so far, along the excess demand of all trials, averaged.
    The further the bound is from `target_cost`, the further it goes.
    """
    delay_costs = [table.cost_of_delay(queues) for table in tables]
    first_trials = [
        _try_prices(tables, [costs * share for costs in delay_costs], job_count)
        for share in _STARTING_SHARES
    ]
    best = max(first_trials, key=lambda trial: trial.cost)
    yield best.cost

    average_excess = best.excess_demand
    step = _FIRST_STEP
    stalled_trials = 0
    while (target := target_cost()) is not None and step > _MIN_STEP:
        # A price of 0 cannot fall.
        directions = [
            np.where((prices > 0) | (excess > 0), excess, 0)
            for prices, excess in zip(best.prices, average_excess)
        ]
        squared_norm = sum(
            table.width * float(direction @ direction)
            for table, direction in zip(tables, directions)
        )
        if squared_norm == 0:
            return

        distance = step * float(target - best.cost) / squared_norm
        new_prices = [
            np.clip(prices + distance * direction, 0, _MAX_PRICE)
            for prices, direction in zip(best.prices, directions)
        ]
        trial = _try_prices(tables, new_prices, job_count)
        average_excess = [
            average + _NEWEST_SHARE * (newest - average)
            for average, newest in zip(average_excess, trial.excess_demand)
        ]

        stalled_trials += 1
        if trial.cost > best.cost:
            best = trial
            step = min(_MAX_STEP, _STEP_GROWTH * step)
            stalled_trials = 0
            yield best.cost
        elif stalled_trials >= _PATIENCE:
            step /= 2
            stalled_trials = 0


def _try_prices(tables: list[_PeriodTable], prices: list[Array], job_count: int) -> _PriceTrial:
    """Let every job choose its cheapest place at these prices, rounded down to whole numbers."""
    integer_prices = [table_prices.astype(np.int64) for table_prices in prices]
    least_costs = np.full(job_count, FORBIDDEN)
    chosen_tables = np.full(job_count, -1)
    finish_periods = []
    for number, table in enumerate(tables):
        costs, periods = table.cheapest_choices(integer_prices[number])
        is_cheaper = costs < least_costs[table.jobs]
        least_costs[table.jobs[is_cheaper]] = costs[is_cheaper]
        chosen_tables[table.jobs[is_cheaper]] = number
        finish_periods.append(periods)

    cost = sum(least_costs[chosen_tables >= 0].tolist())
    excess_demand = []
    for number, table in enumerate(tables):
        cost -= table.processor_count * table.width * int(integer_prices[number].sum())
        rows = np.flatnonzero(chosen_tables[table.jobs] == number)
        demand = table.busy_processors(rows, finish_periods[number][rows])
        excess_demand.append(demand - table.processor_count)
    return _PriceTrial(prices, cost, excess_demand)


class _PeriodTable:
    """What each job costs if it finishes in each period, on one class of alike processors.

    A row is a job, and a column a period of the processors' open time. The periods lie between
    *marks*, which are `width` points apart: period i holds the finishes above mark i, up to mark
    i + 1. A job may also finish beyond the last mark, and then pays only its tardiness.
    """

    def __init__(
        self,
        requirements: JobRequirements,
        grid: TimeGrid,
        processors: list[int],
        jobs: list[int],
        weight_scale: Fraction,
        horizon: Fraction,
        max_periods: int,
    ) -> None:
        scaled = requirements.scaled
        k = processors[0]
        self.jobs = np.array(jobs)
        self.processor_count = len(processors)
        self._processors = processors
        self._weight_scale = weight_scale
        self._grid = grid
        self._clock = ProcessorClock(scaled, k)

        open_time = self._points(
            self._clock.open_before(floor(horizon * scaled.own_ticks_per_unit(k)))
        )
        self.width = max(1, ceil_divide(open_time, max_periods))
        self._period_count = max(1, ceil_divide(open_time, self.width))
        mark_numbers = np.arange(self._period_count + 1)
        marks = self.width * mark_numbers

        # A job's size is its duration with its least setup: some whole periods, and a remainder.
        setups = requirements.least_setups_on(k)
        own_ticks_per_tick = scaled.speeds[k].numerator
        sizes = [scaled.duration(job, k) + setups[job] * own_ticks_per_tick for job in jobs]
        self._sizes = self._capped_points(sizes)
        whole_periods, self._remainders = np.divmod(self._sizes[:, None], self.width)
        self._earlier_marks = np.clip(mark_numbers - whole_periods, 0, None)
        """For each job and mark, the mark that lies the job's whole periods before it."""

        # No job begins before time 0.
        self._too_early_to_end_at_mark = np.where(marks < self._sizes[:, None], FORBIDDEN, 0)
        self._too_early_to_begin_at_mark = np.where(mark_numbers[:-1] < whole_periods, FORBIDDEN, 0)

        soonest_open_ends = [self._clock.soonest_open_end(job, setups[job]) for job in jobs]
        tardiness = self._tardiness_after_marks(marks, soonest_open_ends)
        is_too_soon = marks[1:] < self._capped_points(soonest_open_ends)[:, None]
        self._tardiness = np.where(is_too_soon, FORBIDDEN, tardiness[:, :-1])
        self._tardiness_beyond_horizon = tardiness[:, -1]

    def cost_of_delay(self, queues: Queues) -> Array:
        """Return by period the weight of a processor's late jobs that are still to finish.

        That is what a delay there would cost this schedule, and so a good first price.
        """
        scaled = self._clock.scaled
        late_weights = np.zeros(self._period_count)
        for k in self._processors:
            for step in scaled.timers[k].steps(queues[k]):
                if scaled.tardiness_ticks(step):
                    open_end = self._points(self._clock.open_before(step.end_ticks))
                    period = min(open_end // self.width, self._period_count - 1)
                    late_weights[period] += self._weight_scale * scaled.timing.weights[step.job]
        still_to_finish: Array = np.cumsum(late_weights[::-1])[::-1] / self.processor_count
        return np.minimum(still_to_finish, _MAX_PRICE)

    def cheapest_choices(self, prices: Array) -> tuple[Array, Array]:
        """Return the least that each job costs here, and the period in which it then finishes."""
        paid_by_mark = np.concatenate([[0], np.cumsum(prices) * self.width])
        price_before_mark = np.concatenate([[0], prices])
        for_whole_periods = paid_by_mark - paid_by_mark[self._earlier_marks]

        # What a job pays is linear between finishing at a mark and beginning at one, so the least
        # within a period is at one of those places.
        ending_at_mark = for_whole_periods + self._too_early_to_end_at_mark
        ending_at_mark += price_before_mark[self._earlier_marks] * self._remainders
        beginning_at_mark = for_whole_periods[:, :-1] + self._too_early_to_begin_at_mark
        beginning_at_mark += prices * self._remainders
        ending_at_either_mark = np.minimum(ending_at_mark[:, :-1], ending_at_mark[:, 1:])
        costs = np.minimum(ending_at_either_mark, beginning_at_mark) + self._tardiness

        periods = costs.argmin(axis=1)
        least = costs[np.arange(len(costs)), periods]
        beyond = self._tardiness_beyond_horizon
        return np.minimum(least, beyond), np.where(least <= beyond, periods, _BEYOND_HORIZON)

    def busy_processors(self, rows: Array, periods: Array) -> Array:
        """Return by period how many processors are busy if these jobs finish in these periods."""
        is_within_horizon = periods != _BEYOND_HORIZON
        ends = periods[is_within_horizon] + 1
        begins = np.maximum(0, ends - self._sizes[rows[is_within_horizon]] / self.width)
        first_periods = begins.astype(int)
        idle_shares = begins - first_periods

        # A job takes part of its first period, and all of each later one up to its end.
        length = self._period_count + 2
        changes = np.bincount(first_periods, 1 - idle_shares, minlength=length)
        changes = changes - np.bincount(ends, minlength=length)
        changes += np.bincount(first_periods + 1, idle_shares, minlength=length)
        busy: Array = np.cumsum(changes)[: self._period_count]
        return busy

    def _tardiness_after_marks(self, marks: Array, soonest_open_ends: list[int]) -> Array:
        """Return each job's least weighted tardiness if it finishes after each mark."""
        grid = self._grid
        clock = self._clock
        timing = clock.scaled.timing
        own_ticks_per_unit = clock.scaled.own_ticks_per_unit(clock.processor)
        latest_moment = 4 * grid.too_long

        ends = []
        for mark in marks.tolist():
            first_open_end_after = floor(grid.time(mark) * own_ticks_per_unit) + 1
            ends.append(min(self._points(clock.reaches(first_open_end_after)), latest_moment))

        weights = []
        dues = []
        unavoidable = []
        for job, soonest_open_end in zip(self.jobs.tolist(), soonest_open_ends):
            weights.append(floor(self._weight_scale * timing.weights[job]))
            due_rounded_up = -grid.from_ticks(-(timing.dues[job] or 0))
            dues.append(min(due_rounded_up, latest_moment))
            least = floor(self._weight_scale * self._points(clock.tardiness(job, soonest_open_end)))
            unavoidable.append(min(least, _MAX_LEAST_TARDINESS))

        overdue = np.maximum(0, np.array(ends) - np.array(dues)[:, None])
        weighted = np.array(weights)[:, None] * overdue
        tardiness: Array = np.maximum(weighted, np.array(unavoidable)[:, None])
        return tardiness

    def _points(self, own_ticks: int) -> int:
        return self._grid.from_own_ticks(own_ticks, self._clock.processor)

    def _capped_points(self, times: list[int]) -> Array:
        """Return these times in own ticks as points, cut off at the grid's `too_long`."""
        return np.array([min(self._points(time), self._grid.too_long) for time in times])
