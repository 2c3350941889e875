"""The moves within one queue: relocate a segment (or-opt), or reverse one (2-opt)."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import MAX_REMOVED, NONE, KernelProblem, LoadState
from ils_tui.solver.local_search.load_kernel.journal import changed_node, old_setup
from ils_tui.solver.local_search.load_kernel.neighbours import SUCCESSORS, nth_neighbour
from ils_tui.solver.local_search.load_kernel.queues import link, random_job_on
from ils_tui.solver.local_search.load_kernel.times import setup_time

_MAX_SEGMENT = 400
_MAX_SYMMETRIC_SEGMENT = 30  # reversals do the work of longer ones
_NEIGHBOURS_TRIED = 8
_MAX_REPAIRS = 60


def repair_order(problem: KernelProblem, state: LoadState) -> None:
    """Wherever this iteration has made a setup longer, reorder the queue if that pays.

    A job rarely has a cheap setup on both sides of one position, so insertion alone misses much.
    """
    state.pending_count = 0
    for entry in range(state.journal_count):
        node = changed_node(state, entry)
        if state.setup[node] > old_setup(state, entry):
            _push_pending(state, state.predecessor[node])

    for _ in range(_MAX_REPAIRS):
        if not state.pending_count:
            return
        state.pending_count -= 1
        reorder(problem, state, state.pending[state.pending_count], 0)


def reorder(problem: KernelProblem, state: LoadState, node: int, slack: int) -> None:
    """Give the node another successor, by the best move that adds less setup than `slack`.

    Either that successor is relocated with some of its followers, or, where setups are symmetric,
    the segment up to it is reversed.
    """
    processor = state.processor_of[node]
    if not problem.max_scan_length[processor]:
        return
    displaced = state.successor[node]
    is_full_scan = state.queue_length[processor] <= problem.max_scan_length[processor]
    candidate_count = state.queue_length[processor] - 1 if is_full_scan else _NEIGHBOURS_TRIED

    best_change = slack
    best_successor = NONE
    best_last = NONE  # the end of the segment to relocate; NONE for a reversal
    candidate = displaced
    for rank in range(candidate_count):
        if is_full_scan:
            candidate = state.successor[candidate]
        else:
            candidate = _promising_successor(problem, state, node, rank)
            if state.processor_of[candidate] != processor or candidate in (node, displaced):
                continue
        first_change = setup_time(problem, processor, node, candidate) - state.setup[displaced]
        if first_change >= slack:
            continue

        if problem.is_symmetric:
            following = state.successor[candidate]
            change = first_change - state.setup[following]
            change += setup_time(problem, processor, displaced, following)
            if change < best_change:
                best_change = change
                best_successor = candidate
                best_last = NONE

        last, change = _best_segment(problem, state, node, candidate, first_change, best_change)
        if last != NONE:
            best_change = change
            best_successor = candidate
            best_last = last

    if best_last != NONE:
        _relocate(problem, state, node, best_successor, best_last)
    elif best_successor != NONE:
        _reverse(problem, state, node, best_successor)


def _promising_successor(problem: KernelProblem, state: LoadState, node: int, rank: int) -> int:
    if node < problem.job_count:
        return nth_neighbour(problem, state, node, SUCCESSORS, rank)
    return random_job_on(problem, state, state.processor_of[node])  # a head has no neighbours


def _best_segment(
    problem: KernelProblem, state: LoadState, node: int, first: int, first_change: int, limit: int
) -> tuple[int, int]:
    """Find the segment from `first` on that is best relocated to follow `node`.

    `first_change` is the change of setup right after `node`. Return the segment's last node and
    the whole change of setup. That node is NONE if no change is less than `limit`.
    """
    processor = state.processor_of[node]
    displaced = state.successor[node]
    left_behind = state.predecessor[first]
    common_change = first_change - state.setup[first]

    best_last = NONE
    best_change = limit
    last = first
    for _ in range(_MAX_SYMMETRIC_SEGMENT if problem.is_symmetric else _MAX_SEGMENT):
        following = state.successor[last]
        change = common_change - state.setup[following]
        change += setup_time(problem, processor, last, displaced)
        if change < best_change:  # only then is the last setup worth looking up
            change += setup_time(problem, processor, left_behind, following)
            if change < best_change:
                best_last = last
                best_change = change
        if following == node:
            break
        last = following
    return best_last, best_change


def _relocate(problem: KernelProblem, state: LoadState, node: int, first: int, last: int) -> None:
    """Move the segment from `first` to `last` so that it follows `node`."""
    processor = state.processor_of[node]
    displaced = state.successor[node]
    _push_pending(state, node)
    _push_pending(state, state.predecessor[first])
    _push_pending(state, last)

    link(problem, state, processor, state.predecessor[first], state.successor[last])
    link(problem, state, processor, last, displaced)
    link(problem, state, processor, node, first)


def _reverse(problem: KernelProblem, state: LoadState, node: int, last: int) -> None:
    """Reverse the segment from the node's successor to `last`."""
    processor = state.processor_of[node]
    first = state.successor[node]
    following = state.successor[last]
    _push_pending(state, node)
    _push_pending(state, state.predecessor[last])
    _push_pending(state, first)

    while node != first:
        earlier = state.predecessor[last]
        link(problem, state, processor, node, last)
        node = last
        last = earlier
    link(problem, state, processor, first, following)


def _push_pending(state: LoadState, node: int) -> None:
    """Ask `repair_order` to look at the node's successor, if the stack has room."""
    if state.pending_count < MAX_REMOVED:
        state.pending[state.pending_count] = node
        state.pending_count += 1
