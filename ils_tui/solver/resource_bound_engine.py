"""The engine that raises the lower bound where resources or crews tie the queues together.

Without them, the same queues end no job later and need no longer setup. So every lower bound on
that relaxation holds. Its schedules are only worth placing again, and prove nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.solver.exact.cpsat.model_choice import resource_model_share
from ils_tui.solver.messages import EngineTask, FoundSchedule, IncumbentUpdate
from ils_tui.solver.relaxation_link import RelaxationLink
from ils_tui.util.worker_pool import ParentLink

_RELAXATION_SHARE = 0.15  # of the time, if CP-SAT could use all of it


def bound_with_resources(
    link: ParentLink,
    task: EngineTask,
    bound_relaxation: Callable[[ParentLink, EngineTask], None],
    has_or_tools: bool,
) -> None:
    """Send the bounds that an engine for independent queues finds, and then those of CP-SAT."""
    seconds = task.deadline - monotonic()
    # Any queues can run, so to the total setup the model's resources would add nothing.
    wants_cp_sat = has_or_tools and task.objective.primary is not TOTAL_SETUP
    cp_sat_share = resource_model_share(task.scaled) if wants_cp_sat else 0
    relaxation_seconds = seconds * max(_RELAXATION_SHARE, 1 - cp_sat_share)
    relaxed = _relaxed_task(task)._replace(deadline=monotonic() + relaxation_seconds)
    if relaxed.lower < relaxed.upper:
        bound_relaxation(_WithoutResourcesLink(link, task), relaxed)

    if cp_sat_share:
        from ils_tui.solver.exact.cpsat.provers import TimedProver

        update = link.latest
        task = task.with_best_schedule(update)._replace(
            lower=max(task.lower, update.lower) if update else task.lower,
            deadline=min(task.deadline, monotonic() + cp_sat_share * seconds),
        )
        if task.lower < task.upper:
            TimedProver(link, task).prove()


def _relaxed_task(task: EngineTask) -> EngineTask:
    """Return the task without resources, with the value that its queues then have."""
    scaled = task.scaled.without_resources()
    upper = task.objective.primary.of_queues(scaled, task.queues)
    return task._replace(scaled=scaled, sequence=(), lower=min(task.lower, upper), upper=upper)


class _WithoutResourcesLink(RelaxationLink):
    """A link that times each schedule again, with the resources or without them."""

    def _to_real(self, found: FoundSchedule) -> FoundSchedule:
        return self._task.found(found.queues)

    def _to_relaxed(self, update: IncumbentUpdate) -> IncumbentUpdate:
        self._task = self._task.with_best_schedule(update)._replace(lower=update.lower)
        relaxed = _relaxed_task(self._task)
        return IncumbentUpdate(relaxed.queues, relaxed.lower, relaxed.upper, update.search_cores)
