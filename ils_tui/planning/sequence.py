"""The plan's `sequence` after a change: whose turn it is for a shared resource or crew."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ils_tui.dispatch.resequence import resequenced_plan
from ils_tui.editing.history import Edit
from ils_tui.editing.plans import plan_edit
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Crew, Processor
from ils_tui.model.schedule import Schedule


class MoveSequencer:
    """Gives the sequence for queues that differ from a schedule's by a move or a swap.

    It lists the jobs by their present starts, and leaves out those that have changed places. The
    plan places each of those as soon as it can start before the next listed job.
    """

    def __init__(self, schedule: Schedule) -> None:
        self._queues = schedule.queues
        own_ticks_per_tick = [speed.numerator for speed in schedule.instance.scaled.speeds]
        steps = sorted(
            schedule.steps, key=lambda step: step.start_ticks // own_ticks_per_tick[step.processor]
        )
        self._by_start = [step.job for step in steps]

    def sequence_for(self, queues: Sequence[Sequence[int]]) -> list[int]:
        moved: set[int] = set()
        for old, new in zip(self._queues, queues):
            moved.update(_changed_part(old, new))
        return [job for job in self._by_start if job not in moved]


def _changed_part(old: Sequence[int], new: Sequence[int]) -> Sequence[int]:
    """Return the new queue without the head and the tail that it shares with the old one."""
    head = _common_prefix_length(old, new)
    tail = _common_prefix_length(old[head:][::-1], new[head:][::-1])
    return new[head : len(new) - tail]


def _common_prefix_length(one: Sequence[int], other: Sequence[int]) -> int:
    for length, (job, other_job) in enumerate(zip(one, other)):
        if job != other_job:
            return length
    return min(len(one), len(other))


def resequence_edit(before: Instance, after: Instance) -> Edit | None:
    """Return the edit that gives a better sequence, if a change of closed time calls for one.

    Otherwise a stopped processor would keep its turns, and hold up everyone who shares its crew.
    """
    if not after.sequence or list(_closed_time(before)) == list(_closed_time(after)):
        return None
    schedule = resequenced_plan(after)
    listed = set(after.sequence)
    if tuple(job for job in schedule.sequence if job in listed) == after.sequence:
        return None
    return plan_edit(schedule)


def _closed_time(instance: Instance) -> Iterator[object]:
    """Yield all that the instance gives for downtime, overtime and holidays."""
    yield instance.holidays
    owners: list[Instance | Processor | Crew] = [instance, *instance.processors]
    owners += instance.crews.values()
    for owner in owners:
        if owner.down or owner.overtime:
            yield owner.down, owner.overtime
