"""How long the exhaustive search of an instance takes, which decides how the portfolio runs it."""

from __future__ import annotations

from enum import IntEnum, auto
from math import comb, prod

from ils_tui.model.instance import Instance
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.plan_limits import PlanLimits
from ils_tui.model.saved_plan import fit_plan
from ils_tui.solver.symmetry import alike_processors, interchangeable_processors

EXACT_JOBS = 14
"""The most jobs whose T* is proved quickly, where only the loads matter."""
INLINE_JOBS = 9

_MOST_BRANCHING_JOBS = 12
_MOST_LIMITED_JOBS = 20
_FEW_JOBS = 5
_INLINE_SCHEDULES = 3_000
_QUICK_SCHEDULES = 200_000
_SLOW_SCHEDULES = 30_000_000


class Effort(IntEnum):
    """How long an exhaustive search takes, the least first."""

    INLINE = auto()
    """It beats starting a process."""
    QUICK = auto()
    """It starts alone."""
    SLOW = auto()
    """It takes seconds, and runs beside the other engines."""
    TOO_GREAT = auto()


def load_effort(scaled: IntegerInstance) -> Effort:
    """Return the effort where only each processor's load matters."""
    if len(scaled.times) <= INLINE_JOBS and len(alike_processors(scaled, by_speed=False)) <= 50:
        return Effort.INLINE
    return _by_size(len(scaled.times), quick=EXACT_JOBS, slow=17)


def timed_effort(scaled: IntegerInstance) -> Effort:
    """Return the effort where it matters when a job runs, but the queues are independent."""
    if len(scaled.times) <= INLINE_JOBS and len(alike_processors(scaled)) <= 6:
        return Effort.INLINE
    return _by_size(len(scaled.times), quick=10, slow=13)


def branching_effort(scaled: IntegerInstance) -> Effort:
    """Return the effort of the branch and bound, which grows with the number of schedules."""
    running = scaled.resources.running.values() if scaled.resources else ()
    if len(scaled.times) - len(running) > _MOST_BRANCHING_JOBS:
        return Effort.TOO_GREAT
    jobs = [job for job in range(len(scaled.times)) if job not in running]
    kinds = interchangeable_processors(scaled)
    size = 1 + len(scaled.speeds) // 8  # many processors make each step slower
    for earlier_jobs, job in enumerate(jobs):
        # It may head a queue, or follow an earlier job. Symmetry saves on alike processors.
        heads = sum(min(len(kind), 2) for kind in kinds if scaled.may_run(job, kind[0]))
        size *= heads + earlier_jobs
    return _by_schedules(size)


def limited_effort(instance: Instance, limits: PlanLimits) -> Effort:
    """Return the effort of the branch and bound under limits, where no processors are alike."""
    scaled = instance.scaled
    if instance.job_count > _MOST_LIMITED_JOBS:
        return Effort.TOO_GREAT
    processor_count = len(scaled.speeds)
    fit = fit_plan(instance)
    planned_count = sum(map(len, fit.queues))
    free_count = planned_count + len(fit.missing)
    size = prod(range(processor_count, processor_count + free_count))
    if limits.max_moves is not None and limits.max_moves < planned_count:
        places = processor_count + free_count
        changed_count = limits.max_moves + len(fit.missing)
        schedules = comb(planned_count, limits.max_moves) * places**changed_count
        # These share fewer beginnings, and each step tries every job that is left.
        size = min(size, schedules * free_count**3 // 8)
    if scaled.resources:  # the same queues may be placed in many orders
        size *= min(processor_count, 2) ** max(0, instance.job_count - _FEW_JOBS)
    return _by_schedules(size * (1 + processor_count // 8))


def _by_schedules(size: int) -> Effort:
    if size <= _INLINE_SCHEDULES:
        return Effort.INLINE
    return _by_size(size, quick=_QUICK_SCHEDULES, slow=_SLOW_SCHEDULES)


def _by_size(size: int, quick: int, slow: int) -> Effort:
    if size <= quick:
        return Effort.QUICK
    return Effort.SLOW if size <= slow else Effort.TOO_GREAT
