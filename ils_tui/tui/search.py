"""The app's search for the best schedule by one objective."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from time import monotonic

from ils_tui.dispatch.rules import run
from ils_tui.model.instance import Instance
from ils_tui.model.measures import COMPLETION
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.report.measure_text import objective_of
from ils_tui.solver.solution import Solution
from ils_tui.tui.background import BackgroundTask
from ils_tui.tui.gap_history import GapHistory
from ils_tui.util.caching import fill_cache
from ils_tui.util.numbers import ZERO

WAITING_FOR_COMPILER = "waiting for the compiled search"


class BackgroundSearch:
    """The state of a search that can be stopped and extended: its solution and its clock.

    `on_solution` is called for each new solution. Without `optimises_tie_breaks`, only the
    objective's first measure matters. If compiling has taken a search's time, it gets that time
    again as soon as the compiled code is ready.
    """

    def __init__(
        self,
        objective: Objective,
        on_solution: Callable[[], None],
        optimises_tie_breaks: bool = True,
    ) -> None:
        self.objective = objective
        self.solution: Solution | None = None
        self.deadline: float | None = None
        """When the search will stop, by `monotonic`; None unless it runs."""
        self.queued_seconds: float | None = None
        """The time that the search is to get as soon as it can start."""
        self.gap_history = GapHistory()
        self._on_solution = on_solution
        self._optimises_tie_breaks = optimises_tie_breaks
        self._run_count = 0
        self.is_waiting_for_compiler = False

    @property
    def is_running(self) -> bool:
        return self.deadline is not None or self.is_waiting_for_compiler

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.deadline is None else max(0.0, self.deadline - monotonic())

    @property
    def activity(self) -> str:
        """What the search is busy with, if that is worth saying."""
        if self.is_waiting_for_compiler:
            return WAITING_FOR_COMPILER
        return self.solution.activity if self.solution and self.is_running else ""

    @property
    def is_finished(self) -> bool:
        """Whether more time is of no use. After the tardiness, the makespan is still worth it."""
        solution = self.solution
        if solution is None or not solution.proved:
            return False
        return self.objective == LEAST_MAKESPAN or solution.is_settled

    def begin(
        self,
        instance: Instance,
        extra_seconds: float,
        known: Sequence[Schedule],
        best_before_edit: Schedule | None,
        workers: int,
    ) -> Callable[[BackgroundTask], None]:
        """Start or extend the clock, and return the work for a thread."""
        seconds = self.seconds_left + extra_seconds
        self._start_clock(seconds)
        self.queued_seconds = None
        # `start_from` gives no bound. Resuming that would skip the objective's first schedule.
        previous = self.solution if self.solution and self.solution.lower_source else None
        seed = self.next_seed()

        def work(task: BackgroundTask) -> None:
            from ils_tui.solver.compiling import wait_for_compiler
            from ils_tui.solver.solve import solve

            was_compiling = False

            def deliver(solution: Solution) -> None:
                nonlocal was_compiling
                was_compiling = was_compiling or bool(solution.activity)
                cache_measures(solution.schedule)
                task.deliver(self.set_solution, solution)

            search = partial(
                solve,
                instance,
                seconds,
                seed,
                workers=workers,
                on_progress=deliver,
                known=[*known, *_carry_over(best_before_edit, instance, task)],
                checkpoint=task.checkpoint,
                low_priority=True,
                least_setup=self._optimises_tie_breaks,
                objective=self.objective.name,
            )
            last = search(resume=previous)
            if seconds and last.had_little_time:
                task.deliver(self._pause_for_compiler)
                # The compiler may also have finished by now, too late for the search.
                if wait_for_compiler(task.checkpoint) or was_compiling:
                    task.deliver(self._start_clock, seconds)
                    last = search(resume=last)
            cache_measures(last.schedule)
            task.deliver(self._finish, last)

        return work

    def _start_clock(self, seconds: float) -> None:
        self.is_waiting_for_compiler = False
        self.deadline = monotonic() + seconds
        self.gap_history.resume()

    def _pause_for_compiler(self) -> None:
        self.stop_clock()
        self.is_waiting_for_compiler = True

    def next_seed(self) -> int:
        """Return a seed that no earlier run of this search has had."""
        self._run_count += 1
        return self._run_count

    def set_solution(self, solution: Solution) -> None:
        self.solution = solution
        self._on_solution()

    def _finish(self, solution: Solution) -> None:
        self.stop_clock()
        self.set_solution(solution)

    def consider(self, schedules: Sequence[Schedule]) -> None:
        """Take one of these if it is better: a slow rule may finish after the search began."""
        if self.solution is not None:
            best = _best_of([self.solution.schedule, *schedules], self.objective)
            self.solution = replace(self.solution, schedule=best)
            self.gap_history.record(self.solution.lower, self.solution.upper)

    def start_from(self, schedules: Sequence[Schedule]) -> None:
        """Take the best of these as the first solution, of whose optimum nothing is known."""
        best = _best_of(schedules, self.objective)
        self.solution = Solution(best, ZERO, "", objective=self.objective.name)

    def stop_clock(self) -> None:
        self.is_waiting_for_compiler = False
        self.deadline = None
        self.gap_history.pause()


def _carry_over(old: Schedule | None, instance: Instance, task: BackgroundTask) -> list[Schedule]:
    """Return the schedule that an old one's queues give on the edited instance, if they fit it."""
    if old is None:
        return []
    if len(old.steps) != instance.job_count or len(old.queues) != len(instance.processors):
        return []
    replayed = run(instance.with_plan(old.queues, old.sequence), PLAN, checkpoint=task.checkpoint)
    return [Schedule(instance, BEST, replayed.steps)]


def cache_measures(schedule: Schedule) -> None:
    """Add up a schedule's measures, which it keeps. A thread can do that between keys."""
    schedule.all_values()
    if COMPLETION in objective_of(schedule).given:
        fill_cache(schedule, "average_flow_time")


def _best_of(schedules: Sequence[Schedule], objective: Objective) -> Schedule:
    """Return the best. The later measures are slow to add up, so only ties are asked for them."""
    for measure in objective.measures:
        least = min(schedule.value_of(measure) for schedule in schedules)
        schedules = [schedule for schedule in schedules if schedule.value_of(measure) == least]
    return schedules[0]
