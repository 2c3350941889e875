"""The description of a move, as the segments of the current queues that make up the new ones.

Most moves exchange two blocks of consecutive slots, each given by its first and its last slot.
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


def describe_cycle(
    problem: TimedProblem, state: TimedState, processor: int, cut_count: int
) -> bool:
    """Describe the exchange of successors among the `cuts` of one queue.

    Return whether it is valid. It is not if it leaves some jobs in a loop of their own.
    """
    index = _next_cut(state, cut_count, processor, state.head_slot[processor])
    if not _is_movable(problem, state, processor, state.cuts[index] + 1):
        return False

    state.side_count = 1
    _begin_side(state, 0, processor, state.cuts[index])
    while index != NONE:
        first = state.cuts[index - 1 if index else cut_count - 1] + 1
        index = _next_cut(state, cut_count, processor, first)
        last = state.last_slot[processor] if index == NONE else state.cuts[index]
        _add_segment(state, 0, first, last)
    return new_last_slot(state, 0) == state.last_slot[processor]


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
