"""Conversions between moments and a processor's open time, by its list of gaps.

They repeat what `OpenTime` computes in plain Python, and are tested against it.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import Ints
from ils_tui.solver.local_search.timed_kernel.data import NEVER_DUE, TimedProblem

_LATEST_MOMENT = float(NEVER_DUE >> 2)


def open_time_at(problem: TimedProblem, processor: int, moment: int) -> int:
    """Return how long the processor has been open by this moment."""
    if not problem.ever_closes[processor] or moment <= 0 or moment == NEVER_DUE:
        return moment
    beyond = moment - problem.listed_until[processor]
    if beyond > 0:
        return problem.listed_open_time[processor] + int(beyond / problem.stretch[processor])

    gap = _last_gap_by(problem, processor, problem.gap_begin, problem.gap_by_moment, moment)
    return max(moment - problem.gap_length_sum[gap], problem.gap_cut_point[gap])


def moment_at(problem: TimedProblem, processor: int, open_time: int) -> int:
    """Return the earliest moment by which the processor has been open this long."""
    if not problem.ever_closes[processor] or open_time <= 0:
        return open_time
    beyond = open_time - problem.listed_open_time[processor]
    if beyond > 0:
        stretched = min(beyond * problem.stretch[processor], _LATEST_MOMENT)
        return problem.listed_until[processor] + int(stretched)

    # Look up the last point of that time, so as to stop before a gap and not after it.
    point = open_time - 1
    gap = _last_gap_by(problem, processor, problem.gap_cut_point, problem.gap_by_open_time, point)
    return open_time + problem.gap_length_sum[gap]


def next_closing(problem: TimedProblem, processor: int, open_time: int) -> int:
    """Return an open time up to which no gap follows this one: the latest, if that is known."""
    if not problem.ever_closes[processor]:
        return NEVER_DUE
    if not 0 < open_time <= problem.listed_open_time[processor]:
        return open_time
    point = open_time - 1
    gap = _last_gap_by(problem, processor, problem.gap_cut_point, problem.gap_by_open_time, point)
    return problem.gap_cut_point[gap + 1]


def bisect_right(values: Ints, value: int, low: int, high: int) -> int:
    """Do what `bisect.bisect_right` does, which Numba cannot compile."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low


def _last_gap_by(
    problem: TimedProblem, processor: int, places: Ints, buckets: Ints, point: int
) -> int:
    """Return the processor's last gap whose place is at most the point."""
    bucket = problem.first_bucket[processor] + (point >> problem.bucket_bits[processor])
    return bisect_right(places, point, buckets[bucket] + 1, buckets[bucket + 1] + 1) - 1
