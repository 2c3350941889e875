"""The placing of a tried order, from the last snapshot before its first change.

A move shifts whole queues in time, so that they would come to a crew or a tool at the wrong turn.
A try may therefore *dispatch* a window of its order: of the queues' heads, the one that can start
first is placed next, and the order only breaks ties. Other tries keep to their order, since the
best schedule may have to leave a resource idle.

A test that every schedule must pass belongs in `_try_placing`, which sees each job of a try.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.resource_kernel.costs import job_cost
from ils_tui.solver.local_search.resource_kernel.data import (
    MAX_WINDOW,
    WINDOW_BITS,
    ResourceProblem,
    ResourceState,
)
from ils_tui.solver.local_search.resource_kernel.placing import last_node, next_start, place
from ils_tui.solver.local_search.resource_kernel.schedule import restore_shop

_LATEST_KEY = 1 << 52  # so that a key fits in 63 bits
_MIN_CHECK_INTERVAL = 4


def is_accepted(problem: ResourceProblem, state: ResourceState, dispatches: bool) -> bool:
    """Place the try, and return whether it is allowed, and within `state.threshold`.

    It widens `low` and `high` to all that it may have reordered.
    """
    state.cost_change = 0.0
    state.checked_change = 0.0
    state.has_changed = 0
    state.move_stop = state.high
    state.unplaced_moved = state.moved_count
    state.next_check = state.high + _check_interval(problem)
    state.low = restore_shop(problem, state, state.low)
    window_start = max(state.low, problem.running_count)

    position = state.low
    while position < state.stop:
        if dispatches and position == window_start:
            position = min(window_start + MAX_WINDOW, state.stop)
            if not _dispatch(problem, state, window_start, position):
                return False
        else:
            job = state.tried_order[position]
            if not _try_placing(problem, state, job, next_start(problem, state, job), position):
                return False
            position += 1
    return state.cost_change <= state.threshold


def _check_interval(problem: ResourceProblem) -> int:
    return _MIN_CHECK_INTERVAL + problem.processor_count // 2


def _try_placing(
    problem: ResourceProblem, state: ResourceState, job: int, start: int, position: int
) -> bool:
    """Place the job at this position of the order, and return whether the try should go on."""
    required = problem.fixed_successor[last_node(problem, state, state.processor_of[job])]
    if required != NONE and required != job:
        return False
    state.tried_start[job] = start
    end = place(problem, state, job, start)
    if end > problem.latest_end[job]:
        return False
    state.cost_change += job_cost(problem, state, job, state.next_setup, end) - state.cost[job]

    if end != state.end[job]:
        state.has_changed = 1
    if state.old_processor[job] != NONE:
        state.unplaced_moved -= 1
        if state.old_processor[job] != state.processor_of[job]:
            state.has_changed = 1
    return position + 1 < state.move_stop or _is_promising(problem, state, position)


def _is_promising(problem: ResourceProblem, state: ResourceState, position: int) -> bool:
    """Return whether to go on with a try that is past its move.

    It may have changed nothing. And if it is too dear and no longer gains, it seldom recovers.
    """
    if not state.has_changed and not state.unplaced_moved:
        return False
    if position < state.next_check:
        return True
    is_gaining = state.cost_change < state.checked_change
    state.checked_change = state.cost_change
    state.next_check += _check_interval(problem)
    return is_gaining or state.cost_change <= state.threshold


def _dispatch(problem: ResourceProblem, state: ResourceState, first: int, stop: int) -> bool:
    """Place the jobs of these positions by least start, and return whether the try should go on."""
    keys = state.head_keys
    head_count = _list_heads(problem, state, first, stop)
    position = first
    while head_count:
        # The keys are sorted. Each is only a lower bound, until it comes to the front.
        offset = keys[0] & (MAX_WINDOW - 1)
        job = state.window_job[offset]
        start = next_start(problem, state, job)
        key = _key(max(start, problem.release_moment[job] - state.next_setup), offset)
        if head_count == 1 or key < keys[1]:
            state.tried_order[position] = job
            state.high = max(state.high, position + 1)
            if not _try_placing(problem, state, job, start, position):
                return False
            position += 1
            successor = state.window_successor[offset]
            if successor == NONE:
                head_count -= 1
                for index in range(head_count):
                    keys[index] = keys[index + 1]
                continue
            key = _key(state.shop[state.processor_of[job]], successor)
        _sink(state, key, 0, head_count)
    return True


def _list_heads(problem: ResourceProblem, state: ResourceState, first: int, stop: int) -> int:
    """Link the window's jobs into queues, list the keys of their heads, and return how many."""
    for processor in range(problem.processor_count):
        state.first_in_window[processor] = NONE
    for offset in range(stop - first - 1, -1, -1):
        job = state.tried_order[first + offset]
        state.window_job[offset] = job
        state.window_successor[offset] = state.first_in_window[state.processor_of[job]]
        state.first_in_window[state.processor_of[job]] = offset

    head_count = 0
    for processor in range(problem.processor_count):
        if state.first_in_window[processor] != NONE:
            key = _key(state.shop[processor], state.first_in_window[processor])
            state.head_keys[head_count] = key
            head_count += 1
    for index in range(head_count - 2, -1, -1):
        _sink(state, state.head_keys[index], index, head_count)
    return head_count


def _key(moment: int, offset: int) -> int:
    return (min(moment, _LATEST_KEY) << WINDOW_BITS) + offset


def _sink(state: ResourceState, key: int, index: int, head_count: int) -> None:
    """Replace the key at this index, and move the new one back to its place among the rest."""
    keys = state.head_keys
    while index + 1 < head_count and keys[index + 1] < key:
        keys[index] = keys[index + 1]
        index += 1
    keys[index] = key
