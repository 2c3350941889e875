"""The bound that any weights and potentials prove, and the arcs that it rules out.

Weigh each processor's load. Price an arc at its weighted length, plus the potential of the job
that it leaves, less that of the job that it enters. Along a queue the potentials cancel, but for
those of its two ends. Every job is entered once, so it costs at least its cheapest arc.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array


class DualSolution:
    def __init__(self, plant: RelaxedInstance, weights: list[int], potentials: list[Array]) -> None:
        """For each kind, a weight, and a potential for each of its jobs and last for `start`."""
        self._plant = plant
        self._weight = plant.total_weight(weights)
        self._weights, self._potentials = weights, potentials
        self.cheapest = np.full(plant.jobs, FORBIDDEN)
        self._total = 0
        for number, (kind, potential) in enumerate(zip(plant.kinds, potentials)):
            cheapest = self._prices(number).min(axis=0)
            self.cheapest[kind.jobs] = np.minimum(self.cheapest[kind.jobs], cheapest)
            self._total += kind.size * min(0, int(potential[:-1].min() - potential[-1]))
        self._total += sum(self.cheapest.tolist())

    @property
    def bound(self) -> int:
        return ceil(self.strength)

    @property
    def strength(self) -> Fraction:
        """The bound, before it is rounded up."""
        return Fraction(self._total, self._weight)

    def usable_arcs(self, upper: int) -> list[Array]:
        """For each kind, which arcs a schedule that ends by `upper` could hold."""
        slack = min(upper * self._weight - self._total, FORBIDDEN // 2)
        return [excess <= slack for excess in self.excesses()]

    def excesses(self) -> list[Array]:
        """What each arc costs beyond the cheapest into its job: its reduced cost."""
        kinds = enumerate(self._plant.kinds)
        return [self._prices(number) - self.cheapest[kind.jobs] for number, kind in kinds]

    def _prices(self, number: int) -> Array:
        arcs, potential = self._plant.arcs[number], self._potentials[number]
        prices = self._weights[number] * arcs + potential[:, None] - potential[:-1]
        return np.where(arcs <= self._plant.upper, prices, FORBIDDEN)
