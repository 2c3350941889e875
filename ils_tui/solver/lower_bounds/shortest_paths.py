"""Whichever processor runs a job must get to it from `start`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array


def shortest_path_bound(plant: RelaxedInstance) -> Iterator[int]:
    soonest = np.full(plant.jobs, FORBIDDEN)
    for kind, arcs in zip(plant.kinds, plant.arcs):
        soonest[kind.jobs] = np.minimum(soonest[kind.jobs], earliest_completions(arcs))
    yield int(soonest.max())


def earliest_completions(arcs: Array) -> Array:
    """The shortest path from `start` to the end of each job (Dijkstra's algorithm)."""
    ends: Array = arcs[-1].copy()
    is_settled = np.zeros(len(ends), bool)
    for _ in ends:
        job = np.where(is_settled, FORBIDDEN, ends).argmin()
        is_settled[job] = True
        np.minimum(ends, ends[job] + arcs[job], out=ends)
    return ends
