"""The configuration bound where a queue is a set of jobs.

Each job brings its least setup, and the set pays for the changeovers between its families.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.changeovers import least_changeovers
from ils_tui.solver.lower_bounds.column_generation import (
    Configuration,
    PricingResult,
    configuration_lp_bounds,
)
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import job_kinds

_MOST_CELLS = 40_000_000  # that one pricing fills
_MOST_TABLE, _MOST_STEPS = 2_000_000, 200_000
_SETS_TRIED, _QUEUES_TRIED = 3, 16


def bin_packing_bounds(plant: RelaxedInstance) -> Iterator[int]:
    knapsacks = _Knapsacks(plant)
    rows, guess = np.zeros(plant.jobs, np.int64), np.full(plant.jobs, FORBIDDEN)
    for row, jobs in enumerate(job_kinds(plant.scaled, plant.classes)):
        rows[jobs] = row
    for kind, size, weight in zip(plant.kinds, knapsacks.sizes, plant.speed_weights()):
        guess[kind.jobs] = np.minimum(guess[kind.jobs], weight * size)
    return configuration_lp_bounds(plant, [knapsacks.gather], knapsacks.step, rows, guess)


class _Knapsacks:
    def __init__(self, plant: RelaxedInstance) -> None:
        self._kinds = plant.kinds
        changeovers = [least_changeovers(plant, kind) for kind in plant.kinds]
        rows = sum(len(bits) * (1 + len(costs) // 8) for bits, costs in changeovers)
        largest = min(_MOST_CELLS // rows, _MOST_TABLE // max(len(c.costs) for c in changeovers))
        self.step = step = 1 + plant.upper // max(1, min(largest, _MOST_STEPS))
        self.sizes = [plant.least_sizes(kind) // step for kind in plant.kinds]
        self._changeovers = [(bits, costs // step) for bits, costs in changeovers]

    def gather(self, worths: Array, room: int) -> PricingResult:
        total, queues = 0, []
        for number, (kind, sizes) in enumerate(zip(self._kinds, self.sizes)):
            (bits, costs), here = self._changeovers[number], worths[kind.jobs]
            best, sets = 0, _best_sets(here, sizes, bits, room - costs) if costs.any() else [-1]
            for classes in sets:
                allowed = np.where(bits & ~classes, 0, here)
                wanted = min(4 * kind.size, _QUEUES_TRIED)
                worth, fillings = _fill(allowed, sizes, room - costs[classes], wanted)
                best = max(best, worth)
                for chosen in fillings:
                    load = int(sizes[chosen].sum() + costs[classes])
                    queues.append(Configuration(number, tuple(kind.jobs[chosen].tolist()), load))
            total += kind.size * best
        return PricingResult(total, queues)


def _best_sets(worths: Array, sizes: Array, bits: Array, rooms: Array) -> list[int]:
    """The sets of classes whose jobs gather most, each in the room that its changeovers leave."""
    room = int(rooms[0])
    best = np.zeros((len(rooms), room + 1), np.int64)
    for bit in 0, *(1 << np.arange(len(rooms).bit_length() - 1)).tolist():
        best[bit : 2 * bit] = best[:bit]
        having_it = best[bit : max(2 * bit, 1)]
        for item in np.flatnonzero((bits == bit) & (worths > 0) & (sizes <= room)).tolist():
            with_it = having_it[:, : room + 1 - sizes[item]] + worths[item]
            np.maximum(having_it[:, sizes[item] :], with_it, out=having_it[:, sizes[item] :])
    fitting = np.flatnonzero(rooms >= 0)
    sets: list[int] = fitting[np.argsort(-best[fitting, rooms[fitting]])[:_SETS_TRIED]].tolist()
    return sets


def _fill(worths: Array, sizes: Array, room: int, wanted: int) -> tuple[int, list[list[int]]]:
    """The most worth that fits, and some good sets: the best with each of a few last items."""
    items = np.flatnonzero((worths > 0) & (sizes <= room)).tolist()
    best, size_of = np.zeros(room + 1, np.int64), sizes.tolist()
    is_taken, ending_with = np.zeros((len(items), room + 1), bool), []
    for position, item in enumerate(items):
        size = size_of[item]
        with_it = best[: room + 1 - size] + worths[item]
        np.greater(with_it, best[size:], out=is_taken[position, size:])
        np.maximum(best[size:], with_it, out=best[size:])
        ending_with.append(with_it[-1])
    sets = []
    for last in np.argsort(ending_with)[::-1][:wanted].tolist():
        chosen, left = [items[last]], room - size_of[items[last]]
        for position in range(last - 1, -1, -1):
            if is_taken[position, left]:
                chosen.append(items[position])
                left -= size_of[items[position]]
        sets.append(chosen)
    return int(best[-1]), sets
