"""A whole hunt: a search on every core, and then the shrinking of the best instance."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import inf
from time import monotonic
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.experiments.hunt.annealing import explore
from ils_tui.experiments.hunt.search_space import ScoredInstance, SearchSpace
from ils_tui.experiments.hunt.shrinking import shrink
from ils_tui.plugins.bundle import PluginBundle, unpack_and_watch
from ils_tui.solver.solve import solve
from ils_tui.theory.check import Check, build_check
from ils_tui.theory.facts import gather_facts
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.errors import BadValue
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

SEARCH_SHARE = 0.85
"""The share of the time limit that goes to the search. The rest is for shrinking."""

_MAX_WORKERS = 16
_MIN_TRIES_WITHOUT_RESULT = 200
_POLL_SECONDS = 0.05
_REPORT_SECONDS = 0.1
_WORKER_START_SECONDS = 0.3
_MIN_SHRINK_SECONDS = 0.3
_WRAP_UP_SECONDS = 0.2
_STUCK_SECONDS = 20
_CHECK_SECONDS = 60


class HuntProgress(NamedTuple):
    """How many instances were tried, and the best. A worker counts from its previous message."""

    tried: int = 0
    best: ScoredInstance | None = None


class HuntOutcome(NamedTuple):
    """The result of a hunt."""

    space: SearchSpace
    find: ScoredInstance
    """The best instance, after any shrinking."""
    before_shrinking: ScoredInstance
    """The best instance as the search found it."""
    tried: int
    interrupted: bool
    """Whether Ctrl-C ended the search."""


def run_hunt(
    space: SearchSpace,
    time_limit: float,
    seed: int = 0,
    *,
    iterations: int | None = None,
    with_shrinking: bool = True,
    should_stop: Callable[[HuntProgress], bool] = lambda progress: False,
    low_priority: bool = False,
) -> HuntOutcome:
    """Search the space for its worst instance, and shrink that.

    `should_stop` sees the progress often, and may end the search early. With `iterations` and no
    time limit (infinity), the same seed repeats exactly. Raise BadValue if the bound applied to
    none of the instances tried.
    """
    started_at = monotonic()
    bundle = PluginBundle([space.rule], [space.bound] if space.bound else [])
    search_seconds = time_limit * SEARCH_SHARE if with_shrinking else time_limit
    deadline = started_at + search_seconds
    worker_count = min(available_cores(), _MAX_WORKERS) if iterations is None else 1

    progress = HuntProgress()
    interrupted = True
    with suppress(KeyboardInterrupt), WorkerPool(low_priority) as pool:
        for worker in range(worker_count):
            worker_seed = seed * _MAX_WORKERS + worker
            pool.start(_task, bundle.data, _search, space, worker_seed, deadline, iterations)
        while pool.running and not should_stop(progress):
            for tried, best in _receive_progress(pool, bundle):
                progress = HuntProgress(progress.tried + tried, _better_of(progress.best, best))
        interrupted = False

    best = progress.best
    if interrupted and (best is None or bundle.stuck_at()):
        raise KeyboardInterrupt(*bundle.interruption_notices())
    if best is None:
        raise BadValue(
            f"none of the {progress.tried:,} instances tried meets the conditions of {space.bound}",
            "widen the ranges, change the rule, or allow more time",
        )

    find = best
    if with_shrinking:
        deadline = _shrinking_deadline(started_at, time_limit)
        if bundle.data:
            find = _shrink_in_worker(
                space, best, deadline, bundle, low_priority, lambda: should_stop(progress)
            )
        else:
            find = shrink(space, best, lambda: monotonic() > deadline)
    return HuntOutcome(space, find, best, progress.tried, interrupted)


def check_outcome(outcome: HuntOutcome) -> Check:
    """Check the hunt's instance afresh, so that no figure rests on the search."""
    schedule = run(outcome.find.instance, outcome.space.rule)
    facts = gather_facts(schedule, keep_errors=True)
    optimum = solve(schedule.instance, _CHECK_SECONDS, known=[schedule], least_setup=False)
    return build_check(schedule, facts, optimum)


def _shrinking_deadline(started_at: float, time_limit: float) -> float:
    if time_limit == inf:
        return inf
    return max(started_at + time_limit - _WRAP_UP_SECONDS, monotonic() + _MIN_SHRINK_SECONDS)


def _shrink_in_worker(
    space: SearchSpace,
    find: ScoredInstance,
    deadline: float,
    bundle: PluginBundle,
    low_priority: bool,
    on_poll: Callable[[], object],
) -> ScoredInstance:
    """Shrink without running plug-in code in this process, which may be the app."""
    with WorkerPool(low_priority) as pool:
        pool.start(_task, bundle.data, _shrink, space, find, deadline + _WORKER_START_SECONDS)
        while pool.running:
            on_poll()
            for progress in _receive_progress(pool, bundle):
                if progress.best is not None:
                    find = progress.best
    return find


def _receive_progress(pool: WorkerPool, bundle: PluginBundle) -> Iterator[HuntProgress]:
    """Yield the workers' reports. Raise if one has failed, or if all hang in a plug-in."""
    for message in pool.receive(_POLL_SECONDS):
        bundle.record_message(message)
        if isinstance(message, HuntProgress):
            yield message
        elif isinstance(message, WorkerFinished) and message.failure:
            raise RuntimeError(f"the search stopped early ({message.failure})")
    if location := bundle.stuck_at(_STUCK_SECONDS):
        raise location.error(f"the plug-in has not returned for {_STUCK_SECONDS} s")


def _better_of(best: ScoredInstance | None, other: ScoredInstance | None) -> ScoredInstance | None:
    """Return `other` if the bound applies to it and it outranks `best`; otherwise `best`."""
    if other is None or not other.applies:
        return best
    return other if best is None or other.rank > best.rank else best


# The functions from here on run in a worker.


def _task(
    link: ParentLink, bundle_data: bytes, work: Callable[..., None], *arguments: object
) -> None:
    try:
        unpack_and_watch(bundle_data, link)
        work(link, *arguments)
    except BadValue as error:
        link.send(error)


def _search(
    link: ParentLink, space: SearchSpace, seed: int, deadline: float, iterations: int | None
) -> None:
    best = None
    unreported_tries = 0
    next_report = 0.0
    for iteration, find in enumerate(islice(explore(space, seed), iterations)):
        best = _better_of(best, find)
        unreported_tries += 1
        now = monotonic()
        if now >= deadline and (best or iteration > _MIN_TRIES_WITHOUT_RESULT):
            break
        if now > next_report:
            link.send(HuntProgress(unreported_tries, best))
            unreported_tries = 0
            next_report = now + _REPORT_SECONDS
    link.send(HuntProgress(unreported_tries, best))


def _shrink(link: ParentLink, space: SearchSpace, find: ScoredInstance, deadline: float) -> None:
    def should_stop() -> bool:
        link.send(HuntProgress())  # shows the parent that the plug-in does not hang
        return monotonic() > deadline

    link.send(HuntProgress(best=shrink(space, find, should_stop)))
