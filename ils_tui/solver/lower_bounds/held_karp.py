"""Held and Karp's bound, for setups that are about the same in both directions.

With r queues in use, their arcs are a forest of r trees over the jobs, and 2r edges to `start`.
Every job has two edges, so a toll on a job's edges changes no schedule's cost, only the bound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance, ceil_divide
from ils_tui.solver.setup_matrix import Array, symmetrised

_MOST_ROUNDS = 300
_PATIENCE = 5
_FIRST_STEP = 0.3  # as a share of a job's shortest edge


def held_karp_bounds(plant: RelaxedInstance) -> Iterator[int]:
    # Small weights, so that a sum over all jobs stays exact.
    weights = [weight >> 10 for weight in plant.speed_weights()]
    costs = _costs(plant, weights)
    work = costs[:, :-1].min(axis=0)
    costs[:, :-1] -= work
    np.fill_diagonal(costs, 0)
    if (level := symmetrised(costs)) is None:
        return
    edges = np.minimum(level, level.T)
    each = [weight for weight, kind in zip(weights, plant.kinds) for _ in kind.processors]
    shares = np.maximum(np.cumsum(sorted(each, reverse=True)[: plant.jobs]), 1)
    tolls, direction = np.zeros(plant.jobs, np.int64), np.zeros(plant.jobs)
    shortest = np.abs(edges).min(axis=0, where=edges != 0, initial=edges.max())
    best, step, stalled = -FORBIDDEN, _FIRST_STEP * float(shortest.mean()), 0
    for _ in range(_MOST_ROUNDS):
        totals, degrees_with = _forests(edges, tolls)
        totals = totals[: len(shares)] + int(work.sum() - 2 * tolls.sum())
        routes = int((totals / shares).argmin())
        bound = min(map(ceil_divide, totals.tolist(), shares.tolist()))
        stalled = 0 if bound > best else stalled + 1
        if bound > best:
            yield (best := bound)
        excess = degrees_with(routes + 1) - 2
        if stalled == _PATIENCE:
            step, stalled = step / 2, 0
        if not plant.goes_on() or not excess.any() or step < 0.5:
            return
        direction = 0.7 * excess + 0.3 * direction
        tolls += np.rint(step * direction).astype(np.int64)


def _costs(plant: RelaxedInstance, weights: list[int]) -> Array:
    """Each arc as cheap as any processor makes it. The last row and column are `start`'s."""
    costs = np.full((plant.jobs + 1, plant.jobs + 1), max(weights) * plant.grid.too_long)
    costs[:, -1] = 0
    for kind, arcs, weight in zip(plant.kinds, plant.arcs, weights):
        among = np.ix_(np.append(kind.jobs, -1), kind.jobs)
        costs[among] = np.minimum(costs[among], weight * arcs)
    return costs


def _forests(edges: Array, tolls: Array) -> tuple[Array, Callable[[int], Array]]:
    """The least cost with 1, 2, ... queues, and the degrees that reach it."""
    jobs = len(tolls)
    parents, lengths = _spanning_tree(edges[:-1, :-1] + tolls + tolls[:, None])
    longest_first = np.argsort(-lengths[1:], kind="stable") + 1
    to_start = edges[-1, :-1] + tolls
    nearest_first = np.argsort(to_start, kind="stable")
    # A job alone in its queue has two edges to `start`.
    totals = lengths.sum() + 2 * np.cumsum(to_start[nearest_first])
    totals[1:] -= np.cumsum(lengths[longest_first])

    def degrees_with(routes: int) -> Array:
        kept = longest_first[routes - 1 :]
        ends = np.concatenate([kept, parents[kept], *[nearest_first[:routes]] * 2])
        return np.bincount(ends, minlength=jobs)

    return totals, degrees_with


def _spanning_tree(edges: Array) -> tuple[Array, Array]:
    """Each node's parent and the length of that edge, from node 0 (Prim's algorithm)."""
    parents, lengths = np.zeros(len(edges), np.int64), np.zeros(len(edges), np.int64)
    reach, node = np.full(len(edges), FORBIDDEN), 0
    is_open = np.ones(len(edges), bool)
    for _ in range(len(edges) - 1):
        is_open[node], reach[node] = False, FORBIDDEN
        is_nearer = edges[node] < reach
        is_nearer &= is_open
        np.copyto(reach, edges[node], where=is_nearer)
        np.copyto(parents, node, where=is_nearer)
        node = int(reach.argmin())
        lengths[node] = reach[node]
    return parents, lengths
