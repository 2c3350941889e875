"""The time-indexed network: its nodes are a cell of time and the state that a processor is in.

Each class of processors has a source, then a layer of nodes for each cell, and then a sink. In a
layer, a processor has *done* a job of some state, or is *free* to go to any state, or is *ready*
for a job of some state. With a single state these three are one node.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.time_indexed.cells import IMPOSSIBLE, CellTable
from ils_tui.solver.lower_bounds.time_indexed.network import (
    NO_PLACEMENT,
    Arcs,
    Kernel,
    Network,
    Placements,
    Terminals,
)
from ils_tui.solver.lower_bounds.time_indexed.problem import SumProblem
from ils_tui.solver.lower_bounds.time_indexed.resolution import Resolution
from ils_tui.solver.setup_matrix import Array

_NO_ROW = -1


class _LayerArc(NamedTuple):
    """An arc that leads into every layer. Its nodes are numbered within their layers."""

    cells: int
    """How many layers earlier its tail lies."""
    tail: int
    head: int
    row: int = _NO_ROW


class ClassLayers:
    """One class's part of the network, with the numbers of its nodes and of its placements."""

    def __init__(self, table: CellTable, source: int, first_placement: int) -> None:
        self.table = table
        self.source = source
        self._first_placement = first_placement
        has_states = table.state_count > 1
        self._free = table.state_count if has_states else 0
        self._first_ready = self._free + 1 if has_states else 0
        self._width = self._first_ready + table.state_count
        self.sink = source + 1 + table.cell_count * self._width

    def node(self, cells: Array, numbers: Array) -> Array:
        """Return the nodes of these numbers in these layers. A state's number is its done node."""
        nodes: Array = self.source + 1 + cells * self._width + numbers
        return nodes

    def ready_node(self, cells: Array, states: Array) -> Array:
        """Return the nodes at which a job of each of these states can start in these cells."""
        return self.node(cells, self._first_ready + states)

    def placement(self, cells: Array, rows: Array) -> Array:
        """Return the placements of the jobs of these rows that end in these cells."""
        placements: Array = self._first_placement + cells * len(self.table.jobs) + rows
        return placements

    def arcs(self, predecessors: int) -> list[Arcs]:
        table = self.table
        first_setups = table.setups[-1]
        states = np.flatnonzero(first_setups < table.cell_count)
        first_nodes = self.ready_node(first_setups[states], states)
        last_node = self.sink - self._width + self._free
        return [
            _arcs_without_job(np.full(len(states), self.source), first_nodes),
            self._arcs_into_layers(self._layer_arcs(predecessors)),
            _arcs_without_job(np.array([self.source, last_node]), np.full(2, self.sink)),
        ]

    def _layer_arcs(self, predecessors: int) -> list[_LayerArc]:
        table = self.table
        arcs = [
            _LayerArc(size, self._first_ready + state, state, row)
            for row, (size, state) in enumerate(zip(table.sizes.tolist(), table.states.tolist()))
        ]
        arcs.append(_LayerArc(1, self._free, self._free))
        if table.state_count == 1:
            return arcs

        arcs += [_LayerArc(0, state, self._free) for state in range(table.state_count)]
        for state in range(table.state_count):
            ready = self._first_ready + state
            column = enumerate(table.setups[:-1, state].tolist())
            setups = sorted((setup, before) for before, setup in column if setup != IMPOSSIBLE)
            arcs += [_LayerArc(setup, before, ready) for setup, before in setups[:predecessors]]
            if len(setups) > predecessors:
                least_other_setup, _ = setups[predecessors]
                arcs.append(_LayerArc(least_other_setup, self._free, ready))
            arcs.append(_LayerArc(1, ready, ready))
        return arcs

    def _arcs_into_layers(self, layer_arcs: list[_LayerArc]) -> Arcs:
        lags, tails, heads, rows = np.array(layer_arcs, np.int32).T
        cells = np.arange(self.table.cell_count, dtype=np.int32)[:, None]
        job_count = len(self.table.jobs)  # their arcs come first
        exists = cells >= lags
        exists[:, :job_count] &= self.table.costs != IMPOSSIBLE
        placements = np.full(exists.shape, NO_PLACEMENT, np.int32)
        placements[:, :job_count] = self.placement(cells, rows[:job_count])
        return Arcs(
            self.node(cells, tails - lags * self._width)[exists],
            self.node(cells, heads)[exists],
            placements[exists],
        )


def _arcs_without_job(tails: Array, heads: Array) -> Arcs:
    return Arcs(tails, heads, np.full(len(tails), NO_PLACEMENT))


def join_arcs(parts: list[Arcs]) -> Arcs:
    return Arcs(*(np.concatenate(arrays, dtype=np.int32) for arrays in zip(*parts)))


def cell_network(
    problem: SumProblem, resolution: Resolution, kernel: Kernel
) -> tuple[Network, list[ClassLayers]]:
    """Return the time-indexed network, and each class's part of it."""
    tables = [
        CellTable(problem, processors, states, cell)
        for processors, states, cell in zip(problem.classes, resolution.states, resolution.cells)
    ]
    no_job = len(problem.dues)
    outside_costs = np.full(no_job, np.iinfo(np.int64).max)
    for table in tables:
        np.minimum.at(outside_costs, table.jobs, table.outside_costs)

    jobs = [np.array([no_job])]
    costs = [np.array([0])]
    parts: list[ClassLayers] = []
    for table in tables:
        table.drop_needless_ends(outside_costs)
        source = parts[-1].sink + 1 if parts else 0
        parts.append(ClassLayers(table, source, first_placement=sum(map(len, jobs))))
        jobs.append(np.tile(table.jobs, table.cell_count))
        costs.append(table.costs.ravel())

    arcs = join_arcs([arcs for part in parts for arcs in part.arcs(resolution.predecessors)])
    terminals = Terminals(
        sources=np.array([part.source for part in parts]),
        sinks=np.array([part.sink for part in parts]),
        processor_counts=np.array([len(table.processors) for table in tables]),
    )
    placements = Placements(
        jobs=np.concatenate(jobs, dtype=np.int32),
        costs=np.concatenate(costs),
        open_jobs=problem.jobs,
        outside_costs=outside_costs[problem.jobs],
    )
    return Network(arcs, terminals, placements, kernel), parts
