"""The engines that `solve` runs in worker processes, and the objectives that each supports.

Each engine imports its own heavy packages, so that the parent process loads none of them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ils_tui.core.measures import MAKESPAN, TARDINESS
from ils_tui.core.objectives import LEAST_MAKESPAN, LEAST_TARDINESS, Objective
from ils_tui.optimum.children import Link
from ils_tui.optimum.exact.exhaustive import Exhaustive
from ils_tui.optimum.exact.timed_exhaustive import best_queues
from ils_tui.optimum.messages import Found, LeastLater, LowerBound, Task
from ils_tui.optimum.search.cache import LOAD_KERNEL, TIMED_KERNEL, origin_of
from ils_tui.optimum.search.probe import start_probe

EXHAUSTIVE = "exhaustive search"
"""The source of the lower bound that the exhaustive search proves."""


class Engine(NamedTuple):
    """A way to find better schedules or higher lower bounds, which it sends as messages."""

    run: Callable[[Link, Task], None]
    supports: Callable[[Objective], bool]
    """The portfolio runs it only for these objectives."""

    @property
    def name(self) -> str:
        return self.run.__name__


def exhaustive_search(link: Link, task: Task) -> None:
    """Find and prove the optimum of a small instance."""
    if task.is_timed:
        found = task.found(best_queues(task.scaled, task.objective, task.upper))
        primary, *tie_breaks = found.measures
        link.send(found)
        link.send(LowerBound(primary, EXHAUSTIVE))
        link.send(LeastLater(tuple(tie_breaks)))
        return

    search = Exhaustive(task.scaled, task.upper)
    optimum = task.upper
    better = search.shortest() if task.lower < task.upper else None
    if better is not None:
        optimum, queues = better
        link.send(task.found(queues))
    link.send(LowerBound(optimum, EXHAUSTIVE))
    if task.tidies:
        total_setup, queues = search.tidiest(optimum)
        link.send(Found(queues, (optimum, total_setup)))
        link.send(LeastLater((total_setup,)))


def local_search(link: Link, task: Task) -> None:
    """Improve the task's schedule until the time or the iterations run out."""
    if task.is_timed:
        start_probe(TIMED_KERNEL)
        from ils_tui.optimum.search.timed_team import TimedTeam

        TimedTeam(link, task).run()
    else:
        start_probe(LOAD_KERNEL)
        from ils_tui.optimum.search.load_team import LoadTeam

        LoadTeam(link, task).run()


def lower_bounds(link: Link, task: Task) -> None:
    """Raise the lower bound by relaxations, and then by CP-SAT."""
    from ils_tui.optimum.proving import Proving
    from ils_tui.optimum.timed_proving import TimedProving

    proving = TimedProving if task.is_timed else Proving
    proving(link, task, has_or_tools()).run()


def has_or_tools() -> bool:
    return origin_of("ortools") is not None


EXHAUSTIVE_SEARCH = Engine(exhaustive_search, lambda objective: True)
LOCAL_SEARCH = Engine(
    local_search, lambda objective: objective in (LEAST_MAKESPAN, LEAST_TARDINESS)
)
LOWER_BOUNDS = Engine(lower_bounds, lambda objective: objective.primary in (MAKESPAN, TARDINESS))
