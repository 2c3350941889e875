"""The choice of how finely a network models time and setups, for a given number of arcs.

What does not fit is given up in this order: a state for each job, arcs for the longer setups, exact
cells, and last the setups themselves. Each of these leaves a weaker relaxation.
"""

from __future__ import annotations

from math import ceil
from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.time_indexed.problem import AlikeProcessors, SumProblem
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import setup_classes

_MIN_PREDECESSORS = 8
_OTHER_ARCS_PER_STATE = 3
_SHARE_FOR_JOB_STATES = 1 / 4  # of the arcs, since a state for each job gains little
_MIN_CELLS_PER_JOB = 25  # on average; with fewer, too much is lost by rounding
_MAX_ROUNDED_CELLS_PER_JOB = 300  # only exact cells are worth more
_CELL_GROWTH = 1.1


class Resolution(NamedTuple):
    """How finely a network is built. The lists have an entry for each class of processors."""

    states: list[Array]
    """The state of each job of the class."""
    cells: list[int]
    """The length of a cell, in points."""
    predecessors: int
    """The most states from which an arc leads to one state. The others share a single arc."""

    def arc_count(self, problem: SumProblem) -> int:
        count = 0
        for processors, states, cell in zip(problem.classes, self.states, self.cells):
            state_count = int(states.max()) + 1
            arcs_per_state = min(state_count, self.predecessors) + _OTHER_ARCS_PER_STATE
            arcs_per_cell = len(states) + state_count * arcs_per_state
            count += (processors.horizon // cell + 1) * arcs_per_cell
        return count


def finest_resolution(problem: SumProblem, max_arcs: int) -> Resolution | None:
    """Return the finest resolution that fits, or None if it would be too coarse to be of use."""
    job_count = len(problem.jobs)
    if problem.scaled.order_matters:
        job_states = [np.arange(len(each.jobs)) for each in problem.classes]
        cells = [_exact_cell(problem, each, with_setups=True) for each in problem.classes]
        finest = Resolution(job_states, cells, job_count)
        if _fits(problem, finest, int(max_arcs * _SHARE_FOR_JOB_STATES)):
            return finest
        if by_setup_class := _with_states(problem, _setup_states(problem), max_arcs):
            return by_setup_class
    single_states = [np.zeros(len(each.jobs), int) for each in problem.classes]
    return _with_states(problem, single_states, max_arcs)


def _setup_states(problem: SumProblem) -> list[Array]:
    class_of_job = np.zeros(len(problem.dues), int)
    for number, jobs in enumerate(setup_classes(problem.scaled)):
        class_of_job[jobs] = number
    return [np.unique(class_of_job[each.jobs], return_inverse=True)[1] for each in problem.classes]


def _with_states(problem: SumProblem, states: list[Array], max_arcs: int) -> Resolution | None:
    """Return the finest resolution with these states that fits, if any."""
    exact_cells = [
        _exact_cell(problem, processors, with_setups=bool(its_states.any()))
        for processors, its_states in zip(problem.classes, states)
    ]
    mean_size = np.concatenate([each.sizes for each in problem.classes]).mean()
    longest_cell = max(*exact_cells, mean_size / _MIN_CELLS_PER_JOB)

    least_cell = 1
    while least_cell <= longest_cell:
        cells = [max(cell, least_cell) for cell in exact_cells]
        fitting = None
        for predecessors in range(_MIN_PREDECESSORS, len(problem.jobs) + _MIN_PREDECESSORS):
            resolution = Resolution(states, cells, predecessors)
            if not _fits(problem, resolution, max_arcs):
                break
            fitting = resolution
        if fitting:
            return fitting
        least_cell = ceil(max(least_cell * _CELL_GROWTH, mean_size / _MAX_ROUNDED_CELLS_PER_JOB))
    return None


def _exact_cell(problem: SumProblem, processors: AlikeProcessors, with_setups: bool) -> int:
    """Return the longest cell of which every end of a job is a multiple."""
    lengths = [*processors.sizes.tolist(), *processors.soonest_ends.tolist()]
    if with_setups:
        lengths.append(problem.grid.from_ticks(problem.scaled.undivided_gcd))
    return max(1, int(np.gcd.reduce(lengths)))


def _fits(problem: SumProblem, resolution: Resolution, max_arcs: int) -> bool:
    """Return whether the resolution gives a valid network of at most so many arcs.

    A job shorter than a cell is left out, which is valid only where there are no changeovers.
    """
    for processors, states, cell in zip(problem.classes, resolution.states, resolution.cells):
        if states.any() and processors.sizes.min() < cell:
            return False
    return resolution.arc_count(problem) <= max_arcs
