"""The ruin step of ruin and recreate: it removes a few related blocks of consecutive jobs."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE, KernelProblem, LoadState
from ils_tui.solver.local_search.load_kernel.neighbours import PREDECESSORS, random_neighbour
from ils_tui.solver.local_search.load_kernel.queues import random_job_on, remove
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.load_kernel.times import (
    eligible_count,
    eligible_processor,
    is_restricted,
    random_eligible_processor,
)

_MAX_BLOCKS = 6
_MAX_BLOCK_LENGTH = 32

# Probabilities. Those with _TOUR hold on a queue that is like a travelling salesman's tour.
# Where the next block lies:
_BY_NEIGHBOUR = 0.05
_BY_NEIGHBOUR_TOUR = 0.7
_ON_FIRST_PROCESSOR = 0.2
_ON_SLOWER_PROCESSOR = 0.6
# How long a block is:
_WHOLE_BATCH = 0.3
_ONE_JOB_MORE = 0.5
_ONE_JOB_MORE_TOUR = 0.85
# Whether its jobs are reinserted together:
_ONE_CHAIN = 0.4
_ONE_CHAIN_TOUR = 0.9
_ONE_CHAIN_BATCH = 0.5


def ruin(problem: KernelProblem, state: LoadState, job: int) -> None:
    """Remove a block at the job and a few more, and list their jobs as chains for `recreate`."""
    state.removed_count = 0
    state.chain_count = 0
    state.gap_count = 0

    first_processor = state.processor_of[job]
    is_long = state.queue_length[first_processor] > problem.max_scan_length[first_processor]
    has_matrix = problem.matrix_offset[first_processor] != NONE
    is_tour = bool(problem.is_symmetric) or (is_long and has_matrix)

    removed_job = job
    for _ in range(1 + random_below(state, _MAX_BLOCKS)):
        if job != NONE and state.processor_of[job] != NONE:
            removed_job = _remove_block(problem, state, job, is_tour)
        job = _related_job(problem, state, removed_job, first_processor, is_tour)


def _related_job(
    problem: KernelProblem, state: LoadState, job: int, first_processor: int, is_tour: bool
) -> int:
    """Return a job whose position, or whose share of a processor, this one could take; or NONE."""
    draw = random_float(state)
    by_neighbour = _BY_NEIGHBOUR_TOUR if is_tour else _BY_NEIGHBOUR
    if draw < by_neighbour:
        neighbour = random_neighbour(problem, state, job, PREDECESSORS)
        following = state.successor[neighbour]
        return following if following < problem.job_count else neighbour
    if draw < by_neighbour + _ON_FIRST_PROCESSOR:
        return random_job_on(problem, state, first_processor)
    if not is_restricted(problem, job):
        return random_job_on(problem, state, random_eligible_processor(problem, state, job))

    # Its processors are listed fastest first, and each is less likely than the one before.
    count = eligible_count(problem, job)
    index = 0
    while index + 1 < count and random_float(state) < _ON_SLOWER_PROCESSOR:
        index += 1
    return random_job_on(problem, state, eligible_processor(problem, job, index))


def _remove_block(problem: KernelProblem, state: LoadState, job: int, is_tour: bool) -> int:
    """Remove a few jobs from this one on, or its family's whole batch. Return the first of them."""
    is_batch = problem.family_count > 1 and random_float(state) < _WHOLE_BATCH
    if is_batch:
        first = _first_of_batch(problem, state, job)
        length = _MAX_BLOCK_LENGTH
    else:
        first = job
        length = _random_block_length(problem, state, job, is_tour)

    is_one_chain = random_float(state) < (_ONE_CHAIN_TOUR if is_tour else _ONE_CHAIN)
    if is_batch and not is_one_chain:
        is_one_chain = random_float(state) < _ONE_CHAIN_BATCH

    state.gaps[state.gap_count] = state.predecessor[first]
    state.gap_count += 1

    job = first
    for _ in range(length):
        following = state.successor[job]
        if job == first or not is_one_chain:
            state.chain_start[state.chain_count] = state.removed_count
            state.chain_count += 1
        _move_to_last_chain(problem, state, job)
        if following >= problem.job_count:
            break
        if is_batch and problem.family[following] != problem.family[job]:
            break
        job = following
    return first


def _first_of_batch(problem: KernelProblem, state: LoadState, job: int) -> int:
    """Walk back from the job for as long as the family stays the same, but not too far."""
    for _ in range(_MAX_BLOCK_LENGTH):
        before = state.predecessor[job]
        if before >= problem.job_count or problem.family[before] != problem.family[job]:
            break
        job = before
    return job


def _random_block_length(problem: KernelProblem, state: LoadState, job: int, is_tour: bool) -> int:
    """Draw a length from a geometric distribution. It is 1 where order does not matter."""
    length = 1
    if problem.max_scan_length[state.processor_of[job]]:
        one_job_more = _ONE_JOB_MORE_TOUR if is_tour else _ONE_JOB_MORE
        while length < _MAX_BLOCK_LENGTH and random_float(state) < one_job_more:
            length += 1
    return length


def _move_to_last_chain(problem: KernelProblem, state: LoadState, job: int) -> None:
    state.removed[state.removed_count] = job
    state.removed_from[state.removed_count] = state.processor_of[job]
    state.removed_count += 1
    state.chain_stop[state.chain_count - 1] = state.removed_count
    remove(problem, state, job)
