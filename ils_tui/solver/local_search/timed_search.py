"""The local search for instances where it matters when a job runs.

It minimises the objective's measures one after another, each by annealing rounds of growing
length. On a small instance with time to spare, the first measure gets a memetic algorithm instead:
a population whose children are repaired by short rounds.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import floor
from random import Random
from time import monotonic
from typing import Any

from ils_tui.model.integer_instance import Queues
from ils_tui.model.measures import MAKESPAN, TARDINESS
from ils_tui.solver.local_search.budget import Budget
from ils_tui.solver.local_search.kernel_cache import TIMED_KERNEL
from ils_tui.solver.local_search.load_arrays import search_grid
from ils_tui.solver.local_search.parallel_search import (
    FIRST_ROUND,
    ROUND_GROWTH,
    SETUP_SECONDS,
    ParallelSearch,
)
from ils_tui.solver.local_search.population import POPULATION_SIZE, Population
from ils_tui.solver.local_search.timed_annealer import TimedAnnealer, TimedResult
from ils_tui.solver.local_search.timed_arrays import timed_problem
from ils_tui.solver.local_search.timed_kernel.data import GOAL_MAKESPAN, GOAL_SETUP, GOAL_TARDINESS
from ils_tui.solver.messages import EngineTask, FoundSchedule, IncumbentUpdate
from ils_tui.solver.processor_clock import first_queues, unfixed_jobs
from ils_tui.util.numbers import ZERO
from ils_tui.util.worker_pool import ParentLink

# Lengths, in iterations a job.
_MAX_ROUND = 30_000
_MAX_SETUP_ROUND = 3_000
_INITIAL_MEMBER_ROUND = 300
_CHILD_ROUND = 100
_MIN_EVOLUTION = 30_000
_ISLAND_EVOLUTION = 120_000

_MIN_CHILD_ROUND = 1_500  # iterations in all
_MIN_ISLANDS_LEFT = 1.7  # another island starts only while the budget would last for so many
_MIGRANTS = 3
_FEW_JOBS = 60  # with fewer, a population pays sooner
_MAX_EVOLVED_SIZE = 240  # jobs × processors; on larger plants, long rounds of annealing do better

_KEPT_BACK = {GOAL_TARDINESS: 0.06, GOAL_MAKESPAN: 0.04}
"""The share of the remaining budget that each goal leaves for the later ones."""

_MAX_MAKESPAN_GROWTH = 2
"""How much longer than the first schedule the grid lets one be, since a less tardy one may be."""


class TimedSearch(ParallelSearch[TimedResult]):
    """The search for the least tardiness, makespan and total setup, with the timed kernel."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        super().__init__(link, task, TIMED_KERNEL)
        self._first_goal = GOAL_TARDINESS if task.objective.primary is TARDINESS else GOAL_MAKESPAN
        max_makespan = _MAX_MAKESPAN_GROWTH * MAKESPAN.of_queues(task.scaled, task.queues)
        self._grid = search_grid(task.scaled, max_makespan)
        self._problem = timed_problem(self._grid, task.objective)
        self._shared_population = self._new_population()
        self._evaluator = TimedAnnealer(self._problem, self._speeds, seed=0)
        self._least_reported = task.upper
        self._start_from(self._evaluate(task.queues))

    def _evaluate(self, queues: Sequence[Sequence[int]]) -> TimedResult:
        self._evaluator.start(self._kernels.current, queues)
        return self._evaluator.best()

    def _to_message(self, result: TimedResult) -> FoundSchedule:
        found = self._task.found(result.queues_as_lists())
        self._least_reported = min(self._least_reported, found.values[0])
        return found

    def _adopt(self, update: IncumbentUpdate) -> None:
        if update.queues and update.upper < self._least_reported:
            self._offer(self._evaluate(update.queues))

    def _is_proved(self, goal: int) -> bool:
        """Return whether the goal's measure is known to be as low as it can be."""
        if goal == GOAL_SETUP:
            return False
        tardiness, makespan, _ = self._best.measures
        if goal != self._first_goal:  # the makespan, as a tie-break
            tie_break_bounds = self._task.tie_break_bounds
            lower = tie_break_bounds[0] if tie_break_bounds else ZERO
            return makespan <= floor(self._grid.points(lower))

        bounds = self._bounds()
        if min(bounds.upper, self._least_reported) <= bounds.lower:
            return True
        if goal == GOAL_TARDINESS:
            return tardiness == 0
        return makespan <= floor(self._grid.points(bounds.lower))

    def _search(self, seed: int) -> None:
        annealer = TimedAnnealer(self._problem, self._speeds, seed)
        budget = Budget(self._task, lambda: annealer.state.iteration)
        processor_count = self._problem.processor_count
        may_evolve = processor_count == 1 or self._job_count * processor_count <= _MAX_EVOLVED_SIZE
        rng = Random(seed) if may_evolve else None

        kept_back = _KEPT_BACK[self._first_goal] if self._task.optimise_tie_breaks else 0.0
        self._minimise(self._first_goal, annealer, budget.keeping_back(kept_back), rng)
        if not self._task.optimise_tie_breaks:
            return
        if self._first_goal != GOAL_MAKESPAN:
            self._minimise(GOAL_MAKESPAN, annealer, budget.keeping_back(_KEPT_BACK[GOAL_MAKESPAN]))
        self._minimise_setup(annealer, budget)

    def _minimise(
        self, goal: int, annealer: TimedAnnealer, budget: Budget, rng: Random | None = None
    ) -> None:
        """Run rounds of growing length, each from the best schedule so far.

        With an `rng`, it turns to evolving populations after the short rounds, if enough is left.
        """
        jobs = self._job_count
        enough_to_evolve = _MIN_EVOLUTION * jobs * min(1, jobs / _FEW_JOBS)
        length: float = FIRST_ROUND
        while not budget.is_spent and not self._is_proved(goal):
            left = budget.iterations_left()
            if rng and length > _INITIAL_MEMBER_ROUND * jobs and left > enough_to_evolve:
                self._evolve_islands(goal, annealer, budget, rng)
                return
            if left < 2 * length:  # the last round takes all that is left
                length = left
            self._run_round(goal, annealer, self._best.queues, length, budget.deadline)
            length = min(ROUND_GROWTH * length, _MAX_ROUND * jobs)

    def _minimise_setup(self, annealer: TimedAnnealer, budget: Budget) -> None:
        deadline = self._task.deadline
        if self._task.iterations is None and self._is_proved(GOAL_MAKESPAN):
            deadline = min(deadline, monotonic() + SETUP_SECONDS + self._report_interval)
        length = min(budget.iterations_left(), _MAX_SETUP_ROUND * self._job_count)
        self._run_round(GOAL_SETUP, annealer, self._best.queues, length, deadline)

    def _evolve_islands(
        self, goal: int, annealer: TimedAnnealer, budget: Budget, rng: Random
    ) -> None:
        """Evolve separate populations while there is time, and then one that all threads share.

        A population converges on one kind of schedule however long it lives. So the best schedules
        of several seed the final one.
        """
        island_length = _ISLAND_EVOLUTION * self._job_count
        while not self._is_proved(goal):
            left = budget.iterations_left()
            if left <= _MIN_ISLANDS_LEFT * island_length:
                break
            island = self._new_population()
            self._evolve(island, goal, annealer, budget.keeping_back(1 - island_length / left), rng)
            for migrant in island.best(_MIGRANTS):
                self._shared_population.add(migrant, share_left=1)

        self._shared_population.add(self._best, share_left=1)
        self._evolve(self._shared_population, goal, annealer, budget.keeping_back(0), rng)

    def _evolve(
        self,
        population: Population,
        goal: int,
        annealer: TimedAnnealer,
        budget: Budget,
        rng: Random,
    ) -> None:
        """Fill the population with annealed random schedules, and then add repaired children."""
        member_length = _INITIAL_MEMBER_ROUND * self._job_count
        child_length = max(_MIN_CHILD_ROUND, _CHILD_ROUND * self._job_count)
        while not budget.is_spent and not self._is_proved(goal):
            if population.is_full:
                child = population.crossover(rng)
                result = self._run_round(
                    goal, annealer, child, child_length, budget.deadline, is_repair=True
                )
            else:
                queues = self._random_queues(rng)
                # Filling the population takes at most a third of the budget.
                length = min(member_length, budget.iterations_left() / POPULATION_SIZE / 3)
                result = self._run_round(goal, annealer, queues, length, budget.deadline)
            population.add(result, budget.share_left)

    def _new_population(self) -> Population:
        return Population(self._job_count, self._problem.fixed_count)

    def _random_queues(self, rng: Random) -> Queues:
        scaled = self._task.scaled
        queues = first_queues(scaled)
        jobs = unfixed_jobs(scaled)
        for job in rng.sample(jobs, len(jobs)):
            queues[rng.choice(scaled.processors_for(job))].append(job)
        return queues

    def _run_round(
        self,
        goal: int,
        annealer: TimedAnnealer,
        queues: Sequence[Any],
        length: float,
        deadline: float,
        is_repair: bool = False,
    ) -> TimedResult:
        """Anneal from these queues for about `length` iterations, and return the best schedule."""
        iterations = max(1, int(length))
        annealer.start(self._kernels.current, queues, goal)
        if is_repair:
            annealer.heat_for_repair(iterations)
        else:
            annealer.heat_up(iterations)
        return self._anneal(annealer, iterations, deadline, lambda: self._is_proved(goal))
