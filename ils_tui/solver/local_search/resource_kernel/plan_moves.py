"""The count of the moves from the plan, and the putting back of a job that has left its place.

Here a job that has left its place in the plan is *displaced*, since a try has moves of its own.
The jobs that are not displaced are a longest increasing subsequence of each queue's plan slots.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.resource_kernel.data import MOVES, ResourceProblem, ResourceState
from ils_tui.solver.local_search.resource_kernel.moves import assign, propose_move

# Shares of the tries. An exchange is a random move that also puts jobs back.
_PUT_BACK_SHARE = 0.1
_EXCHANGE_SHARE = 0.3
_ONE_MORE_CHANCE = 0.3

_SPARE_MOVES = 2
"""By so many the current schedule may exceed the limit. The best one never does."""

# The price of a move rises while there are too many, so that the least useful are given back.
_PRICE_RISE = 1.1
_PRICE_FALL = 0.97


def propose_limited_move(problem: ResourceProblem, state: ResourceState) -> bool:
    """Put displaced jobs back, make a random move, or both. Return whether that is allowed.

    It takes the price of the moves that it adds off `state.threshold`.
    """
    draw = random_float(state) if state.displaced_count else 1.0
    if draw < _PUT_BACK_SHARE:
        state.low = state.stop
        state.high = 0
    elif not propose_move(problem, state):
        return False
    if draw < _PUT_BACK_SHARE + _EXCHANGE_SHARE and not _put_back_some(problem, state):
        return False

    moves = _count_moves(problem, state)
    state.threshold -= state.move_price * (moves - state.measures[MOVES])
    return moves <= problem.max_moves + min(problem.max_moves, _SPARE_MOVES)


def adapt_move_price(problem: ResourceProblem, state: ResourceState) -> None:
    """Raise the price of a move if the current schedule has too many, or else lower it."""
    factor = _PRICE_RISE if state.measures[MOVES] > problem.max_moves else _PRICE_FALL
    price = min(factor * state.move_price, problem.horizon * problem.job_count)
    state.move_price = max(price, state.least_move_price * state.mean_duration)


def list_displaced_jobs(problem: ResourceProblem, state: ResourceState) -> None:
    """Count the current schedule's moves, and list the jobs that are displaced or new."""
    state.measures[MOVES] = float(_count_moves(problem, state))
    for job in range(problem.job_count):
        state.is_kept[job] = 0
    for processor in range(problem.processor_count):
        if state.tail_stop[processor] > problem.plan_start[processor]:
            slot = state.tails[state.tail_stop[processor] - 1]
            while slot != NONE:
                state.is_kept[problem.planned_job[slot]] = 1
                slot = state.slot_before[slot]

    state.displaced_count = 0
    for position in range(state.focus, state.stop):
        job = state.order[position]
        if not state.is_kept[job]:
            state.displaced[state.displaced_count] = job
            state.displaced_count += 1


def _count_moves(problem: ResourceProblem, state: ResourceState) -> int:
    """Return the moves of the tried order, by patience sorting."""
    for processor in range(problem.processor_count):
        state.tail_stop[processor] = problem.plan_start[processor]
    moves = problem.plan_start[problem.processor_count]
    for position in range(state.stop):
        job = state.tried_order[position]
        processor = state.processor_of[job]
        if processor == problem.planned_processor[job]:
            slot = problem.plan_slot[job]
            first = problem.plan_start[processor]
            tail = state.tail_stop[processor]
            while tail > first and state.tails[tail - 1] > slot:  # the queues are nearly in order
                tail -= 1
            if tail == state.tail_stop[processor]:
                state.tail_stop[processor] += 1
                moves -= 1
            state.tails[tail] = slot
            state.slot_before[slot] = state.tails[tail - 1] if tail > first else NONE
    return moves


def _put_back_some(problem: ResourceProblem, state: ResourceState) -> bool:
    """Put back a displaced job, and now and then more. Return whether the first could be."""
    job = state.displaced[random_below(state, state.displaced_count)]
    if not _put_back(problem, state, job):
        return False
    while random_float(state) < _ONE_MORE_CHANCE:
        if state.successor[job] != NONE and not state.is_kept[state.successor[job]]:
            job = state.successor[job]
        else:
            job = state.displaced[random_below(state, state.displaced_count)]
        if not _put_back(problem, state, job):
            break
    return True


def _put_back(problem: ResourceProblem, state: ResourceState, job: int) -> bool:
    """Put the job between its neighbours in the plan, unless it is new or the try has moved it."""
    processor = problem.planned_processor[job]
    if processor == NONE or state.old_processor[job] != NONE:
        return False

    # It may go after the last job that the plan has before it, up to the first that follows it.
    old_position = 0
    earliest = problem.running_count
    latest = state.stop
    for position in range(state.stop):
        other = state.tried_order[position]
        if other == job:
            old_position = position
        elif _is_in_place(problem, state, other, processor):
            if problem.plan_slot[other] < problem.plan_slot[job]:
                earliest = max(earliest, position + 1)
            else:
                latest = min(latest, position)
    if earliest > latest:
        return False

    state.moved[state.moved_count] = job
    state.moved_count += 1
    state.old_processor[job] = state.processor_of[job]
    assign(problem, state, job, processor)
    _shift(state, old_position, earliest + random_below(state, latest - earliest + 1))
    return True


def _is_in_place(problem: ResourceProblem, state: ResourceState, job: int, processor: int) -> bool:
    """Return whether the job is on this processor as planned, and is kept or has just come back."""
    if state.processor_of[job] != processor or problem.planned_processor[job] != processor:
        return False
    is_moved = state.old_processor[job] != NONE
    return is_moved != bool(state.is_kept[job])


def _shift(state: ResourceState, old_position: int, before: int) -> None:
    """Move a job of the tried order, to just before the one that is now at that position."""
    order = state.tried_order
    job = order[old_position]
    position = before - 1 if before > old_position else before
    for index in range(old_position, position):
        order[index] = order[index + 1]
    for index in range(old_position, position, -1):
        order[index] = order[index - 1]
    order[position] = job
    state.low = min(state.low, min(old_position, position))
    state.high = max(state.high, max(old_position, position) + 1)
