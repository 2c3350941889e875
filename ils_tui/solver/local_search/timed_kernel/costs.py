"""The change of cost that the proposed move would bring, one side at a time.

A processor's cost is its tardiness, a little for its open end, a penalty on finishing after a
target, and a price on its setups. Most moves are rejected on an estimate that is never too high,
and that takes a few operations for a segment of the processor's own queue, however long.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import INFINITE_COST, NONE
from ils_tui.solver.local_search.load_kernel.times import duration, setup_time
from ils_tui.solver.local_search.timed_kernel.data import (
    GOAL_SETUP,
    MAX_SEGMENTS,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.open_time import moment_at, open_time_at


def estimated_cost_change(problem: TimedProblem, state: TimedState, side: int) -> float:
    """Return a lower bound on the change; INFINITE_COST if the processor may not run a job."""
    return _cost_change(problem, state, side, True, 0.0)


def exact_cost_change(problem: TimedProblem, state: TimedState, side: int, slack: float) -> float:
    """Return the change, which must have been estimated first.

    It gives up with INFINITE_COST once the change is known to lie over `slack` above the estimate.
    """
    return _cost_change(problem, state, side, False, slack)


def setup_price(state: TimedState) -> float:
    """Return the cost of one point of setup time."""
    return 1.0 if state.goal == GOAL_SETUP else state.load_share


def _cost_change(
    problem: TimedProblem, state: TimedState, side: int, is_estimate: bool, slack: float
) -> float:
    """Place the jobs of the side's segments one by one, skipping ahead wherever that is allowed."""
    processor = state.side_processor[side]
    anchor = state.side_anchor[side]
    before = state.node[anchor]
    open_end = state.open_end[anchor]
    tardiness = state.tardiness_sum[anchor]
    total_setup = state.setup_sum[anchor]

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
            if open_end > due:
                end_moment = moment_at(problem, processor, open_end)
                tardiness += problem.weight[job] * (end_moment - problem.due_moment[job])
            if not is_own or slot == last:
                continue

            # The running sums give a bound for the rest of the segment. Often it is exact.
            shift = open_end - state.open_end[slot]
            if is_estimate or not shift or _stays_on_time(problem, state, slot, last, shift):
                tardiness += _least_tardiness(problem, state, processor, slot, last, shift)
                total_setup += state.setup_sum[last] - state.setup_sum[slot]
                open_end = _least_open_end(state, slot, last, shift)
                before = state.node[last]
                break
            if open_end > due:
                least = tardiness + _least_tardiness(problem, state, processor, slot, last, shift)
                if state.tardiness_price * (least - state.segment_estimate[segment]) > slack:
                    return INFINITE_COST
        if is_estimate:
            state.segment_estimate[segment] = tardiness

    old_last = state.last_slot[processor]
    old_open_end_cost = _open_end_cost(state, processor, state.open_end[old_last])
    change = state.tardiness_price * (tardiness - state.tardiness_sum[old_last])
    change += _open_end_cost(state, processor, open_end) - old_open_end_cost
    return change + (total_setup - state.setup_sum[old_last]) * setup_price(state)


def _open_end_cost(state: TimedState, processor: int, open_end: int) -> float:
    load_cost = state.load_share * state.load_weight[processor] * open_end
    return load_cost + state.penalty[processor] * max(0, open_end - state.target[processor])


# These three are about the jobs after `slot` up to `last`, if the job in `slot` ends `shift` later.


def _stays_on_time(
    problem: TimedProblem, state: TimedState, slot: int, last: int, shift: int
) -> bool:
    """Return whether the jobs all move by `shift`, with none of them late before or after."""
    if problem.has_releases:
        return False
    if not problem.has_due_dates:
        return True
    return shift < 0 and state.tardiness_sum[last] == state.tardiness_sum[slot]


def _least_open_end(state: TimedState, slot: int, last: int, shift: int) -> int:
    """Return the soonest that the last job can end. Idle time before it absorbs a delay."""
    idle = state.idle_sum[last] - state.idle_sum[slot]
    if idle:
        shift = max(0, shift - idle)
    return state.open_end[last] + shift


def _least_tardiness(
    problem: TimedProblem, state: TimedState, processor: int, slot: int, last: int, shift: int
) -> float:
    """Return a lower bound on the jobs' tardiness, in which only those that are late now count."""
    if shift < 0 and problem.ever_closes[processor]:  # a job may gain a whole weekend
        return 0.0
    if shift > 0:
        shift = max(0, shift - state.idle_sum[last] + state.idle_sum[slot])
    tardiness = state.tardiness_sum[last] - state.tardiness_sum[slot]
    late_weight = state.late_weight_sum[last] - state.late_weight_sum[slot]
    return max(0.0, tardiness + shift * late_weight)
