"""The search along a queue for a block to exchange with a given one of about the same length.

Where many jobs end just on time, almost any shift makes some of them late. Such an exchange
shifts little, so it is judged first by its own jobs alone.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.rng import random_float
from ils_tui.solver.local_search.timed_kernel.costs import is_accepted
from ils_tui.solver.local_search.timed_kernel.data import MAKESPAN, TimedProblem, TimedState
from ils_tui.solver.local_search.timed_kernel.measures import measure_up_to
from ils_tui.solver.local_search.timed_kernel.prices import job_cost
from ils_tui.solver.local_search.timed_kernel.segments import describe_exchange


def find_swap(
    problem: TimedProblem,
    state: TimedState,
    first: int,
    last: int,
    there: int,
    start: int,
    stop: int,
) -> bool:
    """Look for an accepted exchange with a block that begins in a slot from `start` to `stop`."""
    here = state.processor_of[state.node[first]]
    length = state.open_end[last] - state.open_end[first - 1]
    begin = int(measure_up_to(state, first - 1, MAKESPAN))
    slope_after = state.slope_sum[state.last_slot[here]] - state.slope_sum[last]
    tolerance = int(state.mean_duration * random_float(state) * random_float(state))
    queue_end = state.last_slot[there]

    other_last = start
    for other_first in range(start, stop + 1):
        wanted_end = state.open_end[other_first - 1] + length
        other_last = max(other_last, other_first)
        while other_last < queue_end and state.open_end[other_last] < wanted_end - tolerance:
            other_last += 1
        excess = state.open_end[other_last] - wanted_end
        if abs(excess) > tolerance:
            continue

        shift = int(measure_up_to(state, other_first - 1, MAKESPAN)) - begin
        other_slope_after = state.slope_sum[queue_end] - state.slope_sum[other_last]
        change = excess * (slope_after - other_slope_after)
        change += _shift_cost(problem, state, first, last, shift)
        other_cost = state.cost_sum[other_last] - state.cost_sum[other_first - 1]
        if change - other_cost > state.threshold:
            continue
        change += _shift_cost(problem, state, other_first, other_last, -shift)
        if change > state.threshold:
            continue
        is_valid = describe_exchange(problem, state, first, last, there, other_first, other_last)
        if is_valid and is_accepted(problem, state):
            return True
    return False


def _shift_cost(
    problem: TimedProblem, state: TimedState, first: int, last: int, shift: int
) -> float:
    """Return the change of a block's cost if its jobs end so much later."""
    change = state.cost_sum[first - 1] - state.cost_sum[last]
    for slot in range(first, last + 1):
        job = state.node[slot]
        end = int(measure_up_to(state, slot, MAKESPAN)) + shift
        change += job_cost(state, problem.weight[job], end, end - problem.due_moment[job])
    return change
