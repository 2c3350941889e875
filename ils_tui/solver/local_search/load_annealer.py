"""One annealing run of the load kernel: its state, and the cooling schedule of each round."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ils_tui.model.integer_instance import Queues
from ils_tui.solver.local_search.arrays import float_view, initial_rng_state, int_view
from ils_tui.solver.local_search.load_kernel.anneal import COOLING_INTERVAL
from ils_tui.solver.local_search.load_kernel.data import (
    MAX_REMOVED,
    NONE,
    RESTART,
    KernelProblem,
    LoadState,
)
from ils_tui.solver.local_search.load_kernel.journal import ENTRY_SIZE
from ils_tui.solver.setup_matrix import Array

LoadKernel = Callable[[KernelProblem, LoadState, int], None]

# The first and the last temperature of a round, as shares of a typical setup. Tours have structure
# at every scale, so they span more.
_TEMPERATURES = (1.2, 0.35)
_TOUR_TEMPERATURES = (3.0, 0.15)
_WORK_AS_SETUP = 0.1
"""The share of a job's work that counts towards a typical setup."""

# Where order does not matter, fits must be exact, so a round is much colder.
_PACKING_FIRST_TEMPERATURE = 0.002  # as a share of a job
_PACKING_LAST_TEMPERATURE = 0.3  # in points

# The first temperature of a round is between these multiples of its last.
_MIN_COOLING = 4
_MAX_COOLING = 1000

_ITERATIONS_TO_RECOVER = 100
"""The iterations that each job needs to recover from the full temperature."""


class LoadResult(NamedTuple):
    """A schedule, as each node's successor, with its measures in points."""

    makespan: int
    total_setup: int
    successor: Array

    @property
    def measures(self) -> tuple[int, int]:
        return self.makespan, self.total_setup


class LoadAnnealer:
    """The load kernel's state for one thread. A round is `start`, `heat_up`, and kernel calls."""

    def __init__(self, problem: KernelProblem, speeds: Array, seed: int) -> None:
        self.problem = problem
        self.state = _empty_state(problem, speeds, seed)
        self._last_temperature = 0.0

    def start(
        self, kernel: LoadKernel, successor: Array, is_minimising_setup: bool = False
    ) -> None:
        """Make this schedule the current and the best one."""
        state = self.state
        np.asarray(state.successor)[:] = successor
        state.penalty[:] = state.load_weight
        state.is_minimising_setup = int(is_minimising_setup)
        state.stop_at_makespan = NONE
        state.min_load_weight = 0.0 if is_minimising_setup else min(state.load_weight)
        state.temperature = 0.0
        state.cooling_rate = 1.0
        kernel(self.problem, state, RESTART)

    def heat_up(self, iterations: float, boost: float = 1) -> None:
        """Set the temperature and the cooling for a round of about this length.

        A round that is too short to recover from the full temperature starts cooler.
        """
        first, last = self._temperature_range()
        recovery = min(1.0, iterations / self.problem.job_count / _ITERATIONS_TO_RECOVER)
        first *= boost * recovery**1.5
        first = max(first, _PACKING_LAST_TEMPERATURE)

        self.state.temperature = first
        self._last_temperature = max(min(last, first / _MIN_COOLING), first / _MAX_COOLING)
        self.cool_within(iterations)

    def _temperature_range(self) -> tuple[float, float]:
        """Return the first and the last temperature that suit the current schedule."""
        problem = self.problem
        state = self.state
        mean_setup = state.total_setup / problem.job_count
        mean_work = float(np.asarray(state.duration).mean())

        if state.is_minimising_setup:
            typical_setup = mean_setup
        elif any(problem.max_scan_length):
            typical_setup = mean_setup + _WORK_AS_SETUP * mean_work
        else:
            return _PACKING_FIRST_TEMPERATURE * (mean_setup + mean_work), _PACKING_LAST_TEMPERATURE

        is_tour = problem.is_symmetric or problem.processor_count == 1
        first, last = _TOUR_TEMPERATURES if is_tour else _TEMPERATURES
        return first * typical_setup, last * typical_setup

    def cool_within(self, iterations: float) -> None:
        """Set the cooling so that the round reaches its last temperature in so many iterations."""
        steps = max(1.0, iterations / COOLING_INTERVAL)
        ratio = min(1.0, self._last_temperature / self.state.temperature)
        self.state.cooling_rate = ratio ** (1 / steps)

    @property
    def best_measures(self) -> tuple[int, int]:
        return self.state.best_makespan, self.state.best_setup

    def best(self) -> LoadResult:
        state = self.state
        return LoadResult(state.best_makespan, state.best_setup, np.array(state.best_successor))


def _empty_state(problem: KernelProblem, speeds: Array, seed: int) -> LoadState:
    processors = problem.processor_count
    nodes = problem.job_count + processors
    load_weight = float_view(processors)
    np.asarray(load_weight)[:] = speeds / speeds.mean()  # time on a fast processor is worth more
    return LoadState(
        successor=int_view(nodes),
        predecessor=int_view(nodes),
        processor_of=int_view(nodes),
        setup=int_view(nodes),
        duration=int_view(problem.job_count),
        load=int_view(processors),
        queue_length=int_view(processors),
        load_weight=load_weight,
        penalty=float_view(processors),
        cursor=int_view(processors),
        journal=int_view(ENTRY_SIZE * nodes),
        journaled_in=int_view(nodes),
        best_successor=int_view(nodes),
        is_dirty=int_view(nodes),
        dirty_nodes=int_view(nodes),
        removed=int_view(MAX_REMOVED),
        removed_from=int_view(MAX_REMOVED),
        chain_start=int_view(MAX_REMOVED),
        chain_stop=int_view(MAX_REMOVED),
        gaps=int_view(MAX_REMOVED),
        pending=int_view(MAX_REMOVED),
        load_change_here=int_view(MAX_REMOVED),
        load_change_there=int_view(MAX_REMOVED),
        rng_state=initial_rng_state(seed),
    )


def successors_of(queues: Sequence[Sequence[int]], job_count: int) -> Array:
    """Return each node's successor, with every queue as a circular list through its head."""
    successor = np.empty(job_count + len(queues), np.int64)
    for head, queue in enumerate(queues, job_count):
        nodes = np.array([head, *queue])
        successor[nodes] = np.roll(nodes, -1)
    return successor


def queues_of(successor: Array, job_count: int) -> Queues:
    """Do the reverse of `successors_of`."""
    following = successor.tolist()
    queues = []
    for head in range(job_count, len(successor)):
        queue = []
        job = following[head]
        while job != head:
            queue.append(job)
            job = following[job]
        queues.append(queue)
    return queues
