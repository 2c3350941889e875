"""The local search engine: an annealer on each free core, in rounds of growing length."""

from __future__ import annotations

import threading
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from math import floor, inf
from time import monotonic

import numpy as np

from ils_tui.optimum.children import Link
from ils_tui.optimum.messages import Found, Searching, Task
from ils_tui.optimum.search.annealer import Annealer, Result, queues_of, successors
from ils_tui.optimum.search.arrays import problem_of, search_grid
from ils_tui.optimum.search.kernels import Kernels
from ils_tui.optimum.search.packing import packed_schedules
from ils_tui.optimum.tables import Array

MOST_THREADS = 64

_FIRST_ROUND, _GROWTH = 2_000, 6
_LONGEST_ROUND, _LONGEST_LONE_ROUND = 400, 1  # iterations for each pair of jobs
_BOOSTS = (1, 4, 16, 64)  # of the heat, in turn, while the longest rounds find nothing
_LONGEST_TIDYING = 2_000  # iterations a job
_CHUNK_SECONDS = 0.01
_TIDYING_SHARE = 0.03
_TIDYING_SECONDS = 0.3  # once the makespan is proved


class Team:
    def __init__(self, link: Link, task: Task) -> None:
        self._link = link
        self._task = task
        self._jobs = len(task.scaled.times)
        self._report_every = max(0.03, self._jobs * 1e-5)
        self._lock = threading.Lock()
        self._shared: object = None
        queues = self._packed()
        self._grid = search_grid(task.scaled, task.upper)
        self._problem = problem_of(self._grid)
        fastest = max(task.scaled.speeds)
        self._speeds = np.array([max(float(speed / fastest), 1e-3) for speed in task.scaled.speeds])
        self._kernels = Kernels(link.send)
        self._judge = Annealer(self._problem, self._speeds, seed=0)
        self._best = self._reported = self._measured(successors(queues, self._jobs))

    def _packed(self) -> list[list[int]]:
        """The better of the task's schedule and a packing. A matrix gives that nothing to go by."""
        task, scaled = self._task, self._task.scaled
        best = Found(task.queues, task.upper, scaled.total_setup(task.queues))
        if not any(scaled.tables[number].matrix for number in scaled.tables_in_use):
            for queues in packed_schedules(scaled, task.lower, task.upper, task.deadline):
                found = Found(queues, scaled.makespan(queues), scaled.total_setup(queues))
                if found[1:] < best[1:]:
                    self._link.send(best := found)
        return best.queues

    def _measured(self, after: Array) -> Result:
        self._judge.start(self._kernels.current, after)
        return self._judge.best()

    def run(self) -> None:
        searches: list[Future[None]] = []
        pool = ThreadPoolExecutor(MOST_THREADS)
        if monotonic() < self._task.deadline:
            self._link.send(Searching())
        while not (searches and all(search.done() for search in searches)):
            standing = self._link.latest
            cores = standing.search_cores if standing else self._task.cores
            # Uncompiled, threads would only take turns.
            while len(searches) < (cores if self._kernels.is_compiled else 1):
                seed = self._task.seed * MOST_THREADS + len(searches)
                searches.append(pool.submit(self._search, seed))
            for search in wait(searches, self._report_every, FIRST_EXCEPTION).done:
                search.result()
            self._report()
            self._kernels.refresh()
            if standing and standing.queues and standing.queues is not self._shared:
                self._shared = standing.queues
                if self._grid.points(standing.upper) < self._best.makespan:
                    self._offer(self._measured(successors(standing.queues, self._jobs)))
        self._report()

    def _report(self) -> None:
        if (best := self._best) is not self._reported:
            self._reported, time = best, self._grid.time
            queues = queues_of(best.after, self._jobs)
            self._link.send(Found(queues, time(best.makespan), time(best.total_setup)))

    def _offer(self, result: Result) -> None:
        with self._lock:
            if result[:2] < self._best[:2]:
                self._best = result

    def _lower(self) -> int:
        return floor(self._grid.points((self._link.latest or self._task).lower))

    def _is_proved(self) -> bool:
        standing = self._link.latest or self._task
        return self._best.makespan <= self._lower() or standing.lower == standing.upper

    def _search(self, seed: int) -> None:
        task, annealer = self._task, Annealer(self._problem, self._speeds, seed)
        tidying_share = _TIDYING_SHARE * task.tidies
        seconds, iterations = (
            task.deadline - monotonic(),
            inf if task.iterations is None else task.iterations,
        )
        until = task.deadline - (tidying_share * seconds if task.iterations is None else 0)
        left, length, rate = iterations * (1 - tidying_share), float(_FIRST_ROUND), inf
        per_pair = _LONGEST_ROUND if len(self._speeds) > 1 else _LONGEST_LONE_ROUND
        longest, stalled = max(_FIRST_ROUND, per_pair * self._jobs**2), 0
        while left >= 1 and monotonic() < until and not self._is_proved():
            began, before = monotonic(), self._best.makespan
            # Short rounds give an early answer. The last one takes all that is left.
            available = left if task.iterations is not None else rate * (until - began)
            length = max(1, int(available if available < 2 * length else length))
            self._round(annealer, length, until, False, _BOOSTS[stalled % len(_BOOSTS)])
            stalled = stalled + 1 if length >= longest and self._best.makespan == before else 0
            left, rate = left - length, length / (monotonic() - began)
            # On a small instance, restarts pay more than longer rounds.
            length = min(_GROWTH * length, longest)
        if task.tidies and task.iterations is not None:
            self._round(annealer, int(iterations * tidying_share), task.deadline, is_tidying=True)
        elif task.tidies:
            moment = _TIDYING_SECONDS + self._report_every if self._is_proved() else inf
            self._round(
                annealer,
                _LONGEST_TIDYING * self._jobs,
                min(monotonic() + moment, task.deadline),
                True,
            )

    def _round(
        self, annealer: Annealer, length: int, until: float, is_tidying: bool, boost: float = 1
    ) -> None:
        """From the best schedule so far. The clock may hurry it, unless it must repeat exactly."""
        state, kernels = annealer.state, self._kernels
        annealer.start(kernels.current, self._best.after, is_tidying)
        annealer.heat_up(length, boost)
        end, chunk, next_offer = state.iteration + length, 16, 0.0
        while (left := end - state.iteration) > 0 and (began := monotonic()) < until:
            if not is_tidying:
                state.enough = self._lower()
                if state.best_makespan <= state.enough or self._is_proved():
                    break
            kernels.current(self._problem, state, min(chunk, left))
            now = monotonic()
            rate = chunk / max(now - began, 1e-6)
            chunk = max(1, min(4 * chunk, int(rate * _CHUNK_SECONDS)))
            if self._task.iterations is None:
                annealer.cool_within(min(left, rate * (until - now)))
            if now > next_offer and (state.best_makespan, state.best_setup) < self._best[:2]:
                self._offer(annealer.best())
                next_offer = now + self._report_every / 2
        self._offer(annealer.best())
