"""The enumeration of all queues that could be part of a better schedule.

The queues grow one job at a time, and none holds a job twice. One is dropped once the network's
bound shows that it cannot be completed cheaply enough, or if another order of the same jobs ends in
the same state, no later and at no more cost (Baldacci, Christofides and Mingozzi).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.time_indexed.cell_network import ClassLayers, join_arcs
from ils_tui.solver.lower_bounds.time_indexed.cells import IMPOSSIBLE
from ils_tui.solver.lower_bounds.time_indexed.network import NO_PLACEMENT, Arcs, Network, Terminals
from ils_tui.solver.setup_matrix import Array

_BATCH_CELLS = 200_000  # queues × jobs, in one array
_WORD_BITS = 63
_FIRST_STATE = -1


class TooManyQueues(Exception):
    """The enumeration has passed its limit."""


class Column(NamedTuple):
    """A queue that a class of processors could run, or a job that is left outside the network."""

    class_number: int | None
    jobs: list[int]
    cost: int


class _Queues(NamedTuple):
    """Queues of one length, as arrays. Each extends a shorter one by a job."""

    job_sets: Array
    """A row of words for each queue, with a bit for each row of the class's table."""
    states: Array
    ends: Array
    lengths: Array
    """Its cost, less its jobs' prices."""
    parents: Array
    """The node of the queue that it extends."""
    placements: Array

    def chosen(self, indexes: Array | slice) -> _Queues:
        return _Queues(*(array[indexes] for array in self))


def queue_network(
    network: Network,
    parts: list[ClassLayers],
    prices: Array,
    slack: int,
    max_queues: int,
) -> Network:
    """Return a network whose paths are the queues that add at most `slack` to the prices' bound.

    It is a tree for each class, with an arc to the sink where a queue may end. Raises
    TooManyQueues.
    """
    detours = network.detours_after(prices)
    network.try_prices(prices)
    arcs = []
    sources = []
    sinks = [-1]
    for part, least_length in zip(parts, network.path_lengths()):
        sources.append(sinks[-1] + 1)
        tree = _QueueTree(part, network.prices, detours, slack)
        tree_arcs, sink = tree.grow(sources[-1], least_length + slack, max_queues)
        arcs.append(tree_arcs)
        sinks.append(sink)
    terminals = Terminals(
        np.array(sources), np.array(sinks[1:]), network.terminals.processor_counts
    )
    return Network(join_arcs(arcs), terminals, network.placements, network.kernel)


class _QueueTree:
    """The queues of one class of processors."""

    def __init__(self, part: ClassLayers, prices: Array, detours: Array, slack: int) -> None:
        self._part = part
        self._table = part.table
        self._prices = prices[part.table.jobs]
        self._detours = detours
        self._slack = slack
        self._words, bits = np.divmod(np.arange(len(part.table.jobs)), _WORD_BITS)
        self._bits = 1 << bits

    def grow(self, source: int, longest_length: int, max_node: int) -> tuple[Arcs, int]:
        """Return the tree's arcs and its sink. A queue may end if it has at most this length."""
        zero = np.zeros(1, int)
        no_jobs = np.zeros((1, self._words[-1] + 1), int)
        queues = _Queues(no_jobs, zero + _FIRST_STATE, zero, zero, zero, zero)
        nodes = zero + source
        next_node = source + 1
        arcs = []
        last_nodes = []
        while len(nodes):
            cheapest = _cheapest_orders(queues)
            last_nodes.append(nodes[cheapest[queues.lengths[cheapest] <= longest_length]])
            queues = _undominated(self._all_extensions(queues, nodes, max_node - next_node))
            nodes = next_node + np.arange(len(queues.ends))
            next_node += len(nodes)
            arcs.append(Arcs(queues.parents, nodes, queues.placements))

        tails = np.concatenate(last_nodes)
        arcs.append(Arcs(tails, np.full(len(tails), next_node), np.full(len(tails), NO_PLACEMENT)))
        return join_arcs(arcs), next_node

    def _all_extensions(self, queues: _Queues, nodes: Array, most: int) -> _Queues:
        batch_size = 1 + _BATCH_CELLS // len(self._prices)
        batches = []
        for first in range(0, len(nodes), batch_size):
            batch = slice(first, first + batch_size)
            batches.append(self._extensions(queues.chosen(batch), nodes[batch]))
            most -= len(batches[-1].ends)
            if most < 0:
                raise TooManyQueues
        return _Queues(*map(np.concatenate, zip(*batches)))

    def _extensions(self, queues: _Queues, nodes: Array) -> _Queues:
        """Return each queue with each job that may come next."""
        table = self._table
        indexes, rows = np.nonzero(queues.job_sets[:, self._words] & self._bits == 0)
        states = table.states[rows]
        ends = queues.ends[indexes] + table.setups[queues.states[indexes], states]
        ends = np.maximum(ends + table.sizes[rows], table.soonest_ends[rows])
        is_in_time = ends < table.cell_count
        ends[~is_in_time] = 0  # they are dropped below, but must be valid indexes until then

        costs = table.costs[ends, rows]
        lengths = queues.lengths[indexes] + costs - self._prices[rows]
        is_cheap = lengths + self._detours[self._part.node(ends, states)] <= self._slack
        kept = np.flatnonzero(is_in_time & (costs != IMPOSSIBLE) & is_cheap)

        indexes = indexes[kept]
        rows = rows[kept]
        job_sets = queues.job_sets[indexes]
        job_sets[np.arange(len(kept)), self._words[rows]] |= self._bits[rows]
        placements = self._part.placement(ends[kept], rows)
        return _Queues(
            job_sets, states[kept], ends[kept], lengths[kept], nodes[indexes], placements
        )


def _cheapest_orders(queues: _Queues) -> Array:
    """Return the index of the cheapest queue of each set of jobs."""
    order = np.lexsort((queues.lengths, *queues.job_sets.T))
    cheapest: Array = order[_starts_of_runs(queues.job_sets[order])]
    return cheapest


def _undominated(queues: _Queues) -> _Queues:
    """Return the queues that end sooner than all that have their jobs and state, and cost less."""
    order = np.lexsort((queues.ends, queues.lengths, queues.states, *queues.job_sets.T))
    keys = np.column_stack([queues.job_sets, queues.states])[order]
    # Each run's ends are moved below those of the earlier runs, so one running minimum serves all.
    run_numbers = np.cumsum(_starts_of_runs(keys))
    ends = queues.ends[order] - run_numbers * (queues.ends.max(initial=0) + 1)
    return queues.chosen(order[_starts_of_runs(np.minimum.accumulate(ends)[:, None])])


def _starts_of_runs(rows: Array) -> Array:
    """Return which rows differ from the one before."""
    is_start = np.ones(len(rows), bool)
    is_start[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return is_start


def columns_of(tree: Network) -> list[Column]:
    """Return the queues that are left in a network from `queue_network`."""
    tails, heads, placements = tree.arcs
    arc_into = np.zeros(tree.terminals.sinks[-1] + 1, int)
    arc_into[heads] = np.arange(len(heads))

    columns = []
    for number, (source, sink) in enumerate(zip(tree.terminals.sources, tree.terminals.sinks)):
        for node in tails[heads == sink].tolist():
            path = []
            while node != source:
                path.append(placements[arc_into[node]])
                node = tails[arc_into[node]]
            jobs = tree.placements.jobs[path[::-1]].tolist()
            columns.append(Column(number, jobs, int(tree.placements.costs[path].sum())))
    return columns
