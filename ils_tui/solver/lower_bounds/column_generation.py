"""The configuration LP: can whole queues that end by a limit cover the jobs, in fractions?

Give each job a profit. If all jobs together have more profit than the processors can each collect
within the limit, no schedule keeps to it. A *pricer* finds what they can collect, in whole numbers,
so the proof holds for any profits. Good ones are the duals of a linear program, to which the
pricer's queues are added as columns (the column generation of Gilmore and Gomory).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.linear_program import Column, LinearProgram
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance, integer_multipliers
from ils_tui.solver.setup_matrix import Array

_PROFIT_SCALE = 2**30
_MIN_ESTIMATE = 1e-3  # as a share of the greatest estimated profit
_SMOOTHING = 0.7  # the share of the best profits so far in the next ones
_COVER_TOLERANCE = 1e-7


class Configuration(NamedTuple):
    """A queue that one processor of a class could run, and its load in steps."""

    class_number: int
    jobs: tuple[int, ...]
    load: int


class PricingResult(NamedTuple):
    """What a pricer finds: the most profit that can be collected, and some good queues."""

    profit: int
    """From an exact pricer, it is at least what all processors together can collect."""
    configurations: list[Configuration]


Pricer = Callable[[Array, int], PricingResult]
"""A solver of the pricing problem. It takes each job's profit, and the limit in steps."""


def configuration_lp_bounds(
    relaxed: RelaxedInstance,
    pricers: Sequence[Pricer],
    step: int,
    row_of_job: Array,
    estimated_profits: Array,
) -> Iterator[int]:
    """Yield ever higher bounds in points, from a search for the highest limit that is refuted.

    Only the last pricer must be exact; any before it are quick ways to find queues. The pricers
    count time in whole steps of `step` points, rounding each job's down, which lets in more than
    really fits. Jobs that are alike may share a row of the program.
    """
    master = _MasterProblem(relaxed, pricers, row_of_job, estimated_profits)
    low = 0
    high = relaxed.upper // step + 1
    while relaxed.should_continue():
        low = max(low, relaxed.lower // step)
        high = min(high, (relaxed.upper - 1) // step + 1)
        if low >= high:
            return
        limit = low + (high - low) // 3  # a limit is refuted the sooner, the lower it is
        if master.refutes(limit):
            low = limit + 1
            yield low * step
        else:
            high = limit


class _MasterProblem:
    """The linear program over the queues found so far.

    It minimises the estimated profit of the jobs that they leave uncovered.
    """

    def __init__(
        self,
        relaxed: RelaxedInstance,
        pricers: Sequence[Pricer],
        row_of_job: Array,
        estimated_profits: Array,
    ) -> None:
        self._relaxed = relaxed
        self._pricers = pricers
        self._row_of_job = row_of_job

        job_counts = np.bincount(row_of_job)
        self._program = LinearProgram()
        self._job_rows = [self._program.add_row(at_least=count) for count in job_counts]
        self._class_rows = [self._program.add_row(at_most=size) for size in relaxed.class_sizes]
        self._columns: dict[Configuration, Column] = {}

        by_job = np.maximum(estimated_profits, 0).astype(np.float64)
        by_row = np.bincount(row_of_job, by_job) / job_counts
        self._best_profits = np.maximum(by_row / max(by_row.max(), 1), _MIN_ESTIMATE)
        for row, profit in zip(self._job_rows, self._best_profits):
            self._program.add_column(profit, [(row, 1)])  # it leaves a job uncovered

    def refutes(self, limit: int) -> bool:
        """Return whether it is proved, in time, that no schedule keeps to `limit` steps."""
        for configuration, column in self._columns.items():
            column.SetUb(inf if configuration.load <= limit else 0)

        least_share = inf
        smoothing = 1.0
        duals = self._best_profits
        while self._relaxed.should_continue():
            # Duals jump about, so the pricer is asked about a blend with the best so far.
            profits = smoothing * self._best_profits + (1 - smoothing) * duals
            share, configurations = self._price(profits, limit)
            if share < least_share:
                least_share = share
                self._best_profits = profits
            if share < 1:
                return True

            has_new_columns = self._add_columns(configurations)
            if not has_new_columns and smoothing < 1:
                if smoothing == 0:
                    return False
                smoothing = 0.0  # the duals themselves may still lead to a new column
                continue

            uncovered = self._program.solve(self._relaxed.deadline)
            if uncovered is None or uncovered < _COVER_TOLERANCE:
                return False
            duals = np.array([row.dual_value() for row in self._job_rows])
            smoothing = _SMOOTHING
        return False

    def _price(self, row_profits: Array, limit: int) -> tuple[float, list[Configuration]]:
        """Return the share of all profit that can be collected, and the queues that were found.

        The share is below 1 only if the exact pricer has proved that, and is then given as 0.
        """
        profits = integer_multipliers(np.maximum(row_profits, 0), _PROFIT_SCALE)[self._row_of_job]
        total = int(profits.sum())
        for pricer in self._pricers:
            collected, configurations = pricer(profits, limit)
            if collected >= total:
                return max(1.0, collected / max(total, 1)), configurations
        return 0.0, configurations

    def _add_columns(self, configurations: list[Configuration]) -> bool:
        """Add the queues that the program lacks, and return whether there were any."""
        count_before = len(self._columns)
        for configuration in configurations:
            rows = sorted(self._row_of_job[list(configuration.jobs)].tolist())
            key = configuration._replace(jobs=tuple(rows))  # alike jobs give the same column
            if key not in self._columns:
                coefficients = [(self._job_rows[row], n) for row, n in Counter(rows).items()]
                coefficients.append((self._class_rows[configuration.class_number], 1))
                self._columns[key] = self._program.add_column(0, coefficients)
        return len(self._columns) > count_before
