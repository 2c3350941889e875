"""The simulated annealing loop of the resource kernel.

As in the timed kernel, the temperature settles where `state.uphill_rate` of the iterations go
uphill, and cooling lowers that rate.
"""

from __future__ import annotations

from math import log

from ils_tui.solver.local_search.load_kernel.data import NONE, RESTART
from ils_tui.solver.local_search.load_kernel.rng import random_float
from ils_tui.solver.local_search.load_kernel.times import duration
from ils_tui.solver.local_search.resource_kernel.costs import (
    is_better_than_best,
    reprice,
    save_as_best,
)
from ils_tui.solver.local_search.resource_kernel.data import ResourceProblem, ResourceState
from ils_tui.solver.local_search.resource_kernel.moves import forget_move, propose_move, undo_move
from ils_tui.solver.local_search.resource_kernel.plan_moves import (
    adapt_move_price,
    propose_limited_move,
)
from ils_tui.solver.local_search.resource_kernel.schedule import adopt_try, place_from
from ils_tui.solver.local_search.resource_kernel.trial import is_accepted

COOLING_INTERVAL = 256
"""The iterations between two steps of cooling."""

_UPHILL_ABOVE = 0.2  # times the temperature; counting smaller rises would hide the real barriers
_TEMPERATURE_STEP = 0.01
_FADING = 0.7
"""How fast the guiding prices fall, beside the cooling. They could hide the optimum."""


def anneal(problem: ResourceProblem, state: ResourceState, iterations: int) -> None:
    """Run that many iterations, or with RESTART, start over from `order` and `processor_of`."""
    if iterations == RESTART:
        _restart(problem, state)

    for _ in range(iterations):
        if state.best_measures[problem.ranking[state.rank]] <= state.goal_bound:
            return
        state.iteration += 1
        _try_move(problem, state)
        if state.iteration % COOLING_INTERVAL == 0:
            _adapt_temperature(problem, state)
            reprice(problem, state)
            adapt_move_price(problem, state)


def _restart(problem: ResourceProblem, state: ResourceState) -> None:
    total_duration = 1.0
    for job in range(problem.job_count):
        state.duration[job] = duration(problem, job, state.processor_of[job])
        state.urgency[job] = 1.0
        state.position_of[job] = problem.job_count  # until it is placed
        total_duration += state.duration[job]
    state.mean_duration = total_duration / problem.job_count
    place_from(problem, state, 0)
    save_as_best(problem, state)
    reprice(problem, state)
    adapt_move_price(problem, state)


def _try_move(problem: ResourceProblem, state: ResourceState) -> None:
    allowance = -state.temperature * log(random_float(state))
    state.threshold = allowance
    dispatches = random_float(state) < state.dispatch_share
    if problem.max_moves == NONE:
        is_proposed = propose_move(problem, state)
    else:
        is_proposed = propose_limited_move(problem, state)
    if is_proposed and is_accepted(problem, state, dispatches):
        price_of_moves = allowance - state.threshold
        if state.cost_change + price_of_moves > _UPHILL_ABOVE * state.temperature:
            state.temperature *= 1 - _TEMPERATURE_STEP
        adopt_try(problem, state)
        if is_better_than_best(problem, state):
            save_as_best(problem, state)
    else:
        undo_move(problem, state)
    forget_move(state)


def _adapt_temperature(problem: ResourceProblem, state: ResourceState) -> None:
    """Raise the temperature by as much as the wanted number of uphill moves would lower it."""
    state.uphill_rate *= state.cooling_rate
    state.urgency_share *= state.cooling_rate
    fading = 1 - _FADING * (1 - state.cooling_rate)
    state.setup_price *= fading
    state.duration_price *= fading
    rise = _TEMPERATURE_STEP * COOLING_INTERVAL * state.uphill_rate
    temperature = state.temperature * state.cooling_rate * (1 + rise)
    lowest = state.least_heat * state.uphill_rate * state.mean_duration
    state.temperature = min(max(temperature, lowest), problem.horizon)
