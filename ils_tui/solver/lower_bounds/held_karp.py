"""Held and Karp's spanning-tree bound on the makespan, for setups that are about symmetric.

With r queues in use, their arcs are a forest of r trees over the jobs, and 2r edges to `start`. So
the cheapest such forest and edges cost no more than the weighted loads. Every job has two edges, so
a penalty on a job's edges changes no schedule's cost, only the bound. The subgradient method raises
the penalties of the jobs that have more than two.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance, ceil_divide
from ils_tui.solver.setup_matrix import Array, symmetrised

_DROPPED_WEIGHT_BITS = 10  # small weights keep a sum over all jobs exact
_MAX_ROUNDS = 300
_PATIENCE = 5  # rounds without a better bound, after which the step is halved
_FIRST_STEP = 0.3  # as a share of a job's shortest edge
_MIN_STEP = 0.5
_SUBGRADIENT_SHARE = 0.7
_MOMENTUM = 0.3


def held_karp_bounds(relaxed: RelaxedInstance) -> Iterator[int]:
    """Yield ever higher bounds in points, or none if the setups are far from symmetric."""
    weights = [weight >> _DROPPED_WEIGHT_BITS for weight in relaxed.speed_weights()]
    costs = _arc_costs(relaxed, weights)
    # Every job pays at least its cheapest arc in. Only the rest has to be symmetric.
    job_costs = costs[:, :-1].min(axis=0)
    costs[:, :-1] -= job_costs
    np.fill_diagonal(costs, 0)
    nearly_symmetric = symmetrised(costs)
    if nearly_symmetric is None:
        return
    edges = np.minimum(nearly_symmetric, nearly_symmetric.T)
    total_weights = _greatest_total_weights(relaxed, weights)

    penalties = np.zeros(relaxed.job_count, np.int64)
    direction = np.zeros(relaxed.job_count)
    shortest_edges = np.abs(edges).min(axis=0, where=edges != 0, initial=edges.max())
    step = _FIRST_STEP * float(shortest_edges.mean())
    best = -FORBIDDEN
    stalled_rounds = 0
    for _ in range(_MAX_ROUNDS):
        forests = _MinimumForests(edges, penalties)
        totals = forests.costs[: len(total_weights)] + int(job_costs.sum() - 2 * penalties.sum())
        # A schedule may use any number of queues, so the least of their bounds holds.
        bound = min(map(ceil_divide, totals.tolist(), total_weights.tolist()))
        if bound > best:
            best = bound
            stalled_rounds = 0
            yield bound
        else:
            stalled_rounds += 1
        if stalled_rounds == _PATIENCE:
            step /= 2
            stalled_rounds = 0

        queue_count = int((totals / total_weights).argmin()) + 1
        subgradient = forests.degrees(queue_count) - 2
        if not relaxed.should_continue() or not subgradient.any() or step < _MIN_STEP:
            return
        direction = _SUBGRADIENT_SHARE * subgradient + _MOMENTUM * direction
        penalties += np.rint(step * direction).astype(np.int64)


def _arc_costs(relaxed: RelaxedInstance, weights: list[int]) -> Array:
    """Return each arc's least weighted length. The last row and column are those of `start`."""
    node_count = relaxed.job_count + 1
    costs = np.full((node_count, node_count), max(weights) * relaxed.grid.too_long)
    costs[:, -1] = 0
    for processor_class, arcs, weight in zip(relaxed.processor_classes, relaxed.arcs, weights):
        cells = np.ix_(np.append(processor_class.jobs, -1), processor_class.jobs)
        costs[cells] = np.minimum(costs[cells], weight * arcs)
    return costs


def _greatest_total_weights(relaxed: RelaxedInstance, weights: list[int]) -> Array:
    """Return the most that 1, 2, ... processors weigh together, up to one for each job."""
    heaviest_first = sorted(np.repeat(weights, relaxed.class_sizes).tolist(), reverse=True)
    totals: Array = np.maximum(np.cumsum(heaviest_first[: relaxed.job_count]), 1)
    return totals


class _MinimumForests:
    """For each number r of queues, the cheapest forest of r trees with 2r edges to `start`.

    The forest is the minimum spanning tree without its r - 1 longest edges. The edges to `start`
    are those of the r nearest jobs, each twice, since a job alone in its queue has two.
    """

    def __init__(self, edges: Array, penalties: Array) -> None:
        between_jobs = edges[:-1, :-1] + penalties + penalties[:, None]
        to_start = edges[-1, :-1] + penalties
        self._parents, lengths = _minimum_spanning_tree(between_jobs)
        self._longest_first = np.argsort(-lengths[1:], kind="stable") + 1  # the root has no edge
        self._nearest_first = np.argsort(to_start, kind="stable")

        self.costs: Array = lengths.sum() + 2 * np.cumsum(to_start[self._nearest_first])
        """The costs with 1, 2, ... queues, penalties included."""
        self.costs[1:] -= np.cumsum(lengths[self._longest_first])

    def degrees(self, queue_count: int) -> Array:
        """Return the number of edges at each job, with this many queues."""
        children = self._longest_first[queue_count - 1 :]
        nearest = self._nearest_first[:queue_count]
        edge_ends = np.concatenate([children, self._parents[children], nearest, nearest])
        return np.bincount(edge_ends, minlength=len(self._parents))


def _minimum_spanning_tree(edges: Array) -> tuple[Array, Array]:
    """Return each node's parent and the length of that edge, rooted at 0 (Prim's algorithm)."""
    node_count = len(edges)
    parents = np.zeros(node_count, np.int64)
    lengths = np.zeros(node_count, np.int64)
    distances = np.full(node_count, FORBIDDEN)
    is_outside_tree = np.ones(node_count, bool)
    node = 0
    for _ in range(node_count - 1):
        is_outside_tree[node] = False
        distances[node] = FORBIDDEN
        is_nearer = edges[node] < distances
        is_nearer &= is_outside_tree
        np.copyto(distances, edges[node], where=is_nearer)
        np.copyto(parents, node, where=is_nearer)
        node = int(distances.argmin())
        lengths[node] = distances[node]
    return parents, lengths
