"""The bin-packing relaxation of the makespan: the configuration LP in which a queue is a set.

Each job brings its least setup, and the set pays the least changeovers between its families. No
order of those jobs takes less, so every real queue is among the sets that fit. The pricing problem
is then a knapsack problem. `column_generation` has the rest of the argument.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.changeovers import LeastChangeovers, least_changeovers
from ils_tui.solver.lower_bounds.column_generation import (
    Configuration,
    PricingResult,
    configuration_lp_bounds,
)
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import job_kinds

_MAX_CELLS = 40_000_000  # that one pricing fills
_MAX_TABLE_SIZE = 2_000_000  # subsets × steps
_MAX_STEPS = 200_000
_SUBSETS_TRIED = 3
_PACKINGS_PER_PROCESSOR = 4
_MAX_PACKINGS = 16  # for one subset on one processor class


def bin_packing_bounds(relaxed: RelaxedInstance) -> Iterator[int]:
    """Yield ever higher bounds in points."""
    pricer = _KnapsackPricer(relaxed)

    row_of_job = np.zeros(relaxed.job_count, np.int64)
    for row, alike_jobs in enumerate(job_kinds(relaxed.scaled, relaxed.setup_classes)):
        row_of_job[alike_jobs] = row

    # A job's profit is first taken to be its least size, weighted by speed.
    profits = np.full(relaxed.job_count, FORBIDDEN)
    for number, weight in enumerate(relaxed.speed_weights()):
        jobs = relaxed.processor_classes[number].jobs
        profits[jobs] = np.minimum(profits[jobs], weight * pricer.sizes[number])

    return configuration_lp_bounds(relaxed, [pricer.price], pricer.step, row_of_job, profits)


class _KnapsackPricer:
    """The knapsack problems that find each processor class's most profitable sets of jobs.

    Sizes and changeovers are in whole steps of `step` points, rounded down.
    """

    def __init__(self, relaxed: RelaxedInstance) -> None:
        self._classes = relaxed.processor_classes
        changeovers = [least_changeovers(relaxed, each) for each in self._classes]
        self.step = 1 + relaxed.upper // _affordable_steps(changeovers)
        self.sizes = [relaxed.least_sizes(each) // self.step for each in self._classes]
        self._changeovers = [
            LeastChangeovers(job_bits, costs // self.step) for job_bits, costs in changeovers
        ]

    def price(self, profits: Array, limit: int) -> PricingResult:
        """Find each class's best sets of jobs that fit within `limit` steps."""
        total = 0
        configurations = []
        for number, processor_class in enumerate(self._classes):
            result = self._price_processor(number, profits[processor_class.jobs], limit)
            total += processor_class.size * result.profit
            configurations += result.configurations
        return PricingResult(total, configurations)

    def _price_processor(self, class_number: int, profits: Array, limit: int) -> PricingResult:
        """Do the same for one processor of a class, given the profits of that class's jobs."""
        processor_class = self._classes[class_number]
        sizes = self.sizes[class_number]
        job_bits, changeover_costs = self._changeovers[class_number]
        capacities = limit - changeover_costs
        if changeover_costs.any():
            subsets = _best_subsets(profits, sizes, job_bits, capacities)
        else:
            subsets = [len(changeover_costs) - 1]  # all the setup classes, since they cost nothing

        packing_count = min(_PACKINGS_PER_PROCESSOR * processor_class.size, _MAX_PACKINGS)
        best = 0
        configurations = []
        for subset in subsets:
            subset_profits = np.where(job_bits & ~subset, 0, profits)
            profit, packings = _knapsack(subset_profits, sizes, capacities[subset], packing_count)
            best = max(best, profit)
            for items in packings:
                jobs = tuple(processor_class.jobs[items].tolist())
                load = int(sizes[items].sum() + changeover_costs[subset])
                configurations.append(Configuration(class_number, jobs, load))
        return PricingResult(best, configurations)


def _affordable_steps(changeovers: list[LeastChangeovers]) -> int:
    """Return into how many steps time may be cut, for the tables to stay within their limits."""
    table_rows = sum(len(job_bits) * (1 + len(costs) // 8) for job_bits, costs in changeovers)
    most_subsets = max(len(costs) for _, costs in changeovers)
    return max(1, min(_MAX_CELLS // table_rows, _MAX_TABLE_SIZE // most_subsets, _MAX_STEPS))


def _best_subsets(profits: Array, sizes: Array, job_bits: Array, capacities: Array) -> list[int]:
    """Return the subsets of setup classes whose jobs give the most profit, the best first.

    Each subset has its own capacity, which is what its changeovers leave.
    """
    full_capacity = int(capacities[0])
    is_useful = (profits > 0) & (sizes <= full_capacity)
    best = np.zeros((len(capacities), full_capacity + 1), np.int64)  # by subset and capacity

    def add_items(rows: Array, bit: int) -> None:
        for item in np.flatnonzero(is_useful & (job_bits == bit)).tolist():
            size = sizes[item]
            with_item = rows[:, : full_capacity + 1 - size] + profits[item]
            np.maximum(rows[:, size:], with_item, out=rows[:, size:])

    add_items(best[:1], 0)  # the jobs of untracked classes belong to every subset
    bit = 1
    while bit < len(capacities):
        # The subsets whose highest bit this is are those before them, with one more class.
        best[bit : 2 * bit] = best[:bit]
        add_items(best[bit : 2 * bit], bit)
        bit *= 2

    feasible = np.flatnonzero(capacities >= 0)
    best_first = np.argsort(-best[feasible, capacities[feasible]])
    subsets: list[int] = feasible[best_first[:_SUBSETS_TRIED]].tolist()
    return subsets


def _knapsack(
    profits: Array, sizes: Array, capacity: int, packing_count: int
) -> tuple[int, list[list[int]]]:
    """Solve a 0-1 knapsack problem, and return the most profit and some good packings.

    Each packing is the best one that has a certain item as its last.
    """
    items = np.flatnonzero((profits > 0) & (sizes <= capacity)).tolist()
    size_of = sizes.tolist()
    best = np.zeros(capacity + 1, np.int64)
    is_taken = np.zeros((len(items), capacity + 1), bool)
    best_by_last_item = []
    for position, item in enumerate(items):
        size = size_of[item]
        with_item = best[: capacity + 1 - size] + profits[item]
        np.greater(with_item, best[size:], out=is_taken[position, size:])
        np.maximum(best[size:], with_item, out=best[size:])
        best_by_last_item.append(with_item[-1])

    packings = []
    best_first = np.argsort(best_by_last_item)[::-1]
    for last in best_first[:packing_count].tolist():
        packing = [items[last]]
        remaining = capacity - size_of[items[last]]
        for position in reversed(range(last)):
            if is_taken[position, remaining]:
                packing.append(items[position])
                remaining -= size_of[items[position]]
        packings.append(packing)
    return int(best[-1]), packings
