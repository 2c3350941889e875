"""A whole hunt: searches on every core, and then shrinking."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import inf
from time import monotonic
from typing import NamedTuple

from ils_tui.bounds.check import Check, assess
from ils_tui.bounds.facts import gather_facts
from ils_tui.bounds.hunting.search import explore
from ils_tui.bounds.hunting.shrink import shrink
from ils_tui.bounds.hunting.space import Find, Space
from ils_tui.bounds.luggage import Luggage, unpack_and_watch
from ils_tui.core.errors import BadValue
from ils_tui.core.schedule import run
from ils_tui.optimum.children import Children, Finished, Link
from ils_tui.optimum.cores import available_cores
from ils_tui.optimum.solve import solve

SEARCH_SHARE = 0.85
_REPORT_EVERY = 0.1
_START_SECONDS, _STUCK_SECONDS = 0.3, 20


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
    began, luggage = monotonic(), Luggage([space.rule], filter(None, [space.bound]))
    progress, interrupted = Progress(), True
    with suppress(KeyboardInterrupt), Children(low_priority) as children:
        deadline = began + time_limit * (SEARCH_SHARE if shrinks else 1)
        for number in range(min(available_cores(), 16) if iterations is None else 1):
            errand = _search, space, seed * 16 + number, deadline, iterations
            children.start(_task, luggage.data, *errand)
        while children.running and not should_stop(progress):
            for tried, best in _received(children, luggage):
                progress = Progress(progress.tried + tried, _better(progress.best, best))
        interrupted = False
    if (find := progress.best) is None or (interrupted and luggage.stuck_at()):
        if interrupted:
            raise KeyboardInterrupt(*luggage.interruption())
        raise BadValue(
            f"none of the {progress.tried:,} instances tried meets the conditions of {space.bound}",
            "widen the ranges, change the rule, or allow more time",
        )
    deadline = inf if time_limit == inf else max(began + time_limit - 0.2, monotonic() + 0.3)
    if shrinks and luggage.data:  # users' code stays out of this process, which may be the app
        with Children(low_priority) as children:
            children.start(_task, luggage.data, _shrink, space, find, deadline + _START_SECONDS)
            while children.running:
                should_stop(progress)
                find = next((best for _, best in _received(children, luggage) if best), find)
    elif shrinks:
        find = shrink(space, find, lambda: monotonic() > deadline)
    return Outcome(space, find, progress.best or find, progress.tried, interrupted)


def checked(outcome: Outcome) -> Check:
    """Afresh, so that no figure rests on the search."""
    space = outcome.space
    schedule = run(outcome.find.instance, space.rule)
    facts = gather_facts(schedule, keeps_errors=True)
    return assess(
        schedule, facts, solve(schedule.instance, 60, known=[schedule], least_setup=False)
    )


def _received(children: Children, luggage: Luggage) -> Iterator[Progress]:
    """Raises what goes wrong in a child, and when all are stuck in users' code."""
    for message in children.receive(0.05):
        luggage.hear(message)
        if isinstance(message, Progress):
            yield message
        elif isinstance(message, Finished) and message.failure:
            raise RuntimeError(f"the search stopped early ({message.failure})")
    if place := luggage.stuck_at(_STUCK_SECONDS):
        raise place.error(f"the plug-in has not returned for {_STUCK_SECONDS} s")


def _better(best: Find | None, other: Find | None) -> Find | None:
    return other if other and other.applies and (best is None or other.rank > best.rank) else best


def _task(link: Link, luggage: bytes, work: Callable[..., None], *arguments: object) -> None:
    try:
        unpack_and_watch(luggage, link)
        work(link, *arguments)
    except BadValue as error:
        link.send(error)


def _shrink(link: Link, space: Space, find: Find, deadline: float) -> None:
    def should_stop() -> bool:
        link.send(Progress())
        return monotonic() > deadline

    link.send(Progress(0, shrink(space, find, should_stop)))


def _search(link: Link, space: Space, seed: int, deadline: float, most: int | None) -> None:
    best, tried, next_report = None, 0, 0.0
    for count, find in enumerate(islice(explore(space, seed), most)):
        best, tried = _better(best, find), tried + 1
        if (now := monotonic()) >= deadline and (best or count > 200):
            break
        if now > next_report:
            link.send(Progress(tried, best))
            tried, next_report = 0, now + _REPORT_EVERY
    link.send(Progress(tried, best))
