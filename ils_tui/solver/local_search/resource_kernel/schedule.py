"""The current schedule: the times and the queues that follow from `state.order`, and snapshots."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.resource_kernel.costs import job_cost, measure
from ils_tui.solver.local_search.resource_kernel.data import ResourceProblem, ResourceState
from ils_tui.solver.local_search.resource_kernel.placing import last_node, next_start, place
from ils_tui.solver.local_search.resource_kernel.plan_moves import list_displaced_jobs


def restore_shop(problem: ResourceProblem, state: ResourceState, position: int) -> int:
    """Go back to the last snapshot up to this position, and return the position that it is of."""
    snapshot = position // problem.snapshot_interval
    offset = snapshot * problem.shop_size
    for index in range(problem.shop_size):
        state.shop[index] = state.snapshots[offset + index]
    return snapshot * problem.snapshot_interval


def _save_shop(problem: ResourceProblem, state: ResourceState, position: int) -> None:
    offset = position // problem.snapshot_interval * problem.shop_size
    for index in range(problem.shop_size):
        state.snapshots[offset + index] = state.shop[index]


def place_from(problem: ResourceProblem, state: ResourceState, changed: int) -> None:
    """Bring the current schedule up to date, after its order has changed from this position on."""
    first = restore_shop(problem, state, changed)
    next_snapshot = first + problem.snapshot_interval
    for position in range(first, state.stop):
        if position == next_snapshot:
            _save_shop(problem, state, position)
            next_snapshot += problem.snapshot_interval
        job = state.order[position]
        state.tried_order[position] = job
        state.position_of[job] = position
        before = last_node(problem, state, state.processor_of[job])
        state.predecessor[job] = before
        state.successor[before] = job

        state.start[job] = next_start(problem, state, job)
        state.setup[job] = state.next_setup
        state.end[job] = place(problem, state, job, state.start[job])
        state.cost[job] = job_cost(problem, state, job, state.setup[job], state.end[job])

    for processor in range(problem.processor_count):
        state.successor[last_node(problem, state, processor)] = NONE
    measure(problem, state)
    if problem.max_moves != NONE:
        list_displaced_jobs(problem, state)


def adopt_try(problem: ResourceProblem, state: ResourceState) -> None:
    """Make the try the current schedule, with its order sorted by start. That delays no job."""
    first = max(state.low, problem.running_count)
    changed = first
    for position in range(first, state.stop):
        job = state.tried_order[position]
        start = state.tried_start[job]
        slot = position
        while slot > problem.running_count and state.start[state.order[slot - 1]] > start:
            state.order[slot] = state.order[slot - 1]
            slot -= 1
        state.order[slot] = job
        state.start[job] = start
        changed = min(changed, slot)
    place_from(problem, state, changed)
