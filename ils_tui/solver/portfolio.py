"""The portfolio of engines: which of them run, on how many cores and until when."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from math import inf
from time import monotonic
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective
from ils_tui.model.plan_moves import planned_queues
from ils_tui.model.schedule import Schedule, schedule_from_queues
from ils_tui.solver import engines
from ils_tui.solver.engines import Engine, engines_for
from ils_tui.solver.exact.effort import INLINE_JOBS, Effort, limited_effort
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.local_search.kernel_cache import KernelCache
from ils_tui.solver.messages import (
    Activity,
    EngineTask,
    FoundSchedule,
    IncumbentUpdate,
    LowerBound,
    Notice,
    Retraction,
    SearchEffort,
    TieBreakBounds,
    is_timed,
)
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.cancellation import Checkpoint, OutOfTime, checkpoint_until
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

NO_OR_TOOLS = (
    "OR-Tools is not installed, so the interval for T* may stay wider than it need be; "
    "get it with: pip install ortools (the extra 'exact')"
)
STILL_COMPILING = "the search is still being compiled, in the background; later runs will be faster"
NOT_SEARCHED = "the time ran out before the search could begin; give it longer"
LITTLE_TIME = "the search had little time, so a much better schedule may exist; give it longer"
NO_LOCAL_SEARCH = "the local search does not support this objective, so a better schedule may exist"


_HEAD_START_SECONDS = 1.0  # for which a quick exhaustive search runs alone
_INLINE_SECONDS = 0.5  # about what a worker takes to start on a busy machine
_TIE_BREAK_SECONDS = 3.0  # the longest wait for a smaller total setup, once T* is proved
_TIE_BREAK_HANDOVERS = 10  # and this many handovers more, for a large instance
_POLL_SECONDS = 0.05  # the longest wait between two checkpoints
_MARGIN_SECONDS = 0.02  # by which the engines stop early, so that their last message arrives

# A handover is the sending of a schedule to this process, and its timing here.
_LEAST_HANDOVERS = 2  # the task goes out and a schedule comes back, or no worker is of use

# A search had little time if it got less than this share of its limit, and less than these seconds.
_LITTLE_SHARE = 0.2
_LITTLE_SECONDS = 2.0

_MOST_SEARCHES = 64
_MOST_SEARCH_JOBS = 4_000_000  # summed over the searches, to bound their memory

# Beyond these, the quick bounds are about as good as the relaxations, and far cheaper.
_MOST_RELAXED_JOBS = 5_000
_MOST_JOBS_WITH_ELIGIBILITY = 50_000
_MOST_OPTIONS = 1_000_000  # pairs of a job and a kind of processor


class SolveOptions(NamedTuple):
    """The limits and the settings of one call of `solve`."""

    deadline: float
    seed: int
    cores: int
    iterations: int | None
    """If it is given, one search runs for this many, and the result repeats exactly."""
    optimise_tie_breaks: bool
    """Whether to optimise the objective's tie-breaks too."""
    low_priority: bool


def has_engine(instance: Instance, objective: Objective) -> bool:
    """Return whether any engine takes this objective at this size, so that more time may help."""
    chosen = engines_for(instance.scaled, objective)
    if chosen.local_search.supports(objective) or chosen.lower_bounds.supports(objective):
        return True
    return chosen.exhaustive_effort(instance.scaled) is not Effort.TOO_GREAT


class Portfolio:
    """Runs the engines that suit an instance side by side, and gives the incumbent what they find.

    An engine that does not support the objective is never started.
    """

    def __init__(self, incumbent: Incumbent, options: SolveOptions, checkpoint: Checkpoint) -> None:
        self._incumbent = incumbent
        self._options = options
        self._checkpoint = checkpoint
        self._objective = incumbent.objective
        self._is_repeatable = options.iterations is not None
        self._job_count = incumbent.instance.job_count

        scaled = incumbent.instance.scaled
        self._is_timed = is_timed(scaled, self._objective)
        self._scaled = scaled if self._is_timed else scaled.untimed()
        self._engines = engines_for(scaled, self._objective, incumbent.limits)
        self._has_local_search = self._engines.local_search.supports(self._objective)
        self._wants_tie_breaks = options.optimise_tie_breaks and self._can_tie_breaks_differ()

        # The last schedule must still cross the pipe and be timed again within the limit.
        self._handover_seconds = self._job_count * self._engines.handover_seconds_a_job
        self._deadline = options.deadline - self._handover_seconds

        self._workers = WorkerPool(options.low_priority)
        self._cores_by_exact_engine: dict[str, int] = {}
        self._last_update: IncumbentUpdate | None = None
        self._enough_seconds = min(_LITTLE_SECONDS, _LITTLE_SHARE * (self._deadline - monotonic()))
        self._has_searched = False
        self._has_engine_failed = False
        self._proved_at: float | None = None
        """When the wait for the tie-breaks began, if it has."""

    def run(self) -> None:
        """Search until the deadline, or until everything that is wanted is proved."""
        self._try_without_a_worker()
        if self._is_finished():
            return
        if self._effort is Effort.INLINE:
            self._run_inline(self._engines.exhaustive_search)
        elif (
            monotonic() + _LEAST_HANDOVERS * self._handover_seconds + _MARGIN_SECONDS
            < self._deadline
        ):
            with self._workers:
                self._run_workers()
            self._explain_an_open_gap()

    def run_in_this_process(self) -> None:
        """Run the one engine that suits the instance best, without any worker."""
        if engine := self.lone_engine():
            self._run_inline(engine)

    def lone_engine(self) -> Engine | None:
        """Return the engine to run if only one may, or None if there is nothing to do.

        Whoever runs it gives it `task`, and passes its messages to `handle`.
        """
        if self._is_finished():
            return None
        if self._effort <= Effort.QUICK:
            return self._engines.exhaustive_search
        if not self._has_local_search:
            return None
        self._request_kernel()
        return self._engines.local_search

    @property
    def is_quicker_inline(self) -> bool:
        """Whether `run` would start no worker, because the problem is so small."""
        return self._effort is Effort.INLINE

    @property
    def had_little_time(self) -> bool:
        """Whether a gap is left that the local search has had almost no time to work on."""
        solution = self._incumbent.solution
        if solution.proved or not self._has_local_search:
            return False
        if self._is_repeatable:
            return False  # it is given iterations, not time
        return solution.search_seconds <= max(0.0, self._enough_seconds)

    def _can_tie_breaks_differ(self) -> bool:
        """Return whether two schedules with the same primary measure can differ in the others."""
        scaled = self._scaled
        if self._objective != LEAST_MAKESPAN or scaled.resources or self._incumbent.limits:
            return True
        if len(scaled.speeds) == 1 and not self._is_timed:
            return False  # on a lone processor that never waits, the makespan fixes the setups
        return scaled.order_matters or len(scaled.tables_in_use) > 1

    def _is_finished(self) -> bool:
        incumbent = self._incumbent
        if not incumbent.solution.proved:
            return False
        return incumbent.are_tie_breaks_proved or not self._wants_tie_breaks

    @cached_property
    def _effort(self) -> Effort:
        if self._incumbent.limits:
            return limited_effort(self._incumbent.instance, self._incumbent.limits)
        return self._engines.exhaustive_effort(self._scaled)

    def _try_without_a_worker(self) -> None:
        """Under limits, an exhaustive search often ends before a worker could have started."""
        if not self._incumbent.limits or self._is_repeatable or self._is_finished():
            return
        until = min(monotonic() + _INLINE_SECONDS, self._deadline)
        if self._effort in (Effort.QUICK, Effort.SLOW) and monotonic() < until:
            checkpoint = checkpoint_until(until, self._checkpoint)
            with suppress(OutOfTime):
                engines.branch_and_bound(self._inline_link(), self.task(), checkpoint)

    def _run_inline(self, engine: Engine) -> None:
        if engine.supports(self._objective):
            engine.run(self._inline_link(), self.task())

    def _inline_link(self) -> ParentLink:
        return ParentLink(lambda message: self.handle([message]))

    def _run_workers(self) -> None:
        if self._effort <= Effort.QUICK:
            self._start_exact_engine(self._engines.exhaustive_search, cores=1)
            self._listen(until=inf if self._is_repeatable else monotonic() + _HEAD_START_SECONDS)
        if self._is_finished() or monotonic() >= self._deadline:
            return
        if not self._is_repeatable and not self._incumbent.solution.proved:
            self._start_exact_engines()
        self._start_local_search()
        self._listen(until=inf)

    def _explain_an_open_gap(self) -> None:
        incumbent = self._incumbent
        was_compiling = bool(incumbent.solution.activity)
        incumbent.show_activity("")
        if incumbent.solution.proved:
            return
        if was_compiling:
            incumbent.add_notice(STILL_COMPILING)
        if not self._has_local_search:
            incumbent.add_notice(NO_LOCAL_SEARCH)
        elif self._has_engine_failed:
            return  # a failure has its own notice
        elif not self._has_searched:
            incumbent.add_notice(NOT_SEARCHED)
        elif self.had_little_time:
            incumbent.add_notice(LITTLE_TIME)

    def _start_exact_engines(self) -> None:
        if self._effort is Effort.SLOW:
            self._start_exact_engine(self._engines.exhaustive_search, cores=1)
        if self._suits_relaxations():
            cores = max(1, self._options.cores // 2)
            self._start_exact_engine(self._engines.lower_bounds, cores)
            if self._effort is Effort.TOO_GREAT and not engines.has_or_tools():
                self._incumbent.add_notice(NO_OR_TOOLS)

    def _suits_relaxations(self) -> bool:
        most_jobs = (
            _MOST_JOBS_WITH_ELIGIBILITY if self._scaled.eligible_processors else _MOST_RELAXED_JOBS
        )
        if self._job_count > most_jobs:
            return False
        return self._job_count * len(alike_processors(self._scaled)) <= _MOST_OPTIONS

    def _start_exact_engine(self, engine: Engine, cores: int) -> None:
        if engine.supports(self._objective):
            self._workers.start(engine.run, self.task()._replace(cores=cores))
            self._cores_by_exact_engine[engine.name] = cores

    def _start_local_search(self) -> None:
        if not self._has_local_search:
            return
        cache = self._request_kernel()
        task = self.task()
        cores = self._search_cores()
        # Compiled searches are threads of one process. Uncompiled, each needs its own.
        process_count = 1 if cache.has_compiler else cores
        for number in range(process_count):
            seed = task.seed * _MOST_SEARCHES + number
            self._workers.start(
                self._engines.local_search.run, task._replace(seed=seed, cores=cores)
            )

    def _request_kernel(self) -> KernelCache:
        cache = KernelCache(self._engines.kernel)
        try:
            cache.request(self._options.low_priority)
        except OSError as error:
            self._incumbent.add_notice(f"the compiled search cannot be kept ({error.strerror})")
        return cache

    def _search_cores(self) -> int:
        if self._is_repeatable:
            return 1
        free = self._options.cores - sum(self._cores_by_exact_engine.values())
        return max(1, min(free, _MOST_SEARCHES, _MOST_SEARCH_JOBS // self._job_count))

    def task(self) -> EngineTask:
        """Return what an engine starts from now."""
        solution = self._incumbent.solution
        limits = self._incumbent.limits
        return EngineTask(
            scaled=self._scaled,
            queues=[list(queue) for queue in solution.schedule.queues],
            lower=solution.lower,
            upper=solution.upper,
            deadline=self._deadline - self._handover_seconds / 2 - _MARGIN_SECONDS,
            seed=self._options.seed,
            cores=self._options.cores,
            iterations=self._options.iterations,
            optimise_tie_breaks=self._wants_tie_breaks,
            objective=self._objective,
            tie_break_bounds=self._incumbent.tie_break_bounds,
            sequence=self._sequence_of(solution.schedule),
            limits=limits,
            planned=planned_queues(self._incumbent.instance) if limits else (),
        )

    def _sequence_of(self, schedule: Schedule) -> Sequence[int]:
        """Return the order of placing, or nothing where it does not matter."""
        return schedule.sequence if self._scaled.resources else ()

    def _listen(self, until: float) -> None:
        """Handle the workers' messages until then, or until there is nothing to wait for."""
        self._proved_at = None
        while self._workers.running and not self._is_finished():
            self._checkpoint()
            seconds_left = min(until, self._deadline, self._tie_break_deadline()) - monotonic()
            if seconds_left <= 0:
                return

            messages = self._workers.receive(min(seconds_left, _POLL_SECONDS))
            self.handle(messages)
            if self._has_search_ended_with_proof(messages):
                return
            if not self._is_repeatable:
                self._update_engines()

    def _tie_break_deadline(self) -> float:
        """Return when to stop waiting for the tie-breaks. The wait begins once a proof is seen.

        The search ends its tie-breaking by itself, so this is for an engine that never answers.
        """
        # The total setup is worth little time. As a tie-break, the makespan is worth all of it.
        is_hurried = self._objective == LEAST_MAKESPAN and not self._is_repeatable
        if not is_hurried or not self._incumbent.solution.proved:
            self._proved_at = None  # a proof can be retracted
            return inf
        if self._proved_at is None:
            self._proved_at = monotonic()
        return self._proved_at + _TIE_BREAK_SECONDS + _TIE_BREAK_HANDOVERS * self._handover_seconds

    def _has_search_ended_with_proof(self, messages: list[object]) -> bool:
        """Return whether the optimum is proved, and the local search has just finished."""
        if self._job_count <= INLINE_JOBS:
            return False  # the exhaustive search will soon prove the tie-breaks too
        has_ended = WorkerFinished(self._engines.local_search.name, None) in messages
        return has_ended and self._incumbent.solution.proved

    def _update_engines(self) -> None:
        solution = self._incumbent.solution
        # A lone search knows its own schedules, and a large one is slow to send.
        queues = solution.schedule.queues if self._workers.running > 1 else None
        sequence = self._sequence_of(solution.schedule) if queues else ()
        cores = self._search_cores()
        update = IncumbentUpdate(queues, solution.lower, solution.upper, cores, sequence)
        if update != self._last_update:
            self._workers.broadcast(update)
            self._last_update = update

    def handle(self, messages: list[object]) -> None:
        """Give the incumbent what the engines have sent."""
        incumbent = self._incumbent
        self._offer_best_of([message for message in messages if isinstance(message, FoundSchedule)])
        for message in messages:
            match message:
                case LowerBound():
                    incumbent.raise_lower(message)
                case TieBreakBounds(values):
                    incumbent.tie_break_bounds = values
                case Retraction(source):
                    incumbent.refute(source)
                case FoundSchedule():
                    self._has_searched = True
                case SearchEffort(seconds):
                    self._has_searched = True
                    if not incumbent.solution.activity:  # uncompiled, it does next to nothing
                        incumbent.add_search_seconds(seconds)
                case Notice(text):
                    incumbent.add_notice(text)
                case Activity(text):
                    incumbent.show_activity(text)
                case WorkerFinished(engine, failure):
                    self._cores_by_exact_engine.pop(engine, None)
                    if failure:
                        self._has_engine_failed = True
                        incumbent.add_notice(f"the engine {engine} stopped early ({failure})")

    def _offer_best_of(self, found: list[FoundSchedule]) -> None:
        """Offer them, best first, until one is taken. Timing a large schedule again is slow."""
        instance = self._incumbent.instance
        for each in sorted(found, key=lambda message: message.values):
            if each.values >= self._incumbent.values:
                return
            schedule = schedule_from_queues(instance, each.queues, self._checkpoint, each.sequence)
            self._incumbent.offer(schedule)
