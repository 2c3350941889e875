"""Queues as linked lists in flat arrays, for cheap removal and vectorised insertion.

Nodes are the jobs, then one head for each processor, then a common end. The arrays are plain
`array`s, quick to touch one entry at a time, and NumPy views of the same memory.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from ils_tui.core.instance import START
from ils_tui.optimum.grid import Floats, Grid

NEVER = 1e30
_CACHED_VALUES = 8_000_000


class Routes:
    def __init__(self, grid: Grid, queues: Sequence[Sequence[int]]) -> None:
        self._grid = grid
        self.job_count = jobs = grid.job_count
        self.processors = range(len(queues))
        self.end = size = jobs + len(queues)
        self.after, self.before = array("q", [size]) * size, array("q", [0]) * (size + 1)
        self.owner = array("q", [-1]) * jobs + array("q", self.processors)
        self.arc = array("d", [0.0]) * size
        """The setup between a node and the next; -inf for a removed job, to bar that place."""
        self.load = array("d", [0.0]) * len(queues)
        self._state: tuple[array[Any], ...] = (
            self.after,
            self.before,
            self.owner,
            self.arc,
            self.load,
        )
        self._after, self._owner = (np.frombuffer(a, np.int64) for a in (self.after, self.owner))
        self._arc, self.loads = np.frombuffer(self.arc), np.frombuffer(self.load)

        rows = max(8, _CACHED_VALUES // size)
        self.into: Callable[[int], Floats] = lru_cache(rows)(self._setups_into)
        self.out_of: Callable[[int], Floats] = lru_cache(rows)(self._setups_after)
        self.durations: Callable[[int], Floats] = lru_cache(_CACHED_VALUES // (len(queues) + 20))(
            self._durations
        )
        self.assign(queues)

    def assign(self, queues: Sequence[Sequence[int]]) -> None:
        grid = self._grid
        for processor, queue in enumerate(queues):
            node, previous = self.job_count + processor, START
            for job in queue:
                self.after[node], self.before[job], self.owner[job] = job, node, processor
                self.arc[node] = grid.setup(previous, job)
                node = previous = job
            self.after[node], self.arc[node] = self.end, 0
            self.load[processor] = grid.load(processor, queue)

    def queue(self, processor: int) -> list[int]:
        jobs, job = [], self.after[self.job_count + processor]
        while job != self.end:
            jobs.append(job)
            job = self.after[job]
        return jobs

    def queues(self) -> list[list[int]]:
        return [self.queue(processor) for processor in self.processors]

    def snapshot(self) -> list[bytes]:
        return [values.tobytes() for values in self._state]

    def restore(self, snapshot: list[bytes]) -> None:
        for values, saved in zip(self._state, snapshot):
            memoryview(values).cast("B")[:] = saved

    def remove(self, chain: list[int]) -> None:
        """Take out jobs that follow one another."""
        arc, owner = self.arc, self.owner
        processor = owner[chain[0]]
        previous, following = self.before[chain[0]], self.after[chain[-1]]
        freed = arc[previous]
        for job in chain:
            freed += arc[job] + self.durations(job).item(processor)
            arc[job], owner[job] = -inf, -1
        bridge = 0.0 if following == self.end else self.into(following).item(previous)
        self.after[previous], self.before[following], arc[previous] = following, previous, bridge
        self.load[processor] += bridge - freed

    def insertion_costs(self, chain: list[int]) -> Floats:
        """For each node, the load that the chain would add if it came next."""
        spans = self.durations(chain[0])
        for previous, job in pairwise(chain):
            spans = spans + self.durations(job) + self.into(job).item(previous)
        costs = self.out_of(chain[-1])[self._after]
        costs += self.into(chain[0])
        costs -= self._arc
        costs += spans[self._owner]
        return costs

    def by_node(self, by_processor: Floats) -> Floats:
        return by_processor[self._owner]

    def insert(self, chain: list[int], previous: int) -> None:
        after, arc = self.after, self.arc
        processor, following = self.owner[previous], after[previous]
        added = -arc[previous]
        for job in chain:
            setup = arc[previous] = self.into(job).item(previous)
            added += setup + self.durations(job).item(processor)
            after[previous], self.before[job], self.owner[job] = job, previous, processor
            previous = job
        setup = arc[previous] = self.out_of(previous).item(following)
        after[previous], self.before[following] = following, previous
        self.load[processor] += added + setup

    def _setups_into(self, job: int) -> Floats:
        column = self._grid.setups_into(job)
        return np.concatenate([column[:-1], np.full(len(self.processors), column[-1])])

    def _setups_after(self, job: int) -> Floats:
        return np.concatenate([self._grid.setups_after(job), np.zeros(len(self.processors) + 1)])

    def _durations(self, job: int) -> Floats:
        spans = np.full(len(self.processors), NEVER)
        allowed = self._grid.allowed(job)
        spans[allowed] = [self._grid.duration(job, processor) for processor in allowed]
        return spans
