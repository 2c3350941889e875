"""Dual solutions of the flow relaxation: the bound that one proves, and the arcs it rules out.

Weigh each processor's load. Price an arc at its weighted length, plus the potential of the job
that it leaves, less that of the job that it enters. Along a queue the potentials cancel, but for
those of its two ends. Every job is entered once, so it costs at least its cheapest arc. That bounds
the weighted sum of the loads, which is at most T* times the sum of the weights.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array


class DualSolution:
    """Whole-number weights and potentials, with the bound on the makespan that they prove."""

    def __init__(
        self, relaxed: RelaxedInstance, weights: list[int], potentials: list[Array]
    ) -> None:
        """Each processor class has a weight, and a potential for each job and last for `start`."""
        self._relaxed = relaxed
        self._weights = weights
        self._potentials = potentials
        self._total_weight = relaxed.total_weight(weights)

        self.job_prices = np.full(relaxed.job_count, FORBIDDEN)
        """The price of the cheapest arc into each job."""
        queue_ends = 0
        for number, processor_class in enumerate(relaxed.processor_classes):
            jobs = processor_class.jobs
            cheapest = self._arc_prices(number).min(axis=0)
            self.job_prices[jobs] = np.minimum(self.job_prices[jobs], cheapest)
            # A queue adds its last job's potential less that of `start`, or 0 if it is empty.
            least_difference = int(potentials[number][:-1].min() - potentials[number][-1])
            queue_ends += processor_class.size * min(0, least_difference)
        self._total_cost = sum(self.job_prices.tolist()) + queue_ends

    @property
    def value(self) -> Fraction:
        """The bound in points, before it is rounded up."""
        return Fraction(self._total_cost, self._total_weight)

    @property
    def bound(self) -> int:
        return ceil(self.value)

    def usable_arcs(self, upper: int) -> list[Array]:
        """Return for each class a mask of the arcs that a schedule within `upper` could hold."""
        slack = min(upper * self._total_weight - self._total_cost, FORBIDDEN // 2)
        return [costs <= slack for costs in self.reduced_costs()]

    def reduced_costs(self) -> list[Array]:
        """Return for each class what each arc costs beyond the cheapest arc into its job."""
        return [
            self._arc_prices(number) - self.job_prices[processor_class.jobs]
            for number, processor_class in enumerate(self._relaxed.processor_classes)
        ]

    def _arc_prices(self, class_number: int) -> Array:
        arcs = self._relaxed.arcs[class_number]
        potentials = self._potentials[class_number]
        prices = self._weights[class_number] * arcs + potentials[:, None] - potentials[:-1]
        return np.where(arcs <= self._relaxed.upper, prices, FORBIDDEN)
