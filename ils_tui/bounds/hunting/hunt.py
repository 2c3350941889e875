"""A whole hunt: searches on every core, and then shrinking."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from math import inf
from time import monotonic
from typing import NamedTuple

from ils_tui.bounds.hunting.search import explore
from ils_tui.bounds.hunting.shrink import shrink
from ils_tui.bounds.hunting.space import Find, Space
from ils_tui.core.errors import BadValue
from ils_tui.optimum.children import Children, Finished, Link
from ils_tui.optimum.cores import available_cores

SEARCH_SHARE = 0.85
_REPORT_EVERY = 0.1


class Progress(NamedTuple):
    tried: int = 0
    best: Find | None = None


class Outcome(NamedTuple):
    space: Space
    find: Find
    strongest: Find
    """Before shrinking."""
    tried: int
    interrupted: bool


def hunt(
    space: Space,
    time_limit: float,
    seed: int = 0,
    *,
    iterations: int | None = None,
    shrinks: bool = True,
    should_stop: Callable[[Progress], bool] = lambda progress: False,
    low_priority: bool = False,
) -> Outcome:
    """`should_stop` sees the progress often, and may end the search early.

    With `iterations` and no time limit (infinity), the same seed repeats exactly.
    """
    began = monotonic()
    progress, interrupted = Progress(), True
    with suppress(KeyboardInterrupt), Children(low_priority) as children:
        deadline = began + time_limit * (SEARCH_SHARE if shrinks else 1)
        for number in range(min(available_cores(), 16) if iterations is None else 1):
            children.start(search_task, space, seed * 16 + number, deadline, iterations)
        while children.running and not should_stop(progress):
            progress = _merged(progress, children.receive(0.05))
        interrupted = False
    if progress.best is None:
        if interrupted:
            raise KeyboardInterrupt
        raise BadValue(
            f"none of the {progress.tried:,} instances tried meets the conditions of {space.bound}",
            "widen the ranges, change the rule, or allow more time",
        )
    deadline = inf if time_limit == inf else max(began + time_limit - 0.2, monotonic() + 0.3)
    find = (
        shrink(space, progress.best, lambda: monotonic() > deadline) if shrinks else progress.best
    )
    return Outcome(space, find, progress.best, progress.tried, interrupted)


def _merged(progress: Progress, messages: list[Progress | Finished]) -> Progress:
    for message in messages:
        if isinstance(message, Progress):
            progress = Progress(
                progress.tried + message.tried, _better(progress.best, message.best)
            )
        elif message.failure:
            raise RuntimeError(f"the search stopped early ({message.failure})")
    return progress


def _better(best: Find | None, other: Find | None) -> Find | None:
    return other if other and other.applies and (best is None or other.rank > best.rank) else best


def search_task(link: Link, space: Space, seed: int, deadline: float, most: int | None) -> None:
    best, tried, next_report = None, 0, 0.0
    for count, find in enumerate(islice(explore(space, seed), most)):
        best, tried = _better(best, find), tried + 1
        if (now := monotonic()) >= deadline and (best or count > 200):
            break
        if now > next_report:
            link.send(Progress(tried, best))
            tried, next_report = 0, now + _REPORT_EVERY
    link.send(Progress(tried, best))
