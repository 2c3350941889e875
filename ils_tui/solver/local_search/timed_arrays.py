"""The conversion of an instance to a `TimedProblem`, whose fields are described there."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain

import numpy as np

from ils_tui.model.calendar.open_time import Closure, Gaps, OpenTime, Spans
from ils_tui.model.measures import TARDINESS
from ils_tui.model.objectives import Objective
from ils_tui.solver.local_search.arrays import Fields, as_views, floats, ints, list_starts
from ils_tui.solver.local_search.load_arrays import problem_fields
from ils_tui.solver.local_search.timed_kernel.data import NEVER_DUE, TimedProblem
from ils_tui.solver.time_grid import TimeGrid

_HORIZON_FACTOR = 4  # times the grid's longest time
_ALWAYS_OPEN = Closure(week=1, shifts=None, down=())


def timed_problem(grid: TimeGrid, objective: Objective) -> TimedProblem:
    timing = grid.scaled.timing
    dues = timing.dues if objective.primary is TARDINESS else []
    horizon = _HORIZON_FACTOR * grid.too_long
    processors = range(len(grid.scaled.speeds))
    fields = {
        **problem_fields(grid, may_symmetrise=False),
        **_job_fields(grid, dues, horizon),
        **_closed_time_fields(grid, horizon),
        "fixed_count": ints(len(timing.first.get(k, ())) for k in processors),
        "horizon": horizon,
    }
    return TimedProblem(**as_views(fields))


def weight_scale(weights: list[int]) -> int:
    """Return what the kernel's weights are divided by: a power of two, so that nothing rounds."""
    heaviest = max(weights, default=0) or 1
    return 1 << (heaviest.bit_length() - 1)


def _job_fields(grid: TimeGrid, dues: list[int | None], horizon: int) -> Fields:
    timing = grid.scaled.timing
    job_count = len(grid.scaled.times)
    numerator, denominator = grid.per_tick.as_integer_ratio()

    def due_moment(due: int | None) -> int:
        if due is None:
            return NEVER_DUE
        # However long ago it was due, a job is later by each point that it waits.
        points = max(due * numerator // denominator, -horizon)
        return NEVER_DUE if points > horizon else points

    releases = timing.releases or [0] * job_count
    weights = timing.weights if timing.dues else [0] * job_count
    scale = weight_scale(weights)
    return {
        "release_moment": ints(grid.from_ticks(release) for release in releases),
        "due_moment": ints(due_moment(due) for due in dues or [None] * job_count),
        "weight": floats(Fraction(weight, scale) for weight in weights),
        "has_releases": int(any(timing.releases)),
        "has_due_dates": int(bool(dues)),
    }


def _closed_time_fields(grid: TimeGrid, horizon: int) -> Fields:
    """Return the calendars and downtime. Processors that close alike share their lists of gaps."""
    given = grid.scaled.timing.closures
    closures = [given.get(k, _ALWAYS_OPEN) for k in range(len(grid.scaled.speeds))]

    open_times = {}
    first_list = {}
    gap_lists: list[Gaps] = []
    for closure in set(closures):
        open_time = _open_time_in_points(closure, grid.per_tick, horizon)
        open_times[closure] = open_time
        first_list[closure] = len(gap_lists)
        gap_lists += [open_time.off_shift, open_time.down]

    # A processor's entries are the starts of its two lists, and the end of the second.
    starts = list_starts(ints(len(gaps.begins) for gaps in gap_lists))
    gap_list_offsets = [
        starts[first_list[closure] : first_list[closure] + 3] for closure in closures
    ]
    by_processor = [open_times[closure] for closure in closures]
    return {
        "ever_closes": ints(closure is not _ALWAYS_OPEN for closure in closures),
        "week_length": ints(open_time.week for open_time in by_processor),
        "open_per_week": ints(open_time.open_per_week for open_time in by_processor),
        "open_by_horizon": ints(open_time.open_before(horizon) for open_time in by_processor),
        "gap_list_offset": np.concatenate(gap_list_offsets),
        "gap_begin": ints(chain.from_iterable(gaps.begins for gaps in gap_lists)),
        "gap_cut_point": ints(chain.from_iterable(gaps.cut_points for gaps in gap_lists)),
        "gap_length_sum": ints(chain.from_iterable(gaps.length_sums[1:] for gaps in gap_lists)),
    }


def _open_time_in_points(closure: Closure, per_tick: Fraction, horizon: int) -> OpenTime:
    """Return the closure's open time on the grid, with everything cut off at the horizon."""

    def to_points(ticks: int) -> int:
        return min(ticks * per_tick.numerator // per_tick.denominator, horizon)

    def spans_in_points(spans: Spans) -> Spans:
        return tuple((to_points(begin), to_points(end)) for begin, end in spans)

    shifts: Spans
    if closure.shifts is None:
        week = horizon
        shifts = ((0, week),)
    else:
        week = max(1, to_points(closure.week))
        shifts = spans_in_points(closure.shifts)
        if not any(begin < end for begin, end in shifts):  # too short or too far off for the grid
            shifts = ((week - 1, week),)
    return OpenTime(Closure(week, shifts, spans_in_points(closure.down)), 1)
