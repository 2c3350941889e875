"""Resequencing, for instances without general-purpose processors.

No job can change processor there, so each queue is a travelling-salesman path. The move swaps
two adjacent stretches of any length: the one 3-opt move that reverses nothing, which matters
because setups are not symmetric. An iteration shuffles a few stretches and descends again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from heapq import nsmallest
from itertools import pairwise
from math import log
from random import Random

from ils_tui.core.instance import START
from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.improver import Improver, cooled

LONGEST_QUEUE = 1200
_NEIGHBOURS = 8


class Sequencing(Improver):
    def __init__(self, grid: Grid, random: Random) -> None:
        super().__init__(grid, random)
        self._tours: dict[int, _Tour] = {}
        self._queues: Queues = []

    def best_queues(self) -> Queues:
        return list(self._queues)

    def improve(self, queues: Queues, progress: Iterator[float]) -> Iterator[None]:
        grid = self.grid
        self._queues = list(queues)
        loads: list[float] = [grid.load(k, queue) for k, queue in enumerate(queues)]
        self.best_makespan = max(loads)
        started: set[int] = set()
        for done in progress:
            last = loads.index(self.best_makespan)
            if last not in self._tours:
                self._tours[last] = _Tour(grid, last)
            tour = self._tours[last]
            if last not in started:
                started.add(last)
                tour.begin(self._queues[last])
            tour.iterate(self.random, cooled(0.5, 0.05, done))
            if tour.load < loads[last]:
                loads[last], self._queues[last] = tour.load, tour.queue()
                self.best_makespan = max(loads)
            yield


class _Tour:
    """A queue closed into a cycle through node 0, `start`, to which the way back is free."""

    def __init__(self, grid: Grid, processor: int) -> None:
        self._jobs = jobs = grid.scaled.lists[processor]
        self._work = sum(grid.duration(job, processor) for job in jobs)
        self._setup: list[list[float]] = [
            [0, *grid.setups_after(before)[jobs.start : jobs.stop].tolist()]
            for before in (START, *jobs)
        ]
        nodes = range(len(jobs) + 1)
        # Ties go to the next numbers up, so that equal jobs do not all share the same few.
        self._near = [
            nsmallest(_NEIGHBOURS, [*nodes[node + 1 :], *nodes[:node]], key=row.__getitem__)
            for node, row in enumerate(self._setup)
        ]
        self._order: list[int] = []
        self._position = list(nodes)
        self.load = 0.0

    def begin(self, queue: list[int]) -> None:
        order = self._order = [0, *(job - self._jobs.start + 1 for job in queue)]
        self._place(0, order)
        self.load = self._work + sum(self._setup[a][b] for a, b in pairwise(order))
        self.load -= self._descend(list(order))

    def queue(self) -> list[int]:
        return [node - 1 + self._jobs.start for node in self._order[1:]]

    def iterate(self, random: Callable[[], float], heat: float) -> None:
        order, size = self._order, len(self._order)
        if size < 4:
            return
        saved = order[:], self._position[:]
        added, touched = self._kick(random)
        change = added - self._descend(touched)
        if change <= -heat * (self.load - self._work) / size * log(1 - random()):
            self.load += change
        else:
            self._order, self._position = saved

    def _kick(self, random: Callable[[], float]) -> tuple[float, list[int]]:
        """Three stretches B, C, D become D, C, B, which no single move undoes."""
        order, setup, size = self._order, self._setup, len(self._order)
        node, cuts = int(random() * size), set[int]()
        while len(cuts) < 4:
            cuts.add(self._position[node] or size)
            near = self._near[node]
            node = near[int(random() * len(near))] if random() < 0.8 else int(random() * size)
        i, j, k, m = sorted(cuts)
        ends = [order[cut - 1] for cut in (i, j, k, m)]
        starts = [order[cut % size] for cut in (i, j, k, m)]
        added = sum(setup[a][b] for a, b in zip(ends, starts[2:] + starts[:2]))
        added -= sum(setup[a][b] for a, b in zip(ends, starts))
        self._place(i, order[k:m] + order[j:k] + order[i:j])
        return added, ends

    def _descend(self, pending: list[int]) -> float:
        gained = 0.0
        while pending:
            if move := self._improving_move(pending.pop()):
                gain, ends = move
                i, j, k = sorted(self._position[node] + 1 for node in ends)
                self._place(i, self._order[j:k] + self._order[i:j])
                gained += gain
                pending += ends
        return gained

    def _improving_move(self, a: int) -> tuple[float, list[int]] | None:
        """Nodes a, b, c in cyclic order, each to be followed by the next one's successor."""
        order, position, setup, near = self._order, self._position, self._setup, self._near
        size, here = len(order), position[a]
        after_a = order[(here + 1) % size]
        for after_b in near[a]:
            first_gain = setup[a][after_a] - setup[a][after_b]
            if first_gain <= 0:
                break
            b, reach = order[position[after_b] - 1], (position[after_b] - here) % size
            for after_c in near[b]:
                second_gain = first_gain + setup[b][after_b] - setup[b][after_c]
                if second_gain <= 0:
                    break
                if after_c == a or (position[after_c] - here) % size > reach:
                    c = order[position[after_c] - 1]
                    if (gain := second_gain + setup[c][after_c] - setup[c][after_a]) > 0:
                        return gain, [a, b, c]
        return None

    def _place(self, start: int, nodes: list[int]) -> None:
        self._order[start : start + len(nodes)] = nodes
        position = self._position
        for at, node in enumerate(nodes, start):
            position[node] = at
