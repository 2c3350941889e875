"""The local search for instances where it matters when a job runs.

It minimises the objective's measures one after another, each by annealing rounds of growing
length. With time to spare, the first measure gets a memetic algorithm instead: a population
whose children are repaired by short rounds.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from random import Random
from typing import Any

from ils_tui.model.integer_instance import Queues
from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    TARDINESS,
)
from ils_tui.solver.local_search.budget import Budget
from ils_tui.solver.local_search.crossover import OrderCrossover
from ils_tui.solver.local_search.kernel_cache import TIMED_KERNEL
from ils_tui.solver.local_search.load_arrays import search_grid
from ils_tui.solver.local_search.parallel_search import (
    FIRST_ROUND,
    ROUND_GROWTH,
)
from ils_tui.solver.local_search.population import Population
from ils_tui.solver.local_search.ranked_search import MAX_MAKESPAN_GROWTH, RankedSearch
from ils_tui.solver.local_search.timed_annealer import TimedAnnealer, TimedResult
from ils_tui.solver.local_search.timed_arrays import timed_problem
from ils_tui.solver.messages import EngineTask, FoundSchedule, IncumbentUpdate
from ils_tui.solver.processor_clock import first_queues, unfixed_jobs
from ils_tui.util.worker_pool import ParentLink

# Lengths, in iterations a job.
_MAX_ROUND = 30_000
_INITIAL_MEMBER_ROUND = 150
_CHILD_ROUND = 100
_FIRST_EVOLUTION = 25_000

_EVOLUTION_GROWTH = 4
_PAIR_GROWTH = 4
_LAST_PAIR = 5  # with fewer lengths left, the next pair of rounds takes all
_CHAIN_EFFORT = 2  # where there are chains, an iteration does so many times as much
_MIN_CHILD_ROUND = 1_000  # iterations in all
_MIN_CHILDREN_A_JOB = 2  # with a smaller budget, long rounds of annealing do better
_SMALL_SIZE = 240  # jobs × processors
_FAVOURED_SHARE = 0.2  # of the children
_JOINING_SHARE = 0.4  # of a population's budget that is left
_SUMS_OF_JOB_COSTS = (LATE_JOBS, TARDINESS, COMPLETION)


class TimedSearch(RankedSearch[TimedResult, TimedAnnealer]):
    """The search with the timed kernel."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        super().__init__(link, task, TIMED_KERNEL)
        max_makespan = MAX_MAKESPAN_GROWTH * MAKESPAN.of_queues(task.scaled, task.queues)
        self._grid = search_grid(task.scaled, max_makespan)
        self._problem = timed_problem(self._grid, task.objective)
        self._evaluator = self._new_annealer(seed=0)
        self._pace = self._job_count / (_CHAIN_EFFORT if self._evaluator.state.chain_share else 1)
        """What the lengths for a population are multiplied by."""
        self._start_from(self._evaluate(task.queues))
        self._set_scales(self._grid, task.found(task.queues).values)

    def _new_annealer(self, seed: int) -> TimedAnnealer:
        return TimedAnnealer(self._problem, self._speeds, seed)

    def _evaluate(self, queues: Sequence[Sequence[int]]) -> TimedResult:
        self._evaluator.start(self._kernels.current, queues)
        return self._evaluator.best()

    def _found(self, result: TimedResult) -> FoundSchedule:
        return self._task.found(result.queues_as_lists())

    def _adopt(self, update: IncumbentUpdate) -> None:
        if update.queues and update.upper < self._least_reported:
            self._offer(self._evaluate(update.queues))

    def _minimise(self, rank: int, annealer: TimedAnnealer, budget: Budget) -> None:
        if rank:
            self._break_ties(rank, annealer, budget)
        else:
            rng = Random(annealer.state.rng_state) if self._suits_evolution() else None
            self._minimise_first(annealer, budget, rng)

    def _suits_evolution(self) -> bool:
        """Return whether crossover pays. Across many queues, it upsets setups and the makespan."""
        processor_count = self._problem.processor_count
        if processor_count == 1 or self._job_count * processor_count <= _SMALL_SIZE:
            return True
        return self._measures[0] is not MAKESPAN and not self._task.scaled.order_matters

    def _minimise_first(self, annealer: TimedAnnealer, budget: Budget, rng: Random | None) -> None:
        """Lower the first measure by rounds of growing length, each from the best schedule so far.

        With an `rng`, it turns to evolving populations after the short rounds, if enough is left.
        """
        jobs = self._job_count
        length: float = FIRST_ROUND
        while not budget.is_spent and not self._is_proved(0):
            left = budget.iterations_left()
            may_evolve = left > _MIN_CHILDREN_A_JOB * jobs * _CHILD_ROUND * self._pace
            if rng and may_evolve and length > _INITIAL_MEMBER_ROUND * self._pace:
                self._evolve_populations(annealer, budget, rng)
                return
            if left < 2 * length:  # the last round takes all that is left
                length = left
            self._run_round(0, annealer, self._best.queues, length, budget.deadline)
            length = min(ROUND_GROWTH * length, _MAX_ROUND * jobs)

    def _break_ties(self, rank: int, annealer: TimedAnnealer, budget: Budget) -> None:
        """Lower a later measure by pairs of rounds: one that lets the earlier ones go, one strict.

        A strict round is sure to gain something, but only the other can find a different schedule
        with the same earlier measures.
        """
        length: float = FIRST_ROUND
        while not budget.is_spent and not self._is_proved(rank):
            left = budget.iterations_left()
            if left < _LAST_PAIR * length:
                length = left / 2
            for is_strict in False, True:
                queues = self._best.queues
                self._run_round(
                    rank, annealer, queues, length, budget.deadline, is_strict=is_strict
                )
            length = min(_PAIR_GROWTH * length, _MAX_ROUND * self._job_count)

    def _improve_best(
        self, rank: int, annealer: TimedAnnealer, length: float, deadline: float
    ) -> None:
        self._run_round(rank, annealer, self._best.queues, length, deadline)

    def _evolve_populations(self, annealer: TimedAnnealer, budget: Budget, rng: Random) -> None:
        """Evolve one new population after another, each for longer, to lower the first measure."""
        crossover = OrderCrossover(self._task.scaled)
        by_cost = [self._measures[0] in _SUMS_OF_JOB_COSTS]
        if self._task.scaled.order_matters:  # loose due dates suit one distance, tight the other
            by_cost.append(False)
        populations = map(Population, cycle(by_cost))
        length = _FIRST_EVOLUTION * self._pace
        while not budget.is_spent and not self._is_proved(0):
            left = budget.iterations_left()
            if left < _EVOLUTION_GROWTH * length:  # the last takes all that is left
                length = left
            self._evolve(
                next(populations), crossover, annealer, budget.keeping_back(1 - length / left), rng
            )
            length *= _EVOLUTION_GROWTH

    def _evolve(
        self,
        population: Population,
        crossover: OrderCrossover,
        annealer: TimedAnnealer,
        budget: Budget,
        rng: Random,
    ) -> None:
        """Fill the population with annealed random schedules, and then add repaired children."""
        while not population.is_full and not budget.is_spent and not self._is_proved(0):
            length = _INITIAL_MEMBER_ROUND * self._pace
            member = self._run_round(0, annealer, self._random_queues(rng), length, budget.deadline)
            population.add(member, share_left=1)

        child_length = max(_MIN_CHILD_ROUND, int(_CHILD_ROUND * self._pace))
        while not budget.is_spent and not self._is_proved(0):
            # The best of all searches joins late, or it would take the population over.
            share_left = budget.share_left
            if share_left < _JOINING_SHARE and self._best.measures < population.best.measures:
                population.add(self._best, share_left)

            parent = population.good_member(rng)
            is_tardy = self._measures[0] is TARDINESS and parent.costs.any()
            if is_tardy and rng.random() < _FAVOURED_SHARE:
                queues = annealer.favour(self._kernels.current, parent, child_length)
            else:
                queues = crossover.child(*population.two_members(rng), rng)
            child = self._run_round(
                0, annealer, queues, child_length, budget.deadline, is_repair=True
            )
            population.add(child, share_left)

    def _random_queues(self, rng: Random) -> Queues:
        scaled = self._task.scaled
        queues = first_queues(scaled)
        jobs = unfixed_jobs(scaled)
        for job in rng.sample(jobs, len(jobs)):
            queues[rng.choice(scaled.processors_for(job))].append(job)
        return queues

    def _run_round(
        self,
        rank: int,
        annealer: TimedAnnealer,
        queues: Sequence[Any],
        length: float,
        deadline: float,
        is_repair: bool = False,
        is_strict: bool = True,
    ) -> TimedResult:
        """Anneal from these queues for about `length` iterations, and return the best schedule."""
        iterations = max(1, int(length))
        annealer.start(self._kernels.current, queues, rank, is_strict)
        if is_repair:
            annealer.heat_for_repair(iterations)
        else:
            annealer.heat_up(iterations)
        return self._anneal_to_bound(rank, annealer, iterations, deadline)
