"""What `solve` runs in child processes. Each engine imports its own heavy packages."""

from __future__ import annotations

from ils_tui.optimum.children import Link
from ils_tui.optimum.exact.exhaustive import Exhaustive
from ils_tui.optimum.exact.model_choice import suitable_model
from ils_tui.optimum.messages import Found, LeastSetup, LowerBound, Task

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


def cp_sat(link: Link, task: Task) -> None:
    from ils_tui.optimum.exact.cpsat import Prover

    if kind := suitable_model(task.scaled, task.upper):
        Prover(link, task, kind).prove()
