"""The moves of a schedule: the jobs of the saved plan that it takes from their places."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from ils_tui.model.instance import Instance
from ils_tui.model.integer_instance import Queues
from ils_tui.model.partial_schedule import steps_by_processor
from ils_tui.model.saved_plan import fit_plan


def planned_queues(instance: Instance) -> Queues:
    """Return the plan without its stale entries, and with the `running` and `first` jobs ahead."""
    first = instance.scaled.timing.first
    return [[*first.get(k, ()), *queue] for k, queue in enumerate(fit_plan(instance).queues)]


def frozen_queues(instance: Instance, moment: Fraction) -> Queues:
    """Return the head of each planned queue: its fixed jobs, and all that start before then."""
    scaled = instance.scaled
    planned = planned_queues(instance)
    heads = []
    for k, steps in enumerate(steps_by_processor(scaled, planned, instance.sequence)):
        started_count = sum(1 for step in steps if step.start < moment)
        fixed_count = len(scaled.timing.first.get(k, ()))
        heads.append(planned[k][: max(started_count, fixed_count)])
    return heads


def frozen_ends(instance: Instance, moment: Fraction) -> dict[int, Fraction]:
    """Return the planned end of each job that the plan starts before the moment."""
    queues = steps_by_processor(instance.scaled, planned_queues(instance), instance.sequence)
    return {step.job: step.end for steps in queues for step in steps if step.start < moment}


def moved_jobs(planned: Sequence[Sequence[int]], queues: Sequence[Sequence[int]]) -> list[int]:
    """Return the fewest planned jobs without which the rest keep their processor and order."""
    movable: set[int] = set()
    kept: set[int] = set()
    for planned_queue, queue in zip(planned, queues):
        movable.update(planned_queue)
        kept.update(kept_jobs(planned_queue, queue))
    return [job for queue in queues for job in queue if job in movable and job not in kept]


def kept_jobs(planned_queue: Sequence[int], queue: Sequence[int]) -> list[int]:
    """Return the most jobs that stand in both queues in the same order.

    They are a longest increasing subsequence of the planned positions, found by patience sorting.
    """
    position_of = {job: position for position, job in enumerate(planned_queue)}
    tails: list[int] = []
    """For each length, the least position that ends a subsequence of that length."""
    before: dict[int, int | None] = {}
    for job in queue:
        if job in position_of:
            position = position_of[job]
            length = bisect_left(tails, position)
            before[position] = tails[length - 1] if length else None
            if length == len(tails):
                tails.append(position)
            else:
                tails[length] = position

    kept = []
    last = tails[-1] if tails else None
    while last is not None:
        kept.append(planned_queue[last])
        last = before[last]
    return kept[::-1]
