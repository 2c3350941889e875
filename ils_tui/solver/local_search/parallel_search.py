"""What both local searches share: a thread on each free core, and the best that any has found."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from time import monotonic, process_time
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ils_tui.solver.local_search.kernel_provider import KernelProvider
from ils_tui.solver.messages import EngineTask, FoundSchedule, IncumbentUpdate, SearchEffort
from ils_tui.util.worker_pool import ParentLink

MAX_THREADS = 64

# The first round is short, to give an early answer, and each next one is so many times longer.
FIRST_ROUND = 2_000
ROUND_GROWTH = 6

SETUP_SECONDS = 0.3
"""The time for minimising the total setup, once the other measures are proved."""

# A round calls the kernel for a chunk of iterations at a time, and looks at the clock in between.
_CHUNK_SECONDS = 0.01
_FIRST_CHUNK = 16
_MAX_CHUNK_GROWTH = 16

# The time between two reports. A long schedule takes long to send and to check.
_MIN_REPORT_SECONDS = 0.03
_REPORT_SECONDS_PER_JOB = 1e-5

_MIN_RELATIVE_SPEED = 1e-3


class HasMeasures(Protocol):
    """A schedule in a kernel's own form."""

    @property
    def measures(self) -> tuple[Any, ...]:
        """The measures, most important first. Less is better."""


ResultT = TypeVar("ResultT", bound=HasMeasures)
ResultT_co = TypeVar("ResultT_co", bound=HasMeasures, covariant=True)


class Annealer(Protocol[ResultT_co]):
    """A `LoadAnnealer` or a `TimedAnnealer`, as far as running a round needs it."""

    problem: Any
    state: Any

    @property
    def best_measures(self) -> tuple[Any, ...]: ...

    def best(self) -> ResultT_co: ...

    def cool_within(self, iterations: float) -> None: ...


class ParallelSearch(ABC, Generic[ResultT]):
    """A local search whose threads share their best schedule, and report it to `solve`.

    A subclass ends its `__init__` by calling `_start_from`.
    """

    def __init__(self, link: ParentLink, task: EngineTask, kernel: str) -> None:
        self._link = link
        self._task = task
        self._job_count = len(task.scaled.times)
        self._report_interval = max(_MIN_REPORT_SECONDS, self._job_count * _REPORT_SECONDS_PER_JOB)
        self._lock = threading.Lock()
        self._chunk = _FIRST_CHUNK
        self._kernels = KernelProvider(kernel, link.send)

        fastest = max(task.scaled.speeds)
        relative_speeds = [float(speed / fastest) for speed in task.scaled.speeds]
        self._speeds = np.maximum(relative_speeds, _MIN_RELATIVE_SPEED)

    @abstractmethod
    def _search(self, seed: int) -> None:
        """Do one thread's work."""

    @abstractmethod
    def _to_message(self, result: ResultT) -> FoundSchedule:
        """Return the message that reports the result to `solve`."""

    @abstractmethod
    def _adopt(self, update: IncumbentUpdate) -> None:
        """Offer the best schedule of all engines to the threads, if it could beat their own."""

    def run(self) -> None:
        """Start the threads, and exchange schedules with `solve` until all of them have ended."""
        pool = ThreadPoolExecutor(MAX_THREADS)
        threads: list[Future[None]] = []
        last_adopted = None
        cpu_reported = process_time()
        while not threads or not all(thread.done() for thread in threads):
            update = self._link.latest
            while len(threads) < self._thread_count(update):
                seed = self._task.seed * MAX_THREADS + len(threads)
                threads.append(pool.submit(self._search, seed))
            for thread in wait(threads, self._report_interval, FIRST_EXCEPTION).done:
                thread.result()  # raises what the thread raised

            self._report()
            cpu_used = process_time()
            self._link.send(SearchEffort(cpu_used - cpu_reported))
            cpu_reported = cpu_used
            self._kernels.refresh()
            if update and update.queues and update.queues is not last_adopted:
                last_adopted = update.queues
                self._adopt(update)
        self._report()

    def _thread_count(self, update: IncumbentUpdate | None) -> int:
        if not self._kernels.is_compiled:  # threads would only take turns
            return 1
        return update.search_cores if update else self._task.cores

    def _start_from(self, result: ResultT) -> None:
        self._best = result
        self._reported = result

    def _bounds(self) -> IncumbentUpdate | EngineTask:
        """Return what holds the latest `lower` and `upper` bounds on the first measure."""
        return self._link.latest or self._task

    def _report(self) -> None:
        best = self._best
        if best is not self._reported:
            self._reported = best
            self._link.send(self._to_message(best))

    def _offer(self, result: ResultT) -> None:
        """Make the result the shared best, if it is better."""
        with self._lock:
            if result.measures < self._best.measures:
                self._best = result

    def _anneal(
        self, annealer: Annealer[ResultT], length: int, deadline: float, is_done: Callable[[], bool]
    ) -> ResultT:
        """Run a round of `length` iterations, and return its best schedule.

        If the deadline comes first, the round cools faster, unless it must repeat exactly.
        """
        state = annealer.state
        last_iteration = state.iteration + length
        chunk = self._chunk
        next_offer_time = 0.0
        while state.iteration < last_iteration:
            start_time = monotonic()
            if start_time >= deadline or is_done():
                break
            chunk = min(chunk, last_iteration - state.iteration)
            self._kernels.current(annealer.problem, state, chunk)

            now = monotonic()
            per_second = chunk / max(now - start_time, 1e-6)
            chunk = max(1, min(_MAX_CHUNK_GROWTH * chunk, int(per_second * _CHUNK_SECONDS)))
            self._chunk = chunk
            if self._task.iterations is None:
                iterations_left = last_iteration - state.iteration
                annealer.cool_within(min(iterations_left, per_second * (deadline - now)))

            if now > next_offer_time and annealer.best_measures < self._best.measures:
                self._offer(annealer.best())
                next_offer_time = now + self._report_interval / 2

        result = annealer.best()
        self._offer(result)
        return result
