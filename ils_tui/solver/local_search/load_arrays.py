"""The conversion of an instance to a `KernelProblem`, whose fields are described there."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.local_search.arrays import (
    Fields,
    as_views,
    floats,
    ints,
    list_starts,
    time_unit,
)
from ils_tui.solver.local_search.load_kernel.data import NONE, KernelProblem
from ils_tui.solver.local_search.setup_arrays import setup_fields
from ils_tui.solver.time_grid import TimeGrid

# The most points to the makespan. Any sum of loads must be exact in a float, and the entries of a
# matrix are kept in 32 bits.
_MAX_POINTS = 2**38
_MAX_POINTS_WITH_MATRIX = 2**28

_NEIGHBOUR_COUNT = 8


def search_grid(scaled: IntegerInstance, upper: Fraction) -> TimeGrid:
    """Return the grid on which the kernels can count any schedule that ends by `upper`."""
    return TimeGrid(scaled, upper, _MAX_POINTS_WITH_MATRIX if has_matrix(scaled) else _MAX_POINTS)


def has_matrix(scaled: IntegerInstance) -> bool:
    """Return whether some processor takes its setups from a full matrix."""
    return any(scaled.tables[section].matrix for section in scaled.tables_in_use)


def load_problem(grid: TimeGrid) -> KernelProblem:
    return KernelProblem(**as_views(problem_fields(grid, may_symmetrise=True)))


def problem_fields(
    grid: TimeGrid, may_symmetrise: bool, neighbour_count: int = _NEIGHBOUR_COUNT
) -> Fields:
    """Return the fields of a `KernelProblem`.

    Making a matrix symmetric keeps each queue's total setup, but not when its jobs end. So only
    the load search may do it.
    """
    scaled = grid.scaled
    list_processors = [*range(scaled.group_count), NONE]  # the last list has the jobs of no group
    list_lengths = [len(jobs) for jobs in scaled.lists]
    unit = time_unit(grid)
    return {
        "job_count": len(scaled.times),
        "processor_count": len(scaled.speeds),
        "first_general": scaled.group_count,
        "too_long": grid.too_long,
        "group_processor": np.repeat(list_processors, list_lengths),
        "processing_time": floats(time / unit for time in scaled.times),
        "inverse_speed": floats(unit * grid.per_tick / speed for speed in scaled.speeds),
        **_eligibility_fields(grid),
        **setup_fields(grid, may_symmetrise, neighbour_count),
    }


def _eligibility_fields(grid: TimeGrid) -> Fields:
    scaled = grid.scaled
    lengths = np.zeros(len(scaled.times), np.int64)
    options = []
    for job, processors in sorted(scaled.eligible_processors.items()):
        lengths[job] = len(processors)
        durations = [grid.from_own_ticks(scaled.duration(job, k), k) for k in processors]
        options += sorted(zip(durations, processors))
    return {
        "eligible_start": list_starts(lengths),
        "eligible_processors": ints(processor for _, processor in options),
        "eligible_durations": ints(min(duration, grid.too_long) for duration, _ in options),
    }
