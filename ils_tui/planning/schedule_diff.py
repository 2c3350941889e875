"""What differs between two schedules of the same jobs."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.measures import MeasureValues
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step


class Delay(NamedTuple):
    """A job's step, and how much later it ends than it did."""

    step: Step
    length: Fraction


class ScheduleSnapshot(NamedTuple):
    """A schedule's measures and late jobs, kept for comparison with the next schedule."""

    measures: MeasureValues
    late_names: dict[str, None]
    """The late jobs, as an ordered set. They go by name, since an edit may renumber them."""
    steps: dict[str, Step]
    """Each job's step, by name. It is empty without resources, where delays stay in a queue."""

    @classmethod
    def of(cls, schedule: Schedule) -> ScheduleSnapshot:
        names = schedule.instance.job_names
        late_names = dict.fromkeys(names[step.job] for step in schedule.late_steps)
        steps = schedule.steps if schedule.instance.has_resources else ()
        return cls(schedule.all_values(), late_names, {names[step.job]: step for step in steps})

    def delayed_since(self, before: ScheduleSnapshot) -> list[Delay]:
        """Return the jobs that end later here than in `before`, in the order of placing."""
        delays = []
        for name, step in self.steps.items():
            old = before.steps.get(name, step)
            # The two ends may be in different ticks. Integers are quicker than their fractions.
            ticks = step.end_ticks * old.ticks_per_unit - old.end_ticks * step.ticks_per_unit
            if ticks > 0:
                delays.append(
                    Delay(step, Fraction(ticks, step.ticks_per_unit * old.ticks_per_unit))
                )
        return delays

    def late_since(self, before: ScheduleSnapshot) -> list[str]:
        """Return the names of the jobs that are late here, but were not in `before`."""
        return [name for name in self.late_names if name not in before.late_names]


def moves_between(old: Schedule, new: Schedule) -> list[tuple[Step, Step]]:
    """Return the fewest jobs that must move to make `new` of `old`, as their old and new steps.

    On each processor, the jobs that need not move are the longest sequence that was there already,
    in the same order.
    """
    old_step_of = {step.job: step for step in old.steps}
    moves = []
    for processor, steps in enumerate(new.steps_by_processor):
        already_here = [step.job for step in steps if old_step_of[step.job].processor == processor]
        old_ends = [old_step_of[job].end_ticks for job in already_here]
        unmoved = {already_here[index] for index in _longest_increasing_subsequence(old_ends)}
        moves += [(old_step_of[step.job], step) for step in steps if step.job not in unmoved]
    return moves


def _longest_increasing_subsequence(values: Sequence[int]) -> list[int]:
    """Return the indices of a longest strictly increasing subsequence, the last first."""
    # tails[n] is the index of the least value that ends such a subsequence of length n + 1.
    tails: list[int] = []
    predecessors: list[int | None] = []
    for index, value in enumerate(values):
        length = bisect_left(tails, value, key=values.__getitem__)
        predecessors.append(tails[length - 1] if length else None)
        if length == len(tails):
            tails.append(index)
        else:
            tails[length] = index

    indices = []
    current = tails[-1] if tails else None
    while current is not None:
        indices.append(current)
        current = predecessors[current]
    return indices
