"""One timed annealing search: the kernel's state, and how daring each round is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ils_tui.core.scaled import Queues
from ils_tui.optimum.search.timed_kernel.anneal import ADAPT_EVERY
from ils_tui.optimum.search.timed_kernel.data import (
    MAKESPAN,
    MOST_PIECES,
    SETUP,
    TARDINESS,
    TimedProblem,
    TimedState,
)
from ils_tui.optimum.tables import Array

TimedKernel = Callable[[TimedProblem, TimedState, int], None]

_DARING, _CAUTIOUS = 0.06, 0.0002
_LOAD_SHARES = {TARDINESS: 0.02, MAKESPAN: 0.5, SETUP: 0.0}
_ITERATIONS_TO_RECOVER = 3_000  # a job, from the full daring
_MENDING_DARING, _MENDING_CAUTION = 0.02, 0.002
# A scan pays on long queues, where a gap at random is seldom any good.
_LEAST_SCANS, _MOST_SCANS, _LONG_QUEUE = 0.2, 0.85, 150
_SPARE_SLOTS = 64


class TimedResult(NamedTuple):
    """In the kernel's own units."""

    measures: tuple[float, int, int]
    """The tardiness, the makespan and the total setup."""
    queues: Sequence[Array]


class TimedAnnealer:
    def __init__(self, problem: TimedProblem, speeds: Array, seed: int) -> None:
        self.problem = problem
        jobs, processors = problem.jobs, problem.processors
        # Each queue can grow by at least the mean length. Every round shares the room out anew.
        self._spare = min(jobs, jobs // processors + _SPARE_SLOTS)
        slots = jobs + processors * (1 + self._spare)
        arrays: dict[str, Any] = {"load_price": speeds / speeds.mean()}
        for size, kind, names in (
            (slots, np.int64, "node finish idle setups best_node"),
            (slots, np.float64, "tardiness late_weight"),
            (jobs, np.int64, "slot owner work release due moved"),
            (processors + 1, np.int64, "head last best_last end_moment target is_stale"),
            (processors, np.float64, "penalty"),
            (2, np.int64, "side_processor side_anchor piece_count"),
            (2 * MOST_PIECES, np.int64, "piece_first piece_last"),
            (2 * MOST_PIECES, np.float64, "least_so_far"),
        ):
            arrays |= {name: np.zeros(size, kind) for name in names.split()}
        views: dict[str, Any] = {name: memoryview(array) for name, array in arrays.items()}
        self.state = TimedState(**views, random=1 + Random(seed).getrandbits(62))
        self.state.scan_share = min(max(_LEAST_SCANS, jobs / processors / _LONG_QUEUE), _MOST_SCANS)
        self._cautious = 0.0
        self._heats: dict[int, float] = {}

    def start(self, kernel: TimedKernel, queues: Sequence[Any], goal: int = TARDINESS) -> None:
        state, nodes, head = self.state, np.asarray(self.state.node), 0
        self._heats[state.goal] = state.heat
        for k, queue in enumerate(queues):
            state.head[k], state.last[k] = head, head + len(queue)
            nodes[head], nodes[head + 1 : head + 1 + len(queue)] = self.problem.jobs + k, queue
            for sums in state.finish, state.idle, state.setups, state.tardiness, state.late_weight:
                sums[head] = 0
            head += 1 + len(queue) + self._spare
        state.head[len(queues)] = head
        np.asarray(state.penalty)[:] = np.asarray(state.load_price) * (goal != TARDINESS)
        state.goal, state.load_share, state.tardiness_price = goal, _LOAD_SHARES[goal], 1.0
        kernel(self.problem, state, 0)

    def heat_up(self, iterations: float, boost: float = 1) -> None:
        """For a round of about that length. Without time to recover, it stays near its start."""
        state = self.state
        recovery = min(1.0, iterations / self.problem.jobs / _ITERATIONS_TO_RECOVER)
        state.daring = _DARING * boost * recovery
        self._cautious = min(_CAUTIOUS, state.daring / 4)
        mean_work = float(np.asarray(state.work).mean())
        state.heat = self._heats.get(state.goal) or 1 + 0.02 * mean_work * recovery
        self.cool_within(iterations)

    def warm_up(self, iterations: float) -> None:
        """For a short round that mends a schedule, and keeps what is good in it."""
        self.heat_up(iterations)
        self.state.daring, self._cautious = _MENDING_DARING, _MENDING_CAUTION
        self.cool_within(iterations)

    def cool_within(self, iterations: float) -> None:
        steps = max(1.0, iterations / ADAPT_EVERY)
        self.state.cooling = min(1.0, self._cautious / self.state.daring) ** (1 / steps)

    @property
    def best_measures(self) -> tuple[float, int, int]:
        return self.state.best_tardiness, self.state.best_makespan, self.state.best_setup

    def best(self) -> TimedResult:
        state, nodes = self.state, np.array(self.state.best_node)
        processors = range(self.problem.processors)
        queues = [nodes[state.head[k] + 1 : state.best_last[k] + 1] for k in processors]
        return TimedResult(self.best_measures, queues)


def as_lists(result: TimedResult) -> Queues:
    return [queue.tolist() for queue in result.queues]
