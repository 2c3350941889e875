"""A timed instance as the flat arrays that the timed kernel reads."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from ils_tui.core.objectives import TARDINESS
from ils_tui.core.open_time import Closure, OpenTime, Spans
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.search.arrays import as_views, floats, ints, problem_fields
from ils_tui.optimum.search.timed_kernel.data import NEVER_DUE, TimedProblem

_HORIZONS = 4  # of the grid's longest time


def timed_problem_of(grid: Grid, objective: str) -> TimedProblem:
    scaled, timing = grid.scaled, grid.scaled.timing
    dues = timing.dues if objective == TARDINESS else []
    jobs, horizon = len(scaled.times), _HORIZONS * grid.too_long
    top, bottom = grid.per_tick.as_integer_ratio()

    def due_moment(due: int | None) -> int:
        # However long ago it was, a job is later by each point that it waits.
        points = NEVER_DUE if due is None else max(due * top // bottom, -horizon)
        return NEVER_DUE if points > horizon else points

    heaviest = max(timing.weights, default=0) or 1
    # A power of two, so that dividing by it rounds nothing.
    scale = 1 << heaviest.bit_length() - 1
    fields = {
        "release_moment": ints(map(grid.from_ticks, timing.releases or [0] * jobs)),
        "due_moment": ints(map(due_moment, dues or [None] * jobs)),
        "weight": floats(Fraction(weight, scale) for weight in timing.weights or [0] * jobs),
        "has_releases": int(any(timing.releases)),
        "has_dues": int(bool(dues)),
        "fixed": ints(len(timing.first.get(k, ())) for k in range(len(scaled.speeds))),
        "horizon": horizon,
        **_hours(grid, horizon),
    }
    return TimedProblem(**as_views(problem_fields(grid, may_level=False) | fields))


def _hours(grid: Grid, horizon: int) -> dict[str, Any]:
    closures, always = grid.scaled.timing.closures, Closure(1, None, ())
    each = [closures.get(k, always) for k in range(len(grid.scaled.speeds))]
    distinct = {closure: _on_grid(closure, grid.per_tick, horizon) for closure in set(each)}
    gaps = [layer for hours in distinct.values() for layer in (hours.off_shift, hours.down)]
    starts = np.cumsum([0, *(len(layer.begins) for layer in gaps)])
    places = {closure: starts[2 * at : 2 * at + 3] for at, closure in enumerate(distinct)}

    def joined(lists: Iterable[list[int]]) -> Any:
        return ints(value for values in lists for value in values)

    return {
        "closes": ints(closure is not always for closure in each),
        "week": ints(distinct[closure].week for closure in each),
        "open_a_week": ints(distinct[closure].open_a_week for closure in each),
        "open_by_horizon": ints(distinct[closure].open_before(horizon) for closure in each),
        "gaps_from": np.concatenate([places[closure] for closure in each]),
        "gap_begins": joined(layer.begins for layer in gaps),
        "gap_seams": joined(layer.seams for layer in gaps),
        "gap_cut": joined(layer.cut[1:] for layer in gaps),
    }


def _on_grid(closure: Closure, per_tick: Fraction, horizon: int) -> OpenTime:
    def points(ticks: int) -> int:
        return min(ticks * per_tick.numerator // per_tick.denominator, horizon)

    def spans(given: Spans) -> Spans:
        return tuple((points(begins), points(ends)) for begins, ends in given)

    week = horizon if closure.shifts is None else max(1, points(closure.week))
    shifts = spans(closure.shifts or ())
    if not any(begins < ends for begins, ends in shifts):  # too short or too far off for the grid
        shifts = ((0 if closure.shifts is None else week - 1, week),)
    return OpenTime(Closure(week, shifts, spans(closure.down)), 1)
