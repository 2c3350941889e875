"""The kernel's form of `OpenTime`, which it is tested against."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.data import Ints
from ils_tui.optimum.search.timed_kernel.data import NEVER_DUE, TimedProblem


def open_before(p: TimedProblem, k: int, moment: int) -> int:
    if not p.closes[k] or moment <= 0 or moment == NEVER_DUE:
        return moment
    if moment > p.horizon:
        return p.open_by_horizon[k] + moment - p.horizon
    weeks = moment // p.week[k]
    on_shift = weeks * p.open_a_week[k] + _closed_up(p, 3 * k, moment - weeks * p.week[k])
    return _closed_up(p, 3 * k + 1, on_shift)


def reaches(p: TimedProblem, k: int, open_time: int) -> int:
    if not p.closes[k] or open_time <= 0:
        return open_time
    if open_time > p.open_by_horizon[k]:
        return p.horizon + open_time - p.open_by_horizon[k]
    on_shift = _opened_out(p, 3 * k + 1, open_time - 1)
    weeks = on_shift // p.open_a_week[k]
    return weeks * p.week[k] + _opened_out(p, 3 * k, on_shift - weeks * p.open_a_week[k]) + 1


def first_above(values: Ints, low: int, high: int, value: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low


def _closed_up(p: TimedProblem, gaps: int, point: int) -> int:
    at = first_above(p.gap_begins, p.gaps_from[gaps], p.gaps_from[gaps + 1], point) - 1
    return point if at < p.gaps_from[gaps] else max(point - p.gap_cut[at], p.gap_seams[at])


def _opened_out(p: TimedProblem, gaps: int, point: int) -> int:
    at = first_above(p.gap_seams, p.gaps_from[gaps], p.gaps_from[gaps + 1], point) - 1
    return point if at < p.gaps_from[gaps] else point + p.gap_cut[at]
