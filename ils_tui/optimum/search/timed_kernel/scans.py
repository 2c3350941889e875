"""Picks the most promising gap for a run of jobs, at a few operations a gap.

The scores only rank the gaps, and `costs` has the last word. So lateness counts in open time, and
the jobs beyond the scan are taken to stay late, or on time.
"""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import share
from ils_tui.optimum.search.kernel.data import NEVER, NONE
from ils_tui.optimum.search.kernel.times import duration, setup_time
from ils_tui.optimum.search.timed_kernel.data import NEVER_DUE, SETUP, TimedProblem, TimedState
from ils_tui.optimum.search.timed_kernel.hours import open_before

_NOISE = 2  # in units of heat


def scan_forward(p: TimedProblem, s: TimedState, first: int, last: int, most: int) -> int:
    """Along the run's own queue. Gives the slot to follow, or NONE."""
    front, back = s.node[first], s.node[last]
    k = s.owner[front]
    if last == s.last[k] or not _weigh_run(p, s, k, first, last):
        return NONE
    gain, passed = _gain(p, s, k, first, last), 0.0
    for gap in range(last + 1, min(last + most, s.last[k]) + 1):
        job, finish = s.node[gap], s.finish[gap]
        passed -= p.weight[job] * max(0, min(gain, finish - s.due[job]))
        _try_gap(p, s, k, gap, finish - gain, front, back, passed)
    return s.gap


def scan_backward(
    p: TimedProblem, s: TimedState, first: int, last: int, k: int, start: int, most: int
) -> int:
    """Along k's queue from the slot `start`, which on the run's own must lie before it."""
    front, back = s.node[first], s.node[last]
    if not _weigh_run(p, s, k, first, last):
        return NONE
    is_own = s.owner[front] == k
    gain = _gain(p, s, k, first, last) if is_own else 0
    rest = s.late_weight[s.last[k]] - s.late_weight[last if is_own else min(start + 1, s.last[k])]
    # The jobs passed: what a delay of the run's own length adds, and their weight if then late.
    passed, pushed = -gain * rest, rest
    for gap in range(start, max(start - most, s.head[k] + p.fixed[k] - 1), -1):
        if gap < s.last[k]:
            job = s.node[gap + 1]
            lateness = s.finish[gap + 1] + s.run_length - s.due[job]
            passed += p.weight[job] * max(0, min(s.run_length, lateness))
            pushed += p.weight[job] * (lateness > 0)
        s.pushed_weight = pushed
        _try_gap(p, s, k, gap, s.finish[gap], front, back, passed + rest * s.run_length)
    return s.gap


def _try_gap(
    p: TimedProblem,
    s: TimedState,
    k: int,
    gap: int,
    free: int,
    front: int,
    back: int,
    tardiness: float,
) -> None:
    setup = setup_time(p, k, s.node[gap], front)
    begin = max(free + setup, s.run_release)
    shift = begin + s.run_length - s.finish[gap]
    if gap < s.last[k]:
        onward = setup_time(p, k, back, s.node[gap + 1]) - s.setups[gap + 1] + s.setups[gap]
        setup, shift = setup + onward, shift + onward - s.idle[gap + 1] + s.idle[gap]
    if s.pushed_weight < 0:
        tardiness += shift * (s.late_weight[s.last[k]] - s.late_weight[gap])
    else:
        tardiness += (shift - s.run_length) * s.pushed_weight
    some = s.run_late_weight * begin - s.run_late_due
    tardiness += max(0.0, some, s.run_weight * begin - s.run_due)
    score = s.tardiness_price * tardiness + s.shift_price * shift + s.setup_price * setup
    if score < s.gap_score:
        score += _NOISE * s.heat * share(s)
        if score < s.gap_score:
            s.gap, s.gap_score = gap, score


def _gain(p: TimedProblem, s: TimedState, k: int, first: int, last: int) -> int:
    """How much sooner the job after the run would end without it."""
    if last == s.last[k]:
        return s.finish[last] - s.finish[first - 1]
    job = s.node[last + 1]
    begin = max(s.finish[first - 1] + setup_time(p, k, s.node[first - 1], job), s.release[job])
    return s.finish[last + 1] - s.work[job] - begin


def _weigh_run(p: TimedProblem, s: TimedState, k: int, first: int, last: int) -> bool:
    """Whether k may run it. Its tardiness is at least either of two lines in when it begins:
    that of all its jobs that are due, and that of those which are late now."""
    s.gap, s.gap_score, s.pushed_weight = NONE, NEVER, -1.0
    s.run_weight = s.run_due = s.run_late_weight = s.run_late_due = 0.0
    is_over = s.finish[s.last[k]] >= s.target[k]
    s.shift_price = s.load_share * s.load_price[k] + s.penalty[k] * is_over
    s.setup_price = 1.0 if s.goal == SETUP else s.load_share
    length = release = 0
    for at in range(first, last + 1):
        job = s.node[at]
        work, ready, due = s.work[job], s.release[job], s.due[job]
        if s.owner[job] != k:
            work = duration(p, job, k)
            ready, due = (
                open_before(p, k, p.release_moment[job]),
                open_before(p, k, p.due_moment[job]),
            )
        if work == NONE:
            return False
        length += (s.setups[at] - s.setups[at - 1]) * (at > first)
        release, length = max(release, ready - length), length + work
        weight = p.weight[job] * (due != NEVER_DUE)
        s.run_weight += weight
        s.run_due += weight * (due - length)
        weight *= s.finish[at] > s.due[job]
        s.run_late_weight += weight
        s.run_late_due += weight * (due - length)
    s.run_length, s.run_release = length, release
    return True
