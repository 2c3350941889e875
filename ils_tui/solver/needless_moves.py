"""The undoing of moves that gain nothing: a job goes back to its place if no measure suffers."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from time import monotonic

from ils_tui.model.integer_instance import Queues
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
        for job, processor in _jobs_to_put_back(before_pass, planned):
            current = best.solution.schedule
            for queues in _ways_back(current, job, processor, planned[processor]):
                best.offer(_with_queues(current, queues, job))
                checkpoint()
                if best.solution.schedule is not current or monotonic() > deadline:
                    break
            checkpoint()
            if monotonic() > deadline:
                return best.solution.schedule
        if best.solution.schedule is before_pass:
            return before_pass


def _jobs_to_put_back(schedule: Schedule, planned: Queues) -> Iterator[tuple[int, int]]:
    """Yield the moved jobs, and then those that could count as moved instead, with processors."""
    planned_processor = {job: k for k, queue in enumerate(planned) for job in queue}
    moved = set(schedule.moved_jobs)
    for job in schedule.moved_jobs:
        yield job, planned_processor[job]
    for k, queue in enumerate(schedule.queues):
        own_jobs = [job for job in queue if planned_processor.get(job) == k]
        if not moved.isdisjoint(own_jobs):
            yield from ((job, k) for job in own_jobs if job not in moved)


def _ways_back(
    schedule: Schedule, job: int, processor: int, planned_queue: list[int]
) -> Iterator[_ChangedQueues]:
    """Yield each way to put the job on its planned processor that saves a move."""
    queue = schedule.queues[processor]
    others = [each for each in queue if each != job]
    slot = planned_queue.index(job)
    kept_ahead = _kept_counts(planned_queue[:slot], others)
    kept_behind = _kept_counts(planned_queue[:slot:-1], others[::-1])[::-1]
    kept_count = len(kept_jobs(planned_queue, queue))

    source = next(k for k, jobs in enumerate(schedule.queues) if job in jobs)
    left_behind = [each for each in schedule.queues[source] if each != job]
    fixed_count = len(schedule.instance.scaled.timing.first.get(processor, ()))
    for position in range(fixed_count, len(others) + 1):
        if kept_ahead[position] + 1 + kept_behind[position] > kept_count:
            yield {source: left_behind, processor: [*others[:position], job, *others[position:]]}


def _kept_counts(planned_queue: Sequence[int], queue: Sequence[int]) -> list[int]:
    """Return for each head of the queue, the empty one first, how many `kept_jobs` it has."""
    position_of = {job: position for position, job in enumerate(planned_queue)}
    tails: list[int] = []
    counts = [0]
    for job in queue:
        if job in position_of:
            length = bisect_left(tails, position_of[job])
            tails[length : length + 1] = [position_of[job]]
        counts.append(len(tails))
    return counts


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
