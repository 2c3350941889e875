"""Conversions between moments and a processor's open time.

They repeat what `OpenTime` computes in plain Python, and are tested against it.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import Ints
from ils_tui.solver.local_search.timed_kernel.data import NEVER_DUE, TimedProblem

# A processor has three entries in `gap_list_offset`: the start of each list below, and their end.
_OFF_SHIFT = 0
_DOWNTIME = 1


def open_time_at(problem: TimedProblem, processor: int, moment: int) -> int:
    """Return how long the processor has been open by this moment."""
    if not problem.ever_closes[processor] or moment <= 0 or moment == NEVER_DUE:
        return moment
    if moment > problem.horizon:
        return problem.open_by_horizon[processor] + moment - problem.horizon

    weeks = moment // problem.week_length[processor]
    in_week = moment - weeks * problem.week_length[processor]
    on_shift = weeks * problem.open_per_week[processor]
    on_shift += _without_gaps(problem, 3 * processor + _OFF_SHIFT, in_week)
    return _without_gaps(problem, 3 * processor + _DOWNTIME, on_shift)


def moment_at(problem: TimedProblem, processor: int, open_time: int) -> int:
    """Return the earliest moment by which the processor has been open this long."""
    if not problem.ever_closes[processor] or open_time <= 0:
        return open_time
    if open_time > problem.open_by_horizon[processor]:
        return problem.horizon + open_time - problem.open_by_horizon[processor]

    # Find when the last point of that time begins, so as to stop before a gap and not after it.
    on_shift = _with_gaps(problem, 3 * processor + _DOWNTIME, open_time - 1)
    weeks = on_shift // problem.open_per_week[processor]
    open_in_week = on_shift - weeks * problem.open_per_week[processor]
    in_week = _with_gaps(problem, 3 * processor + _OFF_SHIFT, open_in_week)
    return weeks * problem.week_length[processor] + in_week + 1


def bisect_right(values: Ints, value: int, low: int, high: int) -> int:
    """Do what `bisect.bisect_right` does, which Numba cannot compile."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low


def _without_gaps(problem: TimedProblem, gap_list: int, point: int) -> int:
    """Return where the point lies once the gaps of that list are cut out of the time line."""
    start = problem.gap_list_offset[gap_list]
    gap = bisect_right(problem.gap_begin, point, start, problem.gap_list_offset[gap_list + 1]) - 1
    if gap < start:
        return point
    return max(point - problem.gap_length_sum[gap], problem.gap_cut_point[gap])


def _with_gaps(problem: TimedProblem, gap_list: int, point: int) -> int:
    """Return where the point lies once the gaps of that list are put back."""
    start = problem.gap_list_offset[gap_list]
    gap = (
        bisect_right(problem.gap_cut_point, point, start, problem.gap_list_offset[gap_list + 1]) - 1
    )
    if gap < start:
        return point
    return point + problem.gap_length_sum[gap]
