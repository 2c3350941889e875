"""The local search for instances with resources or crews, and for any under limits on its moves.

It minimises the objective's measures one after another, each by annealing rounds of growing length.
In a long schedule, a move shifts so many later jobs that their noise hides its gain. There a round
is a rolling horizon: it anneals one part of the order after another, and ignores what follows.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

from ils_tui.model.measures import COMPLETION, LATE_JOBS, MAKESPAN, TARDINESS
from ils_tui.model.partial_schedule import steps_by_processor
from ils_tui.solver.local_search.budget import Budget
from ils_tui.solver.local_search.kernel_cache import RESOURCE_KERNEL
from ils_tui.solver.local_search.load_arrays import search_grid
from ils_tui.solver.local_search.parallel_search import FIRST_ROUND, ROUND_GROWTH
from ils_tui.solver.local_search.ranked_search import MAX_MAKESPAN_GROWTH, RankedSearch
from ils_tui.solver.local_search.resource_annealer import Placing, ResourceAnnealer, ResourceResult
from ils_tui.solver.local_search.resource_arrays import resource_problem
from ils_tui.solver.messages import EngineTask, FoundSchedule, IncumbentUpdate
from ils_tui.util.worker_pool import ParentLink

# Lengths, in iterations a job.
_MAX_ROUND = 5_000
_MIN_ROLLING_ROUND = 10

_REPORT_SECONDS_A_JOB = 1e-4  # a schedule with resources is slow to time exactly

_PART_JOBS_A_PROCESSOR = 10
_MIN_PART_JOBS = 150
_ROLLING_SPEED = 3  # its iterations are up to so many times as quick as those of a whole round
_SUMS_OF_JOB_COSTS = (LATE_JOBS, TARDINESS, COMPLETION)


class ResourceSearch(RankedSearch[ResourceResult, ResourceAnnealer]):
    """The search with the resource kernel."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        super().__init__(link, task, RESOURCE_KERNEL)
        self._report_interval = max(self._report_interval, self._job_count * _REPORT_SECONDS_A_JOB)
        steps = steps_by_processor(task.scaled, task.queues, task.sequence)
        max_makespan = MAX_MAKESPAN_GROWTH * MAKESPAN.of_steps(task.scaled, steps)
        grid = search_grid(task.scaled, max_makespan)
        self._problem = resource_problem(grid, task.objective, task.limits, task.planned)
        self._may_miss_latest_ends = bool(task.limits.latest_ends) and not grid.is_exact
        self._evaluator = self._new_annealer(seed=0)
        self._start_from(self._evaluate(task.queues, task.sequence))
        self._set_scales(grid, [measure.of_steps(task.scaled, steps) for measure in self._measures])

    def _new_annealer(self, seed: int) -> ResourceAnnealer:
        return ResourceAnnealer(self._problem, seed)

    def _evaluate(self, queues: Sequence[Sequence[int]], sequence: Sequence[int]) -> ResourceResult:
        if not self._task.scaled.resources:
            steps = chain.from_iterable(steps_by_processor(self._task.scaled, queues))
            sequence = [step.job for step in sorted(steps, key=attrgetter("start"))]
        self._evaluator.start(self._kernels.current, Placing.of(queues, sequence))
        return self._evaluator.best()

    def _found(self, result: ResourceResult) -> FoundSchedule:
        queues = result.placing.queues(self._problem.processor_count)
        return self._task.found(queues, result.placing.order)

    def _offer(self, result: ResourceResult) -> None:
        """Refuse a result that meets a latest end only because its times were rounded down."""
        needs_check = self._may_miss_latest_ends and result.measures < self._best.measures
        if not needs_check or self._task.meets_latest_ends(self._found(result)):
            super()._offer(result)

    def _adopt(self, update: IncumbentUpdate) -> None:
        if update.queues and update.upper < self._least_reported:
            self._offer(self._evaluate(update.queues, update.sequence))

    def _minimise(self, rank: int, annealer: ResourceAnnealer, budget: Budget) -> None:
        """Run rounds from the best schedule so far. The horizon rolls for as long as that gains."""
        parts = self._overlapping_parts()
        may_roll = len(parts) > 2 and rank == 0 and self._measures[0] in _SUMS_OF_JOB_COSTS
        limits = self._task.limits
        if limits.latest_ends or not limits.allow_moves(self._job_count):
            may_roll = False  # the jobs that it ignores could break the limits
        length: float = FIRST_ROUND
        while not budget.is_spent and not self._is_proved(rank):
            left = budget.iterations_left()
            if left < 2 * length:  # the last round takes all that is left
                length = left
            if may_roll and length > _MIN_ROLLING_ROUND * self._job_count:
                if length == left and self._task.iterations is None:
                    length *= _ROLLING_SPEED  # the deadline ends it
                before = self._best.measures
                may_roll = self._roll(annealer, parts, length, budget).measures < before
            else:
                self._improve_best(rank, annealer, length, budget.deadline)
            length = min(ROUND_GROWTH * length, _MAX_ROUND * self._job_count)

    def _overlapping_parts(self) -> list[range]:
        """Return the parts of the order for a rolling horizon. Each has half of the one before."""
        size = max(_MIN_PART_JOBS, _PART_JOBS_A_PROCESSOR * self._problem.processor_count)
        stops = [*range(size, self._job_count, size // 2), self._job_count]
        return [range(max(0, stop - size), stop) for stop in stops]

    def _roll(
        self, annealer: ResourceAnnealer, parts: list[range], length: float, budget: Budget
    ) -> ResourceResult:
        """Anneal the best schedule's parts in turn, for `length` iterations in all."""
        iterations = max(1, int(length / len(parts)))
        result = self._best
        for number, part in enumerate(parts):
            deadline = budget.keeping_back(1 - 1 / (len(parts) - number)).deadline
            annealer.start(self._kernels.current, result.placing, part=part)
            annealer.heat_up(iterations)
            if part.stop < self._job_count:
                result = self._anneal(annealer, iterations, deadline, lambda: False)
            else:
                result = self._anneal_to_bound(0, annealer, iterations, deadline)
        return result

    def _improve_best(
        self, rank: int, annealer: ResourceAnnealer, length: float, deadline: float
    ) -> None:
        iterations = max(1, int(length))
        annealer.start(self._kernels.current, self._best.placing, rank)
        annealer.heat_up(iterations)
        self._anneal_to_bound(rank, annealer, iterations, deadline)
