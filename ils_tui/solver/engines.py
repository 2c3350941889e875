"""The engines that `solve` runs in worker processes, and the problems that each suits.

Each engine imports its own heavy packages, so that the parent process loads none of them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.model.objectives import Objective
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.solver import bound_sources
from ils_tui.solver.exact.branch_and_bound import BranchAndBound
from ils_tui.solver.exact.cpsat.model_choice import TIMED_MODEL_MEASURES
from ils_tui.solver.exact.effort import Effort, branching_effort, load_effort, timed_effort
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.exact.timed_exhaustive import best_queues
from ils_tui.solver.limited_bound_engine import bound_without_limits
from ils_tui.solver.local_search.kernel_cache import (
    LOAD_KERNEL,
    RESOURCE_KERNEL,
    TIMED_KERNEL,
    package_origin,
)
from ils_tui.solver.local_search.probe import start_probe
from ils_tui.solver.local_search.supported import supports
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound, TieBreakBounds, is_timed
from ils_tui.solver.resource_bound_engine import bound_with_resources
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.worker_pool import ParentLink


class Engine(NamedTuple):
    """A way to find better schedules or higher lower bounds, which it sends as messages."""

    run: Callable[[ParentLink, EngineTask], None]
    supports: Callable[[Objective], bool]
    """The portfolio runs it only for these objectives."""

    @property
    def name(self) -> str:
        return self.run.__name__


class EngineSet(NamedTuple):
    """The engines for one kind of problem."""

    exhaustive_search: Engine
    exhaustive_effort: Callable[[IntegerInstance], Effort]
    local_search: Engine
    kernel: str
    """The compiled code that the local search runs."""
    lower_bounds: Engine
    handover_seconds_a_job: float
    """What it takes to send a schedule to the parent process, and to time it there."""


def engines_for(
    scaled: IntegerInstance, objective: Objective, limits: PlanLimits = NO_LIMITS
) -> EngineSet:
    if limits:
        return FOR_LIMITS
    if scaled.resources:
        return FOR_RESOURCES
    return FOR_TIMED_QUEUES if is_timed(scaled, objective) else FOR_LOADS


# The engines that need independent queues.


def exhaustive_search(link: ParentLink, task: EngineTask) -> None:
    """Find and prove the optimum of a small instance."""
    if task.is_timed:
        found = task.found(best_queues(task.scaled, task.objective, task.upper))
        primary, *tie_breaks = found.values
        link.send(found)
        link.send(LowerBound(primary, bound_sources.EXHAUSTIVE))
        link.send(TieBreakBounds(tuple(tie_breaks)))
        return

    search = LoadExhaustiveSearch(task.scaled, task.upper)
    optimum = task.upper
    better = search.shortest() if task.lower < task.upper else None
    if better is not None:
        optimum, queues = better
        link.send(task.found(queues))
    link.send(LowerBound(optimum, bound_sources.EXHAUSTIVE))
    if task.optimise_tie_breaks:
        total_setup, queues = search.least_total_setup(optimum)
        link.send(FoundSchedule(queues, (optimum, total_setup)))
        link.send(TieBreakBounds((total_setup,)))


def local_search(link: ParentLink, task: EngineTask) -> None:
    """Improve the task's schedule until the time or the iterations run out."""
    if task.is_timed:
        start_probe(TIMED_KERNEL)
        from ils_tui.solver.local_search.timed_search import TimedSearch

        TimedSearch(link, task).run()
    else:
        start_probe(LOAD_KERNEL)
        from ils_tui.solver.local_search.load_search import LoadSearch

        LoadSearch(link, task).run()


def lower_bounds(link: ParentLink, task: EngineTask) -> None:
    """Raise the lower bound by relaxations, and then by CP-SAT."""
    from ils_tui.solver.load_bound_engine import LoadBoundEngine
    from ils_tui.solver.timed_bound_engine import TimedBoundEngine

    if task.objective.primary is TOTAL_SETUP and has_or_tools():
        from ils_tui.solver.setup_bound_engine import bound_total_setup

        bound_total_setup(link, task)
    proving = TimedBoundEngine if task.is_timed else LoadBoundEngine
    proving(link, task, has_or_tools()).run()


# The engines for queues that depend on each other: through resources, crews or limits.


def branch_and_bound(
    link: ParentLink, task: EngineTask, checkpoint: Checkpoint = no_checkpoint
) -> None:
    """Find and prove the optimum of a small instance, first in the primary measure alone."""
    best = _search_first_values(1, link, task, checkpoint)
    optimum = best.values[0]
    link.send(LowerBound(optimum, bound_sources.EXHAUSTIVE))
    if task.optimise_tie_breaks:
        task = task._replace(queues=best.queues, sequence=best.sequence, lower=optimum)
        best = _search_first_values(len(best.values), link, task, checkpoint)
        link.send(TieBreakBounds(best.values[1:]))


def _search_first_values(
    count: int, link: ParentLink, task: EngineTask, checkpoint: Checkpoint
) -> FoundSchedule:
    """Send ever better schedules, and return the best in the first `count` of their values."""
    best = task.found(task.queues, task.sequence)
    measures = task.objective.measures[:count]
    search = BranchAndBound(task.scaled, measures, task.limits, task.planned, checkpoint)
    for steps in search.schedules_below(best.values[:count], task.lower):
        queues: Queues = [[] for _ in task.queues]
        for step in steps:
            queues[step.processor].append(step.job)
        best = task.found(queues, [step.job for step in steps])
        link.send(best)
    return best


def resource_search(link: ParentLink, task: EngineTask) -> None:
    """Improve the task's schedule until the time or the iterations run out."""
    start_probe(RESOURCE_KERNEL)
    from ils_tui.solver.local_search.resource_search import ResourceSearch

    ResourceSearch(link, task).run()


def load_resource_search() -> None:
    """Do the slow start of `resource_search` now, for a caller that shares out its time."""
    start_probe(RESOURCE_KERNEL)
    import ils_tui.solver.local_search.resource_search  # noqa: F401
    from ils_tui.solver.local_search.kernel_provider import KernelProvider

    KernelProvider(RESOURCE_KERNEL, lambda message: None)  # each search tells the user itself


def resource_bounds(link: ParentLink, task: EngineTask) -> None:
    """Raise the lower bound without the resources, and then by CP-SAT with them."""
    bound_with_resources(link, task, lower_bounds, has_or_tools())


def limited_bounds(link: ParentLink, task: EngineTask) -> None:
    """Raise the lower bound by the engine that the problem would have without its limits."""
    bound_without_limits(link, task, engines_for(task.scaled, task.objective).lower_bounds.run)


def has_or_tools() -> bool:
    return package_origin("ortools") is not None


def _has_models(objective: Objective) -> bool:
    return objective.primary in TIMED_MODEL_MEASURES


FOR_LOADS = EngineSet(
    exhaustive_search=Engine(exhaustive_search, lambda objective: True),
    exhaustive_effort=load_effort,
    local_search=Engine(local_search, supports),
    kernel=LOAD_KERNEL,
    lower_bounds=Engine(lower_bounds, _has_models),
    handover_seconds_a_job=2.5e-6,
)
FOR_TIMED_QUEUES = FOR_LOADS._replace(
    exhaustive_effort=timed_effort, kernel=TIMED_KERNEL, handover_seconds_a_job=8e-6
)
FOR_RESOURCES = EngineSet(
    exhaustive_search=Engine(branch_and_bound, lambda objective: True),
    exhaustive_effort=branching_effort,
    local_search=Engine(resource_search, supports),
    kernel=RESOURCE_KERNEL,
    lower_bounds=Engine(resource_bounds, _has_models),
    handover_seconds_a_job=25e-6,
)
FOR_LIMITS = FOR_RESOURCES._replace(lower_bounds=Engine(limited_bounds, _has_models))
