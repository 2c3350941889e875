"""The recreate step of ruin and recreate: greedy insertion of each chain of removed jobs.

A chain is `state.removed[start:stop]`. A position is named by the node that the chain would follow.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.costs import insertion_cost
from ils_tui.solver.local_search.load_kernel.data import (
    INFINITE_COST,
    NONE,
    KernelProblem,
    LoadState,
)
from ils_tui.solver.local_search.load_kernel.neighbours import (
    PREDECESSORS,
    SUCCESSORS,
    nth_neighbour,
)
from ils_tui.solver.local_search.load_kernel.queues import insert
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.load_kernel.times import (
    duration,
    eligible_count,
    eligible_duration,
    eligible_processor,
    is_restricted,
    setup_time,
)

# Some iterations skip processors at random ("blinks"). Otherwise two jobs could never move to a
# processor that suits them only together.
_BLINKING_SHARE = 0.04
_BLINK_PROBABILITY = 0.4

_MAX_PROCESSORS_TRIED = 32
_NEIGHBOURS_TRIED = 8
_INFINITE_SETUP = 1 << 62


def recreate(problem: KernelProblem, state: LoadState) -> None:
    """Reinsert every chain where it costs least, in the order of removal or in a random one."""
    is_in_order = random_float(state) < 0.5
    blinks = random_float(state) < _BLINKING_SHARE
    for done in range(state.chain_count):
        chain = done if is_in_order else done + random_below(state, state.chain_count - done)
        start = state.chain_start[chain]
        stop = state.chain_stop[chain]
        # The first chain that is still waiting takes this one's place in the list.
        state.chain_start[chain] = state.chain_start[done]
        state.chain_stop[chain] = state.chain_stop[done]

        _find_best_position(problem, state, start, stop, blinks)
        _insert_chain(problem, state, start, stop)


def _insert_chain(problem: KernelProblem, state: LoadState, start: int, stop: int) -> None:
    before = state.insert_after
    for offset in range(stop - start):
        index = stop - 1 - offset if state.insert_reversed else start + offset
        job = state.removed[index]
        insert(problem, state, job, before)
        before = job


def _find_best_position(
    problem: KernelProblem, state: LoadState, start: int, stop: int, blinks: bool
) -> None:
    """Set `state.insert_after` and `state.insert_reversed` for the chain."""
    state.insert_cost = INFINITE_COST
    was_exhaustive = _try_processors(problem, state, start, stop, blinks)
    if was_exhaustive and state.insert_cost < INFINITE_COST:
        return

    for number in range(2 * _NEIGHBOURS_TRIED + state.gap_count + 1):
        node = _promising_position(problem, state, start, stop, number)
        if state.processor_of[node] != NONE:
            _try_positions(problem, state, start, stop, node, 1)


def _try_processors(
    problem: KernelProblem, state: LoadState, start: int, stop: int, blinks: bool
) -> bool:
    """Try the chain on the processors that may run its first job.

    Return False if there were too many processors, or too long a queue, to try every position.
    """
    job = state.removed[start]
    count = eligible_count(problem, job)
    is_fastest_first = is_restricted(problem, job)
    is_exhaustive = count <= _MAX_PROCESSORS_TRIED
    first_index = 0 if is_fastest_first else random_below(state, count)

    for tried in range(min(count, _MAX_PROCESSORS_TRIED)):
        index = first_index + tried
        if index >= count:
            index -= count
        processor = eligible_processor(problem, job, index)
        work = eligible_duration(problem, job, index, processor)
        if is_fastest_first and work * state.min_load_weight > state.insert_cost:
            break
        if insertion_cost(state, processor, 0, work) >= state.insert_cost:
            continue
        if blinks and random_float(state) < _BLINK_PROBABILITY:
            continue

        head = problem.job_count + processor
        length = state.queue_length[processor]
        if length <= problem.max_scan_length[processor]:
            _try_positions(problem, state, start, stop, head, length + 1)
        elif problem.max_scan_length[processor]:  # too long to scan: try its end and its front
            _try_positions(problem, state, start, stop, state.predecessor[head], 2)
            is_exhaustive = False
        else:  # order does not matter, so one position is as good as any
            _try_positions(problem, state, start, stop, state.predecessor[head], 1)
    return is_exhaustive


def _promising_position(
    problem: KernelProblem, state: LoadState, start: int, stop: int, number: int
) -> int:
    """Return the position of that number, among those worth trying when not all can be.

    First come those after a cheap predecessor and before a cheap successor, in turns. Then come
    the gaps that the ruin left, and last the front of the queue that the chain came from.
    """
    if number < 2 * _NEIGHBOURS_TRIED:
        rank = number // 2
        if number % 2 == 0:
            return nth_neighbour(problem, state, state.removed[start], PREDECESSORS, rank)
        successor = nth_neighbour(problem, state, state.removed[stop - 1], SUCCESSORS, rank)
        return state.predecessor[successor]

    gap = number - 2 * _NEIGHBOURS_TRIED
    if gap < state.gap_count:
        return state.gaps[gap]
    return problem.job_count + state.removed_from[start]


def _try_positions(
    problem: KernelProblem, state: LoadState, start: int, stop: int, node: int, count: int
) -> None:
    """Try the chain at `count` consecutive positions from `node` on, and keep the best so far."""
    processor = state.processor_of[node]
    work = 0
    inner_setup = 0
    for index in range(start, stop):
        job = state.removed[index]
        job_duration = duration(problem, job, processor)
        if job_duration == NONE:
            return
        work += job_duration
        if index > start:
            inner_setup += setup_time(problem, processor, state.removed[index - 1], job)

    front = state.removed[start]
    back = state.removed[stop - 1]
    direction_count = 2 if problem.is_symmetric and front != back else 1
    for direction in range(direction_count):  # forwards, and then reversed
        position, added_setup = _least_added_setup(problem, state, front, back, node, count)
        cost = insertion_cost(state, processor, added_setup + inner_setup, work)
        if cost < state.insert_cost:
            state.insert_cost = cost
            state.insert_after = position
            state.insert_reversed = direction
        front, back = back, front


def _least_added_setup(
    problem: KernelProblem, state: LoadState, front: int, back: int, node: int, count: int
) -> tuple[int, int]:
    """Return the position where a chain from `front` to `back` adds least setup, and how much."""
    processor = state.processor_of[node]
    best_position = node
    least = _INFINITE_SETUP
    for _ in range(count):
        following = state.successor[node]
        added = setup_time(problem, processor, node, front) - state.setup[following]
        added += setup_time(problem, processor, back, following)
        if added < least:
            best_position = node
            least = added
        node = following
    return best_position, least
