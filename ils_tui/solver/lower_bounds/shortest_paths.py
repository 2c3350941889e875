"""The shortest-path bound on the makespan.

The processor that runs a job has come to it from `start`, along a path of arcs. So the job ends no
sooner than the shortest such path on any processor. Setups need not obey the triangle inequality,
so that path may lead through other jobs.
"""

from __future__ import annotations

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, RelaxedInstance
from ils_tui.solver.setup_matrix import Array


def shortest_path_bound(relaxed: RelaxedInstance) -> int:
    """Return the latest of the jobs' earliest completions, in points."""
    earliest = np.full(relaxed.job_count, FORBIDDEN)
    for processor_class, arcs in zip(relaxed.processor_classes, relaxed.arcs):
        jobs = processor_class.jobs
        earliest[jobs] = np.minimum(earliest[jobs], earliest_completions(arcs))
    return int(earliest.max())


def earliest_completions(arcs: Array) -> Array:
    """Return the length of the shortest path from `start` to each job (Dijkstra's algorithm)."""
    ends: Array = arcs[-1].copy()
    is_settled = np.zeros(len(ends), bool)
    for _ in range(len(ends)):
        job = np.where(is_settled, FORBIDDEN, ends).argmin()
        is_settled[job] = True
        np.minimum(ends, ends[job] + arcs[job], out=ends)
    return ends
