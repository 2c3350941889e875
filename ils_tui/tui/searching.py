"""The app's search for the best schedule by one objective."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from time import monotonic

from ils_tui.core.instance import Instance
from ils_tui.core.objectives import MAKESPAN, OBJECTIVES
from ils_tui.core.plans import PLAN
from ils_tui.core.schedule import BEST, Schedule, run
from ils_tui.optimum.solution import Solution
from ils_tui.tui.background import Task
from ils_tui.tui.closing import Closing


class Search:
    def __init__(self, objective: str, on_news: Callable[[], None], tidies: bool = True) -> None:
        """Unless it `tidies`, only the objective's first measure matters."""
        self.objective = objective
        self.solution: Solution | None = None
        self.ends: float | None = None
        """While it runs, when it will stop."""
        self.wanted: float | None = None
        """The seconds that it is to get as soon as it can start."""
        self.closing = Closing()
        self._on_news = on_news
        self._tidies = tidies
        self._runs = 0  # each gets its own seed

    @property
    def activity(self) -> str:
        """What it is busy with, if that is worth saying."""
        return self.solution.activity if self.solution and self.ends else ""

    @property
    def is_finished(self) -> bool:
        """Whether more time is of no use. After the tardiness, the makespan is still worth it."""
        solution = self.solution
        return bool(
            solution and solution.proved and (self.objective == MAKESPAN or solution.is_settled)
        )

    def begin(
        self,
        instance: Instance,
        seconds: float,
        known: Sequence[Schedule],
        earlier: Schedule | None,
        workers: int,
    ) -> Callable[[Task], None]:
        """Starts the clock for this much longer, and gives the work for a thread.

        An `earlier` schedule is of the instance before an edit.
        """
        seconds += max(0.0, self.ends - monotonic()) if self.ends else 0
        self.ends, self.wanted = monotonic() + seconds, None
        self.closing.resume()
        resume, seed = self.solution, self.next_seed()

        def work(task: Task) -> None:
            from ils_tui.optimum.solve import solve

            def deliver(solution: Solution) -> None:
                measure(solution.schedule)
                task.deliver(self.take, solution)

            last = solve(
                instance,
                seconds,
                seed,
                workers=workers,
                on_progress=deliver,
                known=[*known, *_carried_over(earlier, instance, task)],
                resume=resume,
                checkpoint=task.checkpoint,
                low_priority=True,
                least_setup=self._tidies,
                objective=self.objective,
            )
            measure(last.schedule)
            task.deliver(self._ended, last)

        return work

    def next_seed(self) -> int:
        self._runs += 1
        return self._runs

    def take(self, solution: Solution) -> None:
        self.solution = solution
        self._on_news()

    def _ended(self, solution: Solution) -> None:
        self.stop_clock()
        self.take(solution)

    def consider(self, schedules: Sequence[Schedule]) -> None:
        """A slow rule may finish after the search began, and beat it."""
        if self.solution is not None:
            best = _best_of([self.solution.schedule, *schedules], self.objective)
            self.solution = replace(self.solution, schedule=best)
            self.closing.record(self.solution.lower, self.solution.upper)

    def stop_clock(self) -> None:
        self.ends = None
        self.closing.pause()


def _carried_over(earlier: Schedule | None, instance: Instance, task: Task) -> list[Schedule]:
    sizes = instance.job_count, len(instance.processors)
    if earlier is None or (len(earlier.steps), len(earlier.queues)) != sizes:
        return []
    mended = run(instance.with_plan(earlier.queues), PLAN, checkpoint=task.checkpoint)
    return [Schedule(instance, BEST, mended.steps)]


def measure(schedule: Schedule) -> None:
    """A schedule keeps its measures, so a thread can add them up between keys."""
    for objective in OBJECTIVES:
        schedule.measures_by(objective)


def _best_of(schedules: Sequence[Schedule], objective: str) -> Schedule:
    """The later measures are slow to add up, and so are asked only of those tied."""
    for name in OBJECTIVES[objective]:
        least = min(getattr(schedule, name) for schedule in schedules)
        schedules = [schedule for schedule in schedules if getattr(schedule, name) == least]
    return schedules[0]
