"""The search for good weights of the processors' loads, by softmin smoothing.

Each job spreads over its options, most of all over the cheap ones, and a processor that gets too
much gains weight. As the temperature falls, each job keeps ever closer to its cheapest option.
This is all in floats, and proves nothing: any weights give a valid bound.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.setup_matrix import Array

_STAGES = 14
_FIRST_TEMPERATURE = 0.3  # as a share of a job's time
_COOLING = 0.65
_MIN_EXPONENT = -200
_EPSILON = 1e-9


class JobOptions:
    """The ways to run each job, as parallel arrays in which a job's options stand together."""

    def __init__(self, relaxed: RelaxedInstance, jobs: Array, classes: Array, sizes: Array) -> None:
        """Each option has a job, the number of a processor class and a size. `jobs` is sorted."""
        self.jobs = jobs
        self.classes = classes
        self.sizes = sizes
        self._job_offsets = np.flatnonzero(np.diff(jobs, prepend=-1))
        self._class_sizes = np.array(relaxed.class_sizes)

    def least_by_job(self, costs: Array) -> Array:
        """Return the cost of each job's cheapest option."""
        return np.minimum.reduceat(costs, self._job_offsets)

    def softmin_shares(self, costs: Array, temperature: float) -> Array:
        """Return the share of its job that each option gets. A job's shares add up to 1."""
        exponents = (self.least_by_job(costs)[self.jobs] - costs) / temperature
        shares: Array = np.exp(np.maximum(exponents, _MIN_EXPONENT))
        shares /= np.add.reduceat(shares, self._job_offsets)[self.jobs]
        return shares

    def updated_weights(self, weights: Array, shares: Array, temperature: float) -> Array:
        """Return the weights after a cautious Newton step towards equal loads."""
        counts = self._class_sizes
        work = shares * self.sizes
        loads = np.bincount(self.classes, work, minlength=len(counts))
        # How fast a class's load falls as its weight rises, times the temperature.
        slopes = np.bincount(self.classes, work * self.sizes, minlength=len(counts)) + _EPSILON
        target_load = (loads * counts / slopes).sum() / (counts * counts / slopes).sum()

        change = temperature * (loads - target_load * counts) / slopes
        change = np.clip(change, -weights / 4, weights / 4)
        weights = np.maximum(weights + change, _EPSILON)
        return np.asarray(weights / np.average(weights, weights=counts))


def sort_by_job(blocks: list[list[Array]]) -> Array:
    """Join blocks of parallel arrays, the first of which holds jobs, and sort them by job."""
    table: Array = np.concatenate(blocks, axis=1)
    order = np.argsort(table[0], kind="stable")
    return table[:, order].copy(order="C")  # so that each row is contiguous


def initial_weights(relaxed: RelaxedInstance) -> Array:
    """Return weights in proportion to speed, such that a processor's is 1 on average."""
    weights: Array = np.maximum(relaxed.speed_weights(), 1.0)
    weights /= np.average(weights, weights=relaxed.class_sizes)
    return weights


def temperatures(relaxed: RelaxedInstance) -> Iterator[float]:
    """Yield falling temperatures: at least one, and more while there is time and a gap."""
    processors_per_job = min(1, relaxed.processor_count / relaxed.job_count)
    first = _FIRST_TEMPERATURE * max(1, relaxed.upper) * processors_per_job
    for stage in range(_STAGES):
        yield first * _COOLING**stage
        if not relaxed.should_continue():
            return
