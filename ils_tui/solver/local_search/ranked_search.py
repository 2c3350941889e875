"""A local search that minimises the objective's measures one after another."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from time import monotonic
from typing import Any, Generic, TypeVar

from ils_tui.model.measures import LATE_JOBS, MAX_TARDINESS, TOTAL_SETUP
from ils_tui.solver.local_search.budget import Budget
from ils_tui.solver.local_search.parallel_search import (
    SETUP_SECONDS,
    Annealer,
    ParallelSearch,
    ResultT,
)
from ils_tui.solver.local_search.timed_arrays import kernel_unit
from ils_tui.solver.messages import EngineTask, FoundSchedule
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.worker_pool import ParentLink

MAX_MAKESPAN_GROWTH = 2
"""How much longer than the first schedule the grid lets one be, since a less tardy one may be."""

_MAX_SETUP_ROUND = 3_000  # iterations a job

# The share of the remaining budget that a measure leaves for the later ones.
_KEPT_FOR_IMPLIED = 0.05
_KEPT_FOR_WANTED = 0.35
_KEPT_FOR_MOVES = 0.1
_PLATEAUS = (LATE_JOBS, MAX_TARDINESS)
"""So many schedules tie in these measures that the next one is wanted, even if it is implied."""

_TOLERANCE = Fraction(1, 1000)

AnnealerT = TypeVar("AnnealerT", bound=Annealer[Any])


class RankedSearch(ParallelSearch[ResultT], Generic[ResultT, AnnealerT]):
    """What the timed search and the resource search share: the measures' bounds and budgets.

    A *rank* is a measure's place in the objective. A subclass ends its `__init__` by calling
    `_start_from`, and then `_set_scales`.
    """

    def __init__(self, link: ParentLink, task: EngineTask, kernel: str) -> None:
        super().__init__(link, task, kernel)
        self._measures = task.objective.measures
        self._least_reported = task.upper
        self._scales: list[Fraction] = []

    @abstractmethod
    def _new_annealer(self, seed: int) -> AnnealerT:
        """Return the kernel's state for one thread."""

    @abstractmethod
    def _found(self, result: ResultT) -> FoundSchedule:
        """Return the result with the exact values of its measures."""

    @abstractmethod
    def _minimise(self, rank: int, annealer: AnnealerT, budget: Budget) -> None:
        """Lower this measure until it is proved, or the budget is spent."""

    @abstractmethod
    def _improve_best(self, rank: int, annealer: AnnealerT, length: float, deadline: float) -> None:
        """Anneal from the best schedule so far, for about `length` iterations."""

    def _set_scales(self, grid: TimeGrid, exact_values: Sequence[Fraction]) -> None:
        """Find what converts each measure to the kernel's units, given the first schedule's values.

        It is 0 where the kernel's arrays are cut off, so that its values fall short of the truth.
        """
        for measure, value, exact in zip(self._measures, self._best.measures, exact_values):
            scale = 1 / kernel_unit(grid, measure)
            is_faithful = abs(Fraction(value) - exact * scale) <= _TOLERANCE * exact * scale
            self._scales.append(scale if is_faithful else Fraction(0))
        self._scales.append(Fraction(1))  # for the moves, which under limits have the last rank

    def _to_message(self, result: ResultT) -> FoundSchedule:
        found = self._found(result)
        self._least_reported = min(self._least_reported, found.values[0])
        return found

    def _lower_bound(self, rank: int) -> float:
        """Return the least that the measure can be, in the kernel's units."""
        bounds = (self._bounds().lower, *self._task.tie_break_bounds)
        return float(bounds[rank] * self._scales[rank]) if rank < len(bounds) else 0.0

    def _is_proved(self, rank: int) -> bool:
        """Return whether the measure is known to be as low as it can be."""
        if self._best.measures[rank] <= self._lower_bound(rank):
            return True
        if rank or self._task.iterations is not None:  # when a report is sent depends on the clock
            return False
        bounds = self._bounds()
        return min(bounds.upper, self._least_reported) <= bounds.lower

    def _search(self, seed: int) -> None:
        annealer = self._new_annealer(seed)
        budget = Budget(self._task, lambda: annealer.state.iteration)
        if not self._task.optimise_tie_breaks:
            self._minimise(0, annealer, budget)
        elif self._task.limits:
            self._minimise_each(annealer, budget.keeping_back(_KEPT_FOR_MOVES))
            self._minimise_briefly(len(self._measures), annealer, budget)
        else:
            self._minimise_each(annealer, budget)

    def _minimise_each(self, annealer: AnnealerT, budget: Budget) -> None:
        for rank, measure in enumerate(self._measures):
            if measure is TOTAL_SETUP and measure not in self._task.objective.given:
                self._minimise_briefly(rank, annealer, budget)
            else:
                self._minimise(rank, annealer, budget.keeping_back(self._share_kept_back(rank)))

    def _share_kept_back(self, rank: int) -> float:
        """Return the share of the budget that this measure leaves for the later ones."""
        if rank + 1 == len(self._measures):
            return 0.0
        if self._measures[rank] in _PLATEAUS or rank + 1 < len(self._task.objective.given):
            return _KEPT_FOR_WANTED
        return _KEPT_FOR_IMPLIED

    def _minimise_briefly(self, rank: int, annealer: AnnealerT, budget: Budget) -> None:
        """Run one round, for a last tie-break that is not worth waiting for."""
        deadline = budget.deadline
        if self._task.iterations is None and all(map(self._is_proved, range(rank))):
            deadline = min(deadline, monotonic() + SETUP_SECONDS + self._report_interval)
        length = min(budget.iterations_left(), _MAX_SETUP_ROUND * self._job_count)
        self._improve_best(rank, annealer, length, deadline)

    def _anneal_to_bound(
        self, rank: int, annealer: AnnealerT, iterations: int, deadline: float
    ) -> ResultT:
        """Run a round that ends early at the measure's lower bound, and return its best."""
        # The kernel stops by itself at the bound, so that a run by iterations repeats exactly.
        bound = self._lower_bound(rank)
        annealer.state.goal_bound = bound

        def is_done() -> bool:
            return annealer.best_measures[rank] <= bound or self._is_proved(rank)

        return self._anneal(annealer, iterations, deadline, is_done)
