"""The assignment relaxation: every job gets a predecessor of its own, and cycles are allowed."""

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
    prices: DualSolution
    tour: list[int]
    """Every job, in the order of the cycles once they are patched into one."""


def solve_assignment(plant: RelaxedInstance) -> AssignmentSolution | None:
    """Loads are weighted by speed, and an arc is as cheap as any processor makes it."""
    # OR-Tools multiplies costs by about the square of their number.
    heads = np.repeat(range(len(plant.kinds)), [min(k.size, len(k.jobs)) for k in plant.kinds])
    size, weights = plant.jobs + len(heads), plant.speed_weights()
    shift = max(0, (max(weights) * plant.grid.too_long * 8 * size**2).bit_length() - _COST_BITS)
    costs = arc_costs(plant, weights, heads)
    tails, tips = np.nonzero(costs < FORBIDDEN)
    solver = linear_sum_assignment.SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(tails, tips, costs[tails, tips] >> shift)
    if solver.solve() != solver.OPTIMAL:
        return None
    after = np.array([solver.right_mate(node) for node in range(size)])
    potential = _potentials(np.where(costs < FORBIDDEN, costs >> shift << shift, FORBIDDEN), after)
    # All heads lead to ends that cost nothing, so a kind's first head stands for the rest.
    firsts = plant.jobs + np.searchsorted(heads, range(len(plant.kinds)))
    potentials = [potential[[*kind.jobs, head]] for kind, head in zip(plant.kinds, firsts)]
    prices = DualSolution(plant, weights, potentials)
    return AssignmentSolution(prices, _patched(costs, after, plant.jobs))


def arc_costs(plant: RelaxedInstance, weights: list[int], heads: Array) -> Array:
    """Between the jobs and then the heads, to any of which the way is free."""
    jobs = plant.jobs
    costs = np.full((jobs + len(heads), jobs + len(heads)), FORBIDDEN)
    costs[:, jobs:] = 0
    for number, (kind, arcs) in enumerate(zip(plant.kinds, plant.arcs)):
        weighted = np.where(arcs <= plant.upper, weights[number] * arcs, FORBIDDEN)
        among = np.ix_(kind.jobs, kind.jobs)
        costs[among] = np.minimum(costs[among], weighted[:-1])
        costs[np.ix_(jobs + np.flatnonzero(heads == number), kind.jobs)] = weighted[-1]
    return costs


def _potentials(costs: Array, after: Array) -> Array:
    """By tail, such that each node's cheapest arc in is the one assigned (Bellman and Ford)."""
    detours = costs[:, after] - costs[np.arange(len(after)), after]
    potential, changed = np.zeros(len(after), np.int64), np.arange(len(after))
    for _ in after:
        reached = (potential[changed, None] + detours[changed]).min(axis=0)
        if not len(changed := np.flatnonzero(reached < potential)):
            break
        potential[changed] = reached[changed]
    return potential


def _patched(costs: Array, after: Array, jobs: int) -> list[int]:
    """Karp's patching: join each cycle to the rest by the cheapest exchange of two arcs."""
    after = after.copy()
    joined, *others = sorted(_cycles(after), key=len, reverse=True)
    for cycle in others:
        change = costs[np.ix_(joined, after[cycle])] + costs[np.ix_(cycle, after[joined])].T
        change -= costs[joined, after[joined]][:, None] + costs[cycle, after[cycle]]
        here, there = divmod(int(change.argmin()), len(cycle))
        a, b = joined[here], cycle[there]
        after[a], after[b] = after[b], after[a]
        joined = np.append(joined, cycle)
    tour, node = [], int(after[jobs])
    while node != jobs:
        tour.append(node)
        node = int(after[node])
    return [node for node in tour if node < jobs]


def _cycles(after: Array) -> Iterator[Array]:
    is_seen = np.zeros(len(after), bool)
    for node in range(len(after)):
        cycle = []
        while not is_seen[node]:
            is_seen[node] = True
            cycle.append(node)
            node = after[node]
        if cycle:
            yield np.array(cycle)
