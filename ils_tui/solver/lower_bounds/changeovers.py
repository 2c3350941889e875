"""The least that a processor pays in changeovers for running jobs of certain setup classes.

Its queue leads from `start` through each of those classes, so it pays at least the shortest path
that visits them all. Only what exceeds the jobs' least setups is counted.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ils_tui.model.parts import START
from ils_tui.solver.lower_bounds.relaxed_instance import FORBIDDEN, ProcessorClass, RelaxedInstance
from ils_tui.solver.setup_matrix import Array

_MAX_SETUP_CLASSES = 100
_MAX_TRACKED_CLASSES = 8


class LeastChangeovers(NamedTuple):
    """The least changeover cost of each subset of the tracked setup classes."""

    job_bits: Array
    """For each job of the processor class, its setup class as a bit, or 0 if it is not tracked."""
    costs: Array
    """The cost of each subset, at the index that is the sum of its bits."""


def least_changeovers(
    relaxed: RelaxedInstance, processor_class: ProcessorClass
) -> LeastChangeovers:
    """Return the costs in points on one class of processors.

    Only the setup classes that are dearest to enter are tracked. The rest may be passed through.
    """
    jobs = processor_class.jobs
    job_bits = np.zeros(len(jobs), np.int64)
    if len(relaxed.setup_classes) > _MAX_SETUP_CLASSES:
        return LeastChangeovers(job_bits, np.zeros(1, np.int64))

    members = []  # for each setup class that occurs here, the positions of its jobs
    for setup_class in relaxed.setup_classes:
        positions = np.flatnonzero(np.isin(jobs, setup_class))
        if len(positions) > 0:
            members.append(positions)
    representatives = [int(jobs[positions[0]]) for positions in members]
    costs = _changeover_costs(relaxed, processor_class.processors[0], representatives)

    entry_costs = np.where(np.eye(*costs.shape), FORBIDDEN, costs).min(axis=0)
    dearest = np.argsort(-entry_costs)[:_MAX_TRACKED_CLASSES].tolist()
    tracked = [number for number in dearest if costs[:, number].any()]
    for bit, number in enumerate(tracked):
        job_bits[members[number]] = 1 << bit
    tracked_costs = costs[np.ix_([*tracked, -1], tracked)]
    return LeastChangeovers(job_bits, _subset_path_costs(tracked_costs))


def _changeover_costs(relaxed: RelaxedInstance, processor: int, jobs: list[int]) -> Array:
    """Return the least cost from each of these jobs, and last from `start`, to each of them."""
    setup_of = relaxed.scaled.setup_function(processor)
    least_setups = relaxed.requirements.least_setups_on(processor)

    def direct_cost(before: int, job: int) -> int:
        if before == job:
            return 0
        return relaxed.grid.from_ticks(setup_of(before, job) - least_setups[job])

    costs = np.array([[direct_cost(before, job) for job in jobs] for before in [*jobs, START]])
    # A detour may be cheaper than the direct changeover (Floyd and Warshall).
    for via in range(len(jobs)):
        costs = np.minimum(costs, costs[:, [via]] + costs[via])
    return costs


def _subset_path_costs(costs: Array) -> Array:
    """Return the cheapest path from `start`, the last row, through each subset (Held and Karp)."""
    count = costs.shape[1]
    by_last = np.full((1 << count, count + 1), FORBIDDEN)  # by subset, and by where the path ends
    by_last[0, -1] = 0
    for subset in range(1, 1 << count):
        lasts = [last for last in range(count) if subset & (1 << last)]
        without_last = by_last[[subset ^ (1 << last) for last in lasts]]
        by_last[subset, lasts] = (without_last + costs[:, lasts].T).min(axis=1)
    cheapest: Array = by_last.min(axis=1)
    return cheapest
