"""Eligibility, durations and setup times, as both kernels look them up.

They repeat what the model computes in plain Python, and are tested against it.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE, KernelProblem
from ils_tui.solver.local_search.load_kernel.rng import HasRng, random_below


def is_restricted(problem: KernelProblem, job: int) -> bool:
    """Return whether the job lists the processors that may run it."""
    return problem.eligible_start[job] < problem.eligible_start[job + 1]


def eligible_count(problem: KernelProblem, job: int) -> int:
    """Return how many processors may run the job."""
    if is_restricted(problem, job):
        return problem.eligible_start[job + 1] - problem.eligible_start[job]
    general_count = problem.processor_count - problem.first_general
    return general_count if problem.group_processor[job] == NONE else general_count + 1


def eligible_processor(problem: KernelProblem, job: int, index: int) -> int:
    """Return one of the processors that may run the job, by an index below `eligible_count`."""
    if is_restricted(problem, job):
        return problem.eligible_processors[problem.eligible_start[job] + index]
    general = problem.first_general + index
    return general if general < problem.processor_count else problem.group_processor[job]


def random_eligible_processor(problem: KernelProblem, state: HasRng, job: int) -> int:
    return eligible_processor(problem, job, random_below(state, eligible_count(problem, job)))


def eligible_duration(problem: KernelProblem, job: int, index: int, processor: int) -> int:
    """Return `duration` without a search, given the processor's index among the eligible ones."""
    if is_restricted(problem, job):
        return problem.eligible_durations[problem.eligible_start[job] + index]
    return _to_points(problem, problem.processing_time[job] * problem.inverse_speed[processor])


def duration(problem: KernelProblem, job: int, processor: int) -> int:
    """Return how long the job takes on the processor, or NONE if it may not run there."""
    start = problem.eligible_start[job]
    stop = problem.eligible_start[job + 1]
    if start < stop:
        for index in range(start, stop):
            if problem.eligible_processors[index] == processor:
                return problem.eligible_durations[index]
        return NONE

    if processor < problem.first_general and processor != problem.group_processor[job]:
        return NONE
    return _to_points(problem, problem.processing_time[job] * problem.inverse_speed[processor])


def setup_time(problem: KernelProblem, processor: int, before: int, node: int) -> int:
    """Return the setup time from one node to another on the processor.

    The setups round a circular list add up to those of its queue. The one back into the head is
    0, except in a matrix that was made symmetric.
    """
    if problem.matrix_offset[processor] != NONE:
        row = min(before, problem.job_count)  # all heads share the last row and column
        column = min(node, problem.job_count)
        row_offset = problem.matrix_offset[processor] + row * (problem.job_count + 1)
        return problem.matrices[row_offset + column]
    if node >= problem.job_count or not problem.has_setups:
        return 0

    # A short cut for the commonest case, where nothing overrides the family table.
    table_offset = problem.family_table_offset[processor]
    if (
        table_offset != NONE
        and not problem.has_pair_setup[node]
        and problem.own_setup[node] == NONE
    ):
        row_offset = table_offset + problem.family[before] * problem.family_count
        setup = problem.family_tables[row_offset + problem.family[node]]
        if setup != NONE:
            return setup
    return _layered_setup(problem, processor, before, node)


def _layered_setup(problem: KernelProblem, processor: int, before: int, job: int) -> int:
    """Return the first setup that is given: the pair's, the job's, the families', the formula's."""
    setup = NONE
    if problem.has_pair_setup[job]:
        setup = _sparse_setup(problem, processor, min(before, problem.job_count), job)
    if setup == NONE:
        setup = problem.own_setup[job]
    if setup == NONE:
        setup = _family_setup(problem, processor, problem.family[before], problem.family[job])
    if setup == NONE:
        proportional = problem.setup_factor[processor] * problem.whole_time[job]
        setup = _to_points(problem, problem.setup_constant[processor] + proportional)
    return setup


def _family_setup(problem: KernelProblem, processor: int, row: int, column: int) -> int:
    table_offset = problem.family_table_offset[processor]
    if table_offset == NONE:
        return _sparse_setup(problem, processor, problem.job_count + 1 + row, column)
    return problem.family_tables[table_offset + row * problem.family_count + column]


def sparse_key(job_count: int, family_count: int, section: int, row: int, column: int) -> int:
    """Return the key of a sparse entry. The rows are the jobs, the head, and then the families."""
    size = job_count + 1 + family_count
    return (section * size + row) * size + column


def _sparse_setup(problem: KernelProblem, processor: int, row: int, column: int) -> int:
    """Find a sparse entry by binary search. Return its setup, or NONE if there is none."""
    section = problem.setup_section[processor]
    key = sparse_key(problem.job_count, problem.family_count, section, row, column)
    low = 0
    high = problem.sparse_count
    while low < high:
        middle = (low + high) >> 1
        if problem.sparse_keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    if low < problem.sparse_count and problem.sparse_keys[low] == key:
        return problem.sparse_setups[low]
    return NONE


def _to_points(problem: KernelProblem, time: float) -> int:
    """Round the time down to whole points, and cut it off at `too_long`."""
    return int(time) if time < problem.too_long else problem.too_long
