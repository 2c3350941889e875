"""One annealing run of the resource kernel: its state, and the cooling schedule of each round."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from statistics import median
from typing import NamedTuple

import numpy as np

from ils_tui.model.integer_instance import Queues
from ils_tui.solver.local_search.arrays import float_view, initial_rng_state, int_view
from ils_tui.solver.local_search.load_kernel.data import NONE, RESTART
from ils_tui.solver.local_search.resource_kernel.anneal import COOLING_INTERVAL
from ils_tui.solver.local_search.resource_kernel.data import (
    MAX_WINDOW,
    MOVES,
    ResourceProblem,
    ResourceState,
)
from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    TARDINESS,
    TOTAL_SETUP,
)

ResourceKernel = Callable[[ResourceProblem, ResourceState, int], None]

# The rate of uphill moves at the start and at the end of a round.
_FIRST_UPHILL_RATE = 0.04
_LAST_UPHILL_RATE = 0.002
_MIN_COOLING = 4  # the first rate is at least so many times the last

_ITERATIONS_TO_RECOVER = 300
"""The iterations that each job needs to recover from the full rate."""
_FIRST_TEMPERATURE = 0.2  # as a share of a job's duration

# Dispatching pays most where whole runs move, and where the queues wait for a crew.
_DISPATCH_SHARE = 0.9
_PLAIN_DISPATCH_SHARE = 0.2

# The price of a move from the plan, as a share of a job's duration.
_LEAST_MOVE_PRICE = 0.01
_GOAL_MOVE_PRICE = 0.2
_TIGHT_SHARE = 0.25
"""A limit on the moves is tight if it is below this share of the jobs."""

_LEAST_HEAT = 3.0
"""Without it, moves that only change the small prices would use up the rate of uphill moves."""


class _Guidance(NamedTuple):
    """The small prices that lead the search across the plateaus of a goal."""

    end_price: float
    duration_price: float
    setup_price: float
    tardiness_price: float = 0.0
    has_urgency: bool = False


_FOR_LATENESS = _Guidance(0.002, 0.02, 0.6, tardiness_price=0.02, has_urgency=True)
_GUIDANCE = {
    LATE_JOBS: _FOR_LATENESS,
    TARDINESS: _FOR_LATENESS,
    MAX_TARDINESS: _FOR_LATENESS,
    COMPLETION: _Guidance(0.0, 0.0, 0.0),
    MAKESPAN: _Guidance(0.0002, 0.4, 0.6),
    TOTAL_SETUP: _Guidance(0.0, 0.0, 0.0),
    MOVES: _Guidance(0.0, 0.0, 0.0),
}


class Placing(NamedTuple):
    """A schedule as the kernel has it."""

    order: Sequence[int]
    processors: Sequence[int]
    """By job."""

    @classmethod
    def of(cls, queues: Sequence[Sequence[int]], sequence: Sequence[int]) -> Placing:
        processors = [0] * len(sequence)
        for processor, queue in enumerate(queues):
            for job in queue:
                processors[job] = processor
        return cls(sequence, processors)

    def queues(self, processor_count: int) -> Queues:
        queues: Queues = [[] for _ in range(processor_count)]
        for job in self.order:
            queues[self.processors[job]].append(job)
        return queues


class ResourceResult(NamedTuple):
    """A schedule, with the objective's measures in the kernel's own units."""

    measures: tuple[float, ...]
    placing: Placing


class ResourceAnnealer:
    """The resource kernel's state for one thread. A round is `start`, `heat_up`, and calls."""

    def __init__(self, problem: ResourceProblem, seed: int) -> None:
        self.problem = problem
        self.state = _empty_state(problem, seed)
        weights = [weight for weight in problem.weight if weight]
        self._usual_weight = median(weights or [1.0])
        self._last_uphill_rate = 0.0
        self._temperature_by_rank: dict[int, float] = {}

    def start(
        self, kernel: ResourceKernel, placing: Placing, rank: int = 0, part: range | None = None
    ) -> None:
        """Make this the current and the best schedule.

        The goal is the objective's measure of this rank, and those before it are held. With a
        `part` of the order, the search works on those positions, and ignores all later jobs.
        """
        state = self.state
        if state.uphill_rate:
            self._temperature_by_rank[state.rank] = state.temperature / state.uphill_rate
            state.uphill_rate = 0.0
        np.asarray(state.order)[:] = placing.order
        np.asarray(state.processor_of)[:] = placing.processors
        part = part or range(self.problem.job_count)
        state.goal_bound = -1.0
        state.focus = part.start
        state.stop = part.stop
        self._set_prices(rank)
        kernel(self.problem, state, RESTART)

    def _set_prices(self, rank: int) -> None:
        state = self.state
        ranking = self.problem.ranking
        state.rank = rank
        guidance = _GUIDANCE[ranking[rank]]
        if 0 <= self.problem.max_moves < _TIGHT_SHARE * self.problem.job_count:
            # So few moves must not be spent on setups.
            guidance = guidance._replace(end_price=0.0, duration_price=0.0, setup_price=0.0)
        state.least_move_price = _GOAL_MOVE_PRICE if ranking[rank] == MOVES else _LEAST_MOVE_PRICE
        state.end_price = guidance.end_price
        state.duration_price = guidance.duration_price
        state.least_heat = _LEAST_HEAT if guidance.end_price else 0.0
        state.urgency_share = float(guidance.has_urgency)
        state.setup_price = guidance.setup_price
        prices = {TARDINESS: guidance.tardiness_price} | dict.fromkeys(ranking[: rank + 1], 1.0)
        for measure in range(MEASURE_COUNT):
            state.price[measure] = prices.get(measure, 0.0)
        state.price[TARDINESS] /= self._usual_weight

    def heat_up(self, iterations: float) -> None:
        """Set the uphill rate and the cooling for a round of about this length.

        A round that is too short to recover from the full rate starts lower. The temperature goes
        on from where the last round with this goal left it.
        """
        state = self.state
        recovery = min(1.0, iterations / (state.stop - state.focus) / _ITERATIONS_TO_RECOVER)
        state.uphill_rate = _FIRST_UPHILL_RATE * recovery
        self._last_uphill_rate = min(_LAST_UPHILL_RATE, state.uphill_rate / _MIN_COOLING)
        guess = _FIRST_TEMPERATURE * state.mean_duration / _FIRST_UPHILL_RATE
        state.temperature = state.uphill_rate * self._temperature_by_rank.get(state.rank, guess)
        self.cool_within(iterations)

    def cool_within(self, iterations: float) -> None:
        """Set the cooling so that the round reaches its last uphill rate in so many iterations."""
        steps = max(1.0, iterations / COOLING_INTERVAL)
        ratio = min(1.0, self._last_uphill_rate / self.state.uphill_rate)
        self.state.cooling_rate = ratio ** (1 / steps)

    @property
    def best_measures(self) -> tuple[float, ...]:
        """The best schedule's measures. They are unknown, so infinite, if jobs are ignored."""
        if self.state.stop < self.problem.job_count:
            return (inf,) * self.problem.measure_count
        return tuple(self.state.best_measures[measure] for measure in self.problem.ranking)

    def best(self) -> ResourceResult:
        placing = Placing(list(self.state.best_order), list(self.state.best_processor))
        return ResourceResult(self.best_measures, placing)


def _empty_state(problem: ResourceProblem, seed: int) -> ResourceState:
    jobs = problem.job_count
    processors = problem.processor_count
    has_crew = any(crew != NONE for crew in problem.crew)
    state = ResourceState(
        order=int_view(jobs),
        snapshots=int_view((jobs // problem.snapshot_interval + 1) * problem.shop_size),
        position_of=int_view(jobs),
        processor_of=int_view(jobs),
        duration=int_view(jobs),
        setup=int_view(jobs),
        start=int_view(jobs),
        end=int_view(jobs),
        cost=float_view(jobs),
        urgency=float_view(jobs),
        predecessor=int_view(jobs),
        successor=int_view(jobs + processors),
        tried_order=int_view(jobs),
        shop=int_view(problem.shop_size),
        tried_start=int_view(jobs),
        moved=int_view(jobs),
        old_processor=int_view(jobs),
        window_job=int_view(MAX_WINDOW),
        window_successor=int_view(MAX_WINDOW),
        first_in_window=int_view(processors),
        head_keys=int_view(processors),
        critical=int_view(jobs),
        price=float_view(MOVES + 1),
        measures=float_view(MOVES + 1),
        is_kept=int_view(jobs),
        displaced=int_view(jobs),
        tails=int_view(jobs),
        tail_stop=int_view(processors),
        slot_before=int_view(jobs),
        best_measures=float_view(MOVES + 1),
        best_order=int_view(jobs),
        best_processor=int_view(jobs),
        rng_state=initial_rng_state(seed),
        dispatch_share=_DISPATCH_SHARE if has_crew or problem.has_runs else _PLAIN_DISPATCH_SHARE,
    )
    np.asarray(state.old_processor)[:] = NONE

    # In the empty shop, each resource has one hold of its whole count, which ends at time 0.
    empty_shop = np.asarray(state.snapshots)
    empty_shop[processors : 2 * processors] = range(jobs, jobs + processors)
    offsets = np.asarray(problem.resource_offset)
    empty_shop[offsets] = problem.first_holder
    empty_shop[offsets + 2] = problem.count
    return state
