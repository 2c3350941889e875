"""Rebalancing, for setups that do not depend on order.

An iteration takes up to ten jobs from two processors and weighs every way to share them out.
That finds the exact fits which moving one or two jobs at a time misses.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from random import Random

import numpy as np

from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.improver import Improver, cooled

_JOBS_FROM_EACH = 5


class Balancing(Improver):
    def __init__(self, grid: Grid, random: Random) -> None:
        super().__init__(grid, random)
        count = 2 * _JOBS_FROM_EACH
        self._ways = (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(np.float64)
        self._noise = np.random.default_rng(random.getrandbits(32)).gumbel(size=1 << 16)
        self._weights = grid.speed_weights().tolist()
        self._span = lru_cache(1_000_000)(lambda job, processor: grid.load(processor, [job]))
        self._best: Queues = []
        self._queues: Queues = []
        self._loads: list[float] = []

    def best_queues(self) -> Queues:
        return self._best

    def improve(self, queues: Queues, progress: Iterator[float]) -> Iterator[None]:
        self._best, self._queues = queues, list(queues)
        loads = self._loads = [self.grid.load(k, queue) for k, queue in enumerate(queues)]
        self.best_makespan = max(loads)
        processors = range(len(loads))
        hot = max(1.0, sum(loads) / self.grid.job_count * 0.002 * self.random())
        for done in progress:
            first = loads.index(max(loads)) if self.random() < 0.4 else self.choice(processors)
            second = self._partner(first)
            if second != first:
                self._share_out(first, second, cooled(hot, 0.2, done))
                if max(loads) < self.best_makespan:
                    self.best_makespan, self._best = max(loads), list(self._queues)
            yield

    def _partner(self, processor: int) -> int:
        general, queue = self.grid.scaled.general, self._queues[processor]
        if processor in general and queue and self.random() * len(self._queues) < general.start:
            return self.grid.group_of[self.choice(queue)]
        return self.choice(general)

    def _movable(self, source: int, destination: int) -> list[int]:
        queue = self._queues[source]
        if len(queue) > 4 * _JOBS_FROM_EACH:
            queue = list(dict.fromkeys(self.choice(queue) for _ in range(4 * _JOBS_FROM_EACH)))
        if destination not in self.grid.scaled.general:
            queue = [job for job in queue if self.grid.group_of[job] == destination]
        return sorted(queue, key=lambda job: self.random())[:_JOBS_FROM_EACH]

    def _share_out(self, first: int, second: int, temperature: float) -> None:
        leaving, coming = self._movable(first, second), self._movable(second, first)
        jobs = leaving + coming
        ways = self._ways[: 1 << len(jobs), : len(jobs)]  # a 1 moves that job across
        costs = np.zeros(len(ways))
        new_loads = []
        for processor, sign in (first, -1), (second, 1):
            changes = [sign * self._span(job, processor) for job in leaving]
            changes += [-sign * self._span(job, processor) for job in coming]
            loads = ways @ np.array(changes, np.float64) + self._loads[processor]
            new_loads.append(loads)
            overload = np.maximum(loads - (self.best_makespan - 1), 0)
            costs += self._weights[processor] * (overload + 0.2 * loads)
        fitting = np.maximum(new_loads[0], new_loads[1]) < self.best_makespan
        if fitting.any():
            costs[~fitting] = np.inf
        # Subtracting Gumbel noise samples each way with its Boltzmann probability.
        at = int(self.random() * (len(self._noise) - len(ways)))
        way = int((costs - temperature * self._noise[at : at + len(ways)]).argmin())
        moved = {job for bit, job in enumerate(jobs) if way >> bit & 1}
        for processor, arrivals, loads in zip((first, second), (coming, leaving), new_loads):
            staying = [job for job in self._queues[processor] if job not in moved]
            self._queues[processor] = staying + [job for job in arrivals if job in moved]
            self._loads[processor] = loads.item(way)
