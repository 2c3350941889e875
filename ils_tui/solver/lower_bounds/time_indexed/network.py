"""The Lagrangian relaxation with prices on the jobs, which is solved by shortest paths.

A processor's queue is a path in a network. Pay a price for each job, and let every processor take
its cheapest path alone, though that may repeat some jobs and leave out others. A real schedule
earns each price once. So it costs at least the sum of the prices and of the paths' lengths.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ils_tui.solver.local_search.arrays import as_views
from ils_tui.solver.lower_bounds.time_indexed.path_kernel.paths import (
    BACKWARD,
    FORWARD,
    UNREACHED,
    PathProblem,
    PathState,
)
from ils_tui.solver.lower_bounds.time_indexed.r_algorithm import PriceTrial
from ils_tui.solver.setup_matrix import Array

Kernel = Callable[[Any, Any, int], None]

NO_PLACEMENT = 0
"""The placement of an arc that runs no job."""

_MAX_PRICE = 2**40  # so that no path of up to 2^19 jobs overflows


class Placements(NamedTuple):
    """The ways in which an arc can run a job, and the cost of running it outside the network.

    Jobs have their usual numbers. One more number, whose price is 0, stands for no job.
    """

    jobs: Array
    costs: Array
    open_jobs: Array
    """The jobs that must be run. The prices follow this array."""
    outside_costs: Array
    """By open job."""


class Arcs(NamedTuple):
    """Some arcs, as arrays of 32 bits. An arc comes after all those that lead to its tail."""

    tails: Array
    heads: Array
    placements: Array


class Terminals(NamedTuple):
    """By class of processors: where its paths begin and end, and how many paths it takes."""

    sources: Array
    sinks: Array
    processor_counts: Array


class Network:
    """A network that holds every schedule which could beat the best so far, as a set of paths."""

    def __init__(
        self, arcs: Arcs, terminals: Terminals, placements: Placements, kernel: Kernel
    ) -> None:
        self.terminals = terminals
        self.placements = placements
        self.kernel = kernel
        node_count = int(terminals.sinks.max()) + 1
        price_count = int(placements.jobs[NO_PLACEMENT]) + 1
        self.prices = np.zeros(price_count, np.int64)
        """By job: the last prices that were tried."""
        self._distances = np.zeros(node_count, np.int64)
        self._uses = np.zeros(price_count, np.int64)
        state_fields = {
            "prices": self.prices,
            "distances": self._distances,
            "last_arcs": np.zeros(node_count, np.int32),
            "uses": self._uses,
        }
        self._state = PathState(**as_views(state_fields))
        self._set_arcs(arcs)

    def try_prices(self, prices: Array) -> PriceTrial:
        """Return the bound that these prices prove, once they are rounded to whole numbers."""
        open_jobs = self.placements.open_jobs
        outside_costs = self.placements.outside_costs
        whole_prices = np.clip(prices, -_MAX_PRICE, _MAX_PRICE).astype(np.int64)
        self.prices[open_jobs] = whole_prices
        self._uses[:] = 0
        self.kernel(self._problem, self._state, FORWARD)

        # A job whose price is above its outside cost is better run outside, too.
        cost = int(np.minimum(whole_prices, outside_costs).sum())
        for length, count in zip(self.path_lengths(), self.terminals.processor_counts.tolist()):
            cost += length * count
        uses = self._uses[open_jobs] + (whole_prices > outside_costs)
        return PriceTrial(prices, cost, 1 - uses)

    def path_lengths(self) -> list[int]:
        """Return the length of each class's shortest path, at the last prices."""
        lengths: list[int] = self._distances[self.terminals.sinks].tolist()
        return lengths

    def detours_after(self, prices: Array) -> Array:
        """Return by node the length of the way on from it, less that of its class's best path.

        Add the length of the way to the node, and that is how much passing it adds to the bound.
        """
        self.try_prices(prices)
        lengths = self.path_lengths()
        self.kernel(self._problem, self._state, BACKWARD)
        node_counts = np.diff(self.terminals.sinks, prepend=-1)
        detours: Array = self._distances - np.repeat(lengths, node_counts)
        return np.minimum(detours, UNREACHED)

    def eliminate(self, prices: Array, greatest_cost: int) -> None:
        """Remove each arc whose use would take the bound above this cost."""
        detours = self.detours_after(prices)
        slack = greatest_cost - self.try_prices(prices).cost
        lengths = self.placements.costs - self.prices[self.placements.jobs]
        excess = lengths.take(self.arcs.placements)
        excess += self._distances.take(self.arcs.tails)
        excess += detours.take(self.arcs.heads)
        kept = np.flatnonzero(excess <= max(0, slack))
        self._set_arcs(Arcs(*(array.take(kept) for array in self.arcs)))

    def _set_arcs(self, arcs: Arcs) -> None:
        self.arcs = arcs
        fields = {
            "node_count": len(self._distances),
            "arc_count": len(arcs.tails),
            "class_count": len(self.terminals.sinks),
            "jobs": self.placements.jobs,
            "costs": self.placements.costs,
            **arcs._asdict(),
            **self.terminals._asdict(),
        }
        self._problem = PathProblem(**as_views(fields))
