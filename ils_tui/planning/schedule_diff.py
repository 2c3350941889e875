"""What differs between two schedules of the same jobs."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.model.measures import MeasureValues
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step


class ScheduleSnapshot(NamedTuple):
    """What is kept of a schedule, to set beside the next. Names outlast edits; numbers do not."""

    measures: MeasureValues
    late: dict[str, None]

    @classmethod
    def of(cls, schedule: Schedule) -> ScheduleSnapshot:
        names = schedule.instance.job_names
        return cls(
            schedule.all_values(), dict.fromkeys(names[step.job] for step in schedule.late_steps)
        )

    def late_since(self, before: ScheduleSnapshot) -> list[str]:
        return [name for name in self.late if name not in before.late]


def moves_between(old: Schedule, new: Schedule) -> list[tuple[Step, Step]]:
    """The fewest jobs that must move, each with its step before and after."""
    was = {step.job: step for step in old.steps}
    moves = []
    for k, steps in enumerate(new.steps_by_processor):
        stayers = [step.job for step in steps if was[step.job].processor == k]
        in_order = {stayers[at] for at in _longest_rise([was[job].end_ticks for job in stayers])}
        moves += [(was[step.job], step) for step in steps if step.job not in in_order]
    return moves


def _longest_rise(values: Sequence[int]) -> list[int]:
    """The positions of a longest rising subsequence, the last first."""
    tails: list[int] = []
    before: list[int | None] = []
    for at, value in enumerate(values):
        length = bisect_left(tails, value, key=values.__getitem__)
        before.append(tails[length - 1] if length else None)
        tails[length : length + 1] = [at]
    rise = tails[-1:]
    while rise and (earlier := before[rise[-1]]) is not None:
        rise.append(earlier)
    return rise
