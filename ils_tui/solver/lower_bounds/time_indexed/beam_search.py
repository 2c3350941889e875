"""A beam search for a good queue on a lone processor, which the network's bound guides.

It grows queues as the enumeration does, but keeps only the most promising of each length. So it
proves nothing. Where the bound is close, it usually finds the optimum.
"""

from __future__ import annotations

import numpy as np

from ils_tui.solver.lower_bounds.time_indexed.cell_network import ClassLayers
from ils_tui.solver.lower_bounds.time_indexed.enumeration import Column, QueueBatch, QueueTree
from ils_tui.solver.lower_bounds.time_indexed.network import Network
from ils_tui.solver.setup_matrix import Array

_WIDTH_TIMES_JOBS = 120_000


def beam_search(network: Network, part: ClassLayers, prices: Array, slack: int) -> list[Column]:
    """Return the best queue found, and then each job that it leaves outside the network."""
    jobs = part.table.jobs
    width = _WIDTH_TIMES_JOBS // len(jobs)
    detours = network.detours_after(prices)
    tree = QueueTree(part, network.prices, detours, slack)
    outside_lengths = network.placements.outside_costs - network.prices[jobs]

    layers = [tree.root()]
    best_of_layers = []
    while len((queues := layers[-1]).ends):
        totals = queues.lengths + tree.is_missing(queues) @ outside_lengths
        best_of_layers.append((totals.min(), len(layers), totals.argmin()))

        longer = tree.next_layer(queues, np.arange(len(queues.ends)), most=width * len(jobs))
        bounds = longer.lengths + detours[part.node(longer.ends, longer.states)]
        layers.append(longer.chosen(np.argsort(bounds)[:width]))

    _, layer_count, index = min(best_of_layers)
    placements = _placements_of(layers[1:layer_count], int(index))
    queue = network.placements.jobs[placements].tolist()
    outside = np.setdiff1d(jobs, queue).tolist()
    return [Column(0, queue, 0), *(Column(None, [job], 0) for job in outside)]


def _placements_of(layers: list[QueueBatch], index: int) -> list[int]:
    """Return the placements of one queue of the last layer, by following its parents."""
    placements = []
    for queues in reversed(layers):
        placements.append(int(queues.placements[index]))
        index = int(queues.parents[index])
    return placements[::-1]
