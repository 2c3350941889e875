"""Moves that change only the order of one queue, by stretches of any length."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.data import MOST_REMOVED, NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import changed_node, link, old_setup, some_job_on
from ils_tui.optimum.search.kernel.ruin import nearest
from ils_tui.optimum.search.kernel.times import setup_time

_LONGEST_STRETCH = 400
_LONGEST_SYMMETRIC_STRETCH = 30  # reversals do the work of longer ones
_NEIGHBOURS_TRIED = 8
_MOST_MENDED = 60


def mend(p: Problem, s: State) -> None:
    """Wherever this iteration has made a setup longer, reorder the queue if that pays.

    A job rarely has a cheap setup on both sides of one place, so insertion alone misses much.
    """
    s.pending_count = 0
    for number in range(s.journal_count):
        node = changed_node(s, number)
        if s.setup[node] > old_setup(s, number):
            _note(s, s.before[node])
    for _ in range(_MOST_MENDED):
        if not s.pending_count:
            return
        s.pending_count -= 1
        reorder(p, s, s.pending[s.pending_count], 0)


def _note(s: State, node: int) -> None:
    if s.pending_count < MOST_REMOVED:
        s.pending[s.pending_count] = node
        s.pending_count += 1


def reorder(p: Problem, s: State, node: int, slack: int) -> None:
    """Give the node a cheaper successor, by the best move that adds less than `slack`.

    That successor comes with some of its followers (the 3-opt move that reverses nothing), or,
    where setups are symmetric, the stretch up to it is reversed (2-opt).
    """
    processor, displaced = s.owner[node], s.after[node]
    if not p.longest_scan[processor]:
        return
    is_whole = s.length[processor] <= p.longest_scan[processor]
    least, best_first, best_last, first = slack, NONE, NONE, displaced
    for tried in range(s.length[processor] - 1 if is_whole else _NEIGHBOURS_TRIED):
        if is_whole:
            first = s.after[first]
        else:
            first = nearest(p, s, node, 1, tried) if node < p.jobs else some_job_on(p, s, processor)
            if s.owner[first] != processor or first in (node, displaced):
                continue
        opening = setup_time(p, processor, node, first) - s.setup[displaced]
        if opening >= slack:
            continue
        if p.is_symmetric:
            change = opening + setup_time(p, processor, displaced, s.after[first])
            if change - s.setup[s.after[first]] < least:
                least, best_first, best_last = change - s.setup[s.after[first]], first, NONE
        opening -= s.setup[first]
        left_behind, last = s.before[first], first
        for _ in range(_LONGEST_SYMMETRIC_STRETCH if p.is_symmetric else _LONGEST_STRETCH):
            following = s.after[last]
            change = opening + setup_time(p, processor, last, displaced) - s.setup[following]
            if change < least:
                change += setup_time(p, processor, left_behind, following)
                if change < least:
                    least, best_first, best_last = change, first, last
            if following == node:
                break
            last = following
    if best_first != NONE:
        _note(s, node)
        _note(s, s.before[best_first])
        _note(s, displaced if best_last == NONE else best_last)
    if best_last != NONE:
        link(p, s, processor, s.before[best_first], s.after[best_last])
        link(p, s, processor, best_last, displaced)
        link(p, s, processor, node, best_first)
    elif best_first != NONE:
        _reverse(p, s, node, best_first)


def _reverse(p: Problem, s: State, node: int, last: int) -> None:
    """Turn round the stretch from the node's successor to `last`."""
    processor, end, first = s.owner[node], s.after[last], s.after[node]
    while node != first:
        earlier = s.before[last]
        link(p, s, processor, node, last)
        node, last = last, earlier
    link(p, s, processor, first, end)
