"""Describes a move: two runs of jobs change places, on one processor or two. One may be empty."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import below, share
from ils_tui.optimum.search.kernel.data import NONE
from ils_tui.optimum.search.kernel.ruin import neighbour
from ils_tui.optimum.search.kernel.times import option, option_count
from ils_tui.optimum.search.timed_kernel.data import (
    MOST_PIECES,
    NEVER_DUE,
    TARDINESS,
    TimedProblem,
    TimedState,
)
from ils_tui.optimum.search.timed_kernel.hours import first_above, open_before, reaches
from ils_tui.optimum.search.timed_kernel.queues import new_last
from ils_tui.optimum.search.timed_kernel.scans import scan_backward, scan_forward

# Shares of the moves.
_NEAR_TROUBLE = 0.2
_BESIDE_A_NEIGHBOUR, _BESIDE_ITS_FAMILY = 0.7, 0.5
_ON_ITS_PROCESSOR, _TO_ITS_DUE_DATE = 0.3, 0.1
_SWAPPING, _SWAPPING_TAILS = 0.6, 0.02
_ONE_JOB, _A_BATCH = 0.25, 0.5
_FARTHEST_FAMILY, _LONGEST_SCAN = 24, 80
_LONGEST_TAIL = 64


def propose(p: TimedProblem, s: TimedState) -> bool:
    """Whether it has come up with a move."""
    job = _some_job(p, s)
    k, first = s.owner[job], s.slot[job]
    if first <= s.head[k] + p.fixed[k]:
        return False
    last = _end_of_run(p, s, k, first)
    if share(s) < s.scan_share:
        return _to_best_gap(p, s, job, first, last)
    if p.near_from[2 * job] < p.near_from[2 * job + 1] and share(s) < _BESIDE_A_NEIGHBOUR:
        side = below(s, 2)
        other = neighbour(p, s, s.node[last] if side else job, side)
        there, gap = s.owner[other], s.slot[other] - side
    else:
        there = (
            k if share(s) < _ON_ITS_PROCESSOR else option(p, job, below(s, option_count(p, job)))
        )
        gap = _some_gap(p, s, there, job)
    if not s.head[there] + p.fixed[there] <= gap <= s.last[there]:
        return False
    draw, other_last = share(s), gap
    if draw < _SWAPPING_TAILS and there != k:
        last, other_last = s.last[k], s.last[there]
        if last - first > _LONGEST_TAIL:
            return False
    elif draw < _SWAPPING and gap < s.last[there]:
        other_last = _end_of_run(p, s, there, gap + 1)
    if there != k:
        s.sides = 2
        fits = _replace(s, 0, k, first, last, gap + 1, other_last)
        return fits and _replace(s, 1, there, gap + 1, other_last, first, last)
    if gap >= last:
        return _swap(s, k, first, last, gap + 1, other_last)
    return other_last < first and _swap(s, k, gap + 1, other_last, first, last)


def _to_best_gap(p: TimedProblem, s: TimedState, job: int, first: int, last: int) -> bool:
    k, most = s.owner[job], 1 + below(s, _LONGEST_SCAN)
    there = k if share(s) < _ON_ITS_PROCESSOR else option(p, job, below(s, option_count(p, job)))
    if there == k and below(s, 2):
        gap = scan_forward(p, s, first, last, most)
        return gap != NONE and _swap(s, k, first, last, gap + 1, gap)
    if there == k:
        gap = scan_backward(p, s, first, last, k, first - 2, most)
        return gap != NONE and _swap(s, k, gap + 1, gap, first, last)
    time = open_before(p, there, reaches(p, k, s.finish[first]))
    start = first_above(s.finish, s.head[there] + 1, s.last[there] + 1, time) + most // 2
    gap = scan_backward(p, s, first, last, there, min(start, s.last[there]), most)
    s.sides = 2
    fits = gap != NONE and _replace(s, 0, k, first, last, gap + 1, gap)
    return fits and _replace(s, 1, there, gap + 1, gap, first, last)


def _some_job(p: TimedProblem, s: TimedState) -> int:
    """Any job; or a late one, or one on a processor that ends late; or one shortly before."""
    if share(s) > _NEAR_TROUBLE:
        return below(s, p.jobs)
    k = below(s, p.processors)
    for _ in range(min(p.processors - 1, 3)):
        other = below(s, p.processors)
        if s.goal == TARDINESS:
            k = other if s.tardiness[s.last[other]] > s.tardiness[s.last[k]] else k
        else:
            k = other if s.end_moment[other] > s.end_moment[k] else k
    low, high = s.head[k] + 1, s.last[k]
    if low > high:
        return below(s, p.jobs)
    wanted = share(s) * s.tardiness[high]
    while low < high and wanted > 0:
        middle = (low + high) >> 1
        if s.tardiness[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return s.node[high - _distance(s, high - s.head[k])]


def _distance(s: TimedState, most: int) -> int:
    """Below `most`. Each power of two is about as likely as the next."""
    bits = 1
    while most >> bits:
        bits += 1
    return below(s, min(most, 1 << below(s, bits + 1)))


def _end_of_run(p: TimedProblem, s: TimedState, k: int, first: int) -> int:
    if share(s) < _ONE_JOB:
        return first
    if p.family_count == 1 or share(s) > _A_BATCH:
        return first + _distance(s, min(s.last[k] + 1 - first, _LONGEST_TAIL))
    last, most = first, min(s.last[k], first + _LONGEST_TAIL)
    while last < most and p.family[s.node[last + 1]] == p.family[s.node[first]]:
        last += 1
    return last


def _some_gap(p: TimedProblem, s: TimedState, k: int, job: int) -> int:
    """A slot on k for the job to follow: near its present time, or else before its due date."""
    head, last, owner = s.head[k], s.last[k], s.owner[job]
    gap, direction = s.slot[job], 2 * below(s, 2) - 1
    if p.due_moment[job] != NEVER_DUE and share(s) < _TO_ITS_DUE_DATE:
        time = open_before(p, k, p.due_moment[job]) - s.work[job]
        gap, direction = first_above(s.finish, head + 1, last + 1, time) - 1, -1
    elif k != owner:
        time = open_before(p, k, reaches(p, owner, s.finish[gap] - s.work[job] // 2))
        gap = first_above(s.finish, head + 1, last + 1, time) - 1
    else:
        gap += 1 if direction > 0 else -2
    gap = max(head, min(gap + direction * _distance(s, last + 1 - head), last))
    if p.family_count > 1 and share(s) < _BESIDE_ITS_FAMILY:
        for _ in range(_FARTHEST_FAMILY):
            if p.family[s.node[gap]] == p.family[job] or not head <= gap + direction <= last:
                break
            gap += direction
        gap -= direction > 0 and gap > head and share(s) < 0.5
    return gap


def _replace(
    s: TimedState, side: int, k: int, first: int, last: int, new_first: int, other_last: int
) -> bool:
    """Whether the queue has room for it."""
    s.side_processor[side], s.side_anchor[side], s.piece_count[side] = k, first - 1, 0
    _add(s, side, new_first, other_last)
    _add(s, side, last + 1, s.last[k])
    return new_last(s, side) < s.head[k + 1]


def _swap(s: TimedState, k: int, first: int, last: int, later_first: int, later_last: int) -> bool:
    """Whether that changes anything."""
    s.sides, s.side_processor[0], s.side_anchor[0], s.piece_count[0] = 1, k, first - 1, 0
    _add(s, 0, later_first, later_last)
    _add(s, 0, last + 1, later_first - 1)
    _add(s, 0, first, last)
    is_change = s.piece_count[0] > 1
    _add(s, 0, later_last + 1, s.last[k])
    return is_change


def _add(s: TimedState, side: int, first: int, last: int) -> None:
    if first <= last:
        piece = side * MOST_PIECES + s.piece_count[side]
        s.piece_first[piece], s.piece_last[piece] = first, last
        s.piece_count[side] += 1
