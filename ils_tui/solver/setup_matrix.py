"""Setups between all jobs as NumPy tables, for instances that list them or are small."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ils_tui.model.parts import START
from ils_tui.solver.time_grid import TimeGrid

Array = NDArray[Any]


def setup_matrix(grid: TimeGrid, processor: int) -> Array:
    """In points, with a row and a column for each job and last for `start`, to which it is 0."""
    scaled = grid.scaled
    jobs, table = range(len(scaled.times)), scaled.tables[scaled.table_of[processor]]
    matrix = np.zeros((len(jobs) + 1, len(jobs) + 1), np.int32)
    if table.matrix:
        points = {ticks: grid.from_ticks(ticks) for ticks in table.listed}
        for row, ticks in zip(matrix, table.matrix):
            row[:-1] = list(map(points.__getitem__, ticks))
    else:
        setup_of = scaled.setup_function(processor)
        for before in START, *jobs:
            matrix[before, :-1] = [grid.from_ticks(setup_of(before, job)) for job in jobs]
    np.fill_diagonal(matrix, 0)
    return matrix


def symmetrised(matrix: Array) -> Array | None:
    """The matrix made about symmetric, or None if it cannot be.

    Each job has a constant moved from the entries into it to those out of it. No ring's sum
    changes, and a small entry then means a near job. The last row and column are `start`'s.
    """
    rows = np.arange(0, len(matrix) - 1, 1 + len(matrix) // 200)  # enough to tell
    sample = matrix[rows, :-1].astype(np.float64)
    skew = sample - matrix[:-1, rows].T
    lift = np.rint(skew.mean(axis=0) / 2)
    if np.abs(skew - 2 * (lift - lift[rows, None])).mean() > 0.02 * sample.mean():
        return None
    lift = np.append(lift + np.rint((matrix[-1, :-1] / 2 - lift).mean()), 0)
    # Clipped, so that no entry leaves its type.
    lift = np.clip(lift, -(most := int(matrix.max())), most).astype(matrix.dtype)
    level: Array = matrix + lift[:, None] - lift
    return level
