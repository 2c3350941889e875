"""The configuration bound where a queue is a walk from `start`, with its real setups.

A walk may come back to a job, which keeps the pricing simple and can only lower the bound.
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

_MOST_MOMENTS = 400
_LIKELY_ARCS_A_JOB = 60
_QUEUES_A_PROCESSOR = 3
_MOST_CELLS = 30_000_000  # arcs × moments


def q_route_bounds(plant: RelaxedInstance, prices: DualSolution) -> Iterator[int]:
    step = 1 + plant.upper // _MOST_MOMENTS
    usable = [
        mask & (np.append(earliest_completions(arcs), 0)[:, None] + arcs <= plant.upper)
        for arcs, mask in zip(plant.arcs, prices.usable_arcs(plant.upper))
    ]
    if any((arcs[mask] < step).any() for arcs, mask in zip(plant.arcs, usable)):
        return iter(())  # a walk could go round in no time
    if sum(int(mask.sum()) for mask in usable) * (plant.upper // step) > _MOST_CELLS:
        return iter(())
    excesses = prices.excesses()
    everything = np.concatenate([excess[mask] for excess, mask in zip(excesses, usable)])
    most = min(_LIKELY_ARCS_A_JOB * plant.jobs, len(everything) - 1)
    limit = np.partition(everything, most)[most]
    likely = [mask & (excess <= limit) for excess, mask in zip(excesses, usable)]
    pricers = [_Walks(plant, masks, step).gather for masks in (likely, usable)]
    return configuration_lp_bounds(plant, pricers, step, np.arange(plant.jobs), prices.cheapest)


class _Walks:
    """A *node* is a job, or `start`, on one kind of processor. Time passes in whole steps."""

    def __init__(self, plant: RelaxedInstance, masks: list[Array], step: int) -> None:
        self._plant = plant
        self._firsts = np.cumsum([0, *(len(kind.jobs) + 1 for kind in plant.kinds)])
        self._job_of = np.concatenate([[*kind.jobs, -1] for kind in plant.kinds])
        parts = []
        for first, arcs, mask in zip(self._firsts, plant.arcs, masks):
            job, before = np.nonzero(mask.T)
            parts.append([first + job, first + before, arcs[before, job] // step])
        tips, self._tails, self._lengths = np.concatenate(parts, axis=1)
        self._into = np.searchsorted(tips, np.arange(self._firsts[-1] + 1))
        self._tips = np.flatnonzero(np.diff(self._into))

    def gather(self, worths: Array, moments: int) -> PricingResult:
        nodes = self._firsts[-1]
        # best[t, node] is the most worth of a walk that ends there by moment t. Rows for moments
        # before 0 come first, so that every arc has a row to look back to.
        before_zero = int(self._lengths.max(initial=0))
        table = np.full((before_zero + moments + 1, nodes), -FORBIDDEN)
        best, cells = table[before_zero:], table.reshape(-1)
        best[:, self._firsts[1:] - 1] = 0
        sources = (before_zero - self._lengths) * nodes + self._tails
        gains, starts = worths[self._job_of[self._tips]], self._into[self._tips]
        for moment in range(1, moments + 1 if len(starts) else 0):
            arriving = cells[moment * nodes :].take(sources)
            best[moment, self._tips] = np.maximum.reduceat(arriving, starts) + gains
        total, queues = 0, []
        for number, kind in enumerate(self._plant.kinds):
            first, stop = self._firsts[number : number + 2]
            total += kind.size * int(best[-1, first:stop].max())
            for node in (
                first + np.argsort(-best[-1, first:stop])[: _QUEUES_A_PROCESSOR * kind.size]
            ):
                if best[-1, node] > 0:
                    queues.append(self._walk(number, node, moments, cells, sources))
        return PricingResult(total, queues)

    def _walk(
        self, kind: int, node: int, moments: int, cells: Array, sources: Array
    ) -> Configuration:
        jobs, moment = [], moments
        while self._job_of[node] >= 0:
            jobs.append(int(self._job_of[node]))
            first, stop = self._into[node : node + 2]
            arc = first + cells[moment * self._firsts[-1] + sources[first:stop]].argmax()
            node, moment = self._tails[arc], moment - self._lengths[arc]
        return Configuration(kind, tuple(jobs), int(moments - moment))
