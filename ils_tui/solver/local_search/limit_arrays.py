"""The conversion of the plan and the limits on it to the fields of a `ResourceProblem`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from math import floor

import numpy as np

from ils_tui.model.plan_limits import PlanLimits
from ils_tui.solver.local_search.arrays import Fields, ints, list_starts
from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.timed_kernel.data import NEVER_DUE
from ils_tui.solver.time_grid import TimeGrid


def limit_fields(grid: TimeGrid, limits: PlanLimits, planned: Sequence[Sequence[int]]) -> Fields:
    job_count = len(grid.scaled.times)
    planned_job = ints(chain.from_iterable(planned))
    lengths = ints(map(len, planned))
    planned_processor = np.full(job_count, NONE)
    planned_processor[planned_job] = np.repeat(np.arange(len(planned)), lengths)
    plan_slot = np.full(job_count, NONE)
    plan_slot[planned_job] = np.arange(len(planned_job))

    # The grid rounds times down, so a schedule that meets its latest ends meets these.
    latest_end = np.full(job_count, NEVER_DUE)
    for job, moment in limits.latest_ends.items():
        latest_end[job] = min(floor(grid.points(moment)), NEVER_DUE)

    max_moves = job_count if limits.max_moves is None else min(limits.max_moves, job_count)
    return {
        "max_moves": max_moves if limits else NONE,
        "latest_end": latest_end,
        "planned_job": planned_job,
        "plan_start": list_starts(lengths),
        "planned_processor": planned_processor,
        "plan_slot": plan_slot,
    }
