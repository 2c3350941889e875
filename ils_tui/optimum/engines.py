"""What `solve` runs in child processes. Each engine imports its own heavy packages."""

from __future__ import annotations

from ils_tui.optimum.children import Link
from ils_tui.optimum.exact.exhaustive import Exhaustive
from ils_tui.optimum.exact.timed_exhaustive import best_queues
from ils_tui.optimum.messages import Found, LeastLater, LowerBound, Task
from ils_tui.optimum.search.cache import LOAD_KERNEL, TIMED_KERNEL, origin_of
from ils_tui.optimum.search.probe import start_probe

EXHAUSTIVE = "exhaustive search"


def exhaustive_search(link: Link, task: Task) -> None:
    if task.scaled.is_timed(task.objective):
        found = task.found(best_queues(task.scaled, task.objective, task.upper))
        link.send(found)
        link.send(LowerBound(found.measures[0], EXHAUSTIVE))
        link.send(LeastLater(found.measures[1:]))
        return
    search, optimum = Exhaustive(task.scaled, task.upper), task.upper
    if task.lower < task.upper and (better := search.shortest()) is not None:
        optimum, queues = better
        link.send(task.found(queues))
    link.send(LowerBound(optimum, EXHAUSTIVE))
    if task.tidies:
        total_setup, queues = search.tidiest(optimum)
        link.send(Found(queues, (optimum, total_setup)))
        link.send(LeastLater((total_setup,)))


def local_search(link: Link, task: Task) -> None:
    if task.scaled.is_timed(task.objective):
        start_probe(TIMED_KERNEL)
        from ils_tui.optimum.search.timed_team import TimedTeam

        TimedTeam(link, task).run()
    else:
        start_probe(LOAD_KERNEL)
        from ils_tui.optimum.search.load_team import LoadTeam

        LoadTeam(link, task).run()


def lower_bounds(link: Link, task: Task) -> None:
    from ils_tui.optimum.proving import Proving
    from ils_tui.optimum.timed_proving import TimedProving

    proving = TimedProving if task.scaled.is_timed(task.objective) else Proving
    proving(link, task, has_or_tools()).run()


def has_or_tools() -> bool:
    return origin_of("ortools") is not None
