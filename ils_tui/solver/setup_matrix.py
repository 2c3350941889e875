"""Setups between all jobs as NumPy matrices, for instances that list them or are small."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ils_tui.model.parts import START
from ils_tui.solver.time_grid import TimeGrid

Array = NDArray[Any]

_SAMPLED_ROWS = 200  # enough to tell whether a matrix can be made symmetric
_MAX_ASYMMETRY = 0.02  # as a share of the mean setup


def setup_matrix(grid: TimeGrid, processor: int) -> Array:
    """Return the processor's setups in points, from the job of each row to that of each column.

    The last row and column are for `start`. The setup into `start` is 0.
    """
    scaled = grid.scaled
    jobs = range(len(scaled.times))
    table = scaled.tables[scaled.table_of[processor]]
    matrix = np.zeros((len(jobs) + 1, len(jobs) + 1), np.int32)
    if table.matrix:
        points_of = {ticks: grid.from_ticks(ticks) for ticks in table.listed}
        for row, setups in zip(matrix, table.matrix):
            row[:-1] = list(map(points_of.__getitem__, setups))  # fastest for millions of cells
    else:
        setup_of = scaled.setup_function(processor)
        for before in (START, *jobs):
            matrix[before, :-1] = [grid.from_ticks(setup_of(before, job)) for job in jobs]
    np.fill_diagonal(matrix, 0)
    return matrix


def symmetrised(matrix: Array) -> Array | None:
    """Return an equivalent of the setup matrix that is about symmetric, or None if there is none.

    Each job gets a potential, which is taken from the entries into it and added to those out of
    it. No cycle's sum changes, and a small entry then means a near job.
    """
    rows = np.arange(0, len(matrix) - 1, 1 + len(matrix) // _SAMPLED_ROWS)
    sample = matrix[rows, :-1].astype(np.float64)
    asymmetry = sample - matrix[:-1, rows].T
    potentials = np.rint(asymmetry.mean(axis=0) / 2)
    remaining_asymmetry = asymmetry - 2 * (potentials - potentials[rows, None])
    if np.abs(remaining_asymmetry).mean() > _MAX_ASYMMETRY * sample.mean():
        return None

    # `start` has potential 0. Shift the others so that its row and column are alike too.
    shift = np.rint((matrix[START, :-1] / 2 - potentials).mean())
    potentials = np.append(potentials + shift, 0)
    # They are clipped, so that no entry overflows its type.
    largest = int(matrix.max())
    potentials = np.clip(potentials, -largest, largest).astype(matrix.dtype)
    symmetric: Array = matrix + potentials[:, None] - potentials
    return symmetric
