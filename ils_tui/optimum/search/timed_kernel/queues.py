"""Makes a move, and works out when each job then runs."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.times import duration, setup_time
from ils_tui.optimum.search.timed_kernel.data import MOST_PIECES, TimedProblem, TimedState
from ils_tui.optimum.search.timed_kernel.hours import open_before, reaches


def make_move(p: TimedProblem, s: TimedState) -> None:
    count = 0
    for side in range(s.sides):
        for piece in range(side * MOST_PIECES, side * MOST_PIECES + s.piece_count[side]):
            for at in range(s.piece_first[piece], s.piece_last[piece] + 1):
                s.moved[count] = s.node[at]
                count += 1
    count = 0
    for side in range(s.sides):
        k, anchor = s.side_processor[side], s.side_anchor[side]
        s.total_tardiness -= s.tardiness[s.last[k]]
        s.last[k] = new_last(s, side)
        for at in range(anchor + 1, s.last[k] + 1):
            s.node[at] = s.moved[count]
            count += 1
        retime(p, s, k, anchor)
        s.total_tardiness += s.tardiness[s.last[k]]


def new_last(s: TimedState, side: int) -> int:
    last = s.side_anchor[side]
    for piece in range(side * MOST_PIECES, side * MOST_PIECES + s.piece_count[side]):
        last += s.piece_last[piece] + 1 - s.piece_first[piece]
    return last


def retime(p: TimedProblem, s: TimedState, k: int, anchor: int) -> None:
    """Everything that follows from the queue's nodes after the slot `anchor`."""
    for at in range(anchor + 1, s.last[k] + 1):
        job = s.node[at]
        if s.owner[job] != k:
            s.owner[job], s.work[job] = k, duration(p, job, k)
            s.release[job] = open_before(p, k, p.release_moment[job])
            s.due[job] = open_before(p, k, p.due_moment[job])
        setup = setup_time(p, k, s.node[at - 1], job)
        idle = max(0, s.release[job] - s.finish[at - 1] - setup)
        finish = s.finish[at] = s.finish[at - 1] + setup + idle + s.work[job]
        s.slot[job], s.idle[at], s.setups[at] = at, s.idle[at - 1] + idle, s.setups[at - 1] + setup
        s.tardiness[at], s.late_weight[at] = s.tardiness[at - 1], s.late_weight[at - 1]
        if finish > s.due[job]:
            s.tardiness[at] += p.weight[job] * (reaches(p, k, finish) - p.due_moment[job])
            s.late_weight[at] += p.weight[job]
    s.end_moment[k], s.is_stale[k] = reaches(p, k, s.finish[s.last[k]]), 1
