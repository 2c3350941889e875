"""The least that a processor pays in changeovers for running jobs of certain classes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ils_tui.model.parts import START
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, ProcessorClass, RelaxedInstance
from ils_tui.solver.setup_matrix import Array

_MOST_CLASSES = 100
_MOST_TRACKED = 8


class LeastChangeovers(NamedTuple):
    bits: Array
    """For each of the kind's jobs, its class as a bit; 0 if that class is not tracked."""
    costs: Array
    """For each set of bits, beyond the jobs' least setups."""


def least_changeovers(plant: RelaxedInstance, kind: ProcessorClass) -> LeastChangeovers:
    """Only the classes that are dearest to enter are tracked. The rest may be passed through."""
    scaled, processor, bits = plant.scaled, kind.processors[0], np.zeros(len(kind.jobs), np.int64)
    if len(plant.classes) > _MOST_CLASSES:
        return LeastChangeovers(bits, np.zeros(1, np.int64))
    members = [np.flatnonzero(np.isin(kind.jobs, jobs)) for jobs in plant.classes]
    members = [places for places in members if len(places)]
    samples = [int(kind.jobs[places[0]]) for places in members]
    setup_of = scaled.setup_function(processor)
    least = plant.demands.setups_by_table[scaled.table_of[processor]]
    extra = np.array(
        [
            [plant.grid.from_ticks(setup_of(a, b) - least[b] if a != b else 0) for b in samples]
            for a in (*samples, START)
        ]
    )
    for via in range(len(samples)):  # a detour may be cheaper than the direct changeover
        extra = np.minimum(extra, extra[:, [via]] + extra[via])
    entry = np.where(np.eye(*extra.shape), FORBIDDEN, extra).min(axis=0)
    tracked = [c for c in np.argsort(-entry)[:_MOST_TRACKED].tolist() if extra[:, c].any()]
    for bit, tracked_class in enumerate(tracked):
        bits[members[tracked_class]] = 1 << bit
    return LeastChangeovers(bits, _tours(extra[np.ix_([*tracked, -1], tracked)]))


def _tours(extra: Array) -> Array:
    """The cheapest way from `start`, the last row, through each set (Held and Karp)."""
    count = extra.shape[1]
    ending = np.full((1 << count, count + 1), FORBIDDEN)
    ending[0, -1] = 0
    for subset in range(1, 1 << count):
        lasts = [last for last in range(count) if subset >> last & 1]
        earlier = ending[[subset ^ 1 << last for last in lasts]]
        ending[subset, lasts] = (earlier + extra[:, lasts].T).min(axis=1)
    tours: Array = ending.min(axis=1)
    return tours
