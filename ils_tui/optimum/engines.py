"""The searches that `solve` runs in child processes. Each imports its own heavy packages."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.core.scaled import Scaled
from ils_tui.optimum.children import Link
from ils_tui.optimum.exact import Queues, optimal_queues
from ils_tui.optimum.lower import LowerBound

EXHAUSTIVE = "exhaustive search"


class Task(NamedTuple):
    scaled: Scaled
    queues: Queues
    lower: Fraction
    upper: Fraction
    deadline: float
    """On the monotonic clock, which all processes share."""
    iterations: int | None = None


class Found(NamedTuple):
    queues: Queues
    makespan: Fraction
    """As the engine reckons it. This only ranks messages; the core recomputes the schedule."""


def exhaustive_search(link: Link, task: Task) -> None:
    optimum = task.upper
    if (better := optimal_queues(task.scaled, task.upper)) is not None:
        optimum, queues = better
        link.send(Found(queues, optimum))
    link.send(LowerBound(optimum, EXHAUSTIVE))


def local_search(link: Link, task: Task, seed: int) -> None:
    from ils_tui.optimum.local import LocalSearch

    LocalSearch(link, task, seed).run()


def cp_sat(link: Link, task: Task, seed: int, workers: int) -> None:
    from ils_tui.optimum.cpsat.driver import prove

    prove(link, task, seed, workers)
