"""The searches that `solve` runs in child processes. Each imports its own heavy packages."""

from __future__ import annotations

from fractions import Fraction
from time import monotonic
from typing import NamedTuple

from ils_tui.core.scaled import Scaled
from ils_tui.optimum.children import Link
from ils_tui.optimum.cpsat.kinds import suitable_model
from ils_tui.optimum.exact import Queues, optimal_queues
from ils_tui.optimum.lower import LowerBound

EXHAUSTIVE = "exhaustive search"

_MOST_SHARED_JOBS = 40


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

    # One worker on large circuits that share their jobs gives its bound early, and then stalls.
    scaled, now = task.scaled, monotonic()
    is_large = len(scaled.times) > _MOST_SHARED_JOBS and suitable_model(scaled) == "circuits"
    if workers == 1 and scaled.general and is_large:
        prove(link, task._replace(deadline=now + (task.deadline - now) / 5), seed, workers)
        local_search(link, task, seed * 16 + 1)
    else:
        prove(link, task, seed, workers)
