"""The q-route relaxation of the makespan: the configuration LP in which a queue is a walk.

A walk leads from `start` along arcs, so it pays the real setups. It may come back to a job, which
lets a dynamic program find the best one. Every real queue is a walk, so that can only lower the
bound. `column_generation` has the rest of the argument.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.column_generation import (
    Configuration,
    PricingResult,
    configuration_lp_bounds,
)
from ils_tui.solver.lower_bounds.duals import DualSolution
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.lower_bounds.shortest_paths import earliest_completions
from ils_tui.solver.setup_matrix import Array

_MAX_STEPS = 400
_MAX_CELLS = 30_000_000  # arcs × steps
_CHEAP_ARCS_PER_JOB = 60
_WALKS_PER_PROCESSOR = 3
_NO_JOB = -1  # at a node of `start`


def q_route_bounds(relaxed: RelaxedInstance, duals: DualSolution) -> Iterator[int]:
    """Yield ever higher bounds in points, or none if the dynamic program does not suit.

    `duals` rules out arcs, and gives the jobs their first profits.
    """
    step = 1 + relaxed.upper // _MAX_STEPS
    usable = _usable_arcs(relaxed, duals)
    if any((arcs[mask] < step).any() for arcs, mask in zip(relaxed.arcs, usable)):
        return  # a walk could go round in no time
    arc_count = sum(int(mask.sum()) for mask in usable)
    if arc_count * (relaxed.upper // step) > _MAX_CELLS:
        return

    quick_pricer = _WalkPricer(relaxed, _cheap_arcs(relaxed, duals, usable), step)
    exact_pricer = _WalkPricer(relaxed, usable, step)
    pricers = [quick_pricer.price, exact_pricer.price]
    row_of_job = np.arange(relaxed.job_count)
    yield from configuration_lp_bounds(relaxed, pricers, step, row_of_job, duals.job_prices)


def _usable_arcs(relaxed: RelaxedInstance, duals: DualSolution) -> list[Array]:
    """Return masks of the arcs that neither reduced costs nor shortest paths rule out."""
    masks = []
    for arcs, is_affordable in zip(relaxed.arcs, duals.usable_arcs(relaxed.upper)):
        earliest_departures = np.append(earliest_completions(arcs), 0)
        ends_in_time = earliest_departures[:, None] + arcs <= relaxed.upper
        masks.append(is_affordable & ends_in_time)
    return masks


def _cheap_arcs(relaxed: RelaxedInstance, duals: DualSolution, usable: list[Array]) -> list[Array]:
    """Return masks of the usable arcs with the least reduced costs."""
    reduced_costs = duals.reduced_costs()
    all_costs = np.concatenate([costs[mask] for costs, mask in zip(reduced_costs, usable)])
    rank = min(_CHEAP_ARCS_PER_JOB * relaxed.job_count, len(all_costs) - 1)
    threshold = np.partition(all_costs, rank)[rank]
    return [mask & (costs <= threshold) for costs, mask in zip(reduced_costs, usable)]


class _WalkPricer:
    """The dynamic program that finds the most profitable walks along the arcs in some masks.

    Time passes in whole steps. The arcs are parallel arrays, sorted by the node that they enter.
    """

    def __init__(self, relaxed: RelaxedInstance, masks: list[Array], step: int) -> None:
        self._relaxed = relaxed
        self._node_count = relaxed.node_offsets[-1]
        self._job_of_node = np.concatenate(
            [[*processor_class.jobs, _NO_JOB] for processor_class in relaxed.processor_classes]
        )

        blocks = []
        for offset, arcs, mask in zip(relaxed.node_offsets, relaxed.arcs, masks):
            columns, rows = np.nonzero(mask.T)
            blocks.append([offset + columns, offset + rows, arcs[rows, columns] // step])
        heads, self._tails, self._lengths = np.concatenate(blocks, axis=1)
        self._first_arc_into = np.searchsorted(heads, np.arange(self._node_count + 1))
        self._entered_nodes = np.flatnonzero(np.diff(self._first_arc_into))

        # The table has a row for each moment and a column for each node. Rows for moments before 0
        # come first, so that every arc has a row to look back to.
        self._rows_before_zero = int(self._lengths.max(initial=0))
        self._tail_cells = (self._rows_before_zero - self._lengths) * self._node_count + self._tails
        """For each arc, its tail's index in the flattened table, if the arc ends at moment 0."""

    def price(self, profits: Array, limit: int) -> PricingResult:
        """Find each class's best walks that end within `limit` steps."""
        table = self._profit_table(profits, limit)
        offsets = self._relaxed.node_offsets
        total = 0
        walks = []
        for number, size in enumerate(self._relaxed.class_sizes):
            by_last_node = table[-1, offsets[number] : offsets[number + 1]]
            total += size * int(by_last_node.max())
            for index in np.argsort(-by_last_node)[: _WALKS_PER_PROCESSOR * size]:
                if by_last_node[index] > 0:
                    walks.append(self._trace_back(table, number, offsets[number] + index, limit))
        return PricingResult(total, walks)

    def _profit_table(self, profits: Array, limit: int) -> Array:
        """Return the most profit of a walk that ends by each moment at each node."""
        table = np.full((self._rows_before_zero + limit + 1, self._node_count), -FORBIDDEN)
        from_zero = table[self._rows_before_zero :]
        from_zero[:, self._relaxed.start_nodes] = 0
        nodes = self._entered_nodes
        if len(nodes) == 0:
            return table

        cells = table.reshape(-1)
        node_profits = profits[self._job_of_node[nodes]]
        first_arcs = self._first_arc_into[nodes]
        for moment in range(1, limit + 1):
            at_tails = cells[moment * self._node_count :].take(self._tail_cells)
            from_zero[moment, nodes] = np.maximum.reduceat(at_tails, first_arcs) + node_profits
        return table

    def _trace_back(self, table: Array, class_number: int, node: int, limit: int) -> Configuration:
        """Return the best walk that ends at this node by `limit`, with its last job first."""
        cells = table.reshape(-1)
        jobs = []
        moment = limit
        while self._job_of_node[node] != _NO_JOB:
            jobs.append(int(self._job_of_node[node]))
            first, stop = self._first_arc_into[node : node + 2]
            at_tails = cells[moment * self._node_count + self._tail_cells[first:stop]]
            arc = first + at_tails.argmax()
            node = self._tails[arc]
            moment -= self._lengths[arc]
        return Configuration(class_number, tuple(jobs), int(limit - moment))
