"""Decides which engines run, on which cores and until when, and passes on what they find."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from time import monotonic
from typing import NamedTuple

from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.pacing import Checkpoint
from ils_tui.core.schedule import schedule_queues
from ils_tui.optimum import engines
from ils_tui.optimum.children import Children, Finished, Link
from ils_tui.optimum.ledger import Ledger
from ils_tui.optimum.likeness import alike_processors
from ils_tui.optimum.messages import (
    Activity,
    Found,
    LeastLater,
    LowerBound,
    Notice,
    Retraction,
    Searching,
    Standing,
    Task,
)
from ils_tui.optimum.search.cache import LOAD_KERNEL, TIMED_KERNEL, KernelCache


class _Sizes(NamedTuple):
    """How far exhaustive search goes."""

    instant_kinds: int
    """Of processors. With the fewest jobs, it is then quicker than starting a process."""
    exact_jobs: int
    """Alone, it is quick."""
    patient_jobs: int
    """It takes seconds, but is a second proof, or the only one."""


EXACT_JOBS, _INSTANT_JOBS = 14, 9
_SIZES, _TIMED_SIZES = _Sizes(50, EXACT_JOBS, 17), _Sizes(6, 10, 13)
NO_OR_TOOLS = (
    "OR-Tools is not installed, so the interval for T* may stay wider than it need be; "
    "get it with: pip install ortools (the extra 'exact')"
)
STILL_COMPILING = "the search is still being compiled, in the background; later runs will be faster"
NOT_SEARCHED = "the time ran out before the search could begin; give it longer"

_HEAD_START_SECONDS = 1.0
_TIDYING_PATIENCE = 3.0
_MOST_SEARCH_JOBS = 4_000_000  # summed over the searches, to bound their memory
_MOST_SEARCHES = 64
# Beyond these, the quick bounds are about as good as the relaxations, and far cheaper.
_MOST_RELAXED_JOBS, _MOST_NARROWED_JOBS, _MOST_OPTIONS = 5_000, 50_000, 1_000_000


class Terms(NamedTuple):
    deadline: float
    seed: int
    cores: int
    iterations: int | None
    tidies: bool
    low_priority: bool


class Race:
    def __init__(self, ledger: Ledger, terms: Terms, checkpoint: Checkpoint) -> None:
        self._ledger = ledger
        self._instance = instance = ledger.solution.schedule.instance
        self._jobs = instance.job_count
        self._checkpoint = checkpoint
        self._objective = objective = ledger.solution.objective
        self._is_timed = instance.scaled.is_timed(objective)
        self._scaled = scaled = instance.scaled if self._is_timed else instance.scaled.untimed()
        self._sizes = _TIMED_SIZES if self._is_timed else _SIZES
        setups_vary = scaled.order_matters or len(scaled.tables_in_use) > 1
        # On a lone processor that never waits, the makespan settles the total setup.
        setups_vary = setups_vary and (len(scaled.speeds) > 1 or self._is_timed)
        self._terms = terms._replace(tidies=terms.tidies and (setups_vary or objective != MAKESPAN))
        # The last schedule must still cross the pipe and be recomputed within the limit.
        self._closing = self._jobs * (8e-6 if self._is_timed else 2.5e-6)
        self._deadline = terms.deadline - self._closing
        self._children = Children(terms.low_priority)
        self._proving_cores: dict[str, int] = {}
        self._told: Standing | None = None
        self._has_searched = False

    def run(self) -> None:
        if self._is_settled():
            return
        if self._is_instant():
            engines.exhaustive_search(Link(lambda message: self._handle([message])), self._task())
        elif monotonic() + 2 * self._closing + 0.02 < self._deadline:
            with self._children:
                self._race()
            if self._ledger.solution.activity:
                self._ledger.show_activity("")
                if not self._ledger.solution.proved:
                    self._ledger.notice(STILL_COMPILING)
            if not (self._has_searched or self._ledger.solution.proved):
                self._ledger.notice(NOT_SEARCHED)

    def run_alone(self) -> None:
        """One engine, in this process."""
        if self._is_settled():
            return
        engine = engines.exhaustive_search
        if self._jobs > self._sizes.exact_jobs:
            engine = engines.local_search
            self._request_kernel()
        engine(Link(lambda message: self._handle([message])), self._task())

    def _is_instant(self) -> bool:
        if self._jobs > _INSTANT_JOBS:
            return False
        kinds = alike_processors(self._scaled, by_speed=self._is_timed)
        return len(kinds) <= self._sizes.instant_kinds

    def _is_settled(self) -> bool:
        return self._ledger.solution.proved and (self._ledger.is_tidy or not self._terms.tidies)

    def _race(self) -> None:
        is_repeatable = self._terms.iterations is not None
        if self._jobs <= self._sizes.exact_jobs:
            self._start_prover(engines.exhaustive_search, cores=1)
            self._follow(until=inf if is_repeatable else monotonic() + _HEAD_START_SECONDS)
        if self._is_settled() or monotonic() >= self._deadline:
            return
        if not is_repeatable and not self._ledger.solution.proved:
            self._start_provers()
        self._start_search()
        self._follow(until=inf)

    def _start_provers(self) -> None:
        scaled, sizes = self._scaled, self._sizes
        if sizes.exact_jobs < self._jobs <= sizes.patient_jobs:
            self._start_prover(engines.exhaustive_search, cores=1)
        most = _MOST_NARROWED_JOBS if scaled.narrowed else _MOST_RELAXED_JOBS
        if self._jobs <= most and self._jobs * len(alike_processors(scaled)) <= _MOST_OPTIONS:
            self._start_prover(engines.lower_bounds, max(1, self._terms.cores // 2))
            if self._jobs > sizes.patient_jobs and not engines.has_or_tools():
                self._ledger.notice(NO_OR_TOOLS)

    def _start_prover(self, engine: Callable[..., None], cores: int) -> None:
        self._children.start(engine, self._task()._replace(cores=cores))
        self._proving_cores[engine.__name__] = cores

    def _request_kernel(self) -> KernelCache:
        cache = KernelCache(TIMED_KERNEL if self._is_timed else LOAD_KERNEL)
        try:
            cache.request(self._terms.low_priority)
        except OSError as error:
            self._ledger.notice(f"the compiled search cannot be kept ({error.strerror})")
        return cache

    def _start_search(self) -> None:
        cache = self._request_kernel()
        # Compiled searches are threads of one process. Uncompiled, each needs its own.
        task, cores = self._task(), self._search_cores()
        for number in range(1 if cache.has_compiler else cores):
            seed = task.seed * _MOST_SEARCHES + number
            self._children.start(engines.local_search, task._replace(seed=seed, cores=cores))

    def _search_cores(self) -> int:
        if self._terms.iterations is not None:
            return 1
        free = self._terms.cores - sum(self._proving_cores.values())
        return max(1, min(free, _MOST_SEARCHES, _MOST_SEARCH_JOBS // self._jobs))

    def _task(self) -> Task:
        solution, terms = self._ledger.solution, self._terms
        return Task(
            self._scaled,
            list(map(list, solution.schedule.queues)),
            solution.lower,
            solution.upper,
            self._deadline - self._closing / 2 - 0.02,
            terms.seed,
            terms.cores,
            terms.iterations,
            terms.tidies,
            self._objective,
            self._ledger.least_later,
        )

    def _follow(self, until: float) -> None:
        is_repeatable, proved_at = self._terms.iterations is not None, inf
        # After the tardiness, the makespan is worth all the time that is left.
        only_tidies = self._objective == MAKESPAN and not is_repeatable
        while self._children.running and not self._is_settled():
            self._checkpoint()
            now = monotonic()
            proved_at = min(proved_at, now) if self._ledger.solution.proved and only_tidies else inf
            # The search ends its tidying by itself. This is for an engine that never answers.
            patience = proved_at + _TIDYING_PATIENCE + 10 * self._closing
            if (left := min(until, self._deadline, patience) - now) <= 0:
                return
            messages = self._children.receive(min(left, 0.05))
            self._handle(messages)
            # Up to a few jobs, only exhaustive search may say that the later measures are least.
            is_enough = self._ledger.solution.proved and self._jobs > _INSTANT_JOBS
            if is_enough and Finished("local_search", None) in messages:
                return
            if not is_repeatable:
                self._tell_engines()

    def _tell_engines(self) -> None:
        solution = self._ledger.solution
        # A lone search knows its own schedules, and a large one is slow to send.
        queues = solution.schedule.queues if self._children.running > 1 else None
        standing = Standing(queues, solution.lower, solution.upper, self._search_cores())
        if standing != self._told:
            self._children.broadcast(standing)
            self._told = standing

    def _handle(self, messages: list[object]) -> None:
        ledger = self._ledger
        if found := [message for message in messages if isinstance(message, Found)]:
            self._has_searched = True
            best = min(found, key=lambda message: message.measures)
            if best.measures < ledger.measures:
                ledger.offer(schedule_queues(self._instance, best.queues, self._checkpoint))
        for message in messages:
            match message:
                case LowerBound():
                    ledger.raise_lower(message)
                case LeastLater(measures):
                    ledger.least_later = measures
                case Retraction(source):
                    ledger.refute(source)
                case Searching():
                    self._has_searched = True
                case Notice(text):
                    ledger.notice(text)
                case Activity(text):
                    ledger.show_activity(text)
                case Finished(engine, failure):
                    self._proving_cores.pop(engine, None)
                    if failure:
                        self._has_searched = True  # its own notice says more
                        ledger.notice(f"the engine {engine} stopped early ({failure})")
