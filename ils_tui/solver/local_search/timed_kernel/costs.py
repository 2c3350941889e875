"""The change of cost that the proposed move would bring, one side at a time.

A processor's cost is that of its jobs, its setups and its open end, as `prices` has them. Most
moves are rejected on an estimate that is never too high, and that takes a few operations for a
segment of the processor's own queue, however long.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import INFINITE_COST, NONE
from ils_tui.solver.local_search.load_kernel.times import duration, setup_time
from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    LATE_JOBS,
    MAX_SEGMENTS,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.measures import measure_up_to
from ils_tui.solver.local_search.timed_kernel.open_time import moment_at, open_time_at
from ils_tui.solver.local_search.timed_kernel.prices import job_cost, late_job_price, queue_end_cost


def is_accepted(problem: TimedProblem, state: TimedState) -> bool:
    """Return whether the described move raises the cost by no more than the threshold.

    Both sides of the move are estimated first. Each is priced exactly only while the move can
    still pass.
    """
    has_two_sides = state.side_count > 1
    first_change = estimated_cost_change(problem, state, 0)
    second_change = 0.0
    if has_two_sides and first_change < INFINITE_COST:
        second_change = estimated_cost_change(problem, state, 1)

    change = first_change + second_change
    if change <= state.threshold:
        first_change = exact_cost_change(problem, state, 0, state.threshold - change)
        change = first_change + second_change
    if has_two_sides and change <= state.threshold:
        change = first_change + exact_cost_change(problem, state, 1, state.threshold - change)
    state.cost_change = change
    return change <= state.threshold


def estimated_cost_change(problem: TimedProblem, state: TimedState, side: int) -> float:
    """Return a lower bound on the change; INFINITE_COST if the processor may not run a job."""
    return _cost_change(problem, state, side, True, 0.0)


def exact_cost_change(problem: TimedProblem, state: TimedState, side: int, slack: float) -> float:
    """Return the change, which must have been estimated first.

    It gives up with INFINITE_COST once the change is known to lie over `slack` above the estimate.
    """
    return _cost_change(problem, state, side, False, slack)


def _cost_change(
    problem: TimedProblem, state: TimedState, side: int, is_estimate: bool, slack: float
) -> float:
    """Place the jobs of the side's segments one by one, skipping ahead wherever that is allowed."""
    processor = state.side_processor[side]
    anchor = state.side_anchor[side]
    before = state.node[anchor]
    open_end = state.open_end[anchor]
    cost = state.cost_sum[anchor]
    total_setup = state.setup_sum[anchor]
    prices_every_end = state.price[COMPLETION] > 0

    for segment in range(side * MAX_SEGMENTS, side * MAX_SEGMENTS + state.segment_count[side]):
        first = state.segment_first[segment]
        last = state.segment_last[segment]
        is_own = state.head_slot[processor] < first <= state.last_slot[processor]
        for slot in range(first, last + 1):
            # The job's times on this processor are at hand if it already runs there.
            job = state.node[slot]
            if is_own:
                work = state.duration[job]
                release = state.release[job]
                due = state.due[job]
            else:
                work = duration(problem, job, processor)
                if work == NONE:
                    return INFINITE_COST
                release = open_time_at(problem, processor, problem.release_moment[job])
                due = open_time_at(problem, processor, problem.due_moment[job])
            if is_own and slot > first:
                setup = state.setup_sum[slot] - state.setup_sum[slot - 1]
            else:
                setup = setup_time(problem, processor, before, job)

            # Place the job.
            before = job
            open_end = max(open_end + setup, release) + work
            total_setup += setup
            has_cost = prices_every_end or open_end > due
            if has_cost:
                end = moment_at(problem, processor, open_end)
                cost += job_cost(state, problem.weight[job], end, end - problem.due_moment[job])
            if not is_own or slot == last:
                continue

            # The running sums give a bound for the rest of the segment. Often it is exact.
            shift = open_end - state.open_end[slot]
            if is_estimate or not shift or _is_exact(problem, state, processor, slot, last, shift):
                cost += _least_cost(problem, state, processor, slot, last, shift)
                total_setup += state.setup_sum[last] - state.setup_sum[slot]
                open_end = _least_open_end(state, slot, last, shift)
                before = state.node[last]
                break
            if has_cost:
                least = cost + _least_cost(problem, state, processor, slot, last, shift)
                if least - state.segment_estimate[segment] > slack:
                    return INFINITE_COST
        if is_estimate:
            state.segment_estimate[segment] = cost

    old_last = state.last_slot[processor]
    old_end_cost = queue_end_cost(state, processor, state.open_end[old_last])
    change = cost - state.cost_sum[old_last]
    change += queue_end_cost(state, processor, open_end) - old_end_cost
    return change + (total_setup - state.setup_sum[old_last]) * state.price[TOTAL_SETUP]


# These three are about the jobs after `slot` up to `last`, if the job in `slot` ends `shift` later.


def _is_exact(
    problem: TimedProblem, state: TimedState, processor: int, slot: int, last: int, shift: int
) -> bool:
    """Return whether the jobs all move by `shift`, and their cost is linear in that."""
    if problem.has_releases or (state.price[COMPLETION] and problem.ever_closes[processor]):
        return False
    if not state.prices_lateness:
        return True
    return shift < 0 and _late_count(state, slot, last) == 0


def _least_open_end(state: TimedState, slot: int, last: int, shift: int) -> int:
    """Return the soonest that the last job can end. Idle time before it absorbs a delay."""
    idle = state.idle_sum[last] - state.idle_sum[slot]
    if idle:
        shift = max(0, shift - idle)
    return state.open_end[last] + shift


def _least_cost(
    problem: TimedProblem, state: TimedState, processor: int, slot: int, last: int, shift: int
) -> float:
    """Return a lower bound on the jobs' cost: the tangent to it, as it is now."""
    cost = state.cost_sum[last] - state.cost_sum[slot]
    if shift >= 0:
        shift = max(0, shift - state.idle_sum[last] + state.idle_sum[slot])
    elif problem.ever_closes[processor]:  # a job may gain a whole weekend
        return 0.0
    else:  # any late job may come to be on time
        cost -= late_job_price(state) * _late_count(state, slot, last)
    return max(0.0, cost + shift * (state.slope_sum[last] - state.slope_sum[slot]))


def _late_count(state: TimedState, slot: int, last: int) -> float:
    return measure_up_to(state, last, LATE_JOBS) - measure_up_to(state, slot, LATE_JOBS)
