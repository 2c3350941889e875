"""The conversion of an instance to a `TimedProblem`, whose fields are described there."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.model.measures import MAKESPAN, TOTAL_SETUP, Dimension, Measure
from ils_tui.model.objectives import Objective
from ils_tui.solver.local_search.arrays import Fields, as_views, floats, ints
from ils_tui.solver.local_search.gap_arrays import gap_fields
from ils_tui.solver.local_search.load_arrays import problem_fields
from ils_tui.solver.local_search.supported import KERNEL_NUMBERS
from ils_tui.solver.local_search.timed_kernel.data import NEVER_DUE, TimedProblem
from ils_tui.solver.time_grid import TimeGrid

_HORIZON_FACTOR = 4  # times the grid's longest time
_NEIGHBOUR_COUNT = 24  # more than for loads, since many do not suit the due dates
_MAX_OVERDUE = 1024  # times the horizon


def timed_problem(grid: TimeGrid, objective: Objective) -> TimedProblem:
    timing = grid.scaled.timing
    needs_due_dates = any(measure.needs_due_dates for measure in objective.measures)
    horizon = _HORIZON_FACTOR * grid.too_long
    processors = range(len(grid.scaled.speeds))
    fields = {
        **problem_fields(grid, may_symmetrise=False, neighbour_count=_NEIGHBOUR_COUNT),
        **_job_fields(grid, timing.dues if needs_due_dates else [], horizon),
        **gap_fields(grid, horizon),
        "fixed_count": ints(len(timing.first.get(k, ())) for k in processors),
        "horizon": horizon,
        "ranking": ints(KERNEL_NUMBERS[measure] for measure in objective.measures),
        "has_job_costs": int(not {MAKESPAN, TOTAL_SETUP}.issuperset(objective.measures)),
        "measure_count": len(objective.measures),
    }
    return TimedProblem(**as_views(fields))


def kernel_unit(grid: TimeGrid, measure: Measure) -> Fraction:
    """Return the value of the measure that the kernel counts as 1."""
    if measure.dimension is Dimension.JOBS:
        return Fraction(1)
    if measure.dimension is Dimension.TIME:
        return grid.time(1)
    timing = grid.scaled.timing
    return grid.time(1) * _weight_scale(timing.weights) / timing.weight_unit


def _weight_scale(weights: list[int]) -> int:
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
        # A float must still tell one point from the next, however long ago the job was due.
        points = max(due * numerator // denominator, -_MAX_OVERDUE * horizon)
        return NEVER_DUE if points > horizon else points

    releases = timing.releases or [0] * job_count
    weights = timing.weights or [timing.weight_unit] * job_count
    scale = _weight_scale(timing.weights)
    return {
        "release_moment": ints(grid.from_ticks(release) for release in releases),
        "due_moment": ints(due_moment(due) for due in dues or [None] * job_count),
        "weight": floats(Fraction(weight, scale) for weight in weights),
        "has_releases": int(any(timing.releases)),
    }
