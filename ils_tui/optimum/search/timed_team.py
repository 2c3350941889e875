"""The local search where it matters when a job runs. It takes the objective's measures in turn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import floor
from random import Random
from time import monotonic
from typing import Any

from ils_tui.core.numbers import ZERO
from ils_tui.core.objectives import TARDINESS as LEAST_TARDINESS
from ils_tui.optimum.children import Link
from ils_tui.optimum.hours import first_queues, unfixed_jobs
from ils_tui.optimum.messages import Found, Standing, Task
from ils_tui.optimum.search.arrays import search_grid
from ils_tui.optimum.search.budget import Budget
from ils_tui.optimum.search.cache import TIMED_KERNEL
from ils_tui.optimum.search.population import SIZE, Population
from ils_tui.optimum.search.team import Team
from ils_tui.optimum.search.timed_annealer import TimedAnnealer, TimedResult, as_lists
from ils_tui.optimum.search.timed_arrays import timed_problem_of
from ils_tui.optimum.search.timed_kernel.data import MAKESPAN, SETUP, TARDINESS

_FIRST_ROUND, _GROWTH = 2_000, 6
# In iterations a job.
_LONGEST_ROUND, _LONGEST_TIDYING = 30_000, 3_000
_FOUNDING_ROUND, _CHILD_ROUND, _ENOUGH_TO_BREED = 300, 100, 30_000
_LEAST_CHILD_ROUND = 1_500
_ERA, _LAST_ERA, _EMIGRANTS = 120_000, 1.7, 3
_FEW_JOBS = 60  # with fewer, breeding pays sooner
_MOST_BRED = 240  # jobs × processors; on larger plants, long rounds of annealing do better
_KEPT_BACK = {TARDINESS: 0.06, MAKESPAN: 0.04}  # of what is left, for the later measures
_TIDYING_SECONDS = 0.3  # once the rest is proved
_HORIZON = 2  # of the first schedule's makespan; a less tardy one may be longer


class TimedTeam(Team[TimedResult]):
    def __init__(self, link: Link, task: Task) -> None:
        super().__init__(link, task, TIMED_KERNEL)
        self._is_tardy = task.objective == LEAST_TARDINESS
        self._grid = search_grid(task.scaled, _HORIZON * task.scaled.makespan(task.queues))
        self._problem = timed_problem_of(self._grid, task.objective)
        self._population = Population(self._jobs, self._problem.fixed)
        self._judge = TimedAnnealer(self._problem, self._speeds, seed=0)
        self._best = self._reported = self._measured(task.queues)
        self._least_reported = task.upper

    def _measured(self, queues: Sequence[Any]) -> TimedResult:
        self._judge.start(self._kernels.current, queues)
        return self._judge.best()

    def _found(self, result: TimedResult) -> Found:
        found = self._task.found(as_lists(result))
        self._least_reported = min(self._least_reported, found.measures[0])
        return found

    def _take_over(self, standing: Standing) -> None:
        if standing.queues and standing.upper < self._least_reported:
            self._offer(self._measured(standing.queues))

    def _is_least(self, goal: int) -> bool:
        """Whether the goal's measure is known to be as low as it can be."""
        standing, (tardiness, makespan, _) = self._link.latest or self._task, self._best.measures
        is_proved = min(standing.upper, self._least_reported) <= standing.lower
        if goal == TARDINESS:
            return is_proved or not tardiness
        if goal == SETUP:
            return False
        if not self._is_tardy:
            return is_proved or makespan <= floor(self._grid.points(standing.lower))
        return makespan <= floor(self._grid.points((*self._task.least_later, ZERO)[0]))

    def _search(self, seed: int) -> None:
        task, annealer = self._task, TimedAnnealer(self._problem, self._speeds, seed)
        budget = Budget(task, lambda: int(annealer.state.iteration))
        first = TARDINESS if self._is_tardy else MAKESPAN
        processors = self._problem.processors
        breeder = Random(seed) if processors == 1 or self._jobs * processors <= _MOST_BRED else None
        self._lower(first, annealer, budget.less(_KEPT_BACK[first] * task.tidies), breeder)
        if not task.tidies:
            return
        if self._is_tardy:
            self._lower(MAKESPAN, annealer, budget.less(_KEPT_BACK[MAKESPAN]))
        until = task.deadline
        if task.iterations is None and self._is_least(MAKESPAN):
            until = min(until, monotonic() + _TIDYING_SECONDS + self._report_every)
        length = min(budget.iterations_left(), _LONGEST_TIDYING * self._jobs)
        self._round(SETUP, annealer, self._best.queues, length, until, annealer.heat_up)

    def _lower(
        self, goal: int, annealer: TimedAnnealer, budget: Budget, breeder: Random | None = None
    ) -> None:
        """Short rounds give an early answer. The last takes all that is left, unless that is
        enough to breed schedules."""
        length, jobs = float(_FIRST_ROUND), self._jobs
        enough = _ENOUGH_TO_BREED * jobs * min(1, jobs / _FEW_JOBS)
        while not (budget.is_spent or self._is_least(goal)):
            left = budget.iterations_left()
            if breeder and length > _FOUNDING_ROUND * jobs and left > enough:
                return self._breed(goal, annealer, budget, breeder)
            length = left if left < 2 * length else length
            self._round(goal, annealer, self._best.queues, length, budget.until, annealer.heat_up)
            length = min(_GROWTH * length, _LONGEST_ROUND * jobs)
        return None

    def _breed(self, goal: int, annealer: TimedAnnealer, budget: Budget, random: Random) -> None:
        """A population settles on one kind of schedule however long it lives. So with time to
        spare several are bred apart, and their best found the last, which all threads share."""
        era = _ERA * self._jobs
        while (left := budget.iterations_left()) > _LAST_ERA * era and not self._is_least(goal):
            island = Population(self._jobs, self._problem.fixed)
            self._evolve(island, goal, annealer, budget.less(1 - era / left), random)
            for result in island.best(_EMIGRANTS):
                self._population.admit(result, 1)
        self._population.admit(self._best, 1)
        self._evolve(self._population, goal, annealer, budget.less(0), random)

    def _evolve(
        self,
        population: Population,
        goal: int,
        annealer: TimedAnnealer,
        budget: Budget,
        random: Random,
    ) -> None:
        founding = _FOUNDING_ROUND * self._jobs
        mending = max(_LEAST_CHILD_ROUND, _CHILD_ROUND * self._jobs)
        while not (budget.is_spent or self._is_least(goal)):
            if population.is_full:
                child = population.child(random)
                result = self._round(goal, annealer, child, mending, budget.until, annealer.warm_up)
            else:
                new, length = (
                    self._shuffled(random),
                    min(founding, budget.iterations_left() / SIZE / 3),
                )
                result = self._round(goal, annealer, new, length, budget.until, annealer.heat_up)
            population.admit(result, budget.share_left)

    def _shuffled(self, random: Random) -> list[list[int]]:
        """Any schedule at all."""
        scaled = self._task.scaled
        queues, jobs = first_queues(scaled), unfixed_jobs(scaled)
        for job in random.sample(jobs, len(jobs)):
            queues[random.choice(scaled.processors_for(job))].append(job)
        return queues

    def _round(
        self,
        goal: int,
        annealer: TimedAnnealer,
        queues: Sequence[Any],
        length: float,
        until: float,
        set_heat: Callable[[float], None],
    ) -> TimedResult:
        annealer.start(self._kernels.current, queues, goal)
        set_heat(length := max(1, int(length)))
        return self._anneal(annealer, length, until, lambda: self._is_least(goal))
