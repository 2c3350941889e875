"""The assignment relaxation of the makespan: every job has a predecessor of its own.

The predecessor is another job, or one processor's `start`. A schedule is such an assignment, and
one without cycles, so the cheapest assignment costs no more than any schedule. Loads are weighted
by speed, and an arc is as cheap as any processor makes it.

The nodes here are the jobs, and then a `start` for each processor that could have a job. The bound
is worked out from the assignment's potentials by `DualSolution`, so it does not rest on the solver.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from ortools.graph.python import linear_sum_assignment

from ils_tui.solver.lower_bounds.duals import DualSolution
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array

_COST_BITS = 62


class AssignmentSolution(NamedTuple):
    """What the cheapest assignment gives: a bound, and a good order of the jobs."""

    duals: DualSolution
    tour: list[int]
    """Every job, in the order of the cycles once they are patched into one."""


def solve_assignment(relaxed: RelaxedInstance) -> AssignmentSolution | None:
    """Solve the relaxation, or return None if OR-Tools finds no optimal assignment."""
    classes = relaxed.processor_classes
    start_counts = [min(each.size, len(each.jobs)) for each in classes]
    class_of_start = np.repeat(range(len(classes)), start_counts)
    weights = relaxed.speed_weights()
    costs = _arc_costs(relaxed, weights, class_of_start)

    # OR-Tools multiplies costs by about the square of the number of nodes, so low bits may go.
    largest_product = max(weights) * relaxed.grid.too_long * 8 * len(costs) ** 2
    dropped_bits = max(0, largest_product.bit_length() - _COST_BITS)
    successors = _cheapest_assignment(costs, dropped_bits)
    if successors is None:
        return None

    rounded_costs = np.where(costs < FORBIDDEN, (costs >> dropped_bits) << dropped_bits, FORBIDDEN)
    node_potentials = _potentials(rounded_costs, successors)
    # Every arc into a `start` costs nothing, so a class's first `start` stands for the rest.
    first_starts = relaxed.job_count + np.searchsorted(class_of_start, range(len(classes)))
    potentials = [
        node_potentials[[*processor_class.jobs, start]]
        for processor_class, start in zip(classes, first_starts)
    ]
    duals = DualSolution(relaxed, weights, potentials)
    return AssignmentSolution(duals, _patched_tour(costs, successors, relaxed.job_count))


def _arc_costs(relaxed: RelaxedInstance, weights: list[int], class_of_start: Array) -> Array:
    """Return the cost from each node to each other. The way to any `start` is free."""
    job_count = relaxed.job_count
    node_count = job_count + len(class_of_start)
    costs = np.full((node_count, node_count), FORBIDDEN)
    costs[:, job_count:] = 0
    for number, arcs in enumerate(relaxed.arcs):
        jobs = relaxed.processor_classes[number].jobs
        weighted = np.where(arcs <= relaxed.upper, weights[number] * arcs, FORBIDDEN)
        between_jobs = np.ix_(jobs, jobs)
        costs[between_jobs] = np.minimum(costs[between_jobs], weighted[:-1])
        starts = job_count + np.flatnonzero(class_of_start == number)
        costs[np.ix_(starts, jobs)] = weighted[-1]
    return costs


def _cheapest_assignment(costs: Array, dropped_bits: int) -> Array | None:
    """Return each node's successor, or None if the solver fails."""
    tails, heads = np.nonzero(costs < FORBIDDEN)
    solver = linear_sum_assignment.SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(tails, heads, costs[tails, heads] >> dropped_bits)
    if solver.solve() != solver.OPTIMAL:
        return None
    return np.array([solver.right_mate(node) for node in range(len(costs))])


def _potentials(costs: Array, successors: Array) -> Array:
    """Return potentials of the tails that make the assigned arc the cheapest into each node.

    They are the lengths of shortest paths (Bellman and Ford), where a step from a to b costs what
    it adds for a to take over b's successor.
    """
    nodes = np.arange(len(successors))
    step_costs = costs[:, successors] - costs[nodes, successors]
    potentials = np.zeros(len(nodes), np.int64)
    changed = nodes
    for _ in nodes:
        distances = (potentials[changed, None] + step_costs[changed]).min(axis=0)
        changed = np.flatnonzero(distances < potentials)
        if len(changed) == 0:
            break
        potentials[changed] = distances[changed]
    return potentials


def _patched_tour(costs: Array, successors: Array, job_count: int) -> list[int]:
    """Return the jobs in the order of one tour, from the first `start`.

    This is Karp's patching: each cycle is joined to the rest by the cheapest exchange of two arcs.
    """
    successors = successors.copy()
    joined, *others = sorted(_cycles(successors), key=len, reverse=True)
    for cycle in others:
        into_cycle = costs[np.ix_(joined, successors[cycle])]
        out_of_cycle = costs[np.ix_(cycle, successors[joined])].T
        removed = costs[joined, successors[joined]][:, None] + costs[cycle, successors[cycle]]
        change = into_cycle + out_of_cycle - removed
        row, column = divmod(int(change.argmin()), len(cycle))
        a = joined[row]
        b = cycle[column]
        successors[a], successors[b] = successors[b], successors[a]
        joined = np.append(joined, cycle)

    first_start = job_count
    tour = []
    node = int(successors[first_start])
    while node != first_start:
        if node < job_count:
            tour.append(node)
        node = int(successors[node])
    return tour


def _cycles(successors: Array) -> Iterator[Array]:
    is_seen = np.zeros(len(successors), bool)
    for first in range(len(successors)):
        cycle = []
        node = first
        while not is_seen[node]:
            is_seen[node] = True
            cycle.append(node)
            node = successors[node]
        if cycle:
            yield np.array(cycle)
