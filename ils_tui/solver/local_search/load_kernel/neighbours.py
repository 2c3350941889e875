"""A job's neighbours: the jobs with the shortest setups before and after it."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import KernelProblem
from ils_tui.solver.local_search.load_kernel.rng import HasRng, random_below

# Which of a job's two lists is meant.
PREDECESSORS = 0
SUCCESSORS = 1


def has_neighbours(problem: KernelProblem, job: int) -> bool:
    """Return whether the job has a list of cheap predecessors."""
    list_number = 2 * job + PREDECESSORS
    return problem.neighbour_start[list_number] < problem.neighbour_start[list_number + 1]


def random_neighbour(problem: KernelProblem, state: HasRng, job: int, which: int) -> int:
    """Return one of the job's PREDECESSORS or SUCCESSORS; if it has none, a job of its family."""
    start = problem.neighbour_start[2 * job + which]
    stop = problem.neighbour_start[2 * job + which + 1]
    if start < stop:
        return problem.neighbours[start + random_below(state, stop - start)]

    start = problem.family_start[problem.family[job]]
    stop = problem.family_start[problem.family[job] + 1]
    return problem.jobs_by_family[start + random_below(state, stop - start)]


def nth_neighbour(problem: KernelProblem, state: HasRng, job: int, which: int, rank: int) -> int:
    """Return the neighbour of that rank, the cheapest being 0; past the list, a random one."""
    index = problem.neighbour_start[2 * job + which] + rank
    if index < problem.neighbour_start[2 * job + which + 1]:
        return problem.neighbours[index]
    return random_neighbour(problem, state, job, which)
