"""The undoing of moves that gain nothing: a job goes back to its place if no measure suffers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from time import monotonic

from ils_tui.model.objectives import Objective
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.plan_limits import PlanLimits
from ils_tui.model.plan_moves import kept_jobs, planned_queues
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.solver.incumbent import Incumbent
from ils_tui.util.cancellation import Checkpoint

_ChangedQueues = dict[int, Sequence[int]]
"""New queues for some processors."""


def without_needless_moves(
    schedule: Schedule,
    objective: Objective,
    limits: PlanLimits,
    deadline: float,
    checkpoint: Checkpoint,
) -> Schedule:
    """Put jobs back one at a time, until each move that is left is needed or the time is up."""
    planned = planned_queues(schedule.instance)
    best = Incumbent([schedule], objective, limits=limits._replace(max_moves=len(schedule.steps)))
    while True:
        before_pass = best.solution.schedule
        for processor, planned_queue in enumerate(planned):
            for job in planned_queue:
                current = best.solution.schedule
                if not current.moved_jobs or monotonic() > deadline:
                    return current
                for queues in _ways_back(current, job, processor, planned_queue):
                    checkpoint()
                    best.offer(_with_queues(current, queues, job))
        if best.solution.schedule is before_pass:
            return before_pass


def _ways_back(
    schedule: Schedule, job: int, processor: int, planned_queue: Sequence[int]
) -> Iterator[_ChangedQueues]:
    """Yield each way to put the job on its planned processor that saves a move."""
    if set(planned_queue).isdisjoint(schedule.moved_jobs):
        return
    queue = schedule.queues[processor]
    others = [each for each in queue if each != job]
    kept_count = len(kept_jobs(planned_queue, queue))
    if len(kept_jobs(planned_queue, others)) < kept_count:
        return

    source = next(k for k, jobs in enumerate(schedule.queues) if job in jobs)
    left_behind = [each for each in schedule.queues[source] if each != job]
    fixed_count = len(schedule.instance.scaled.timing.first.get(processor, ()))
    for position in range(fixed_count, len(others) + 1):
        restored = [*others[:position], job, *others[position:]]
        if len(kept_jobs(planned_queue, restored)) > kept_count:
            yield {source: left_behind, processor: restored}


def _with_queues(schedule: Schedule, changed: _ChangedQueues, job: int) -> Schedule:
    """Return the schedule with these queues, in which the job has another place."""
    placing = PartialSchedule(schedule.instance.scaled)
    if placing.holds is None:  # the other queues keep their times
        queues = [changed.get(k, ()) for k in range(len(schedule.queues))]
        steps = [step for step in schedule.steps if step.processor not in changed]
        steps += placing.place_queues(queues)
    else:
        queues = [changed.get(k, queue) for k, queue in enumerate(schedule.queues)]
        sequence = [each for each in schedule.sequence if each != job]
        steps = list(placing.place_queues(queues, sequence))
    return Schedule(schedule.instance, BEST, tuple(steps))
