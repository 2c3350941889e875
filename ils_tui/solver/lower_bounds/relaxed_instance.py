"""An instance as the relaxations see it: on a grid of points, with alike processors counted.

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
"""The cost of what no schedule may do. A few of these can be added within 64 bits."""

_MAX_ARC_CELLS = 8_000_000
_FEW_JOBS = 300  # without a matrix, only instances with fewer jobs get tables of arcs
_MAX_MULTIPLIER = 2.0**56


class ProcessorClass(NamedTuple):
    """Processors that could swap their queues, with the jobs that fit there and their durations."""

    processors: list[int]
    jobs: Array
    durations: Array

    @property
    def size(self) -> int:
        return len(self.processors)


class RelaxedInstance:
    """An instance in points, with what is known of T* and the running relaxation's deadline.

    It leaves out only what no schedule that ends by `upper` can hold, and so keeps an optimal one.
    An *arc* is a job with its predecessor on some processor. Its length is setup plus duration.
    """

    def __init__(
        self, scaled: IntegerInstance, interval: Callable[[], tuple[Fraction, Fraction]]
    ) -> None:
        """`interval` gives the best lower and upper bounds on T* so far."""
        _, upper = interval()
        self.scaled = scaled
        self.job_count = len(scaled.times)
        self.grid = TimeGrid(scaled, upper, MAX_POINTS)
        self.requirements = JobRequirements(scaled)
        self.deadline = inf

        self._interval = interval
        self.lower = 0
        self.upper = 0
        """Like `lower`, it is in points, and as of the last `refresh_interval`."""
        self.refresh_interval()

        self.processor_classes = _processor_classes(self.grid, upper)
        self.class_sizes = [processor_class.size for processor_class in self.processor_classes]
        self.processor_count = sum(self.class_sizes)

    def refresh_interval(self) -> None:
        """Bring `lower` and `upper` up to date."""
        lower, upper = self._interval()
        self.lower = floor(self.grid.points(lower))
        self.upper = floor(self.grid.points(upper))

    def should_continue(self) -> bool:
        """Refresh the interval, and return whether there is still time, and a gap to close."""
        self.refresh_interval()
        return monotonic() < self.deadline and self.lower < self.upper

    @cached_property
    def has_arcs(self) -> bool:
        """Whether tables of all arcs are affordable, and say more than the families do."""
        scaled = self.scaled
        has_matrix = any(scaled.tables[number].matrix for number in scaled.tables_in_use)
        has_few_varied_jobs = scaled.order_matters and (
            self.job_count < min(2 * len(self.setup_classes), _FEW_JOBS)
        )
        cells = self.job_count**2
        for processor_class in self.processor_classes:
            cells += len(processor_class.jobs) ** 2
        return (has_matrix or has_few_varied_jobs) and cells <= _MAX_ARC_CELLS

    @cached_property
    def setup_classes(self) -> list[list[int]]:
        """The sets of jobs that the setups cannot tell apart."""
        return setup_classes(self.scaled)

    @cached_property
    def arcs(self) -> list[Array]:
        """For each processor class, the arcs' lengths, by predecessor and job.

        Rows and columns follow the class's `jobs`. One more row, the last, is for `start`.
        """
        matrices: dict[tuple[int, str], Array] = {}
        arcs = []
        for processors, jobs, durations in self.processor_classes:
            k = processors[0]
            key = (self.scaled.table_of[k], self.scaled.first_rows[k])
            if key not in matrices:
                matrices[key] = setup_matrix(self.grid, k)
            lengths = matrices[key][np.ix_(np.append(jobs, START), jobs)] + durations
            np.fill_diagonal(lengths, self.grid.too_long)
            arcs.append(lengths)
        return arcs

    @cached_property
    def node_offsets(self) -> Array:
        """The number of each processor class's first node, and last the number of all nodes.

        A *node* is a row of `arcs`: a job, or `start`, on one class.
        """
        counts = [len(processor_class.jobs) + 1 for processor_class in self.processor_classes]
        return np.cumsum([0, *counts])

    @property
    def start_nodes(self) -> Array:
        """The node of `start` on each processor class."""
        return self.node_offsets[1:] - 1

    def speed_weights(self) -> list[int]:
        """Return a weight for each processor class, in proportion to its speed."""
        speeds = [self.scaled.speeds[each.processors[0]] for each in self.processor_classes]
        fastest = max(speeds)
        return [floor(WEIGHT_SCALE * speed / fastest) for speed in speeds]

    def total_weight(self, weights: list[int]) -> int:
        """Return the weight of all processors, and at least 1, from a weight for each class."""
        return max(1, sum(weight * size for weight, size in zip(weights, self.class_sizes)))

    def least_sizes(self, processor_class: ProcessorClass) -> Array:
        """Return the duration of each of the class's jobs, plus its least setup there."""
        least_setups = self.requirements.least_setups_on(processor_class.processors[0])
        setups = [self.grid.from_ticks(least_setups[job]) for job in processor_class.jobs.tolist()]
        sizes: Array = processor_class.durations + setups
        return sizes


def _processor_classes(grid: TimeGrid, upper: Fraction) -> list[ProcessorClass]:
    """Return the classes of alike processors on which some job can end by `upper`."""
    scaled = grid.scaled
    classes = []
    for processors in alike_processors(scaled):
        k = processors[0]
        if jobs := fitting_jobs(scaled, k, upper):
            durations = [grid.from_own_ticks(scaled.duration(job, k), k) for job in jobs]
            classes.append(ProcessorClass(processors, np.array(jobs), np.array(durations)))
    return classes


def integer_multipliers(values: Array | list[float], scale: float) -> Array:
    """Return the values × `scale` as whole numbers, so small that sums of a few cannot overflow."""
    products = np.nan_to_num(np.asarray(values, np.float64) * scale)
    return np.rint(np.clip(products, -_MAX_MULTIPLIER, _MAX_MULTIPLIER)).astype(np.int64)


def ceil_divide(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
