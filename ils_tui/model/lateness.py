"""Who is late in a schedule, and by how much."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.util.numbers import ONE


@dataclass(frozen=True)
class LateJob:
    step: Step
    due: Fraction
    lateness: Fraction
    """From its due date to its end, whatever its weight."""
    weight: Fraction
    even_if_first: bool
    """It would be late even if it ran first, on whichever processor."""


def who_is_late(schedule: Schedule) -> list[LateJob]:
    """The jobs that end after their due dates, the most overdue first."""
    return [late_job(schedule, step) for step in most_overdue_first(schedule)]


def most_overdue_first(schedule: Schedule) -> list[Step]:
    lateness = schedule.instance.scaled.lateness
    return sorted(schedule.late_steps, key=lambda step: (-lateness(step) / step[5], step[1]))


def late_job(schedule: Schedule, step: Step) -> LateJob:
    scaled, job = schedule.instance.scaled, step.job
    weight = schedule.instance.jobs[job].weight
    # Unlike `soonest_end`, this stops at the first processor that would be in time.
    as_first = (scaled.timers[k].step_after(None, job) for k in scaled.processors_for(job))
    return LateJob(
        step,
        Fraction(scaled.timing.dues[job] or 0, scaled.ticks_per_unit),
        schedule.lateness(step),
        ONE if weight is None else weight,
        all(map(scaled.lateness, as_first)),
    )
