"""The engines that `solve` runs in worker processes, and the objectives that each supports.

Each engine imports its own heavy packages, so that the parent process loads none of them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.model.objectives import Objective
from ils_tui.solver import bound_sources
from ils_tui.solver.exact.cpsat.model_choice import TIMED_MODEL_MEASURES
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.exact.timed_exhaustive import best_queues
from ils_tui.solver.local_search.kernel_cache import LOAD_KERNEL, TIMED_KERNEL, package_origin
from ils_tui.solver.local_search.probe import start_probe
from ils_tui.solver.local_search.supported import supports
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound, TieBreakBounds
from ils_tui.util.worker_pool import ParentLink


class Engine(NamedTuple):
    """A way to find better schedules or higher lower bounds, which it sends as messages."""

    run: Callable[[ParentLink, EngineTask], None]
    supports: Callable[[Objective], bool]
    """The portfolio runs it only for these objectives."""

    @property
    def name(self) -> str:
        return self.run.__name__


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


def has_or_tools() -> bool:
    return package_origin("ortools") is not None


EXHAUSTIVE_SEARCH = Engine(exhaustive_search, lambda objective: True)
LOCAL_SEARCH = Engine(local_search, supports)
LOWER_BOUNDS = Engine(lower_bounds, lambda objective: objective.primary in TIMED_MODEL_MEASURES)
