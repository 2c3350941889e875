"""The local search for instances where only the loads matter: annealing rounds of growing length.

Each round starts from the best schedule that any thread or engine has found.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import floor, inf
from time import monotonic

from ils_tui.model.integer_instance import Queues
from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.solver.local_search.kernel_cache import LOAD_KERNEL
from ils_tui.solver.local_search.load_annealer import (
    LoadAnnealer,
    LoadResult,
    queues_of,
    successors_of,
)
from ils_tui.solver.local_search.load_arrays import has_matrix, load_problem, search_grid
from ils_tui.solver.local_search.multifit import multifit_schedules
from ils_tui.solver.local_search.parallel_search import (
    FIRST_ROUND,
    ROUND_GROWTH,
    SETUP_SECONDS,
    ParallelSearch,
)
from ils_tui.solver.messages import EngineTask, FoundSchedule, IncumbentUpdate
from ils_tui.util.worker_pool import ParentLink

# The longest round, in iterations for each pair of jobs. On a small instance, restarts pay more
# than longer rounds.
_MAX_ROUND = 400
_MAX_ROUND_ON_ONE_PROCESSOR = 1

_TEMPERATURE_BOOSTS = (1, 4, 16, 64)
"""The factors on the temperature that are tried in turn while the longest rounds find nothing."""

_SETUP_SHARE = 0.03
"""The share of the time or the iterations that is kept back for minimising the total setup."""
_MAX_SETUP_ROUND = 2_000  # iterations a job


class LoadSearch(ParallelSearch[LoadResult]):
    """The search for the least makespan, and then the least total setup, with the load kernel."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        queues = _initial_queues(link, task)
        super().__init__(link, task, LOAD_KERNEL)
        self._grid = search_grid(task.scaled, task.upper)
        self._problem = load_problem(self._grid)
        self._evaluator = LoadAnnealer(self._problem, self._speeds, seed=0)
        self._start_from(self._evaluate(queues))

    def _evaluate(self, queues: Sequence[Sequence[int]]) -> LoadResult:
        self._evaluator.start(self._kernels.current, successors_of(queues, self._job_count))
        return self._evaluator.best()

    def _to_message(self, result: LoadResult) -> FoundSchedule:
        queues = queues_of(result.successor, self._job_count)
        return FoundSchedule(queues, tuple(map(self._grid.time, result.measures)))

    def _adopt(self, update: IncumbentUpdate) -> None:
        if update.queues and self._grid.points(update.upper) < self._best.makespan:
            self._offer(self._evaluate(update.queues))

    def _lower_bound(self) -> int:
        """Return the best known lower bound on the makespan, in points."""
        return floor(self._grid.points(self._bounds().lower))

    def _is_proved(self) -> bool:
        bounds = self._bounds()
        return self._best.makespan <= self._lower_bound() or bounds.lower == bounds.upper

    def _search(self, seed: int) -> None:
        annealer = LoadAnnealer(self._problem, self._speeds, seed)
        if self._task.optimise_tie_breaks:
            self._minimise_makespan(annealer, kept_back=_SETUP_SHARE)
            self._minimise_setup(annealer)
        else:
            self._minimise_makespan(annealer, kept_back=0.0)

    def _minimise_makespan(self, annealer: LoadAnnealer, kept_back: float) -> None:
        """Run rounds until the makespan is proved, or only that share of the budget is left."""
        task = self._task
        if task.iterations is None:
            deadline = task.deadline - kept_back * (task.deadline - monotonic())
            iterations_left = inf
        else:
            deadline = task.deadline
            iterations_left = task.iterations * (1 - kept_back)

        per_pair = _MAX_ROUND if self._problem.processor_count > 1 else _MAX_ROUND_ON_ONE_PROCESSOR
        max_length = max(FIRST_ROUND, per_pair * self._job_count**2)
        length = FIRST_ROUND
        iterations_per_second = inf
        stalled_rounds = 0
        while iterations_left >= 1 and monotonic() < deadline and not self._is_proved():
            start_time = monotonic()
            old_makespan = self._best.makespan
            if task.iterations is None:
                available = iterations_per_second * (deadline - start_time)
            else:
                available = iterations_left
            if available < 2 * length:  # the last round takes all that is left
                length = max(1, int(available))

            boost = _TEMPERATURE_BOOSTS[stalled_rounds % len(_TEMPERATURE_BOOSTS)]
            self._makespan_round(annealer, length, deadline, boost)

            has_stalled = length >= max_length and self._best.makespan == old_makespan
            stalled_rounds = stalled_rounds + 1 if has_stalled else 0
            iterations_left -= length
            iterations_per_second = length / (monotonic() - start_time)
            length = min(ROUND_GROWTH * length, max_length)

    def _makespan_round(
        self, annealer: LoadAnnealer, length: int, deadline: float, boost: float
    ) -> None:
        state = annealer.state

        def is_done() -> bool:
            state.stop_at_makespan = self._lower_bound()  # it may have risen meanwhile
            return state.best_makespan <= state.stop_at_makespan or self._is_proved()

        annealer.start(self._kernels.current, self._best.successor)
        annealer.heat_up(length, boost)
        self._anneal(annealer, length, deadline, is_done)

    def _minimise_setup(self, annealer: LoadAnnealer) -> None:
        """Run one round that lowers the total setup, and keeps the makespan."""
        task = self._task
        deadline = task.deadline
        if task.iterations is None:
            length = _MAX_SETUP_ROUND * self._job_count
            if self._is_proved():
                deadline = min(deadline, monotonic() + SETUP_SECONDS + self._report_interval)
        else:
            length = int(task.iterations * _SETUP_SHARE)

        annealer.start(self._kernels.current, self._best.successor, is_minimising_setup=True)
        annealer.heat_up(length)
        self._anneal(annealer, length, deadline, is_done=lambda: False)


def _initial_queues(link: ParentLink, task: EngineTask) -> Queues:
    """Return the best of the task's schedule and the packed ones, and report each improvement."""
    scaled = task.scaled
    if has_matrix(scaled):  # which gives the packing no families to go by
        return task.queues

    best = FoundSchedule(task.queues, (task.upper, TOTAL_SETUP.of_queues(scaled, task.queues)))
    for queues in multifit_schedules(scaled, task.lower, task.upper, task.deadline):
        found = task.found(queues)
        if found.values < best.values:
            best = found
            link.send(found)
    return best.queues
