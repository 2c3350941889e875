"""A schedule's measures, kept without the schedule."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.measures import LATE_JOBS, MAKESPAN, TARDINESS, Measure

USUAL_MEASURES = (MAKESPAN, LATE_JOBS, TARDINESS)
"""The measures that have fields of their own in a snapshot."""

_MOST_STEPS_ADDED_AT_ONCE = 2_000


class MeasureSnapshot(NamedTuple):
    """The measures that the Edit view shows from before and after an edit."""

    makespan: Fraction
    late_jobs: int
    tardiness: Fraction | None
    """For a long schedule, this is None until it has been added up in the background."""
    by_measure: dict[Measure, Fraction]
    """The value of the objective's measure, if that is none of the above."""

    @classmethod
    def of(cls, timeline: Timeline, objective: Measure) -> MeasureSnapshot:
        schedule = timeline.schedule
        is_ready = len(timeline) <= _MOST_STEPS_ADDED_AT_ONCE or "tardiness" in vars(schedule)
        tardiness = schedule.tardiness if is_ready else None
        by_measure = {}
        if objective not in USUAL_MEASURES:
            by_measure[objective] = schedule.value_of(objective)
        return cls(schedule.makespan, timeline.late_count(len(timeline)), tardiness, by_measure)
