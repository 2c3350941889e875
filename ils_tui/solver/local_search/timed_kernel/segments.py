"""The description of a move, as the segments of the current queues that make up the new ones.

Every move exchanges two blocks of consecutive slots, each given by its first and its last slot.
A block whose last slot lies just before its first is empty, which makes the exchange a relocation.
"""

from __future__ import annotations

from ils_tui.solver.local_search.timed_kernel.data import MAX_SEGMENTS, TimedState


def describe_swap_within(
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


def describe_swap_between(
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
