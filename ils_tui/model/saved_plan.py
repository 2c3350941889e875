"""The saved plan, which may be out of date, and how much of it can still be followed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from ils_tui.model.instance import Instance

PLAN = "plan"
"""The plan's key in a file, and the name of the rule that follows the plan."""
SEQUENCE = "sequence"
"""The key of the order in which the plan's jobs are placed."""


class PlanFit(NamedTuple):
    """The part of a saved plan that still fits its instance, and the jobs that do not fit."""

    queues: list[Sequence[int]]
    """What each processor runs after its `first` jobs."""
    barred: list[tuple[int, int]]
    """Each (processor, job) of the plan where the processor may not run the job."""
    overruled: list[int]
    """The jobs that a processor's `first` puts elsewhere than the plan does."""
    missing: list[int]
    """The jobs that are left for the rule `edd` to append, the barred ones included."""


def fit_plan(instance: Instance) -> PlanFit:
    """Compare the saved plan with the instance. Without a plan, every queue counts as empty."""
    scaled = instance.scaled
    plan = instance.plan or [() for _ in scaled.speeds]
    fixed_jobs = set(chain.from_iterable(scaled.timing.first.values()))

    fit = PlanFit(queues=[], barred=[], overruled=[], missing=[])
    for processor, queue in enumerate(plan):
        if fixed_jobs:
            first_jobs = scaled.timing.first.get(processor, ())
            in_place = {job for job, planned in zip(first_jobs, queue) if job == planned}
            fit.overruled.extend(job for job in queue if job in fixed_jobs and job not in in_place)
            queue = tuple(job for job in queue if job not in fixed_jobs)
        if not scaled.may_run_all(queue, processor):
            barred_jobs = [job for job in queue if not scaled.may_run(job, processor)]
            fit.barred.extend((processor, job) for job in barred_jobs)
            queue = tuple(job for job in queue if scaled.may_run(job, processor))
        fit.queues.append(queue)

    placed_count = len(fixed_jobs) + sum(len(queue) for queue in fit.queues)
    if placed_count < instance.job_count:
        placed = fixed_jobs.union(*fit.queues)
        fit.missing.extend(job for job in range(instance.job_count) if job not in placed)
    return fit
