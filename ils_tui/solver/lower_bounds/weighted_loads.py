"""Weighted loads: whatever the weights, each job adds at least its least weighted size.

The best weights are found smoothly. Each job spreads over the processors where it is cheap, and a
processor that gets too much gains weight. The spread then narrows.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import (
    WEIGHT_SCALE,
    RelaxedInstance,
    ceil_divide,
    integer_multipliers,
)
from ils_tui.solver.setup_matrix import Array

_STAGES, _STEPS = 14, 25
_FIRST_SPREAD, _NARROWING = 0.3, 0.65  # the first as a share of a job's time


def weighted_load_bounds(plant: RelaxedInstance) -> Iterator[int]:
    parts = [
        [kind.jobs, np.full(len(kind.jobs), number), plant.least_sizes(kind)]
        for number, kind in enumerate(plant.kinds)
    ]
    table = np.concatenate(parts, axis=1)
    job, kind, size = table[:, np.argsort(table[0], kind="stable")].copy(order="C")
    starts, weights = np.flatnonzero(np.diff(job, prepend=-1)), initial_weights(plant)
    counts = np.array([each.size for each in plant.kinds])
    for spread in softmin_temperatures(plant):
        for _ in range(_STEPS):
            flow = softmin_shares(weights[kind] * size, job, starts, spread)
            weights = updated_weights(weights, counts, kind, size, flow, spread)
        exact = integer_multipliers(weights, WEIGHT_SCALE / weights.max())
        total = sum(np.minimum.reduceat(exact[kind] * size, starts).tolist())
        yield ceil_divide(total, plant.total_weight(exact.tolist()))


def initial_weights(plant: RelaxedInstance) -> Array:
    """By speed. A processor's weight is 1 on average."""
    weights = np.maximum(plant.speed_weights(), 1.0)
    weights /= np.average(weights, weights=[kind.size for kind in plant.kinds])
    return np.asarray(weights)


def softmin_temperatures(plant: RelaxedInstance) -> Iterator[float]:
    first = _FIRST_SPREAD * max(1, plant.upper) * min(1, plant.processors / plant.jobs)
    for stage in range(_STAGES):
        yield first * _NARROWING**stage
        if not plant.goes_on():
            return


def softmin_shares(price: Array, job: Array, starts: Array, spread: float) -> Array:
    """Each job's shares of its options, which stand together from its entry in `starts`."""
    flow = np.exp(np.maximum((np.minimum.reduceat(price, starts)[job] - price) / spread, -200))
    flow /= np.add.reduceat(flow, starts)[job]
    return np.asarray(flow)


def updated_weights(
    weights: Array, counts: Array, kind: Array, size: Array, flow: Array, spread: float
) -> Array:
    """A cautious Newton step towards equal loads."""
    work = flow * size
    loads = np.bincount(kind, work, len(counts))
    stiffness = np.bincount(kind, work * size, len(counts)) + 1e-9
    level = (loads * counts / stiffness).sum() / (counts * counts / stiffness).sum()
    change = np.clip(spread * (loads - level * counts) / stiffness, -weights / 4, weights / 4)
    weights = np.maximum(weights + change, 1e-9)
    return np.asarray(weights / np.average(weights, weights=counts))
