"""The description of a move, as the segments of the current queues that make up the new ones.

Every move exchanges two blocks of consecutive slots, each given by its first and its last slot.
A block whose last slot lies just before its first is empty, which makes the exchange a relocation.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.timed_kernel.data import MAX_SEGMENTS, TimedProblem, TimedState


def describe_relocation(
    problem: TimedProblem, state: TimedState, first: int, last: int, there: int, position: int
) -> bool:
    """Describe the move of a block to a position on any processor. Return whether it is valid."""
    return describe_exchange(problem, state, first, last, there, position + 1, position)


def describe_exchange(
    problem: TimedProblem,
    state: TimedState,
    first: int,
    last: int,
    there: int,
    other_first: int,
    other_last: int,
) -> bool:
    """Describe the exchange of a block with one on any processor. Return whether it is valid."""
    here = state.processor_of[state.node[first]]
    if not _is_movable(problem, state, here, first):
        return False
    if not _is_movable(problem, state, there, other_first):
        return False
    if there != here:
        return _describe_swap_between(state, here, first, last, there, other_first, other_last)
    if last < other_first:
        return _describe_swap_within(state, here, first, last, other_first, other_last)
    if other_last < first:
        return _describe_swap_within(state, here, other_first, other_last, first, last)
    return False  # the blocks overlap


def describe_cycle(problem: TimedProblem, state: TimedState, cut_count: int) -> bool:
    """Describe the exchange of successors among the `cuts`. Return whether it is valid.

    It is not if it touches more than two queues, or leaves some jobs in a loop of their own.
    """
    state.side_count = 0
    segments_left = cut_count
    for index in range(cut_count):
        cut = state.cuts[index]
        processor = _processor_at(problem, state, cut)
        if _next_cut(state, cut_count, processor, state.head_slot[processor]) != index:
            continue
        side = state.side_count
        if side == 2 or not _is_movable(problem, state, processor, cut + 1):
            return False

        # From the first cut in this queue, follow the new successors to the end of a queue.
        state.side_count += 1
        _begin_side(state, side, processor, cut)
        current = index
        while current != NONE:
            before = state.cuts[current - 1 if current else cut_count - 1]
            source = _processor_at(problem, state, before)
            current = _next_cut(state, cut_count, source, before + 1)
            last = state.last_slot[source] if current == NONE else state.cuts[current]
            _add_segment(state, side, before + 1, last)
            segments_left -= 1
        if new_last_slot(state, side) >= state.head_slot[processor + 1]:
            return False
    return segments_left == 0


def _processor_at(problem: TimedProblem, state: TimedState, slot: int) -> int:
    node = state.node[slot]
    return state.processor_of[node] if node < problem.job_count else node - problem.job_count


def _next_cut(state: TimedState, cut_count: int, processor: int, slot: int) -> int:
    """Return the index of the processor's first cut from this slot on, or NONE."""
    found = NONE
    least = state.last_slot[processor] + 1
    for index in range(cut_count):
        if slot <= state.cuts[index] < least:
            found = index
            least = state.cuts[index]
    return found


def _is_movable(problem: TimedProblem, state: TimedState, processor: int, slot: int) -> bool:
    return slot > state.head_slot[processor] + problem.fixed_count[processor]


def _describe_swap_within(
    state: TimedState, processor: int, first: int, last: int, later_first: int, later_last: int
) -> bool:
    """Describe the exchange of two blocks of one queue. Return whether it changes anything."""
    state.side_count = 1
    _begin_side(state, 0, processor, first - 1)
    _add_segment(state, 0, later_first, later_last)
    _add_segment(state, 0, last + 1, later_first - 1)
    _add_segment(state, 0, first, last)
    changes_order = state.segment_count[0] > 1
    _add_segment(state, 0, later_last + 1, state.last_slot[processor])
    return changes_order


def _describe_swap_between(
    state: TimedState,
    here: int,
    first: int,
    last: int,
    there: int,
    other_first: int,
    other_last: int,
) -> bool:
    """Describe the exchange of blocks of two queues. Return whether both have the room for it."""
    state.side_count = 2
    _begin_side(state, 0, here, first - 1)
    _add_segment(state, 0, other_first, other_last)
    _add_segment(state, 0, last + 1, state.last_slot[here])

    _begin_side(state, 1, there, other_first - 1)
    _add_segment(state, 1, first, last)
    _add_segment(state, 1, other_last + 1, state.last_slot[there])

    growth_here = (other_last - other_first) - (last - first)
    fits_here = state.last_slot[here] + growth_here < state.head_slot[here + 1]
    fits_there = state.last_slot[there] - growth_here < state.head_slot[there + 1]
    return fits_here and fits_there


def new_last_slot(state: TimedState, side: int) -> int:
    """Return the slot at which the side's queue will end once the move is made."""
    last = state.side_anchor[side]
    for segment in range(side * MAX_SEGMENTS, side * MAX_SEGMENTS + state.segment_count[side]):
        last += state.segment_last[segment] + 1 - state.segment_first[segment]
    return last


def _begin_side(state: TimedState, side: int, processor: int, anchor: int) -> None:
    state.side_processor[side] = processor
    state.side_anchor[side] = anchor
    state.segment_count[side] = 0


def _add_segment(state: TimedState, side: int, first: int, last: int) -> None:
    """Append the slots from `first` to `last` to the side, unless there are none."""
    if first <= last:
        segment = side * MAX_SEGMENTS + state.segment_count[side]
        state.segment_first[segment] = first
        state.segment_last[segment] = last
        state.segment_count[side] += 1
