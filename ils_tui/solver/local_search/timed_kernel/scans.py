"""Scans for the most promising position for a block of jobs, at a few operations a position.

The block fills the slots from `first` to `last`. The scores only rank the positions, and `costs`
has the last word. So lateness counts in open time, and the jobs beyond the scan are taken to keep
the slope of their cost.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import INFINITE_COST, NONE
from ils_tui.solver.local_search.load_kernel.rng import random_float
from ils_tui.solver.local_search.load_kernel.times import duration, setup_time
from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    NEVER_DUE,
    TARDINESS,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.open_time import open_time_at
from ils_tui.solver.local_search.timed_kernel.prices import (
    job_cost,
    job_slope,
    queue_end_slope,
    unweighted_cost,
)

_NOISE = 2  # as a multiple of the temperature


def scan_forward(
    problem: TimedProblem, state: TimedState, first: int, last: int, length: int
) -> int:
    """Return the best of the next `length` positions in the block's own queue, or NONE."""
    processor = state.processor_of[state.node[first]]
    queue_end = state.last_slot[processor]
    if last == queue_end or not _begin_scan(problem, state, processor, first, last):
        return NONE

    time_saved = _time_saved_by_removal(problem, state, processor, first, last)
    passed_change = 0.0  # of the cost of the jobs that the block has passed
    for position in range(last + 1, min(last + length, queue_end) + 1):
        passed_change += _shift_cost(problem, state, position, -time_saved)

        free = state.open_end[position] - time_saved
        begin, shift, setup = _try_block(problem, state, processor, first, last, position, free)
        slope = state.slope_sum[queue_end] - state.slope_sum[position]
        _score_position(state, position, begin, shift, setup, passed_change + shift * slope)
    return state.scan_position


def scan_backward(
    problem: TimedProblem,
    state: TimedState,
    first: int,
    last: int,
    processor: int,
    start: int,
    length: int,
) -> int:
    """Return the best of `length` positions on the processor, from `start` backwards; or NONE.

    In the block's own queue, `start` must lie before the block.
    """
    if not _begin_scan(problem, state, processor, first, last):
        return NONE

    # The jobs beyond the scan gain the time that the block frees, and lose its length.
    queue_end = state.last_slot[processor]
    if state.processor_of[state.node[first]] == processor:
        time_saved = _time_saved_by_removal(problem, state, processor, first, last)
        scan_end = last
    else:
        time_saved = 0
        scan_end = min(start + 1, queue_end)
    slope_beyond = state.slope_sum[queue_end] - state.slope_sum[scan_end]

    # What a delay of the block's length does to the jobs passed, and the slope of their cost then.
    passed_change = -time_saved * slope_beyond
    slope = slope_beyond
    first_position = state.head_slot[processor] + problem.fixed_count[processor]
    for position in range(start, max(start - length, first_position - 1), -1):
        if position < queue_end:
            job = state.node[position + 1]
            lateness = state.open_end[position + 1] + state.block_length - state.due[job]
            passed_change += _shift_cost(problem, state, position + 1, state.block_length)
            slope += job_slope(state, problem.weight[job], lateness)

        free = state.open_end[position]
        begin, shift, setup = _try_block(problem, state, processor, first, last, position, free)
        others_change = passed_change + slope_beyond * state.block_length
        others_change += (shift - state.block_length) * slope
        _score_position(state, position, begin, shift, setup, others_change)
    return state.scan_position


def _shift_cost(problem: TimedProblem, state: TimedState, slot: int, shift: int) -> float:
    """Return the change of a job's cost if it ends so much later."""
    job = state.node[slot]
    weight = problem.weight[job]
    lateness = state.open_end[slot] - state.due[job]
    return job_cost(state, weight, shift, lateness + shift) - job_cost(state, weight, 0, lateness)


def _try_block(
    problem: TimedProblem,
    state: TimedState,
    processor: int,
    first: int,
    last: int,
    position: int,
    free: int,
) -> tuple[int, int, int]:
    """Return when the block would begin, how far it shifts the next job, and the setup it adds.

    `free` is when the job at the position would end.
    """
    setup = setup_time(problem, processor, state.node[position], state.node[first])
    begin = max(free + setup, state.block_release)
    shift = begin + state.block_length - state.open_end[position]
    if position < state.last_slot[processor]:
        old_setup = state.setup_sum[position + 1] - state.setup_sum[position]
        new_setup = setup_time(problem, processor, state.node[last], state.node[position + 1])
        idle = state.idle_sum[position + 1] - state.idle_sum[position]
        setup += new_setup - old_setup
        shift += new_setup - old_setup - idle
    return begin, shift, setup


def _score_position(
    state: TimedState, position: int, begin: int, shift: int, setup: int, others_change: float
) -> None:
    """Keep the position if it is the best so far, with some noise.

    `others_change` is the change of the other jobs' cost. The block's own tardiness is at least
    the weighted lateness of all its jobs that are due, and at least that of those now late.
    """
    score = others_change + state.shift_price * shift + state.price[TOTAL_SETUP] * setup
    score += state.price[COMPLETION] * state.block_weight * begin
    if begin > state.block_due:
        lateness_of_late = state.block_late_weight * begin - state.block_late_weighted_due
        lateness_of_all = state.block_due_weight * begin - state.block_weighted_due
        score += state.price[TARDINESS] * max(0.0, lateness_of_late, lateness_of_all)
        score += unweighted_cost(state, begin - state.block_due)
    if score < state.scan_score:
        score += _NOISE * state.temperature * random_float(state)
        if score < state.scan_score:
            state.scan_position = position
            state.scan_score = score


def _time_saved_by_removal(
    problem: TimedProblem, state: TimedState, processor: int, first: int, last: int
) -> int:
    """Return how much sooner the job after the block would end without the block."""
    if last == state.last_slot[processor]:
        return state.open_end[last] - state.open_end[first - 1]
    job = state.node[last + 1]
    ready = state.open_end[first - 1] + setup_time(problem, processor, state.node[first - 1], job)
    new_open_end = max(ready, state.release[job]) + state.duration[job]
    return state.open_end[last + 1] - new_open_end


def _begin_scan(
    problem: TimedProblem, state: TimedState, processor: int, first: int, last: int
) -> bool:
    """Set the `block_` fields for this processor, and return whether it may run the block."""
    state.scan_position = NONE
    state.scan_score = INFINITE_COST
    state.shift_price = queue_end_slope(state, processor)

    state.block_weight = 0.0
    state.block_due = NEVER_DUE
    state.block_due_weight = 0.0
    state.block_weighted_due = 0.0
    state.block_late_weight = 0.0
    state.block_late_weighted_due = 0.0
    length = 0
    block_release = 0
    for slot in range(first, last + 1):
        job = state.node[slot]
        if state.processor_of[job] == processor:
            work = state.duration[job]
            release = state.release[job]
            due = state.due[job]
        else:
            work = duration(problem, job, processor)
            release = open_time_at(problem, processor, problem.release_moment[job])
            due = open_time_at(problem, processor, problem.due_moment[job])
        if work == NONE:
            return False

        if slot > first:
            length += state.setup_sum[slot] - state.setup_sum[slot - 1]
        block_release = max(block_release, release - length)
        length += work

        weight = problem.weight[job]
        state.block_weight += weight
        if due != NEVER_DUE:
            state.block_due = min(state.block_due, due - length)
            state.block_due_weight += weight
            state.block_weighted_due += weight * (due - length)
            if state.open_end[slot] > state.due[job]:
                state.block_late_weight += weight
                state.block_late_weighted_due += weight * (due - length)

    state.block_length = length
    state.block_release = block_release
    return True
