"""The cost that the annealing lowers, and the measures that decide which schedule is the best.

The cost is a sum over the jobs, so a try can be judged before all its jobs are placed. For a
measure that is a maximum, each job pays for what it exceeds a target by.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.resource_kernel.data import MOVES, ResourceProblem, ResourceState
from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TOTAL_SETUP,
)

_ROUNDING_ERROR = 1e-14

# The price of a held measure rises while the current schedule is worse in it than the best.
_PRICE_RISE = 1.05
_PRICE_FALL = 0.98
_MAX_PRICE = 1e4

# A job grows more urgent while it is late, so that the last few late jobs do not stay so.
_URGENCY_RISE = 0.2
_URGENCY_FALL = 0.98
_MAX_URGENCY = 80.0
_URGENCY_SCALE = 4.0

_TARGET_MARGIN = 0.3  # as a share of a job's duration


def job_cost(
    problem: ResourceProblem, state: ResourceState, job: int, setup: int, end: int
) -> float:
    """Return what the job costs with this setup and this end."""
    price = state.price
    cost = (price[TOTAL_SETUP] + state.setup_price) * setup + state.duration_price * state.duration[
        job
    ]
    cost += (state.end_price + price[COMPLETION] * problem.weight[job]) * end
    cost += price[MAKESPAN] * max(0, end - state.makespan_target)
    lateness = end - problem.due_moment[job]
    if lateness > 0:
        penalty = price[LATE_JOBS] * state.mean_duration
        penalty += price[TARDINESS] * problem.weight[job] * lateness
        penalty += price[MAX_TARDINESS] * max(0, lateness - state.lateness_target)
        cost += state.urgency[job] * penalty
    return cost


def measure(problem: ResourceProblem, state: ResourceState) -> None:
    """Set `state.measures` to those of the current schedule."""
    late_jobs = 0
    tardiness = 0.0
    max_tardiness = 0
    completion = 0.0
    makespan = 0
    total_setup = 0
    for position in range(state.stop):
        job = state.order[position]
        end = state.end[job]
        lateness = max(0, end - problem.due_moment[job])
        late_jobs += min(lateness, 1)
        tardiness += problem.weight[job] * lateness
        max_tardiness = max(max_tardiness, lateness)
        completion += problem.weight[job] * end
        makespan = max(makespan, end)
        total_setup += state.setup[job]
    state.measures[LATE_JOBS] = float(late_jobs)
    state.measures[TARDINESS] = tardiness
    state.measures[MAX_TARDINESS] = float(max_tardiness)
    state.measures[COMPLETION] = completion
    state.measures[MAKESPAN] = float(makespan)
    state.measures[TOTAL_SETUP] = float(total_setup)


def is_better_than_best(problem: ResourceProblem, state: ResourceState) -> bool:
    """Return whether the objective prefers the current schedule to the best so far."""
    if problem.max_moves != NONE and state.measures[MOVES] > problem.max_moves:
        return False
    for rank in range(problem.measure_count):
        value = state.measures[problem.ranking[rank]]
        difference = value - state.best_measures[problem.ranking[rank]]
        if abs(difference) > _ROUNDING_ERROR * value:
            return difference < 0
    return False


def save_as_best(problem: ResourceProblem, state: ResourceState) -> None:
    for number in range(MOVES + 1):
        state.best_measures[number] = state.measures[number]
    for job in range(problem.job_count):
        state.best_order[job] = state.order[job]
        state.best_processor[job] = state.processor_of[job]


def reprice(problem: ResourceProblem, state: ResourceState) -> None:
    """Adapt the prices and the targets, and work out the jobs' costs and which are critical."""
    for rank in range(state.rank):
        held = problem.ranking[rank]
        factor = _PRICE_RISE if state.measures[held] > state.best_measures[held] else _PRICE_FALL
        state.price[held] = min(max(1.0, factor * state.price[held]), _MAX_PRICE)
    state.makespan_target = _target(problem, state, MAKESPAN)
    state.lateness_target = _target(problem, state, MAX_TARDINESS)

    # Where much tardiness remains, urgency would only distort the weights.
    mean_tardiness = (state.best_measures[TARDINESS] + 1) / state.stop
    urgency_room = min(_URGENCY_SCALE * state.mean_duration / mean_tardiness, _MAX_URGENCY)
    max_urgency = 1 + state.urgency_share * urgency_room

    for position in range(state.stop):
        job = state.order[position]
        if state.end[job] > problem.due_moment[job]:
            state.urgency[job] = min(state.urgency[job] + _URGENCY_RISE, max_urgency)
        else:
            state.urgency[job] = 1 + (state.urgency[job] - 1) * _URGENCY_FALL
        state.cost[job] = job_cost(problem, state, job, state.setup[job], state.end[job])
    _list_critical_jobs(problem, state)


def _list_critical_jobs(problem: ResourceProblem, state: ResourceState) -> None:
    """List the late jobs, and for the makespan a chain of jobs that each wait for the next."""
    state.critical_count = 0
    chain_start = int(state.measures[MAKESPAN]) if state.price[MAKESPAN] else NONE
    for position in range(state.stop - 1, state.focus - 1, -1):
        job = state.order[position]
        is_in_chain = state.end[job] == chain_start
        if is_in_chain:
            chain_start = state.start[job]
        if is_in_chain or state.end[job] > problem.due_moment[job]:
            state.critical[state.critical_count] = job
            state.critical_count += 1


def _target(problem: ResourceProblem, state: ResourceState, maximum: int) -> int:
    """Return the best value of a maximum that is held, or a little less for the goal."""
    best = state.best_measures[maximum]
    if maximum != problem.ranking[state.rank]:
        return int(best)
    return int(max(state.goal_bound, best - 1 - _TARGET_MARGIN * state.mean_duration))
