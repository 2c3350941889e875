"""The flow relaxation: a job is entered and left on the same processor, in any fractions.

Its multipliers are the weights and potentials of `DualSolution`. They are found as the weights in
`loads` are, with Sinkhorn's scaling added: a node that is left more than it is entered gets dearer
to leave. The simplex method takes ten times as long on these programs.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.duals import DualSolution
from ils_tui.solver.lower_bounds.relaxed_instance import (
    WEIGHT_SCALE,
    RelaxedInstance,
    integer_multipliers,
)
from ils_tui.solver.lower_bounds.weighted_loads import (
    initial_weights,
    softmin_shares,
    softmin_temperatures,
    updated_weights,
)
from ils_tui.solver.setup_matrix import Array

_STEPS = 60
_ARCS_A_JOB = 30
_DAMPING = 0.45


def flow_duals(plant: RelaxedInstance) -> Iterator[DualSolution]:
    flows = _Flows(plant)
    for spread in softmin_temperatures(plant):
        flows.choose_arcs()
        flows.balance(spread)
        yield flows.prices()


class _Flows:
    """A *node* is a job, or `start`, on one kind of processor."""

    def __init__(self, plant: RelaxedInstance) -> None:
        self._plant = plant
        self._sizes = np.array([kind.size for kind in plant.kinds])
        self._weights = initial_weights(plant)
        self._firsts = np.cumsum([0, *(len(kind.jobs) + 1 for kind in plant.kinds)])
        self._potential = np.zeros(self._firsts[-1])

    def _potentials(self) -> list[Array]:
        return np.split(self._potential, self._firsts[1:-1])

    def prices(self) -> DualSolution:
        scale = WEIGHT_SCALE / self._weights.max()
        potentials = [integer_multipliers(potential, scale) for potential in self._potentials()]
        return DualSolution(
            self._plant, integer_multipliers(self._weights, scale).tolist(), potentials
        )

    def choose_arcs(self) -> None:
        """The cheapest of all, and the cheapest into and out of each node."""
        plant, excesses = self._plant, []
        cheapest = np.full(plant.jobs, np.inf)
        for kind, arcs, weight, pi in zip(
            plant.kinds, plant.arcs, self._weights, self._potentials()
        ):
            excesses.append(
                np.where(arcs <= plant.upper, weight * arcs + pi[:, None] - pi[:-1], np.inf)
            )
            cheapest[kind.jobs] = np.minimum(cheapest[kind.jobs], excesses[-1].min(axis=0))
        for kind, excess in zip(plant.kinds, excesses):
            excess -= cheapest[kind.jobs]
        everything = np.concatenate([excess.ravel() for excess in excesses])
        most = min(_ARCS_A_JOB * plant.jobs, len(everything) - 1)
        limit, parts = np.partition(everything, most)[most], []
        for number, (kind, excess) in enumerate(zip(plant.kinds, excesses)):
            chosen = excess < limit
            chosen[excess.argmin(axis=0), np.arange(excess.shape[1])] = True
            chosen[np.arange(excess.shape[0]), excess.argmin(axis=1)] = True
            before, job = np.nonzero(chosen & np.isfinite(excess))
            first, lengths = self._firsts[number], plant.arcs[number][before, job]
            parts.append(
                [kind.jobs[job], first + before, first + job, np.full(len(job), number), lengths]
            )
        table = np.concatenate(parts, axis=1)
        self._arcs = table[:, np.argsort(table[0], kind="stable")].copy(order="C")

    def balance(self, spread: float) -> None:
        job, tail, tip, kind, length = self._arcs
        sizes, nodes = self._sizes, len(self._potential)
        starts, length = np.flatnonzero(np.diff(job, prepend=-1)), length.astype(np.float64)
        for _ in range(_STEPS):
            potential, weights = self._potential, self._weights
            price = weights[kind] * length + potential[tail] - potential[tip]
            flow = softmin_shares(price, job, starts, spread)
            left, entered = np.bincount(tail, flow, nodes), np.bincount(tip, flow, nodes)
            entered[self._firsts[1:] - 1] = sizes
            imbalance = np.clip(np.log((left + 1e-90) / (entered + 1e-90)), -20, 20)
            self._potential = np.maximum(potential + _DAMPING * spread * imbalance, 0)

            self._weights = updated_weights(weights, sizes, kind, length, flow, spread)
