"""Who is late in a schedule, and by how much."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.util.numbers import ONE


@dataclass(frozen=True)
class LateJob:
    """A job that ends after its due date, as `who_is_late` reports it.

    Attributes:
        step: The job's step, which says which job it is, and where and when it runs.
        due: Its due date, in units from time 0.
        lateness: The time from its due date to its end, whatever its weight.
        weight: Its weight, which is 1 unless the file gives another.
        even_if_first: Whether it would be late even if it ran first, on whichever processor.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{general: 1, jobs: [{time: 3, due: 2}]}")
        >>> (late,) = ils_tui.who_is_late(ils_tui.run(instance))
        >>> print(late.step.job, late.due, late.lateness, late.even_if_first)
        0 2 1 True
    """

    step: Step
    due: Fraction
    lateness: Fraction
    weight: Fraction
    even_if_first: bool


def who_is_late(schedule: Schedule) -> list[LateJob]:
    """List the jobs that end after their due dates.

    Args:
        schedule: Any schedule, as from `run`, `solve` or `evaluate`.

    Returns:
        The late jobs, the most overdue first, whatever their weights. Ties go by job number.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{general: 1, jobs: [{time: 3, due: 2}, {time: 4, due: 4}]}")
        >>> for late in ils_tui.who_is_late(ils_tui.run(instance)):
        ...     print(instance.job_name(late.step.job), late.lateness)
        J2 3
        J1 1
    """
    return [late_job(schedule, step) for step in most_overdue_first(schedule)]


def most_overdue_first(schedule: Schedule) -> list[Step]:
    """Return the steps of the late jobs, in the order of `who_is_late`."""
    scaled = schedule.instance.scaled

    def sort_key(step: Step) -> tuple[float, int]:
        return -scaled.tardiness_ticks(step) / step.ticks_per_unit, step.job

    return sorted(schedule.late_steps, key=sort_key)


def late_job(schedule: Schedule, step: Step) -> LateJob:
    """Return the record for one of the schedule's late steps."""
    scaled = schedule.instance.scaled
    job = step.job
    weight = schedule.instance.jobs[job].weight
    # Unlike `soonest_end`, this stops at the first processor that would be in time.
    timers = scaled.without_resources().timers
    steps_if_first = (timers[k].step_after(None, job) for k in scaled.processors_for(job))
    return LateJob(
        step=step,
        due=Fraction(scaled.timing.dues[job] or 0, scaled.ticks_per_unit),
        lateness=schedule.lateness(step),
        weight=ONE if weight is None else weight,
        even_if_first=all(scaled.tardiness_ticks(first) > 0 for first in steps_if_first),
    )
