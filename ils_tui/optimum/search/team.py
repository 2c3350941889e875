"""What the local searches share: a thread on each free core, and the best that any has found."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from time import monotonic
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ils_tui.optimum.children import Link
from ils_tui.optimum.messages import Found, Searching, Standing, Task
from ils_tui.optimum.search.kernels import Kernels

MOST_THREADS = 64

_CHUNK_SECONDS = 0.01


class Measured(Protocol):
    @property
    def measures(self) -> tuple[Any, ...]:
        """The less, the better."""


Result = TypeVar("Result", bound=Measured)
Best = TypeVar("Best", bound=Measured, covariant=True)


class Search(Protocol[Best]):
    """An annealer."""

    problem: Any
    state: Any

    @property
    def best_measures(self) -> tuple[Any, ...]: ...

    def best(self) -> Best: ...

    def cool_within(self, iterations: float) -> None: ...


class Team(ABC, Generic[Result]):
    """A subclass sets `_best` and `_reported` to the schedule that it starts from."""

    _best: Result
    _reported: Result

    def __init__(self, link: Link, task: Task, kernel: str) -> None:
        self._link = link
        self._task = task
        self._jobs = len(task.scaled.times)
        self._report_every = max(0.03, self._jobs * 1e-5)
        self._lock = threading.Lock()
        self._chunk = 16
        self._kernels = Kernels(kernel, link.send)
        fastest = max(task.scaled.speeds)
        self._speeds = np.array([max(float(speed / fastest), 1e-3) for speed in task.scaled.speeds])

    @abstractmethod
    def _search(self, seed: int) -> None:
        """One thread's work."""

    @abstractmethod
    def _found(self, result: Result) -> Found: ...

    @abstractmethod
    def _take_over(self, standing: Standing) -> None:
        """Offers the schedule, which another engine may have found, if it could be better."""

    def run(self) -> None:
        searches: list[Future[None]] = []
        pool, shared = ThreadPoolExecutor(MOST_THREADS), None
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
            if standing and standing.queues and standing.queues is not shared:
                shared = standing.queues
                self._take_over(standing)
        self._report()

    def _report(self) -> None:
        if (best := self._best) is not self._reported:
            self._reported = best
            self._link.send(self._found(best))

    def _offer(self, result: Result) -> None:
        with self._lock:
            if result.measures < self._best.measures:
                self._best = result

    def _anneal(
        self, search: Search[Result], length: int, until: float, is_done: Callable[[], bool]
    ) -> Result:
        """One round. The clock may hurry it, unless it must repeat exactly."""
        state, next_offer = search.state, 0.0
        end, chunk = state.iteration + length, self._chunk
        while (left := end - state.iteration) > 0 and (began := monotonic()) < until:
            if is_done():
                break
            self._kernels.current(search.problem, state, chunk := min(chunk, left))
            now = monotonic()
            rate = chunk / max(now - began, 1e-6)
            self._chunk = chunk = max(1, min(16 * chunk, int(rate * _CHUNK_SECONDS)))
            if self._task.iterations is None:
                search.cool_within(min(end - state.iteration, rate * (until - now)))
            if now > next_offer and search.best_measures < self._best.measures:
                self._offer(search.best())
                next_offer = now + self._report_every / 2
        self._offer(result := search.best())
        return result
