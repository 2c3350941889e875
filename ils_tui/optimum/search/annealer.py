"""One annealing search: the kernel's state, and how hot each round runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ils_tui.core.scaled import Queues
from ils_tui.optimum.search.kernel.anneal import ADAPT_EVERY
from ils_tui.optimum.search.kernel.data import MOST_REMOVED, NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import RECORD
from ils_tui.optimum.tables import Array

Kernel = Callable[[Problem, State, int], None]

# Heat as a share of a typical setup. Tours have structure at every scale, so span more.
_HOT_AND_COLD, _TOUR_HOT_AND_COLD = (1.2, 0.35), (3.0, 0.15)
_WORK_AS_SETUP = 0.1
# Where order does not matter, fits must be exact: a share of a job, and of one point.
_PACKING_HOT, _PACKING_COLD = 0.002, 0.3
_ITERATIONS_TO_RECOVER = 100  # a job, from the full heat


class Result(NamedTuple):
    """In points. `after` holds each node's successor."""

    makespan: int
    total_setup: int
    after: Array

    @property
    def measures(self) -> tuple[int, int]:
        return self.makespan, self.total_setup


class Annealer:
    def __init__(self, problem: Problem, speeds: Array, seed: int) -> None:
        self.problem = problem
        nodes, processors = problem.jobs + problem.processors, problem.processors
        arrays: dict[str, Any] = {"journal": np.zeros(RECORD * nodes, np.int64)}
        for size, names in (
            (nodes, "after before owner setup span stamp best_after is_stale stale"),
            (processors, "length finger"),
            (MOST_REMOVED, "removed removed_from chain_from chain_to gaps pending changes"),
        ):
            arrays |= {name: np.zeros(size, np.int64) for name in names.split()}
        # Time on a fast processor is worth more.
        arrays |= {"weight": speeds / speeds.mean(), "penalty": np.zeros(processors)}
        views: dict[str, Any] = {name: memoryview(array) for name, array in arrays.items()}
        self.state = State(**views, random=1 + Random(seed).getrandbits(62))
        self._cold = 0.0

    def start(self, kernel: Kernel, after: Array, is_tidying: bool = False) -> None:
        state = self.state
        np.asarray(state.after)[:] = after
        state.penalty[:] = state.weight
        state.is_tidying, state.enough = int(is_tidying), NONE
        state.least_weight = 0.0 if is_tidying else min(state.weight)
        state.heat, state.cooling = 0.0, 1.0
        kernel(self.problem, state, 0)

    def heat_up(self, iterations: float, boost: float = 1) -> None:
        """For a round of about that length. Without time to recover, it stays near its start."""
        problem, state = self.problem, self.state
        setup = state.total_setup / problem.jobs
        work = float(np.asarray(state.span)[: problem.jobs].mean())
        hot, cold = _PACKING_HOT * (setup + work), _PACKING_COLD
        if any(problem.longest_scan) or state.is_tidying:
            typical = setup + _WORK_AS_SETUP * work * (not state.is_tidying)
            is_touring = problem.is_symmetric or problem.processors == 1
            shares = _TOUR_HOT_AND_COLD if is_touring else _HOT_AND_COLD
            hot, cold = (share * typical for share in shares)
        hot *= boost * min(1.0, iterations / problem.jobs / _ITERATIONS_TO_RECOVER) ** 1.5
        state.heat = max(hot, _PACKING_COLD)
        self._cold = max(min(cold, state.heat / 4), state.heat / 1000)
        self.cool_within(iterations)

    def cool_within(self, iterations: float) -> None:
        steps = max(1.0, iterations / ADAPT_EVERY)
        self.state.cooling = min(1.0, self._cold / self.state.heat) ** (1 / steps)

    @property
    def best_measures(self) -> tuple[int, int]:
        return self.state.best_makespan, self.state.best_setup

    def best(self) -> Result:
        return Result(*self.best_measures, np.array(self.state.best_after))


def successors(queues: Sequence[Sequence[int]], jobs: int) -> Array:
    after = np.empty(jobs + len(queues), np.int64)
    for head, queue in enumerate(queues, jobs):
        ring = np.array([head, *queue])
        after[ring] = np.roll(ring, -1)
    return after


def queues_of(after: Array, jobs: int) -> Queues:
    following, queues = after.tolist(), []
    for head in range(jobs, len(after)):
        queue, job = [], following[head]
        while job != head:
            queue.append(job)
            job = following[job]
        queues.append(queue)
    return queues
