"""The engine that raises the lower bound under limits on the moves or on the jobs' ends.

A limit only takes schedules away, so every lower bound without it holds.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain

from ils_tui.model.partial_schedule import steps_by_processor
from ils_tui.model.plan_limits import NO_LIMITS
from ils_tui.solver.messages import (
    EngineTask,
    FoundSchedule,
    IncumbentUpdate,
    LowerBound,
    Retraction,
)
from ils_tui.util.worker_pool import ParentLink


def bound_without_limits(
    link: ParentLink, task: EngineTask, bound: Callable[[ParentLink, EngineTask], None]
) -> None:
    """Run an engine that knows no limits. Send its bounds, and its schedules that are within."""
    bound(_LimitedLink(link, task), task._replace(limits=NO_LIMITS, planned=()))


class _LimitedLink(ParentLink):
    """A link that passes on only what holds under the task's limits."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        self._link = link
        self._task = task
        self.send = self._send_what_holds

    @property
    def latest(self) -> IncumbentUpdate | None:
        update: IncumbentUpdate | None = self._link.latest
        return update

    def _send_what_holds(self, message: object) -> None:
        if isinstance(message, LowerBound | Retraction):
            self._link.send(message)
        elif isinstance(message, FoundSchedule):
            task = self._task
            found = task.found(message.queues, message.sequence)
            steps = steps_by_processor(task.scaled, found.queues, found.sequence)
            meets_ends = all(map(task.limits.allow_step, chain.from_iterable(steps)))
            if meets_ends and task.limits.allow_moves(int(found.values[-1])):
                self._link.send(found)
