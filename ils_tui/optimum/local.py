"""The local search engine: rounds of growing length, mostly from the best schedule so far."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from math import floor, inf
from random import Random
from time import monotonic

from ils_tui.optimum.annealing import Annealing
from ils_tui.optimum.balancing import Balancing
from ils_tui.optimum.batching import batched_schedules
from ils_tui.optimum.children import Link
from ils_tui.optimum.engines import Found, Task
from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.improver import Improver
from ils_tui.optimum.sequencing import LONGEST_QUEUE, Sequencing

_FIRST_ROUND = 2_000
_ROUND_PER_JOB = 200
_MOST_JOBS_RESTARTED = 300


class LocalSearch:
    def __init__(self, link: Link, task: Task, seed: int) -> None:
        self._link = link
        self._task = task
        self._random = Random(seed)
        self._grid = grid = Grid(task.scaled, task.upper)
        self._lower = floor(grid.points(task.lower))
        self._best, self._best_makespan = task.queues, float(grid.makespan(task.queues))
        self._iterations_left = inf if task.iterations is None else task.iterations
        self._report_every = max(0.04, grid.job_count * 1e-5)

    def run(self) -> None:
        grid = self._grid
        if grid.scaled.tables[0].matrix is None:
            for queues in batched_schedules(grid, self._lower, int(self._best_makespan)):
                self._keep(queues, grid.makespan(queues))
        length = _FIRST_ROUND
        for number in count():
            if not self._iterations_left or monotonic() >= self._task.deadline:
                return
            if self._link.latest is not None:
                shared = list(map(list, self._link.latest))
                if (makespan := grid.makespan(shared)) < self._best_makespan:
                    self._best, self._best_makespan = shared, makespan
            # On a small instance the best schedule can be a trap, so every other round forgets it.
            afresh = number > 2 and number % 2 and grid.job_count <= _MOST_JOBS_RESTARTED
            start = self._task.queues if afresh else self._best
            self._round(self._improver(number), start, int(min(length, self._iterations_left)))
            # Short rounds give an early answer. Long ones are capped, as restarts then pay more.
            length = min(3 * length, max(_ROUND_PER_JOB * grid.job_count, number * _FIRST_ROUND))

    def _improver(self, round_number: int) -> Improver:
        if self._specialist is not None and round_number % 4 != 3:
            return self._specialist
        return self._annealing

    @cached_property
    def _annealing(self) -> Improver:
        return Annealing(self._grid, self._best, self._random)

    @cached_property
    def _specialist(self) -> Improver | None:
        scaled = self._grid.scaled
        if scaled.general:
            return None if scaled.order_matters else Balancing(self._grid, self._random)
        longest = max(map(len, self._best))
        return Sequencing(self._grid, self._random) if longest <= LONGEST_QUEUE else None

    def _round(self, improver: Improver, start: Queues, length: int) -> None:
        self._iterations_left -= length
        next_report = 0.0
        for _ in improver.improve(start, self._progress(length)):
            if improver.best_makespan < self._best_makespan and monotonic() > next_report:
                self._keep(improver.best_queues(), improver.best_makespan)
                next_report = monotonic() + self._report_every
        self._keep(improver.best_queues(), improver.best_makespan)

    def _progress(self, length: int) -> Iterator[float]:
        """The share of the round that is done. The deadline hurries the cooling, unless the
        search must repeat exactly; then it only cuts the round short."""
        began = monotonic()
        seconds = max(self._task.deadline - began, 1e-6)
        for iteration in range(length):
            if (spent := (monotonic() - began) / seconds) >= 1:
                return
            hurry = spent if self._task.iterations is None else 0
            yield max(iteration / length, hurry)

    def _keep(self, queues: Queues, makespan: float) -> None:
        if makespan < self._best_makespan:
            self._best, self._best_makespan = queues, makespan
            self._link.send(Found(queues, self._grid.time(int(makespan))))
