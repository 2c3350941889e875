"""Whichever processor runs a job must get to it from `start`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.optimum.lower.plant import BARRED, Plant
from ils_tui.optimum.tables import Array


def path_bound(plant: Plant) -> Iterator[int]:
    soonest = np.full(plant.jobs, BARRED)
    for kind, arcs in zip(plant.kinds, plant.arcs):
        soonest[kind.jobs] = np.minimum(soonest[kind.jobs], soonest_ends(arcs))
    yield int(soonest.max())


def soonest_ends(arcs: Array) -> Array:
    """The shortest path from `start` to the end of each job (Dijkstra's algorithm)."""
    ends: Array = arcs[-1].copy()
    is_settled = np.zeros(len(ends), bool)
    for _ in ends:
        job = np.where(is_settled, BARRED, ends).argmin()
        is_settled[job] = True
        np.minimum(ends, ends[job] + arcs[job], out=ends)
    return ends
