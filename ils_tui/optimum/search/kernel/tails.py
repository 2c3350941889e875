"""Two processors exchange the ends of their queues (2-opt*)."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.data import MOST_REMOVED, NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import insert, remove
from ils_tui.optimum.search.kernel.ruin import neighbour
from ils_tui.optimum.search.kernel.times import duration, setup_time

_MOST_SLACK = 10  # in units of heat


def swap_tails(p: Problem, s: State, job: int) -> None:
    """Give the job a cheap successor from another queue, with all that follows it there."""
    theirs = neighbour(p, s, job, 1)
    here, there, ours, other = s.owner[job], s.owner[theirs], s.after[job], s.before[theirs]
    if here == there:
        return
    change = setup_time(p, here, job, theirs) + setup_time(p, there, other, ours)
    if change - s.setup[ours] - s.setup[theirs] > _MOST_SLACK * s.heat:
        return
    middle = _note_tail(p, s, ours, there, 0)
    stop = _note_tail(p, s, theirs, here, middle) if middle != NONE else NONE
    for at in range(stop):
        remove(p, s, s.removed[at])
        if at < middle:
            insert(p, s, s.removed[at], s.before[theirs])
        else:
            insert(p, s, s.removed[at], s.before[p.jobs + here])


def _note_tail(p: Problem, s: State, node: int, destination: int, at: int) -> int:
    """List it in `removed` from `at`. Gives where it ends, or NONE if it cannot go there."""
    while node < p.jobs:
        if at == MOST_REMOVED or duration(p, node, destination) == NONE:
            return NONE
        s.removed[at] = node
        node, at = s.after[node], at + 1
    return at
