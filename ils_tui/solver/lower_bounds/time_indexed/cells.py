"""A class of processors with its time cut into cells, so that every end of a job can be listed.

Where times are not whole cells they are rounded down, so every real queue fits and costs no more.
"""

from __future__ import annotations

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.lower_bounds.time_indexed.problem import AlikeProcessors, SumProblem
from ils_tui.solver.setup_matrix import Array

IMPOSSIBLE = -1
"""In place of a cost or a setup that no schedule needs."""


class CellTable:
    """One class's jobs and setups in whole cells. A *row* is a job's place in `jobs`.

    A *state* is a set of jobs after any of which the setups are the same, such as a family.
    """

    def __init__(
        self, problem: SumProblem, processors: AlikeProcessors, states: Array, cell: int
    ) -> None:
        self.jobs = processors.jobs
        self.processors = processors.processors
        self.states = states
        """By row: the job's state."""
        self.state_count = int(states.max()) + 1
        self.sizes = processors.sizes // cell
        """By row: the job's duration with its least setup."""
        setups = _extra_setups(problem.scaled, processors, states)
        self.setups = np.where(setups == IMPOSSIBLE, IMPOSSIBLE, setups // cell)
        """The setup beyond the least, from each state to each. The last row is for a first job."""
        self.soonest_ends = processors.soonest_ends // cell
        self.cell_count = processors.horizon // cell + 1

        cells = np.arange(self.cell_count + 1)[:, None]
        ends = np.maximum(cells * cell, processors.soonest_ends)
        costs = problem.costs(self.jobs, ends + processors.moment_offsets(ends))
        is_impossible = (cells < self.soonest_ends) | (self.sizes == 0)
        self.costs = np.where(is_impossible, IMPOSSIBLE, costs)[:-1]
        """By cell and row: the least that the job costs if it ends in that cell."""
        self.outside_costs = np.where(self.sizes == 0, costs[0], costs[-1])
        """By row: the least that the job costs if it takes no cell: it ends later, or is tiny."""

    def drop_needless_ends(self, outside_costs: Array) -> None:
        """Rule out the ends that cost as much as taking no cell at all.

        That is safe only if no job shortens a changeover by running in between.
        """
        setups = np.maximum(self.setups, 0)
        for state in range(self.state_count):
            shortest = self.sizes[self.states == state].min()
            if (setups > setups[:, state, None] + shortest + setups[state]).any():
                return
        self.costs[self.costs >= outside_costs[self.jobs]] = IMPOSSIBLE


def _extra_setups(scaled: IntegerInstance, processors: AlikeProcessors, states: Array) -> Array:
    """Return `CellTable.setups` in points. With a single state, setups are taken as the least."""
    _, first_rows, job_counts = np.unique(states, return_index=True, return_counts=True)
    if len(first_rows) == 1:
        return np.zeros((2, 1), int)

    k = processors.processors[0]
    jobs = processors.jobs.tolist()
    predecessors = [*processors.jobs[first_rows].tolist(), processors.last_fixed_job]
    setups = np.full((len(predecessors), len(first_rows)), np.iinfo(int).max)
    for row, before in zip(setups, predecessors):
        extras = [
            scaled.setup(before, job, k) - least
            for job, least in zip(jobs, processors.least_setups)
        ]
        np.minimum.at(row, states, processors.points(extras))

    lone_jobs = np.flatnonzero(job_counts == 1)
    setups[lone_jobs, lone_jobs] = IMPOSSIBLE
    return setups
