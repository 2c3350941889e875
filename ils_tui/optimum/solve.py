"""One anytime search for T*, shared by `solve`, `check` and the app."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from time import monotonic

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import ZERO
from ils_tui.core.pacing import Checkpoint, carry_on, seconds_allowed
from ils_tui.core.rules import RULES
from ils_tui.core.schedule import Schedule, run, schedule_queues
from ils_tui.optimum import engines
from ils_tui.optimum.children import Children, Finished, Link
from ils_tui.optimum.cores import available_cores
from ils_tui.optimum.cpsat.kinds import suitable_model
from ils_tui.optimum.engines import Found, Task
from ils_tui.optimum.lower import LowerBound, lower_bounds
from ils_tui.optimum.solution import Solution

EXACT_JOBS = 14
"""Up to this many jobs, exhaustive search alone is quick."""
NO_OR_TOOLS = (
    "OR-Tools is not installed, so the interval for T* may stay wider than it need be; "
    "get it with: pip install ortools (the extra 'exact')"
)

_INSTANT_JOBS = 9  # exhaustive search takes less time than starting a process
_PATIENT_EXACT_JOBS = 17  # it takes seconds, but is the only proof without OR-Tools
_IMMEDIATE_SECONDS = 0.25
_MOST_SEARCH_JOBS = 2_000_000  # summed over the searches, to bound their memory


class _OutOfTime(Exception):
    pass


def solve(
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    known: Iterable[Schedule] = (),
    resume: Solution | None = None,
    checkpoint: Checkpoint = carry_on,
    low_priority: bool = False,
) -> Solution:
    """The best schedule found in `time_limit` seconds (default 10), and a proved lower bound.

    With `iterations`, one local search runs for that many, and the same seed repeats exactly;
    there is then no time limit unless one is given. `on_progress` gets each narrower interval.
    `known` schedules of this instance, or the solution to `resume`, save repeating work.
    With `low_priority` the searches give way to other processes.
    """
    # A NumPy integer would overflow, and Random does not take one.
    seed, workers = int(seed or 0), int(workers or 0)
    iterations = None if iterations is None else int(iterations)
    time_limit = float(seconds_allowed(time_limit, iterations))
    if not time_limit >= 0 or (iterations or 0) < 0:
        raise BadValue("a limit on time or iterations is negative", "give 0 or more")
    began = monotonic()
    schedules = [*known, *([resume.schedule] if resume else [])] or [
        run(instance, checkpoint=checkpoint)
    ]
    if any(schedule.instance != instance for schedule in schedules):
        raise BadValue("a known schedule belongs to another instance", "leave it out")
    search = _Search(schedules, resume, on_progress, checkpoint, low_priority)
    search.start_up(began + max(time_limit, _IMMEDIATE_SECONDS))
    if not search.solution.proved:
        search.run_engines(began + time_limit, seed, iterations, workers or available_cores())
    return search.solution


def has_or_tools() -> bool:
    try:
        return find_spec("ortools") is not None
    except (ImportError, ValueError):
        return False


class _Search:
    def __init__(
        self,
        schedules: list[Schedule],
        resume: Solution | None,
        on_progress: Callable[[Solution], None] | None,
        checkpoint: Checkpoint,
        low_priority: bool,
    ) -> None:
        self._low_priority = low_priority
        best = min(schedules, key=lambda schedule: schedule.makespan)
        self.solution = replace(resume, schedule=best) if resume else Solution(best, ZERO, "")
        self._instance = best.instance
        self._untried = [rule for rule in RULES if all(s.rule != rule for s in schedules)]
        self._on_progress = on_progress
        self._checkpoint = checkpoint

    def start_up(self, deadline: float) -> None:
        """The cheap lower bounds and the rules, as far as time allows."""

        def checkpoint() -> None:
            self._checkpoint()
            if monotonic() > deadline:
                raise _OutOfTime

        with suppress(_OutOfTime):
            for bound in lower_bounds(self._instance.scaled, self.solution.upper, checkpoint):
                self._raise_lower(bound)
            # A slow rule, such as `ect` on thousands of processors, must leave time to search.
            deadline = min(deadline, monotonic() + max((deadline - monotonic()) / 3, 0.2))
            for rule in self._untried:
                if not self.solution.proved:
                    self._offer(run(self._instance, rule, checkpoint=checkpoint))

    def run_engines(self, deadline: float, seed: int, iterations: int | None, cores: int) -> None:
        jobs = self._instance.job_count
        if jobs <= _INSTANT_JOBS:
            link = Link(lambda message: self._handle([message]))
            engines.exhaustive_search(link, self._task(deadline, iterations))
            return
        # The last schedule must still cross the pipe and be recomputed within the limit.
        closing = jobs * 2.5e-6
        if monotonic() + 3 * closing + 0.02 >= deadline:
            return
        task = self._task(deadline - 1.5 * closing - 0.02, iterations)
        with Children(self._low_priority) as children:
            self._start(children, task, seed, cores)
            while children.running and not self.solution.proved:
                self._checkpoint()
                if (left := deadline - closing - monotonic()) <= 0:
                    break
                before = self.solution.schedule
                self._handle(children.receive(min(left, 0.05)))
                if self.solution.schedule is not before and children.running > 1:
                    children.broadcast(self.solution.schedule.queues)

    def _task(self, deadline: float, iterations: int | None) -> Task:
        solution = self.solution
        queues = list(map(list, solution.schedule.queues))
        scaled = self._instance.scaled
        return Task(scaled, queues, solution.lower, solution.upper, deadline, iterations)

    def _start(self, children: Children, task: Task, seed: int, cores: int) -> None:
        jobs = self._instance.job_count
        if jobs <= EXACT_JOBS:
            children.start(engines.exhaustive_search, task)
            return
        searches = 1 if task.iterations is not None else cores
        if task.iterations is None and suitable_model(task.scaled):
            if has_or_tools():
                searches = max(1, cores // 2)
                children.start(engines.cp_sat, task, seed, max(1, cores - searches))
            elif jobs <= _PATIENT_EXACT_JOBS:
                searches = 1
                children.start(engines.exhaustive_search, task)
            else:
                self._notice(NO_OR_TOOLS)
        for number in range(min(searches, 16, _MOST_SEARCH_JOBS // jobs)):
            children.start(engines.local_search, task, seed * 16 + number)

    def _handle(self, messages: list[object]) -> None:
        if found := [message for message in messages if isinstance(message, Found)]:
            best = min(found, key=lambda message: message.makespan)
            if best.makespan < self.solution.upper:
                self._offer(schedule_queues(self._instance, best.queues, self._checkpoint))
        for message in messages:
            if isinstance(message, LowerBound):
                self._raise_lower(message)
            elif isinstance(message, Finished) and message.failure:
                self._notice(f"the engine {message.task} stopped early ({message.failure})")

    def _offer(self, schedule: Schedule) -> None:
        if schedule.makespan < self.solution.upper:
            self._publish(replace(self.solution, schedule=schedule))

    def _raise_lower(self, bound: LowerBound) -> None:
        if bound.value > self.solution.lower or not self.solution.lower_source:
            self._publish(replace(self.solution, lower=bound.value, lower_source=bound.source))

    def _notice(self, text: str) -> None:
        if text not in self.solution.notices:
            self._publish(replace(self.solution, notices=(*self.solution.notices, text)))

    def _publish(self, solution: Solution) -> None:
        if solution.lower > solution.upper:
            raise RuntimeError(f"the bound from {solution.lower_source} exceeds a real schedule")
        self.solution = solution
        if self._on_progress is not None:
            self._on_progress(solution)
