"""A beam search for a good schedule on alike processors, which the network's bound guides.

A schedule grows by one job at a time, on the processor that is free first. It is ranked by what it
has added to the bound, and by the least that its missing jobs must still add. Only the best are
kept, so this proves nothing. Where the bound is close, it often finds the optimum.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.time_indexed.cell_network import ClassLayers
from ils_tui.solver.lower_bounds.time_indexed.cells import IMPOSSIBLE
from ils_tui.solver.lower_bounds.time_indexed.enumeration import Column
from ils_tui.solver.lower_bounds.time_indexed.network import Network
from ils_tui.solver.lower_bounds.time_indexed.path_kernel.paths import UNREACHED
from ils_tui.solver.setup_matrix import Array

_CANDIDATES_PER_PLACE = 6  # many turn out to be the same schedule in another order
_FIRST_STATE = -1


class _Beam(NamedTuple):
    """Partial schedules with equally many jobs, as arrays."""

    is_missing: Array
    """By schedule and row of the table."""
    ends: Array
    """By schedule and processor."""
    states: Array
    lengths: Array
    """Its cost, less its jobs' prices."""
    excesses: Array
    """How much it has added to the bound."""
    hashes: Array
    """Equal for schedules with the same jobs, ends and states."""
    last_steps: Array
    """The index of the schedule that it extends, the processor, and the row of the job."""


class BeamSearch:
    """The tables that guide the search, for a network with one class of processors."""

    def __init__(self, network: Network, part: ClassLayers, prices: Array) -> None:
        self._part = part
        self._table = table = part.table
        self._processor_count = min(len(table.processors), len(table.jobs))
        detours = network.detours_after(prices)
        self._detours = np.where(detours < UNREACHED // 2, detours, np.inf)
        job_prices = network.prices[table.jobs]
        self._lengths = np.where(table.costs == IMPOSSIBLE, np.inf, table.costs - job_prices)
        self._outside_lengths = (network.placements.outside_costs - job_prices).astype(float)
        self._least_excesses = self._least_excesses_by_start()

        rng = np.random.default_rng(0)
        self._job_hashes = rng.integers(2**60, size=len(table.jobs))
        self._end_hashes = rng.integers(2**60, size=(table.cell_count, table.state_count + 1))

    def best_schedule(self, width: int) -> list[Column]:
        """Return the queues of the best schedule found, and each job that it leaves outside."""
        ends = np.zeros((1, self._processor_count), int)
        is_missing = np.ones((1, len(self._table.jobs)), bool)
        zero = np.zeros(1)
        beam = _Beam(is_missing, ends, ends + _FIRST_STATE, zero, zero, ends[:, 0], zero)

        steps_by_layer = []
        best_of_layers = []
        while len(beam.lengths):
            steps_by_layer.append(beam.last_steps)
            totals = beam.lengths + beam.is_missing @ self._outside_lengths
            best_of_layers.append((totals.min(), len(steps_by_layer), totals.argmin()))
            beam = self._most_promising(self._extensions(beam, width), width)

        _, layer_count, index = min(best_of_layers)
        return self._columns(steps_by_layer[1:layer_count], int(index))

    def _least_excesses_by_start(self) -> Array:
        """Return, by cell and row, the least that a job adds if it starts there or later."""
        table = self._table
        starts = np.arange(table.cell_count)[:, None]
        before = self._detours[self._part.ready_node(starts, table.states)]
        _, excesses = self._placed_at(starts + table.sizes, before)
        least = np.minimum.accumulate(excesses[::-1])[::-1]
        capped: Array = np.minimum(least, np.maximum(0, self._outside_lengths))
        return capped.astype(np.float32)

    def _placed_at(self, ends: Array, detours_before: Array) -> tuple[Array, Array]:
        """Return the length and the excess of each job, if it ends in these cells."""
        table = self._table
        cells = np.minimum(ends, table.cell_count - 1)
        lengths = self._lengths[cells, np.arange(len(table.jobs))]
        excesses = lengths + self._detours[self._part.node(cells, table.states)]
        is_possible = (cells == ends) & np.isfinite(detours_before)
        excesses -= np.where(is_possible, detours_before, -np.inf)
        return lengths, np.maximum(0, excesses).astype(np.float32)

    def _extensions(self, beam: _Beam, width: int) -> _Beam:
        """Return the best ways to add a job, without repeats."""
        table = self._table
        schedules = np.arange(len(beam.lengths))
        processors = beam.ends.argmin(axis=1)
        free = beam.ends[schedules, processors]
        states = beam.states[schedules, processors]

        # Many schedules have their free processor at the same node, so each node is tried once.
        nodes = np.where(states == _FIRST_STATE, self._part.source, self._part.node(free, states))
        nodes, examples, node_numbers = np.unique(nodes, return_index=True, return_inverse=True)
        ready = free[examples, None] + table.setups[states[examples]][:, table.states]
        ends = np.maximum(ready + table.sizes, table.soonest_ends)
        lengths, excesses = self._placed_at(ends, self._detours[nodes, None])

        to_come = self._least_excesses[free] * beam.is_missing
        least_totals = (beam.excesses + to_come.sum(axis=1)).astype(np.float32)
        scores = excesses[node_numbers] - to_come + least_totals[:, None]
        scores = np.where(beam.is_missing, scores, np.inf).ravel()
        chosen = _least(scores, _CANDIDATES_PER_PLACE * width)
        parents, rows = np.divmod(chosen[np.argsort(scores[chosen])], len(table.jobs))

        hashes = beam.hashes - self._end_hashes[free, states]
        new_ends = ends[node_numbers[parents], rows]
        hashes = hashes[parents] + self._job_hashes[rows]
        hashes += self._end_hashes[new_ends, table.states[rows]]
        hashes, kept = np.unique(hashes, return_index=True)

        parents = parents[kept]
        rows = rows[kept]
        longer = _Beam(
            is_missing=beam.is_missing[parents],
            ends=beam.ends[parents],
            states=beam.states[parents],
            lengths=beam.lengths[parents] + lengths[node_numbers[parents], rows],
            excesses=beam.excesses[parents] + excesses[node_numbers[parents], rows],
            hashes=hashes,
            last_steps=np.column_stack([parents, processors[parents], rows]),
        )
        indexes = np.arange(len(kept))
        longer.is_missing[indexes, rows] = False
        longer.ends[indexes, processors[parents]] = new_ends[kept]
        longer.states[indexes, processors[parents]] = table.states[rows]
        return longer

    def _most_promising(self, beam: _Beam, width: int) -> _Beam:
        to_come = self._least_excesses[beam.ends.min(axis=1)]
        least_totals = beam.excesses + np.einsum("ij,ij->i", to_come, beam.is_missing)
        kept = _least(least_totals, width)
        return _Beam(*(array[kept] for array in beam))

    def _columns(self, steps_by_layer: list[Array], index: int) -> list[Column]:
        """Return one schedule of the last layer, by following its steps back."""
        jobs = self._table.jobs.tolist()
        queues: list[list[int]] = [[] for _ in range(self._processor_count)]
        for steps in reversed(steps_by_layer):
            index, processor, row = steps[index].tolist()
            queues[processor].insert(0, jobs[row])
        outside = sorted(set(jobs).difference(*queues))
        columns = [Column(0, queue, 0) for queue in queues]
        return columns + [Column(None, [job], 0) for job in outside]


def _least(scores: Array, count: int) -> Array:
    """Return the indexes of at most this many of the least scores, leaving out infinite ones."""
    finite = np.flatnonzero(np.isfinite(scores))
    if len(finite) <= count:
        return finite
    least: Array = finite[np.argpartition(scores[finite], count)[:count]]
    return least
