"""A schedule's measures, kept without the schedule."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline

_MOST_STEPS_ADDED_AT_ONCE = 2_000


class MeasureSnapshot(NamedTuple):
    """The measures that the Edit view shows from before and after an edit."""

    makespan: Fraction
    late_jobs: int
    tardiness: Fraction | None
    """For a long schedule, this is None until it has been added up in the background."""

    @classmethod
    def of(cls, timeline: Timeline) -> MeasureSnapshot:
        schedule = timeline.schedule
        is_ready = len(timeline) <= _MOST_STEPS_ADDED_AT_ONCE or "tardiness" in vars(schedule)
        tardiness = schedule.tardiness if is_ready else None
        return cls(schedule.makespan, timeline.late_count(len(timeline)), tardiness)
