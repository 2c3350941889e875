"""One annealing run of the timed kernel: its state, and the cooling schedule of each round.

The kernel sets its own temperature, so a round is given the rate of uphill moves to aim for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ils_tui.model.integer_instance import Queues
from ils_tui.solver.local_search.arrays import float_view, initial_rng_state, int_view
from ils_tui.solver.local_search.load_kernel.costs import PENALTY_GROWTH
from ils_tui.solver.local_search.load_kernel.data import RESTART
from ils_tui.solver.local_search.timed_kernel.anneal import COOLING_INTERVAL, pricing_interval
from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_LINKS,
    MAX_SEGMENTS,
    MAX_TARDINESS,
    MEASURE_COUNT,
    TARDINESS,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.setup_matrix import Array

TimedKernel = Callable[[TimedProblem, TimedState, int], None]

# The rate of uphill moves at the start and at the end of a round.
_FIRST_UPHILL_RATE = 0.06
_LAST_UPHILL_RATE = 0.0002
_MIN_COOLING = 4  # the first rate is at least so many times the last
# The same, for a round that repairs a child. Setups put higher barriers between good schedules.
_REPAIR_RATES = (0.025, 0.0005)
_REPAIR_RATES_WITH_SETUPS = (0.04, 0.002)

_ITERATIONS_TO_RECOVER = 3_000
"""The iterations that each job needs to recover from the full rate."""
_FIRST_TEMPERATURE = 0.2  # at the full rate, as a share of a job's duration


class _Guidance(NamedTuple):
    """What leads the search across the plateaus of a goal."""

    load_share: float
    prices: dict[int, float]
    """Small prices on other measures."""
    swap_share: float = 0.0
    surcharges_setups: bool = False


_GUIDANCE = {
    LATE_JOBS: _Guidance(0.02, {TOTAL_SETUP: 0.02}, 0.3, True),
    TARDINESS: _Guidance(0.02, {TOTAL_SETUP: 0.02}, 0.3, True),
    MAX_TARDINESS: _Guidance(0.02, {TOTAL_SETUP: 0.02}, 0.3, True),
    COMPLETION: _Guidance(0.0, {}, 0.1),
    MAKESPAN: _Guidance(0.5, {TOTAL_SETUP: 0.5}),
    TOTAL_SETUP: _Guidance(0.0, {}),
}
_OF_LATENESS = [LATE_JOBS, TARDINESS, MAX_TARDINESS]

_SURCHARGE_RANGE = (1.0, 20.0)
"""The extra price of setups when a round starts.

Which jobs are to be late is settled while it is hot. Without the surcharge, setups would then be so
careless that only the choices with time to spare look good.
"""
_MIN_SURCHARGED = 40  # iterations a job; a shorter round would not recover from it

_CHAIN_SHARE = 0.15  # where there is a matrix of setups

# A scan pays on long queues, where a random position is seldom any good.
_MIN_SCAN_SHARE = 0.2
_MAX_SCAN_SHARE = 0.85
_LONG_QUEUE = 150

_STRICT_PRICE = 300.0
_PRICE_PACE = 1.5  # in a round that is not strict, prices rise so many times as fast as it cools

_FAVOUR = 4
_EXTRA_SLOTS = 64


class TimedResult(NamedTuple):
    """A schedule, with its measures in the kernel's own units."""

    measures: tuple[float, ...]
    """The objective's measures, in its order."""
    queues: Sequence[Array]
    costs: Array
    """What each job costs."""
    order: Array
    """The jobs, by when their processors turn to them."""

    def queues_as_lists(self) -> Queues:
        return [queue.tolist() for queue in self.queues]


class TimedAnnealer:
    """The timed kernel's state for one thread. A round is `start`, `heat_up`, and kernel calls."""

    def __init__(self, problem: TimedProblem, speeds: Array, seed: int) -> None:
        self.problem = replace(problem, weight=float_view(problem.job_count))
        np.asarray(self.problem.weight)[:] = problem.weight  # its own, for `favour`
        # Each queue can grow by at least the mean length. Every round shares the room out anew.
        mean_length = problem.job_count // problem.processor_count
        self._spare_slots = min(problem.job_count, mean_length + _EXTRA_SLOTS)
        self.state = _empty_state(problem, speeds, seed, self._spare_slots)
        self._rng = Random(seed)
        self._surcharges_setups = False
        self._is_strict = True
        self._last_uphill_rate = 0.0
        self._temperature_by_goal: dict[int, float] = {}
        """The last temperature with each goal, divided by its uphill rate."""

    def start(
        self, kernel: TimedKernel, queues: Sequence[Any], rank: int = 0, is_strict: bool = True
    ) -> None:
        """Make these queues, which are lists or arrays, the current and the best schedule.

        The goal is the objective's measure of this rank, and those before it are held. A strict
        round starts with high prices on those, and stays near the schedule. Any other lets them go
        at first, and must win them back as it cools.
        """
        state = self.state
        if state.uphill_rate:
            self._temperature_by_goal[state.goal] = state.temperature / state.uphill_rate
            state.uphill_rate = 0.0
        self._fill_slots(queues)
        self._is_strict = is_strict
        self._set_prices(rank)
        kernel(self.problem, state, RESTART)

    def _set_prices(self, rank: int) -> None:
        state = self.state
        ranking = self.problem.ranking
        state.goal = ranking[rank]
        state.goal_bound = -1.0
        guidance = _GUIDANCE[state.goal]
        state.load_share = guidance.load_share
        held_price = _STRICT_PRICE if self._is_strict else 1.0
        prices = guidance.prices | dict.fromkeys(ranking[:rank], held_price) | {state.goal: 1.0}
        for measure in range(MEASURE_COUNT):
            state.price[measure] = prices.get(measure, 0.0)
        state.prices_lateness = int(any(measure in prices for measure in _OF_LATENESS))
        np.asarray(state.penalty)[:] = state.load_weight
        state.swap_share = guidance.swap_share
        state.setup_surcharge = 0.0
        self._surcharges_setups = rank == 0 and guidance.surcharges_setups

    def _fill_slots(self, queues: Sequence[Any]) -> None:
        state = self.state
        nodes = np.asarray(state.node)
        measures = np.asarray(state.measures).reshape(-1, MEASURE_COUNT)
        head = 0
        for processor, queue in enumerate(queues):
            last = head + len(queue)
            state.head_slot[processor] = head
            state.last_slot[processor] = last
            nodes[head] = self.problem.job_count + processor
            nodes[head + 1 : last + 1] = queue

            state.open_end[head] = 0
            state.idle_sum[head] = 0
            state.setup_sum[head] = 0
            state.cost_sum[head] = 0
            state.slope_sum[head] = 0
            measures[head] = 0
            head = last + 1 + self._spare_slots
        state.head_slot[len(queues)] = head

    def heat_up(self, iterations: float) -> None:
        """Set the uphill rate and the cooling for a round of about this length.

        A round that is too short to recover from the full rate starts lower. The temperature goes
        on from where the last round with this goal left it.
        """
        recovery = min(1.0, iterations / self.problem.job_count / _ITERATIONS_TO_RECOVER)
        first_rate = _FIRST_UPHILL_RATE * recovery
        self._heat(first_rate, min(_LAST_UPHILL_RATE, first_rate / _MIN_COOLING), iterations)

    def heat_for_repair(self, iterations: float) -> None:
        """Do as `heat_up`, for a short round that repairs a child and keeps what is good in it."""
        rates = _REPAIR_RATES_WITH_SETUPS if self.problem.has_setups else _REPAIR_RATES
        self._heat(*rates, iterations)

    def _heat(self, first_rate: float, last_rate: float, iterations: float) -> None:
        state = self.state
        state.uphill_rate = first_rate
        self._last_uphill_rate = last_rate
        guess = _FIRST_TEMPERATURE * state.mean_duration / _FIRST_UPHILL_RATE
        state.temperature = first_rate * self._temperature_by_goal.get(state.goal, guess)
        if self._surcharges_setups and iterations >= _MIN_SURCHARGED * self.problem.job_count:
            least, most = _SURCHARGE_RANGE
            state.setup_surcharge = least * (most / least) ** self._rng.random()
            state.price[TOTAL_SETUP] += state.setup_surcharge
        self.cool_within(iterations)

    def favour(self, kernel: TimedKernel, parent: TimedResult, iterations: int) -> Queues:
        """Return the queues after a short round in which one costly job weighs much more.

        That job then tends to be on time, and others late. Annealing alone seldom finds such a
        trade, since it pays only once the rest has been put in order again.
        """
        (job,) = self._rng.choices(range(len(parent.costs)), parent.costs.tolist())
        weight = self.problem.weight[job]
        self.problem.weight[job] *= _FAVOUR
        self.start(kernel, parent.queues)
        self.heat_for_repair(iterations)
        kernel(self.problem, self.state, iterations)
        self.problem.weight[job] = weight
        return self.best().queues_as_lists()

    def cool_within(self, iterations: float) -> None:
        """Set the cooling so that the round reaches its last uphill rate in so many iterations."""
        steps = max(1.0, iterations / COOLING_INTERVAL)
        ratio = min(1.0, self._last_uphill_rate / self.state.uphill_rate)
        self.state.cooling_rate = ratio ** (1 / steps)
        if self._is_strict:
            self.state.price_growth = PENALTY_GROWTH
        else:  # the prices rise over the whole round
            steps_a_pricing = pricing_interval(self.problem) // COOLING_INTERVAL
            self.state.price_growth = ratio ** (-_PRICE_PACE * min(1, steps_a_pricing / steps))

    @property
    def best_measures(self) -> tuple[float, ...]:
        return tuple(self.state.best_measures[measure] for measure in self.problem.ranking)

    def best(self) -> TimedResult:
        state = self.state
        nodes = np.array(state.best_node)
        ends = list(zip(state.head_slot, state.best_last_slot))
        queues = [nodes[head + 1 : last + 1] for head, last in ends]

        slots = np.concatenate([np.arange(head + 1, last + 1) for head, last in ends])
        cost_sums = np.asarray(state.best_cost_sum)
        costs = np.empty(len(slots))
        costs[nodes[slots]] = cost_sums[slots] - cost_sums[slots - 1]
        by_start = np.argsort(np.asarray(state.best_end)[slots - 1], kind="stable")
        return TimedResult(self.best_measures, queues, costs, nodes[slots[by_start]])


def _empty_state(problem: TimedProblem, speeds: Array, seed: int, spare_slots: int) -> TimedState:
    jobs = problem.job_count
    processors = problem.processor_count
    slots = jobs + processors * (1 + spare_slots)
    sides = 2
    load_weight = float_view(processors)
    np.asarray(load_weight)[:] = speeds / speeds.mean()  # time on a fast processor is worth more
    return TimedState(
        node=int_view(slots),
        open_end=int_view(slots),
        cost_sum=float_view(slots),
        slope_sum=float_view(slots),
        measures=float_view(slots * MEASURE_COUNT),
        idle_sum=int_view(slots),
        setup_sum=int_view(slots),
        slot_of=int_view(jobs),
        processor_of=int_view(jobs),
        duration=int_view(jobs),
        release=int_view(jobs),
        due=int_view(jobs),
        head_slot=int_view(processors + 1),
        last_slot=int_view(processors),
        target=int_view(processors),
        load_weight=load_weight,
        penalty=float_view(processors),
        first_changed=int_view(processors),
        price=float_view(MEASURE_COUNT),
        best_measures=float_view(MEASURE_COUNT),
        best_cost_sum=float_view(slots),
        best_end=float_view(slots),
        best_node=int_view(slots),
        best_last_slot=int_view(processors),
        side_processor=int_view(sides),
        side_anchor=int_view(sides),
        segment_count=int_view(sides),
        segment_first=int_view(sides * MAX_SEGMENTS),
        segment_last=int_view(sides * MAX_SEGMENTS),
        segment_estimate=float_view(sides * MAX_SEGMENTS),
        move_buffer=int_view(jobs),
        link_cut=int_view(MAX_LINKS),
        link_parent=int_view(MAX_LINKS),
        link_max_cuts=int_view(MAX_LINKS),
        link_gain=float_view(MAX_LINKS),
        reached_in=int_view(jobs),
        reached_with=float_view(jobs),
        cuts=int_view(MAX_SEGMENTS),
        rng_state=initial_rng_state(seed),
        chain_share=_CHAIN_SHARE if len(problem.matrices) else 0.0,
        scan_share=min(max(_MIN_SCAN_SHARE, jobs / processors / _LONG_QUEUE), _MAX_SCAN_SHARE),
    )
