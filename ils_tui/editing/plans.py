"""Edits to the saved plan. They check nothing: `planning.moves` decides which moves are allowed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ils_tui.editing.draft import Draft
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule

PlanQueues = tuple[tuple[int, ...], ...]


def plan_edit(schedule: Schedule) -> list[Any]:
    """Return the edit that makes the schedule the plan, such that the plan gives the same times."""
    if schedule.instance.has_resources:
        return ["set_plan", schedule.queues, schedule.sequence]
    return ["set_plan", schedule.queues]


def is_saved_plan(schedule: Schedule, instance: Instance) -> bool:
    """Return whether the instance's plan is the schedule already, with its sequence."""
    same_sequence = not instance.has_resources or schedule.sequence == instance.sequence
    return same_sequence and schedule.queues == instance.plan


def set_plan(
    draft: Draft, queues: Sequence[Sequence[int]] | None, sequence: Sequence[int] = ()
) -> Draft:
    """Make these queues the plan, with this sequence. None removes the plan."""
    return draft.with_plan(queues, sequence)


def move_planned(
    draft: Draft, source: int, first: int, count: int, target: int, position: int
) -> Draft:
    """Move `count` jobs, from position `first` on, out of the queue of the processor `source`.

    They end up in the queue of `target`, from `position` on.
    """
    plan = draft.instance.plan or ()
    return draft.with_plan(with_jobs_moved(plan, source, first, count, target, position))


def with_jobs_moved(
    plan: PlanQueues, source: int, first: int, count: int, target: int, position: int
) -> PlanQueues:
    """Return the queues that `move_planned` makes."""
    queues = list(plan)
    stop = first + count
    moved = queues[source][first:stop]
    queues[source] = queues[source][:first] + queues[source][stop:]
    queues[target] = queues[target][:position] + moved + queues[target][position:]
    return tuple(queues)


def swap_planned(
    draft: Draft, processor: int, position: int, other_processor: int, other_position: int
) -> Draft:
    """Swap the jobs at two positions, in one queue or in two."""
    plan = draft.instance.plan or ()
    queues = with_jobs_swapped(plan, processor, position, other_processor, other_position)
    return draft.with_plan(queues)


def with_jobs_swapped(
    plan: PlanQueues, processor: int, position: int, other_processor: int, other_position: int
) -> PlanQueues:
    """Return the queues that `swap_planned` makes."""
    queues = list(plan)
    job = queues[processor][position]
    other_job = queues[other_processor][other_position]
    queues[processor] = _with_job_at(queues[processor], position, other_job)
    queues[other_processor] = _with_job_at(queues[other_processor], other_position, job)
    return tuple(queues)


def _with_job_at(queue: tuple[int, ...], position: int, job: int) -> tuple[int, ...]:
    return (*queue[:position], job, *queue[position + 1 :])
