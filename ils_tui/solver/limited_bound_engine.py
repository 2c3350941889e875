"""The engine that raises the lower bound under limits on the moves or on the jobs' ends.

A limit only takes schedules away, so every lower bound without it holds.
"""

from __future__ import annotations

from collections.abc import Callable

from ils_tui.model.plan_limits import NO_LIMITS
from ils_tui.solver.messages import EngineTask, FoundSchedule
from ils_tui.solver.relaxation_link import RelaxationLink
from ils_tui.util.worker_pool import ParentLink


def bound_without_limits(
    link: ParentLink, task: EngineTask, bound: Callable[[ParentLink, EngineTask], None]
) -> None:
    """Run an engine that knows no limits. Send its bounds, and its schedules that are within."""
    bound(_WithoutLimitsLink(link, task), task._replace(limits=NO_LIMITS, planned=()))


class _WithoutLimitsLink(RelaxationLink):
    """A link that passes on only the schedules within the task's limits."""

    def _to_real(self, found: FoundSchedule) -> FoundSchedule | None:
        task = self._task
        real = task.found(found.queues, found.sequence)
        is_within = task.limits.allow_moves(int(real.values[-1])) and task.meets_latest_ends(real)
        return real if is_within else None
