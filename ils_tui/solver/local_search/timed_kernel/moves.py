"""The random choice of a move: relocate a block of jobs, swap two blocks, or swap two tails."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.load_kernel.neighbours import (
    PREDECESSORS,
    SUCCESSORS,
    has_neighbours,
    nth_neighbour,
)
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.load_kernel.times import (
    eligible_count,
    eligible_duration,
    eligible_processor,
    is_restricted,
)
from ils_tui.solver.local_search.timed_kernel.chains import find_chain
from ils_tui.solver.local_search.timed_kernel.costs import is_accepted
from ils_tui.solver.local_search.timed_kernel.data import (
    MAKESPAN,
    NEVER_DUE,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.measures import measure_up_to
from ils_tui.solver.local_search.timed_kernel.open_time import bisect_right, moment_at, open_time_at
from ils_tui.solver.local_search.timed_kernel.scans import scan_backward, scan_forward
from ils_tui.solver.local_search.timed_kernel.segments import (
    describe_exchange,
    describe_relocation,
)
from ils_tui.solver.local_search.timed_kernel.swaps import find_swap

# Probabilities. Which block moves:
_CRITICAL_JOB = 0.2
_SINGLE_JOB = 0.25
_REST_OF_BATCH = 0.5
# Where it goes:
_BESIDE_NEIGHBOUR = 0.7
_SAME_PROCESSOR = 0.3
_BEFORE_DUE_DATE = 0.1
_BESIDE_FAMILY = 0.5
# What comes back in exchange. The second includes the first.
_SWAP_TAILS = 0.08
_SWAP = 0.6

# In slots.
_MAX_BLOCK_LENGTH = 64
_MAX_SWAPPED_LENGTH = 3
_MAX_SCAN_LENGTH = 80
_MAX_DISTANCE_TO_FAMILY = 24

_TOURNAMENT_SIZE = 3
_NEAREST = 8  # neighbours


def find_move(problem: TimedProblem, state: TimedState) -> bool:
    """Try one or more moves. Return whether one was accepted, which the state then describes."""
    draw = random_float(state)
    if draw < state.chain_share:
        return find_chain(problem, state, random_below(state, problem.job_count))
    if draw < state.chain_share + state.swap_share:
        return _find_swap_nearby(problem, state)
    return propose_move(problem, state) and is_accepted(problem, state)


def _find_swap_nearby(problem: TimedProblem, state: TimedState) -> bool:
    """Search a random stretch of some queue for a block to swap with a short random one."""
    job = random_below(state, problem.job_count)
    first = state.slot_of[job]
    last = first + _random_distance(state, _MAX_SWAPPED_LENGTH)
    last = min(last, state.last_slot[state.processor_of[job]])

    there = _pick_processor(problem, state, job)
    end = int(measure_up_to(state, first, MAKESPAN))
    middle = _last_slot_done_by(state, there, open_time_at(problem, there, end))
    reach = 1 + random_below(state, _MAX_SCAN_LENGTH // 2)
    # The first accepted swap is taken, so the stretch should not always begin far back.
    behind = reach if random_below(state, 2) else random_below(state, reach)
    start = max(middle - behind, state.head_slot[there] + 1)
    stop = min(middle + reach, state.last_slot[there])
    return find_swap(problem, state, first, last, there, start, stop)


def propose_move(problem: TimedProblem, state: TimedState) -> bool:
    """Describe a random move in the state. Return False if the draw gave no valid move."""
    job = _pick_job(problem, state)
    here = state.processor_of[job]
    first = state.slot_of[job]
    if first <= state.head_slot[here] + problem.fixed_count[here]:
        return False
    last = _pick_block_end(problem, state, here, first)

    if random_float(state) < state.scan_share:
        return _propose_by_scan(problem, state, job, first, last)

    if has_neighbours(problem, job) and random_float(state) < _BESIDE_NEIGHBOUR:
        rank = random_below(state, _NEAREST)
        if random_below(state, 2):
            neighbour = nth_neighbour(problem, state, state.node[last], SUCCESSORS, rank)
            position = state.slot_of[neighbour] - 1
        else:
            neighbour = nth_neighbour(problem, state, job, PREDECESSORS, rank)
            position = state.slot_of[neighbour]
        there = state.processor_of[neighbour]
    else:
        there = _pick_processor(problem, state, job)
        position = _pick_position(problem, state, there, job)

    first_position = state.head_slot[there] + problem.fixed_count[there]
    if not first_position <= position <= state.last_slot[there]:
        return False
    return _propose_exchange(problem, state, here, first, last, there, position)


def _propose_exchange(
    problem: TimedProblem,
    state: TimedState,
    here: int,
    first: int,
    last: int,
    there: int,
    position: int,
) -> bool:
    """Send the block to the position, in exchange for a tail, a block or nothing from there."""
    other_first = position + 1
    other_last = position  # an empty block
    draw = random_float(state)
    if draw < _SWAP_TAILS and there != here:
        last = state.last_slot[here]
        other_last = state.last_slot[there]
        if last - first > _MAX_BLOCK_LENGTH:
            return False
    elif draw < _SWAP and position < state.last_slot[there]:
        other_last = _pick_block_end(problem, state, there, other_first)
    return describe_exchange(problem, state, first, last, there, other_first, other_last)


def _propose_by_scan(
    problem: TimedProblem, state: TimedState, job: int, first: int, last: int
) -> bool:
    """Relocate the block to the most promising position in a random stretch of some queue."""
    here = state.processor_of[job]
    length = 1 + random_below(state, _MAX_SCAN_LENGTH)
    there = _pick_processor(problem, state, job)

    if there != here:
        # The stretch is centred on the moment at which the job ends now.
        time = open_time_at(problem, there, moment_at(problem, here, state.open_end[first]))
        middle = _last_slot_done_by(state, there, time) + 1
        start = min(middle + length // 2, state.last_slot[there])
        position = scan_backward(problem, state, first, last, there, start, length)
    elif random_below(state, 2):
        position = scan_forward(problem, state, first, last, length)
    else:
        position = scan_backward(problem, state, first, last, here, first - 2, length)
    if position == NONE:
        return False
    return describe_relocation(problem, state, first, last, there, position)


def _pick_job(problem: TimedProblem, state: TimedState) -> int:
    """Return any job, or at times a critical one: at or shortly before a late job or a late end."""
    if random_float(state) > _CRITICAL_JOB:
        return random_below(state, problem.job_count)

    processor = _pick_critical_processor(problem, state)
    head = state.head_slot[processor]
    if state.last_slot[processor] == head:
        return random_below(state, problem.job_count)
    slot = _pick_costly_slot(state, processor)
    return state.node[slot - _random_distance(state, slot - head)]


def _pick_critical_processor(problem: TimedProblem, state: TimedState) -> int:
    """Return the worst of a few random processors, by their jobs' cost or by when they end."""
    worst = random_below(state, problem.processor_count)
    for _ in range(min(problem.processor_count - 1, _TOURNAMENT_SIZE)):
        other = random_below(state, problem.processor_count)
        other_last = state.last_slot[other]
        worst_last = state.last_slot[worst]
        if state.goal in (MAKESPAN, TOTAL_SETUP):
            other_end = measure_up_to(state, other_last, MAKESPAN)
            is_worse = other_end > measure_up_to(state, worst_last, MAKESPAN)
        else:
            is_worse = state.cost_sum[other_last] > state.cost_sum[worst_last]
        if is_worse:
            worst = other
    return worst


def _pick_costly_slot(state: TimedState, processor: int) -> int:
    """Return a slot, each as likely as its job is costly; the last one if no job has a cost."""
    low = state.head_slot[processor] + 1
    high = state.last_slot[processor]
    draw = random_float(state) * state.cost_sum[high]
    while low < high and draw > 0:
        middle = (low + high) >> 1
        if state.cost_sum[middle] < draw:
            low = middle + 1
        else:
            high = middle
    return high


def _pick_block_end(problem: TimedProblem, state: TimedState, processor: int, first: int) -> int:
    """Return the last slot of a block: of one job, of a random length, or to its batch's end."""
    if random_float(state) < _SINGLE_JOB:
        return first
    if problem.family_count == 1 or random_float(state) > _REST_OF_BATCH:
        jobs_left = state.last_slot[processor] + 1 - first
        return first + _random_distance(state, min(jobs_left, _MAX_BLOCK_LENGTH))

    family = problem.family[state.node[first]]
    limit = min(state.last_slot[processor], first + _MAX_BLOCK_LENGTH)
    last = first
    while last < limit and problem.family[state.node[last + 1]] == family:
        last += 1
    return last


def _pick_processor(problem: TimedProblem, state: TimedState, job: int) -> int:
    """Return a processor that may run the job: often its own, or one on which it is short."""
    if random_float(state) < _SAME_PROCESSOR:
        return state.processor_of[job]
    count = eligible_count(problem, job)
    index = random_below(state, count)
    processor = eligible_processor(problem, job, index)
    if is_restricted(problem, job):  # its processors are listed with the quickest first
        early_index = _random_distance(state, count)
        early = eligible_processor(problem, job, early_index)
        early_duration = eligible_duration(problem, job, early_index, early)
        if early_duration < eligible_duration(problem, job, index, processor):
            return early
    return processor


def _pick_position(problem: TimedProblem, state: TimedState, processor: int, job: int) -> int:
    """Return a position on the processor: near when the job runs now, or before its due date."""
    here = state.processor_of[job]
    slot = state.slot_of[job]
    direction = 1 if random_below(state, 2) else -1
    if problem.due_moment[job] != NEVER_DUE and random_float(state) < _BEFORE_DUE_DATE:
        due = open_time_at(problem, processor, problem.due_moment[job])
        position = _last_slot_done_by(state, processor, due - state.duration[job])
        direction = -1
    elif processor != here:
        half_done = moment_at(problem, here, state.open_end[slot] - state.duration[job] // 2)
        position = _last_slot_done_by(state, processor, open_time_at(problem, processor, half_done))
    else:  # the nearest position that moves the job at all
        position = slot + 1 if direction > 0 else slot - 2

    head = state.head_slot[processor]
    last = state.last_slot[processor]
    position += direction * _random_distance(state, last + 1 - head)
    position = max(head, min(position, last))
    if problem.family_count > 1 and random_float(state) < _BESIDE_FAMILY:
        return _walk_to_family(problem, state, processor, problem.family[job], position, direction)
    return position


def _walk_to_family(
    problem: TimedProblem,
    state: TimedState,
    processor: int,
    family: int,
    position: int,
    direction: int,
) -> int:
    """Return a position beside the next job of the family in that direction, if one is near."""
    head = state.head_slot[processor]
    for _ in range(_MAX_DISTANCE_TO_FAMILY):
        if problem.family[state.node[position]] == family:
            break
        if not head <= position + direction <= state.last_slot[processor]:
            break
        position += direction

    # Walking forwards finds the first job of a batch, so in front of it is as good as behind it.
    if direction > 0 and position > head and random_float(state) < 0.5:
        position -= 1
    return position


def _last_slot_done_by(state: TimedState, processor: int, time: int) -> int:
    """Return the last slot whose job has finished by then, or else the head's."""
    first = state.head_slot[processor] + 1
    return bisect_right(state.open_end, time, first, state.last_slot[processor] + 1) - 1


def _random_distance(state: TimedState, limit: int) -> int:
    """Return a number below `limit`. Each power of two is about as likely as the next."""
    bit_length = 1
    while limit >> bit_length:
        bit_length += 1
    scale = 1 << random_below(state, bit_length + 1)
    return random_below(state, min(limit, scale))
