"""The move in which two processors exchange the tails of their queues (2-opt*)."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import MAX_REMOVED, NONE, KernelProblem, LoadState
from ils_tui.solver.local_search.load_kernel.neighbours import SUCCESSORS, random_neighbour
from ils_tui.solver.local_search.load_kernel.queues import insert, remove
from ils_tui.solver.local_search.load_kernel.times import duration, setup_time

_MAX_ADDED_SETUP = 10  # as a multiple of the temperature


def swap_tails(problem: KernelProblem, state: LoadState, job: int) -> None:
    """Give the job a cheap successor from another queue, with all that follows it there."""
    our_tail = state.successor[job]
    their_tail = random_neighbour(problem, state, job, SUCCESSORS)
    here = state.processor_of[job]
    there = state.processor_of[their_tail]
    if here == there:
        return

    new_setups = setup_time(problem, here, job, their_tail)
    new_setups += setup_time(problem, there, state.predecessor[their_tail], our_tail)
    old_setups = state.setup[our_tail] + state.setup[their_tail]
    if new_setups - old_setups > _MAX_ADDED_SETUP * state.temperature:
        return

    our_stop = _list_tail(problem, state, our_tail, there, 0)
    if our_stop == NONE:
        return
    their_stop = _list_tail(problem, state, their_tail, here, our_stop)
    if their_stop == NONE:
        return

    for index in range(their_stop):
        moved = state.removed[index]
        # Our jobs go in front of their tail. Then theirs go to the end of our queue.
        following = their_tail if index < our_stop else problem.job_count + here
        remove(problem, state, moved)
        insert(problem, state, moved, state.predecessor[following])


def _list_tail(
    problem: KernelProblem, state: LoadState, node: int, destination: int, index: int
) -> int:
    """List the jobs from `node` on in `state.removed`, from `index`, and return the next index.

    Return NONE if they are too many, or if the destination may not run one of them.
    """
    while node < problem.job_count:
        if index == MAX_REMOVED or duration(problem, node, destination) == NONE:
            return NONE
        state.removed[index] = node
        index += 1
        node = state.successor[node]
    return index
