"""The choice of a new `sequence` for a plan whose queues stay as they are."""

from __future__ import annotations

from ils_tui.dispatch.rules import run
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


def resequenced_plan(instance: Instance, checkpoint: Checkpoint = no_checkpoint) -> Schedule:
    """Return the plan's schedule by its own sequence or, if that is better, by least start.

    After downtime, the old sequence may keep a crew or a tool waiting for a stopped processor.
    The instance's objective judges the two, and a tie keeps the old one. Save the result with
    `editing.plans.plan_edit`.
    """
    old = run(instance, PLAN, checkpoint=checkpoint)
    if not instance.sequence:
        return old
    by_start = run(instance.with_plan(instance.plan), PLAN, checkpoint=checkpoint)
    if by_start.measures < old.measures:
        return Schedule(instance, PLAN, by_start.steps)
    return old
