"""Who fares better or worse in a second schedule, whose instance may have been edited."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.model.plan_moves import moved_jobs
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step


class JobChange(NamedTuple):
    """One job's steps in two schedules. Each has the numbers of its own instance."""

    old: Step | None
    """It is None for a job that the first schedule lacks."""
    new: Step


class Comparison(NamedTuple):
    """The jobs that differ between two schedules. Each list goes by their ends in the second."""

    before: Schedule
    after: Schedule
    now_late: list[JobChange]
    now_on_time: list[JobChange]
    later: list[JobChange]
    """The jobs that are late in both, and end later in the second."""
    moved: list[JobChange]
    """The fewest jobs that must move to make the second of the first."""
    added: list[JobChange]
    """The jobs that the first lacks. They are in no other list."""


def compare(before: Schedule, after: Schedule) -> Comparison:
    """Compare two schedules. Jobs and processors are matched by name."""
    old_names = before.instance.job_names
    old_steps = {old_names[step.job]: step for step in before.steps}
    was_late = {step.job for step in before.late_steps}
    is_late = {step.job for step in after.late_steps}
    moved = _moved_jobs(before, after)

    result = Comparison(before, after, [], [], [], [], [])
    for step in sorted(after.steps, key=lambda step: (step.end, step.processor)):
        old = old_steps.get(after.instance.job_names[step.job])
        change = JobChange(old, step)
        if old is None:
            result.added.append(change)
        elif old.job not in was_late:
            if step.job in is_late:
                result.now_late.append(change)
        elif step.job not in is_late:
            result.now_on_time.append(change)
        elif step.end > old.end:
            result.later.append(change)
        if step.job in moved:
            result.moved.append(change)
    return result


def newly_late(before: Schedule, after: Schedule) -> list[int]:
    """Return the jobs that are late only in `after`. Both must number the jobs alike."""
    late_before = {step.job for step in before.late_steps}
    return [step.job for step in after.late_steps if step.job not in late_before]


def _moved_jobs(before: Schedule, after: Schedule) -> set[int]:
    old = before.instance
    new = after.instance
    queues: dict[str, list[int]] = {processor.name: [] for processor in new.processors}
    on_removed_processors = set()
    for step in before.steps:
        job = new.find_job(old.job_names[step.job])
        queue = queues.get(old.processors[step.processor].name)
        if job is not None and queue is not None:
            queue.append(job)
        elif job is not None:
            on_removed_processors.add(job)
    planned = tuple(tuple(queue) for queue in queues.values())
    return on_removed_processors.union(moved_jobs(planned, after.queues))
