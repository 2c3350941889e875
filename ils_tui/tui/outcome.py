"""What a schedule comes to, kept apart from it to be set beside the next one."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.core.timeline import Timeline

_QUICK_TO_ADD = 2_000


class MeasureSnapshot(NamedTuple):
    makespan: Fraction
    late: int
    tardiness: Fraction | None
    """None until a long schedule's has been added up in the background."""

    @classmethod
    def of(cls, timeline: Timeline) -> MeasureSnapshot:
        schedule = timeline.schedule
        is_ready = len(timeline) <= _QUICK_TO_ADD or "tardiness" in vars(schedule)
        tardiness = schedule.tardiness if is_ready else None
        return cls(schedule.makespan, timeline.late_count(len(timeline)), tardiness)
