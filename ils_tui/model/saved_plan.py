"""The saved plan, which may be stale, and what of it can still be followed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from ils_tui.model.instance import Instance

PLAN = "plan"
"""Its key in a file, and the rule that follows it."""


class PlanFit(NamedTuple):
    queues: list[Sequence[int]]
    """What each processor runs after its `first` jobs."""
    barred: list[tuple[int, int]]
    """Each processor with a job that it may not run."""
    overruled: list[int]
    """The jobs that `first` puts elsewhere."""
    missing: list[int]
    """The jobs that are left for `edd` to append, the barred ones included."""

    @property
    def is_whole(self) -> bool:
        return not (self.barred or self.overruled or self.missing)


def fit_plan(instance: Instance) -> PlanFit:
    scaled = instance.scaled
    first, plan = scaled.timing.first, instance.plan or ((),) * len(scaled.speeds)
    fixed = set(chain.from_iterable(first.values()))
    fit = PlanFit([], [], [], [])
    for k, queue in enumerate(plan):
        if fixed:
            in_place = {job for job, planned in zip(first.get(k, ()), queue) if job == planned}
            fit.overruled.extend(job for job in queue if job in fixed and job not in in_place)
            queue = tuple(job for job in queue if job not in fixed)
        if not scaled.may_run_all(queue, k):
            fit.barred.extend((k, job) for job in queue if not scaled.may_run(job, k))
            queue = tuple(job for job in queue if scaled.may_run(job, k))
        fit.queues.append(queue)
    if len(fixed) + sum(map(len, fit.queues)) < instance.job_count:
        placed = fixed.union(*fit.queues)
        fit.missing.extend(job for job in range(instance.job_count) if job not in placed)
    return fit
