"""The random moves. Each takes one or two *blocks*: jobs that follow each other in a queue.

A move gives its jobs their new processors, and writes its order to `state.tried_order`.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE, Ints
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.load_kernel.times import duration, random_eligible_processor
from ils_tui.solver.local_search.resource_kernel.data import ResourceProblem, ResourceState

# Shares of all moves. The rest relocate a block at random.
_JOIN_SHARE = 0.125
_SWAP_IN_KIND_SHARE = 0.125
_SWAP_SHARE = 0.35

_REASSIGN_CHANCE = 0.8  # that a relocated block draws a processor
_SHIFT_CHANCE = 0.65  # that it draws a position too
_SWAP_PROCESSORS_CHANCE = 0.75
_CRITICAL_JOB_CHANCE = 0.7
_DISPLACED_JOB_CHANCE = 0.25
_STEP_BACK_CHANCE = 0.5  # from a critical job to the one before it
_FURTHER_CHANCE = 0.35  # that a move reaches three times as far

# Shares of the blocks. The rest are single jobs.
_RUN_SHARE = 0.55
_FEW_JOBS_SHARE = 0.15
_RUN_SIDE_CHANCE = 0.8  # that a run is followed in one direction

_MAX_RUN_SIDE = 8
_MIN_REACH = 4
_MATE_DRAWS = 2
_PARTNER_DRAWS = 10


def propose_move(problem: ResourceProblem, state: ResourceState) -> bool:
    """Make a random move in the try, and return whether that was possible."""
    state.low = state.stop
    state.high = 0
    job = _take_block(problem, state, _random_job(problem, state))
    draw = random_float(state)
    if draw < _JOIN_SHARE + _SWAP_IN_KIND_SHARE:
        mate = _random_mate(problem, state, job)
        if mate == NONE:
            return False
        if draw >= _JOIN_SHARE:
            return _swap(problem, state, job, mate)
        position = state.position_of[mate] + random_below(state, 2)  # just before it, or just after
        return _relocate(problem, state, state.processor_of[mate], position)
    if draw < _JOIN_SHARE + _SWAP_IN_KIND_SHARE + _SWAP_SHARE:
        return _swap(problem, state, job, _random_partner(problem, state, job))

    processor = state.processor_of[job]
    position = state.position_of[job]
    if random_float(state) < _REASSIGN_CHANCE:
        processor = random_eligible_processor(problem, state, job)
    if processor == state.processor_of[job] or random_float(state) < _SHIFT_CHANCE:
        position = _random_position_near(problem, state, position)
    return _relocate(problem, state, processor, position)


def undo_move(problem: ResourceProblem, state: ResourceState) -> None:
    """Give the try the current processors and order again."""
    for index in range(state.moved_count):
        job = state.moved[index]
        assign(problem, state, job, state.old_processor[job])
    for position in range(state.low, state.high):
        state.tried_order[position] = state.order[position]


def forget_move(state: ResourceState) -> None:
    """Empty the list of moved jobs."""
    for index in range(state.moved_count):
        state.old_processor[state.moved[index]] = NONE
    state.moved_count = 0


def _random_job(problem: ResourceProblem, state: ResourceState) -> int:
    """Return any job, or more often a critical one, or one that is before that in its queue.

    Under limits it is often one that has left the plan, since that can move again at no cost.
    """
    if state.displaced_count and random_float(state) < _DISPLACED_JOB_CHANCE:
        return state.displaced[random_below(state, state.displaced_count)]
    if state.critical_count == 0 or random_float(state) > _CRITICAL_JOB_CHANCE:
        return state.order[state.focus + random_below(state, state.stop - state.focus)]
    job = state.critical[random_below(state, state.critical_count)]
    while state.predecessor[job] < problem.job_count and random_float(state) < _STEP_BACK_CHANCE:
        job = state.predecessor[job]
    return job


def _random_position_near(problem: ResourceProblem, state: ResourceState, position: int) -> int:
    """Return a position, which is mostly no further away than one job of each queue."""
    reach = _MIN_REACH + problem.processor_count
    while reach < state.stop - state.focus and random_float(state) < _FURTHER_CHANCE:
        reach *= 3
    low = max(position - reach, min(position, state.focus))
    high = min(position + reach, state.stop)
    return low + random_below(state, high - low + 1)


def _take_block(problem: ResourceProblem, state: ResourceState, job: int) -> int:
    """Add a block around the job to the moved jobs, and return its first job.

    It is the job alone, a few jobs, or the *run* of jobs of its kind, on one side of it or both.
    """
    first = job
    last = job
    draw = random_float(state)
    if draw < _FEW_JOBS_SHARE:
        for _ in range(1 + random_below(state, 3)):
            if state.successor[last] != NONE:
                last = state.successor[last]
    elif draw < _FEW_JOBS_SHARE + _RUN_SHARE and problem.has_runs:
        if random_float(state) < _RUN_SIDE_CHANCE:
            first = _run_end(problem, state.predecessor, job)
        if random_float(state) < _RUN_SIDE_CHANCE:
            last = _run_end(problem, state.successor, job)

    member = first
    while member != state.successor[last] and state.old_processor[member] == NONE:
        state.moved[state.moved_count] = member
        state.moved_count += 1
        state.old_processor[member] = state.processor_of[member]
        state.low = min(state.low, state.position_of[member])
        state.high = max(state.high, state.position_of[member] + 1)
        member = state.successor[member]
    return first


def _run_end(problem: ResourceProblem, links: Ints, job: int) -> int:
    """Follow the links from the job as long as they lead to its kind, and return the last job."""
    for _ in range(_MAX_RUN_SIDE):
        node = links[job]
        if node == NONE or node >= problem.job_count or problem.kind[node] != problem.kind[job]:
            break
        job = node
    return job


def _random_mate(problem: ResourceProblem, state: ResourceState, job: int) -> int:
    """Return the nearest of a few jobs of this one's kind that are not being moved, or NONE."""
    nearest = NONE
    least_distance = state.stop - state.focus
    for _ in range(_MATE_DRAWS):
        mate = _random_of_kind(problem, state, job)
        distance = abs(state.position_of[mate] - state.position_of[job])
        is_movable = state.position_of[mate] < state.stop and state.old_processor[mate] == NONE
        if distance < least_distance and is_movable:
            nearest = mate
            least_distance = distance
    return nearest


def _random_partner(problem: ResourceProblem, state: ResourceState, job: int) -> int:
    """Return a job near this one in the order: if one turns up, a job that it can swap with."""
    partner = job
    for _ in range(_PARTNER_DRAWS):
        position = _random_position_near(problem, state, state.position_of[job])
        partner = state.order[min(position, state.stop - 1)]
        if (
            state.old_processor[partner] == NONE
            and duration(problem, job, state.processor_of[partner]) != NONE
            and duration(problem, partner, state.processor_of[job]) != NONE
        ):
            break
    return partner


def _random_of_kind(problem: ResourceProblem, state: ResourceState, job: int) -> int:
    first = problem.kind_start[problem.kind[job]]
    count = problem.kind_start[problem.kind[job] + 1] - first
    return problem.jobs_by_kind[first + random_below(state, count)]


def _relocate(
    problem: ResourceProblem, state: ResourceState, processor: int, position: int
) -> bool:
    """Move the block to the processor, and before the job that is now at the position."""
    if not _assign_block(problem, state, 0, state.moved_count, processor):
        return False
    return _reorder(problem, state, state.moved_count, position, position)


def _swap(problem: ResourceProblem, state: ResourceState, first: int, job: int) -> bool:
    """Exchange the block with one around the job, in the order and mostly in the queues too."""
    length = state.moved_count
    other = _take_block(problem, state, job)
    if state.moved_count == length:
        return False
    if random_float(state) < _SWAP_PROCESSORS_CHANCE:
        processor = state.processor_of[first]
        if not _assign_block(problem, state, 0, length, state.processor_of[other]):
            return False
        if not _assign_block(problem, state, length, state.moved_count, processor):
            return False
    return _reorder(problem, state, length, state.position_of[other], state.position_of[first])


def _assign_block(
    problem: ResourceProblem, state: ResourceState, first: int, stop: int, processor: int
) -> bool:
    """Give these moved jobs to the processor, and return whether it may run them all."""
    for index in range(first, stop):
        job = state.moved[index]
        if problem.is_fixed[job] and processor != state.processor_of[job]:
            return False
        assign(problem, state, job, processor)
        if state.duration[job] == NONE:
            return False
    return True


def assign(problem: ResourceProblem, state: ResourceState, job: int, processor: int) -> None:
    """Give the job this processor, and its duration there."""
    if processor != state.processor_of[job]:
        state.processor_of[job] = processor
        state.duration[job] = duration(problem, job, processor)


def _reorder(
    problem: ResourceProblem, state: ResourceState, length: int, position: int, other_position: int
) -> bool:
    """Put the first `length` moved jobs at one position, and any others at the other.

    Return whether that leaves the running jobs alone.
    """
    state.low = min(state.low, position)
    state.high = max(state.high, position)
    if state.low < problem.running_count:
        return False

    slot = state.low
    for old in range(state.low, state.high + 1):
        if old == position:
            slot = _insert(state, 0, length, slot)
        if old == other_position:
            slot = _insert(state, length, state.moved_count, slot)
        if old < state.high and state.old_processor[state.order[old]] == NONE:
            state.tried_order[slot] = state.order[old]
            slot += 1
    return True


def _insert(state: ResourceState, first: int, stop: int, slot: int) -> int:
    """Write these moved jobs to the tried order from the slot on, and return the next slot."""
    for index in range(first, stop):
        state.tried_order[slot + index - first] = state.moved[index]
    return slot + stop - first
