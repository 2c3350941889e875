"""The multi-commodity flow relaxation of the makespan, with a commodity for each processor class.

Every job is entered once, in any fractions, and on each class it is left no more than it is
entered. A schedule is such a flow, so any solution of the dual program gives a bound: see `duals`.

The weights are found as in `softmin`, with Sinkhorn's scaling added for the potentials: a node that
is left more than it is entered gets dearer to leave. The simplex method takes ten times as long on
these programs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.duals import DualSolution
from ils_tui.solver.lower_bounds.relaxed_instance import (
    WEIGHT_SCALE,
    RelaxedInstance,
    integer_multipliers,
)
from ils_tui.solver.lower_bounds.softmin import (
    JobOptions,
    initial_weights,
    sort_by_job,
    temperatures,
)
from ils_tui.solver.setup_matrix import Array

_STEPS_PER_TEMPERATURE = 60
_ARCS_PER_JOB = 30
_DAMPING = 0.45
_MAX_LOG_IMBALANCE = 20
_TINY_FLOW = 1e-90  # keeps a ratio of flows finite and positive


def flow_duals(relaxed: RelaxedInstance) -> Iterator[DualSolution]:
    """Yield a dual solution after each temperature of the search."""
    multipliers = _FlowMultipliers(relaxed)
    for temperature in temperatures(relaxed):
        multipliers.balance(multipliers.cheap_arcs(), temperature)
        yield multipliers.dual_solution()


class _FlowArcs(NamedTuple):
    """Some arcs, as the options of the jobs that they enter, and the nodes at their ends."""

    options: JobOptions
    tails: Array
    heads: Array


class _FlowMultipliers:
    """A weight for each processor class and a potential for each node, in floats."""

    def __init__(self, relaxed: RelaxedInstance) -> None:
        self._relaxed = relaxed
        self._weights = initial_weights(relaxed)
        self._potentials = np.zeros(relaxed.node_offsets[-1])

    def dual_solution(self) -> DualSolution:
        """Return the multipliers rounded to whole numbers, with the bound that they prove."""
        scale = WEIGHT_SCALE / self._weights.max()
        weights = integer_multipliers(self._weights, scale).tolist()
        potentials = [integer_multipliers(part, scale) for part in self._potentials_by_class()]
        return DualSolution(self._relaxed, weights, potentials)

    def cheap_arcs(self) -> _FlowArcs:
        """Return the cheapest arcs of all, and the cheapest into and out of each node.

        Only the search keeps to these, for speed. The bound is worked out over all arcs.
        """
        relaxed = self._relaxed
        reduced_costs = self._reduced_costs()
        all_costs = np.concatenate([costs.ravel() for costs in reduced_costs])
        rank = min(_ARCS_PER_JOB * relaxed.job_count, len(all_costs) - 1)
        threshold = np.partition(all_costs, rank)[rank]

        blocks = []
        for number, costs in enumerate(reduced_costs):
            row_count, column_count = costs.shape
            is_chosen = costs < threshold
            is_chosen[costs.argmin(axis=0), np.arange(column_count)] = True
            is_chosen[np.arange(row_count), costs.argmin(axis=1)] = True
            rows, columns = np.nonzero(is_chosen & np.isfinite(costs))

            offset = relaxed.node_offsets[number]
            jobs = relaxed.processor_classes[number].jobs[columns]
            classes = np.full(len(columns), number)
            lengths = relaxed.arcs[number][rows, columns]
            blocks.append([jobs, classes, lengths, offset + rows, offset + columns])

        jobs, classes, lengths, tails, heads = sort_by_job(blocks)
        options = JobOptions(relaxed, jobs, classes, lengths.astype(np.float64))
        return _FlowArcs(options, tails, heads)

    def balance(self, arcs: _FlowArcs, temperature: float) -> None:
        """Move the multipliers towards equal loads, and towards a flow that is conserved."""
        options, tails, heads = arcs
        node_count = len(self._potentials)
        start_nodes = self._relaxed.start_nodes
        for _ in range(_STEPS_PER_TEMPERATURE):
            weighted_lengths = self._weights[options.classes] * options.sizes
            prices = weighted_lengths + self._potentials[tails] - self._potentials[heads]
            flow = options.softmin_shares(prices, temperature)

            outflow = np.bincount(tails, flow, minlength=node_count)
            inflow = np.bincount(heads, flow, minlength=node_count)
            inflow[start_nodes] = self._relaxed.class_sizes  # each processor may leave `start` once
            imbalance = np.log((outflow + _TINY_FLOW) / (inflow + _TINY_FLOW))
            imbalance = np.clip(imbalance, -_MAX_LOG_IMBALANCE, _MAX_LOG_IMBALANCE)

            self._potentials = np.maximum(self._potentials + _DAMPING * temperature * imbalance, 0)
            self._weights = options.updated_weights(self._weights, flow, temperature)

    def _potentials_by_class(self) -> list[Array]:
        return np.split(self._potentials, self._relaxed.node_offsets[1:-1])

    def _reduced_costs(self) -> list[Array]:
        """Return for each class what each arc costs beyond the cheapest arc into its job."""
        relaxed = self._relaxed
        cheapest = np.full(relaxed.job_count, np.inf)
        costs_by_class = []
        for number, potentials in enumerate(self._potentials_by_class()):
            arcs = relaxed.arcs[number]
            jobs = relaxed.processor_classes[number].jobs
            prices = self._weights[number] * arcs + potentials[:, None] - potentials[:-1]
            prices = np.where(arcs <= relaxed.upper, prices, np.inf)
            cheapest[jobs] = np.minimum(cheapest[jobs], prices.min(axis=0))
            costs_by_class.append(prices)

        for processor_class, costs in zip(relaxed.processor_classes, costs_by_class):
            costs -= cheapest[processor_class.jobs]
        return costs_by_class
