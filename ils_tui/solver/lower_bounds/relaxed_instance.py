"""An instance as the relaxations see it: on a grid, and with alike processors counted.

Every time is rounded down, so a bound on the grid holds for the instance. A relaxation may find
its multipliers in floats, but any multipliers give a bound, which is worked out in whole numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from math import floor, inf
from time import monotonic
from typing import NamedTuple

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.setup_matrix import Array, setup_matrix
from ils_tui.solver.symmetry import alike_processors, fitting_jobs, setup_classes
from ils_tui.solver.time_grid import TimeGrid

MAX_POINTS = 2**28
WEIGHT_SCALE = 2**20
"""The largest weight of a processor. A weighted time then takes 50 bits."""
FORBIDDEN = 2**60

_MOST_CELLS = 8_000_000
_SMALL = 300


class ProcessorClass(NamedTuple):
    """Processors that could swap their queues. `jobs` are those that fit there."""

    processors: list[int]
    jobs: Array
    durations: Array

    @property
    def size(self) -> int:
        return len(self.processors)


class RelaxedInstance:
    """It holds every schedule that ends by `upper`, and so an optimal one."""

    def __init__(
        self, scaled: IntegerInstance, interval: Callable[[], tuple[Fraction, Fraction]]
    ) -> None:
        """`interval` gives what is known of T* at the moment."""
        self.scaled = scaled
        self.jobs = len(scaled.times)
        self._interval = interval
        upper = interval()[1]
        self.grid = grid = TimeGrid(scaled, upper, MAX_POINTS)
        self.demands = JobRequirements(scaled)
        self.deadline = inf
        self.lower = self.upper = 0
        """In points, as of the last call of `goes_on`."""
        self.goes_on()
        self.kinds = []
        for processors in alike_processors(scaled):
            k = processors[0]
            if jobs := fitting_jobs(scaled, k, upper):
                durations = [grid.from_own_ticks(scaled.duration(job, k), k) for job in jobs]
                self.kinds.append(ProcessorClass(processors, np.array(jobs), np.array(durations)))
        self.processors = sum(kind.size for kind in self.kinds)

    def catch_up(self) -> None:
        """Take over the interval as it now stands."""
        self.lower, self.upper = (floor(self.grid.points(end)) for end in self._interval())

    def goes_on(self) -> bool:
        """Whether there is time left, and a gap."""
        self.catch_up()
        return monotonic() < self.deadline and self.lower < self.upper

    @cached_property
    def has_arcs(self) -> bool:
        """Whether tables of all pairs are affordable, and say more than the families do."""
        scaled = self.scaled
        is_listed = any(scaled.tables[number].matrix for number in scaled.tables_in_use)
        is_varied = scaled.order_matters and self.jobs < min(2 * len(self.classes), _SMALL)
        cells = sum(len(kind.jobs) ** 2 for kind in self.kinds) + self.jobs**2
        return (is_listed or is_varied) and cells <= _MOST_CELLS

    @cached_property
    def classes(self) -> list[list[int]]:
        return setup_classes(self.scaled)

    def speed_weights(self) -> list[int]:
        speeds = [self.scaled.speeds[kind.processors[0]] for kind in self.kinds]
        fastest = max(speeds)
        return [floor(WEIGHT_SCALE * speed / fastest) for speed in speeds]

    def total_weight(self, weights: list[int]) -> int:
        return max(1, sum(weight * kind.size for weight, kind in zip(weights, self.kinds)))

    def least_sizes(self, kind: ProcessorClass) -> Array:
        """Each job's duration there, with the least setup that any predecessor allows."""
        least = self.demands.setups_by_table[self.scaled.table_of[kind.processors[0]]]
        sizes: Array = kind.durations + [self.grid.from_ticks(least[j]) for j in kind.jobs.tolist()]
        return sizes

    @cached_property
    def arcs(self) -> list[Array]:
        """For each kind, setup + duration from each of its jobs, and last from `start`, to each."""
        matrices: dict[tuple[int, str], Array] = {}
        arcs = []
        for kind in self.kinds:
            k = kind.processors[0]
            key = self.scaled.table_of[k], self.scaled.first_rows[k]
            if key not in matrices:
                matrices[key] = setup_matrix(self.grid, k)
            arcs.append(
                matrices[key][np.ix_(np.append(kind.jobs, START), kind.jobs)] + kind.durations
            )
            np.fill_diagonal(arcs[-1], self.grid.too_long)
        return arcs


def integer_multipliers(values: Array | list[float], scale: float) -> Array:
    """Multipliers as whole numbers, small enough that sums of a few cannot overflow."""
    scaled = np.nan_to_num(np.asarray(values, np.float64) * scale)
    return np.rint(np.clip(scaled, -(2.0**56), 2.0**56)).astype(np.int64)


def ceil_divide(total: int, weight: int) -> int:
    return -(-total // weight)
