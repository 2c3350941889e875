"""The simulated annealing loop of the timed kernel.

The temperature finds its own scale. It rises steadily, and falls whenever an uphill move is
accepted, so it settles where `state.uphill_rate` of the iterations go uphill. Cooling lowers that
rate.
"""

from __future__ import annotations

from math import log

from ils_tui.solver.local_search.load_kernel.costs import MAX_PENALTY, PENALTY_DECAY, PENALTY_GROWTH
from ils_tui.solver.local_search.load_kernel.data import INFINITE_COST, NONE, RESTART
from ils_tui.solver.local_search.load_kernel.rng import random_float
from ils_tui.solver.local_search.timed_kernel.costs import estimated_cost_change, exact_cost_change
from ils_tui.solver.local_search.timed_kernel.data import (
    GOAL_MAKESPAN,
    GOAL_TARDINESS,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.moves import propose_move
from ils_tui.solver.local_search.timed_kernel.open_time import open_time_at
from ils_tui.solver.local_search.timed_kernel.queues import make_move, recompute_from

COOLING_INTERVAL = 256
"""The iterations between two steps of cooling."""

# Changes of cost, as multiples of the temperature.
_REJECT_ABOVE = 12
_UPHILL_ABOVE = 0.2  # counting smaller rises would hide the real barriers

_TEMPERATURE_STEP = 0.01
_MIN_TARDINESS_PRICE = 0.01
_MAX_TARDINESS_PRICE = 1e4
_ROUNDING_ERROR = 1e-9


def anneal(problem: TimedProblem, state: TimedState, iterations: int) -> None:
    """Run that many iterations, or with RESTART, start over from the queues in `state.node`.

    This is the compiled kernel's only entry, which is why it does both.
    """
    if iterations == RESTART:
        _restart(problem, state)

    for _ in range(iterations):
        state.iteration += 1
        if propose_move(problem, state) and _accept_move(problem, state):
            make_move(problem, state)
            if state.total_tardiness <= state.best_tardiness * (1 + _ROUNDING_ERROR) + 1:
                _save_if_best(problem, state)
        if state.iteration % COOLING_INTERVAL == 0:
            _adapt_temperature(problem, state)
            if state.goal != GOAL_TARDINESS:
                _adapt_penalties(problem, state)


def _restart(problem: TimedProblem, state: TimedState) -> None:
    for job in range(problem.job_count):
        state.processor_of[job] = NONE
    for processor in range(problem.processor_count):
        recompute_from(problem, state, processor, state.head_slot[processor])
    state.best_tardiness = INFINITE_COST
    _save_if_best(problem, state)


def _accept_move(problem: TimedProblem, state: TimedState) -> bool:
    """Apply the Metropolis test to the proposed move, and lower the temperature if it goes uphill.

    Both sides of the move are estimated first. Each is priced exactly only while the move can
    still pass.
    """
    has_two_sides = state.side_count > 1
    first_change = estimated_cost_change(problem, state, 0)
    second_change = 0.0
    if has_two_sides and first_change < INFINITE_COST:
        second_change = estimated_cost_change(problem, state, 1)
    change = first_change + second_change
    if change > _REJECT_ABOVE * state.temperature:
        return False

    threshold = -state.temperature * log(random_float(state))
    if change <= threshold:
        first_change = exact_cost_change(problem, state, 0, threshold - change)
        change = first_change + second_change
    if has_two_sides and change <= threshold:
        second_change = exact_cost_change(problem, state, 1, threshold - change)
        change = first_change + second_change
    if change > threshold:
        return False

    if change > _UPHILL_ABOVE * state.temperature:
        state.temperature *= 1 - _TEMPERATURE_STEP
    return True


def _save_if_best(problem: TimedProblem, state: TimedState) -> None:
    """Save the current schedule if it is the best so far, and set the targets from it."""
    tardiness = 0.0
    makespan = 0
    setup = 0
    for processor in range(problem.processor_count):
        tardiness += state.tardiness_sum[state.last_slot[processor]]
        makespan = max(makespan, state.end_moment[processor])
        setup += state.setup_sum[state.last_slot[processor]]
    state.total_tardiness = tardiness  # which clears the rounding errors of `make_move`
    best_measures = (state.best_tardiness, state.best_makespan, state.best_setup)
    if (tardiness, makespan, setup) >= best_measures:
        return

    is_new_makespan = makespan != state.best_makespan or state.best_tardiness == INFINITE_COST
    if is_new_makespan and state.goal != GOAL_TARDINESS:
        target_moment = makespan - 1 if state.goal == GOAL_MAKESPAN else makespan
        for processor in range(problem.processor_count):
            state.target[processor] = open_time_at(problem, processor, target_moment)

    state.best_tardiness = tardiness
    state.best_makespan = makespan
    state.best_setup = setup
    for processor in range(problem.processor_count):
        if state.is_dirty[processor]:
            state.is_dirty[processor] = 0
            state.best_last_slot[processor] = state.last_slot[processor]
            for slot in range(state.head_slot[processor], state.last_slot[processor] + 1):
                state.best_node[slot] = state.node[slot]


def _adapt_temperature(problem: TimedProblem, state: TimedState) -> None:
    """Raise the temperature by as much as the wanted number of uphill moves would lower it."""
    state.uphill_rate *= state.cooling_rate
    rise = _TEMPERATURE_STEP * COOLING_INTERVAL * state.uphill_rate
    state.temperature = min(state.temperature * (1 + rise), problem.horizon)


def _adapt_penalties(problem: TimedProblem, state: TimedState) -> None:
    """Make tardiness, and each processor's open end, dearer while they are worse than allowed."""
    is_tardier = state.total_tardiness > state.best_tardiness * (1 + _ROUNDING_ERROR)
    price = state.tardiness_price * (PENALTY_GROWTH if is_tardier else 1 / PENALTY_GROWTH)
    state.tardiness_price = max(_MIN_TARDINESS_PRICE, min(price, _MAX_TARDINESS_PRICE))

    for processor in range(problem.processor_count):
        weight = state.load_weight[processor]
        penalty = state.penalty[processor]
        if state.open_end[state.last_slot[processor]] > state.target[processor]:
            penalty = min(PENALTY_GROWTH * penalty, MAX_PENALTY * weight)
        state.penalty[processor] = penalty + PENALTY_DECAY * (weight - penalty)
