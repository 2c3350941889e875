"""A schedule's measures, kept without the schedule."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.measures import LATE_JOBS, MAKESPAN, TARDINESS, Measure
from ils_tui.model.objectives import Objective

_USUAL_MEASURES = (MAKESPAN, LATE_JOBS, TARDINESS)
"""The measures that have fields of their own in a snapshot."""

_MOST_STEPS_ADDED_AT_ONCE = 2_000


def other_measures(objective: Objective) -> list[Measure]:
    """Return the measures that were given in an objective, and are not shown anyway."""
    return [measure for measure in objective.given if measure not in _USUAL_MEASURES]


class MeasureSnapshot(NamedTuple):
    """The measures that the Edit view shows from before and after an edit."""

    makespan: Fraction
    late_jobs: int
    tardiness: Fraction | None
    """For a long schedule, this is None until it has been added up in the background."""
    by_measure: dict[Measure, Fraction]
    """The values of the objective's other given measures."""

    @classmethod
    def of(cls, timeline: Timeline, objective: Objective) -> MeasureSnapshot:
        schedule = timeline.schedule
        is_ready = len(timeline) <= _MOST_STEPS_ADDED_AT_ONCE or "tardiness" in vars(schedule)
        tardiness = schedule.tardiness if is_ready else None
        by_measure = {measure: schedule.value_of(measure) for measure in other_measures(objective)}
        return cls(schedule.makespan, timeline.late_count(len(timeline)), tardiness, by_measure)
