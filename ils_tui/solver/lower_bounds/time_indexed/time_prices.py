"""The Lagrangian relaxation with prices on the processors' time.

Let each job choose its place alone, and pay for the open time that it takes there. In a real
schedule no time is sold twice. So the measure is at least what the jobs' cheapest choices cost,
less the price of all the time. Any prices give a bound; they rise where time is in most demand.

Time is cut into a few periods that each have one price, so this suits thousands of jobs. It charges
each job only its least setup.
"""

from __future__ import annotations

import numpy as np

from ils_tui.solver.lower_bounds.time_indexed.problem import AlikeProcessors, SumProblem
from ils_tui.solver.lower_bounds.time_indexed.r_algorithm import PriceTrial
from ils_tui.solver.setup_matrix import Array

_MAX_PRICE_OF_HORIZON = 2**58


class TimePricing:
    """The bound that prices prove. They are an array with each class's periods in turn."""

    def __init__(self, problem: SumProblem, period_count: int) -> None:
        self._problem = problem
        self._tables = [_ChoiceTable(problem, each, period_count) for each in problem.classes]
        self._splits = np.cumsum([len(table.widths) for table in self._tables])

    def zero_prices(self) -> Array:
        return np.zeros(self._splits[-1])

    def prices_like(self, other: TimePricing, prices: Array) -> Array:
        """Return the prices for these periods that are closest to those for the other's."""
        parts = []
        for table, other_table, other_prices in zip(
            self._tables, other._tables, other._by_table(prices)
        ):
            paid = np.interp(table.marks, other_table.marks, other_table.paid(other_prices))
            parts.append(np.diff(paid) / table.widths)
        return np.concatenate(parts)

    def try_prices(self, prices: Array) -> PriceTrial:
        """Let every job choose its cheapest place. A negative price counts as its opposite."""
        by_table = self._by_table(prices)
        least_costs, chosen_tables, choices = self._choose(by_table)
        cost = sum(least_costs[self._problem.jobs].tolist())

        excess_demand = []
        for number, table in enumerate(self._tables):
            cost -= table.processor_count * int(table.paid(by_table[number])[-1])
            rows = np.flatnonzero(chosen_tables[table.jobs] == number)
            demand = table.demand(rows, choices[number][rows])
            excess_demand.append(demand - table.processor_count * table.widths)
        return PriceTrial(prices, cost, np.copysign(1, prices) * np.concatenate(excess_demand))

    def job_costs(self, prices: Array) -> Array:
        """Return what each job's cheapest place costs, with the price of its time."""
        least_costs, _, _ = self._choose(self._by_table(prices))
        return least_costs

    def _by_table(self, prices: Array) -> list[Array]:
        most = _MAX_PRICE_OF_HORIZON // self._problem.grid.too_long
        whole_prices = np.minimum(np.abs(prices), most).astype(np.int64)
        return np.split(whole_prices, self._splits[:-1])

    def _choose(self, prices_by_table: list[Array]) -> tuple[Array, Array, list[Array]]:
        """Return each job's least cost and the table that has it, and each table's best columns."""
        job_count = len(self._problem.dues)
        least_costs = np.zeros(job_count, np.int64)
        chosen_tables = np.full(job_count, -1)
        choices = []
        for number, table in enumerate(self._tables):
            costs, columns = table.cheapest_choices(prices_by_table[number])
            is_best = (costs < least_costs[table.jobs]) | (chosen_tables[table.jobs] < 0)
            least_costs[table.jobs[is_best]] = costs[is_best]
            chosen_tables[table.jobs[is_best]] = number
            choices.append(columns)
        return least_costs, chosen_tables, choices


class _ChoiceTable:
    """The ends among which each job's cheapest lies, on one class of processors. A row is a job.

    The periods lie between *marks*. What a job pays is linear in its end, except where it ends or
    begins at a mark, or becomes late. So those ends, and its soonest, are the only ones to try.
    That needs closed time to count only from the next mark on.
    """

    def __init__(self, problem: SumProblem, processors: AlikeProcessors, period_count: int) -> None:
        self.jobs = processors.jobs
        self.processor_count = len(processors.processors)
        self.marks = marks = _marks(processors, period_count)
        self.widths = np.diff(marks)
        offsets = processors.moment_offsets(marks + 1)  # for the ends after each mark

        jobs = self.jobs[:, None]
        sizes = processors.sizes[:, None]
        dues = problem.dues[jobs]
        due_periods = np.maximum(0, np.searchsorted(marks + offsets, dues) - 1)
        last_in_time = np.minimum(dues - offsets[due_periods], problem.grid.too_long)
        soonest = processors.soonest_ends[:, None]
        ends = np.hstack([np.tile(marks, (len(jobs), 1)), marks + sizes, last_in_time])
        self._ends = np.maximum(ends, soonest)
        self._begins = self._ends - sizes

        periods = np.searchsorted(marks, self._ends) - 1
        moments = self._ends + np.where(periods < 0, 0, offsets[periods])
        self._costs = problem.costs(jobs, moments)

        # The price up to each distinct point is worked out once.
        both = np.minimum([self._ends, self._begins], marks[-1])
        points, indexes = np.unique(both.ravel(), return_inverse=True)
        self._end_indexes, self._begin_indexes = indexes.reshape(both.shape)
        self._periods = np.searchsorted(marks, points, side="right") - 1
        self._remainders = points - marks[self._periods]

    def paid(self, prices: Array) -> Array:
        """Return the price of one processor's time up to each mark."""
        return np.concatenate([[0], np.cumsum(prices * self.widths)])

    def cheapest_choices(self, prices: Array) -> tuple[Array, Array]:
        """Return the least that each job costs here, and the column that has it."""
        paid = self.paid(prices)[self._periods]
        paid += np.append(prices, 0)[self._periods] * self._remainders
        costs = paid.take(self._end_indexes)
        costs -= paid.take(self._begin_indexes)
        costs += self._costs
        columns = costs.argmin(axis=1)
        return costs[np.arange(len(costs)), columns], columns

    def demand(self, rows: Array, columns: Array) -> Array:
        """Return how much time of each period these choices take."""
        ends = self._ends[rows, columns, None]
        begins = self._begins[rows, columns, None]
        taken_before_marks = np.clip(self.marks, begins, ends).sum(axis=0)
        taken: Array = np.diff(taken_before_marks)
        return taken


def _marks(processors: AlikeProcessors, period_count: int) -> Array:
    """Return even marks from 0 to the horizon, each moved to any closure that is near it."""
    width = max(1, processors.horizon) / period_count
    marks = np.rint(np.arange(period_count + 1) * width).astype(np.int64)
    closes = processors.closes[processors.closes > 0]
    closed_times = processors.moment_offsets(closes + 1) - processors.moment_offsets(closes)
    for close in closes[np.argsort(closed_times)].tolist():  # the longest come last, and win
        marks[min(period_count, max(1, round(close / width)))] = close
    return np.unique(marks)
