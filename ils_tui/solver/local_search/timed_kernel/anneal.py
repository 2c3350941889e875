"""The simulated annealing loop of the timed kernel.

The temperature finds its own scale. It rises steadily, and falls whenever an uphill move is
accepted, so it settles where `state.uphill_rate` of the iterations go uphill. Cooling lowers that
rate, and the temperature with it.
"""

from __future__ import annotations

from math import log

from ils_tui.solver.local_search.load_kernel.data import INFINITE_COST, NONE, RESTART
from ils_tui.solver.local_search.load_kernel.rng import random_float
from ils_tui.solver.local_search.timed_kernel.data import (
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.measures import (
    current_value,
    is_better_than_best,
    measure_up_to,
)
from ils_tui.solver.local_search.timed_kernel.moves import find_move
from ils_tui.solver.local_search.timed_kernel.prices import (
    adapt_penalties,
    adapt_prices,
    set_makespan_targets,
    target_for,
)
from ils_tui.solver.local_search.timed_kernel.queues import make_move, recompute_all

COOLING_INTERVAL = 256
"""The iterations between two steps of cooling."""

_UPHILL_ABOVE = 0.2
"""The least rise that counts as uphill, in temperatures. Smaller ones would hide the barriers."""

_TEMPERATURE_STEP = 0.01
_FADING = 2  # the surcharge on setups falls so many times as fast as the temperature


def anneal(problem: TimedProblem, state: TimedState, iterations: int) -> None:
    """Run that many iterations, or with RESTART, start over from the queues in `state.node`.

    This is the compiled kernel's only entry, which is why it does both.
    """
    if iterations == RESTART:
        _restart(problem, state)

    for _ in range(iterations):
        if state.best_measures[state.goal] <= state.goal_bound:
            return
        state.iteration += 1
        state.threshold = -state.temperature * log(random_float(state))
        if find_move(problem, state):
            if state.cost_change > _UPHILL_ABOVE * state.temperature:
                state.temperature *= 1 - _TEMPERATURE_STEP
            make_move(problem, state)
            if is_better_than_best(problem, state):
                _save_as_best(problem, state)
        if state.iteration % COOLING_INTERVAL == 0:
            _adapt_temperature(problem, state)
            if state.price[MAKESPAN]:
                adapt_penalties(problem, state)
            if state.iteration % pricing_interval(problem) == 0 and adapt_prices(problem, state):
                recompute_all(problem, state)


def pricing_interval(problem: TimedProblem) -> int:
    """Return the iterations between two changes of the prices. Each costs a pass over all jobs."""
    return COOLING_INTERVAL * (1 + problem.job_count // COOLING_INTERVAL)


def _restart(problem: TimedProblem, state: TimedState) -> None:
    for job in range(problem.job_count):
        state.processor_of[job] = NONE
    for processor in range(problem.processor_count):
        state.first_changed[processor] = state.head_slot[processor]
    recompute_all(problem, state)
    state.best_measures[MAKESPAN] = INFINITE_COST
    _save_as_best(problem, state)

    # Two terms of the cost follow from the schedule.
    total_duration = 1.0
    for job in range(problem.job_count):
        total_duration += state.duration[job]
    state.mean_duration = total_duration / problem.job_count
    if state.price[MAX_TARDINESS] or state.price[LATE_JOBS]:
        state.lateness_target = target_for(state, MAX_TARDINESS)
        recompute_all(problem, state)


def _save_as_best(problem: TimedProblem, state: TimedState) -> None:
    """Save the current schedule as the best so far, and set the processors' targets from it."""
    old_makespan = state.best_measures[MAKESPAN]
    for measure in range(MEASURE_COUNT):
        state.best_measures[measure] = current_value(problem, state, measure)
    if state.price[MAKESPAN] and state.best_measures[MAKESPAN] != old_makespan:
        set_makespan_targets(problem, state)

    for processor in range(problem.processor_count):
        last = state.last_slot[processor]
        state.best_last_slot[processor] = last
        for slot in range(state.first_changed[processor], last + 1):
            state.best_node[slot] = state.node[slot]
            state.best_cost_sum[slot] = state.cost_sum[slot]
            state.best_end[slot] = measure_up_to(state, slot, MAKESPAN)
        state.first_changed[processor] = last + 1


def _adapt_temperature(problem: TimedProblem, state: TimedState) -> None:
    """Raise the temperature by as much as the wanted number of uphill moves would lower it."""
    state.uphill_rate *= state.cooling_rate
    faded = state.setup_surcharge * (1 - state.cooling_rate) * _FADING
    state.setup_surcharge -= faded
    state.price[TOTAL_SETUP] -= faded
    rise = _TEMPERATURE_STEP * COOLING_INTERVAL * state.uphill_rate
    state.temperature = min(state.temperature * state.cooling_rate * (1 + rise), problem.horizon)
