"""What a schedule costs: the sum of its measures, each at a price.

The *goal* is the measure that is being lowered, and its price is fixed. The measures before it in
the objective are *held*: their prices rise while they are worse than in the best schedule, and
fall while they are not. Any other measure may have a small price, which guides the search.

Few moves change a maximum. So the makespan and the maximum tardiness are charged as the sum of
all that exceeds a *target*: the best value if the measure is held, and just under it for the goal.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.costs import MAX_PENALTY, PENALTY_DECAY, PENALTY_GROWTH
from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.measures import compare_with_best
from ils_tui.solver.local_search.timed_kernel.open_time import open_time_at

_MIN_PRICE = 0.01
_MAX_PRICE = 1e4
_NEAR_DISCOUNT = 0.6


def job_cost(state: TimedState, weight: float, end: int, lateness: int) -> float:
    """Return the cost of a job that ends then, and so long after its due date."""
    cost = state.price[COMPLETION] * weight * end
    if lateness > 0:
        cost += state.price[TARDINESS] * weight * lateness + unweighted_cost(state, lateness)
    return cost


def unweighted_cost(state: TimedState, lateness: int) -> float:
    """Return the part of a late job's cost that does not depend on its weight."""
    excess = max(0, lateness - state.lateness_target)
    late_cost = late_job_price(state)
    if state.goal == LATE_JOBS:
        # A count is flat. This draws in the jobs that are nearly on time, and lets the others go.
        late_cost *= 1 - _NEAR_DISCOUNT * state.mean_duration / (state.mean_duration + lateness)
    return late_cost + state.price[MAX_TARDINESS] * excess


def late_job_price(state: TimedState) -> float:
    """Return the full price of one late job."""
    return state.price[LATE_JOBS] * state.mean_duration


def job_slope(state: TimedState, weight: float, lateness: int) -> float:
    """Return by how much `job_cost` rises with each point of delay, at the least."""
    slope = state.price[COMPLETION] * weight
    if lateness > 0:
        slope += state.price[TARDINESS] * weight
        if lateness > state.lateness_target:
            slope += state.price[MAX_TARDINESS]
    return slope


def queue_end_cost(state: TimedState, processor: int, open_end: int) -> float:
    """Return what a processor pays for its open end: a little for all, and more past its target."""
    load_cost = state.load_share * state.load_weight[processor] * open_end
    excess = max(0, open_end - state.target[processor])
    return load_cost + state.price[MAKESPAN] * state.penalty[processor] * excess


def queue_end_slope(state: TimedState, processor: int) -> float:
    """Return by how much `queue_end_cost` rises if the queue ends one point later than now."""
    slope = state.load_share * state.load_weight[processor]
    if state.open_end[state.last_slot[processor]] >= state.target[processor]:
        slope += state.price[MAKESPAN] * state.penalty[processor]
    return slope


def target_for(state: TimedState, measure: int) -> int:
    """Return the target of a maximum, which follows from the best schedule."""
    best = int(state.best_measures[measure])
    return max(0, best - 1) if measure == state.goal else best


def set_makespan_targets(problem: TimedProblem, state: TimedState) -> None:
    moment = target_for(state, MAKESPAN)
    for processor in range(problem.processor_count):
        state.target[processor] = open_time_at(problem, processor, moment)


def adapt_penalties(problem: TimedProblem, state: TimedState) -> None:
    """Make each processor's open end dearer while it is past its target."""
    for processor in range(problem.processor_count):
        weight = state.load_weight[processor]
        penalty = state.penalty[processor]
        if state.open_end[state.last_slot[processor]] > state.target[processor]:
            penalty = min(PENALTY_GROWTH * penalty, MAX_PENALTY * weight)
        state.penalty[processor] = penalty + PENALTY_DECAY * (weight - penalty)


def adapt_prices(problem: TimedProblem, state: TimedState) -> bool:
    """Adapt the held measures' prices and the target of lateness. Return whether any changed."""
    has_changed = False
    for rank in range(problem.measure_count):
        measure = problem.ranking[rank]
        if measure == state.goal:
            break
        is_worse = compare_with_best(problem, state, measure) > 0
        price = state.price[measure] * (state.price_growth if is_worse else 1 / state.price_growth)
        state.price[measure] = max(_MIN_PRICE, min(price, _MAX_PRICE))
        has_changed = True

    target = target_for(state, MAX_TARDINESS)
    if state.price[MAX_TARDINESS] and target != state.lateness_target:
        state.lateness_target = target
        has_changed = True
    return has_changed
