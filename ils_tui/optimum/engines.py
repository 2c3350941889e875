"""What `solve` runs in child processes. Each engine imports its own heavy packages."""

from __future__ import annotations

from ils_tui.optimum.children import Link
from ils_tui.optimum.exact.exhaustive import Exhaustive
from ils_tui.optimum.messages import Found, LeastSetup, LowerBound, Task
from ils_tui.optimum.search.cache import origin_of

EXHAUSTIVE = "exhaustive search"


def exhaustive_search(link: Link, task: Task) -> None:
    scaled, optimum = task.scaled, task.upper
    search = Exhaustive(scaled, task.upper)
    if task.lower < task.upper and (better := search.shortest()) is not None:
        optimum, queues = better
        link.send(Found(queues, optimum, scaled.total_setup(queues)))
    link.send(LowerBound(optimum, EXHAUSTIVE))
    if task.tidies:
        total_setup, queues = search.tidiest(optimum)
        link.send(Found(queues, optimum, total_setup))
        link.send(LeastSetup(total_setup))


def local_search(link: Link, task: Task) -> None:
    from ils_tui.optimum.search.team import Team

    Team(link, task).run()


def lower_bounds(link: Link, task: Task) -> None:
    from ils_tui.optimum.proving import Proving

    Proving(link, task, has_or_tools()).run()


def has_or_tools() -> bool:
    return origin_of("ortools") is not None
