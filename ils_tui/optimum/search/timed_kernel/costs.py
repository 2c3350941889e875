"""What a move would cost.

A processor's cost is its tardiness, a little for its finish time, a penalty on finishing after a
target, and while the search tidies, its setups. Most moves are turned down on an estimate that is
never too high, and that takes a few operations however long the pieces are.
"""

from __future__ import annotations

from ils_tui.optimum.search.kernel.data import NEVER, NONE
from ils_tui.optimum.search.kernel.times import duration, setup_time
from ils_tui.optimum.search.timed_kernel.data import MOST_PIECES, SETUP, TimedProblem, TimedState
from ils_tui.optimum.search.timed_kernel.hours import open_before, reaches

ESTIMATE = -1.0


def change_of_cost(p: TimedProblem, s: TimedState, side: int, slack: float) -> float:
    """With the `slack` ESTIMATE, the estimate. Otherwise that must be done already, and this is
    exact, or NEVER as soon as it is known to lie more than `slack` above the estimate."""
    k, at = s.side_processor[side], s.side_anchor[side]
    before, finish, tardiness, setups = s.node[at], s.finish[at], s.tardiness[at], s.setups[at]
    for piece in range(side * MOST_PIECES, side * MOST_PIECES + s.piece_count[side]):
        first, last = s.piece_first[piece], s.piece_last[piece]
        is_own = s.head[k] < first <= s.last[k]
        for at in range(first, last + 1):
            job = s.node[at]
            if is_own:
                work, release, due = s.work[job], s.release[job], s.due[job]
            else:
                work = duration(p, job, k)
                if work == NONE:
                    return NEVER
                release = open_before(p, k, p.release_moment[job])
                due = open_before(p, k, p.due_moment[job])
            if is_own and at > first:
                setup = s.setups[at] - s.setups[at - 1]
            else:
                setup = setup_time(p, k, before, job)
            before, finish, setups = job, max(finish + setup, release) + work, setups + setup
            if finish > due:
                tardiness += p.weight[job] * (reaches(p, k, finish) - p.due_moment[job])
            if not is_own or at == last:
                continue
            shift = finish - s.finish[at]
            if slack == ESTIMATE or not shift or _only_shifts(p, s, at, last, shift):
                tardiness += _least_tardiness(p, s, k, at, last, shift)
                before, setups = s.node[last], setups + s.setups[last] - s.setups[at]
                idle = s.idle[last] - s.idle[at]
                finish = s.finish[last] + (max(0, shift - idle) if idle else shift)
                break
            if finish > due:
                least = tardiness + _least_tardiness(p, s, k, at, last, shift)
                if s.tardiness_price * (least - s.least_so_far[piece]) > slack:
                    return NEVER
        if slack == ESTIMATE:
            s.least_so_far[piece] = tardiness
    old = s.last[k]
    change = s.tardiness_price * (tardiness - s.tardiness[old])
    change += _load_cost(s, k, finish) - _load_cost(s, k, s.finish[old])
    return change + (setups - s.setups[old]) * (1.0 if s.goal == SETUP else s.load_share)


def _load_cost(s: TimedState, k: int, finish: int) -> float:
    return s.load_share * s.load_price[k] * finish + s.penalty[k] * max(0, finish - s.target[k])


def _only_shifts(p: TimedProblem, s: TimedState, at: int, last: int, shift: int) -> bool:
    """Whether the jobs after `at` all move by `shift`, and none is late before or after."""
    is_on_time = not p.has_dues or (shift < 0 and s.tardiness[last] == s.tardiness[at])
    return is_on_time and not p.has_releases


def _least_tardiness(
    p: TimedProblem, s: TimedState, k: int, at: int, last: int, shift: int
) -> float:
    """Of the jobs after `at` up to `last`, if `at` ends `shift` later than it does."""
    if shift < 0 and p.closes[k]:  # a job may gain a whole weekend
        return 0.0
    if shift > 0:
        shift = max(0, shift - s.idle[last] + s.idle[at])
    late_weight = s.late_weight[last] - s.late_weight[at]
    return max(0.0, s.tardiness[last] - s.tardiness[at] + shift * late_weight)
