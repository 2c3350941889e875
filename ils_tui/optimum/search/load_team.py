"""The local search where only the loads matter, in rounds of growing length."""

from __future__ import annotations

from math import floor, inf
from time import monotonic

from ils_tui.optimum.children import Link
from ils_tui.optimum.messages import Found, Standing, Task
from ils_tui.optimum.search.annealer import Annealer, Result, queues_of, successors
from ils_tui.optimum.search.arrays import problem_of, search_grid
from ils_tui.optimum.search.cache import LOAD_KERNEL
from ils_tui.optimum.search.packing import packed_schedules
from ils_tui.optimum.search.team import Team
from ils_tui.optimum.tables import Array

_FIRST_ROUND, _GROWTH = 2_000, 6
_LONGEST_ROUND, _LONGEST_LONE_ROUND = 400, 1  # iterations for each pair of jobs
_BOOSTS = (1, 4, 16, 64)  # of the heat, in turn, while the longest rounds find nothing
_LONGEST_TIDYING = 2_000  # iterations a job
_TIDYING_SHARE = 0.03
_TIDYING_SECONDS = 0.3  # once the makespan is proved


class LoadTeam(Team[Result]):
    def __init__(self, link: Link, task: Task) -> None:
        queues = _packed(link, task)
        super().__init__(link, task, LOAD_KERNEL)
        self._grid = search_grid(task.scaled, task.upper)
        self._problem = problem_of(self._grid)
        self._judge = Annealer(self._problem, self._speeds, seed=0)
        self._best = self._reported = self._measured(successors(queues, self._jobs))

    def _measured(self, after: Array) -> Result:
        self._judge.start(self._kernels.current, after)
        return self._judge.best()

    def _found(self, result: Result) -> Found:
        return Found(queues_of(result.after, self._jobs), (*map(self._grid.time, result.measures),))

    def _take_over(self, standing: Standing) -> None:
        if standing.queues and self._grid.points(standing.upper) < self._best.makespan:
            self._offer(self._measured(successors(standing.queues, self._jobs)))

    def _lower(self) -> int:
        return floor(self._grid.points((self._link.latest or self._task).lower))

    def _is_proved(self) -> bool:
        standing = self._link.latest or self._task
        return self._best.makespan <= self._lower() or standing.lower == standing.upper

    def _search(self, seed: int) -> None:
        task, annealer = self._task, Annealer(self._problem, self._speeds, seed)
        tidying_share = _TIDYING_SHARE * task.tidies
        seconds, iterations = (
            task.deadline - monotonic(),
            inf if task.iterations is None else task.iterations,
        )
        until = task.deadline - (tidying_share * seconds if task.iterations is None else 0)
        left, length, rate = iterations * (1 - tidying_share), float(_FIRST_ROUND), inf
        per_pair = _LONGEST_ROUND if len(self._speeds) > 1 else _LONGEST_LONE_ROUND
        longest, stalled = max(_FIRST_ROUND, per_pair * self._jobs**2), 0
        while left >= 1 and monotonic() < until and not self._is_proved():
            began, before = monotonic(), self._best.makespan
            # Short rounds give an early answer. The last one takes all that is left.
            available = left if task.iterations is not None else rate * (until - began)
            length = max(1, int(available if available < 2 * length else length))
            self._round(annealer, length, until, False, _BOOSTS[stalled % len(_BOOSTS)])
            stalled = stalled + 1 if length >= longest and self._best.makespan == before else 0
            left, rate = left - length, length / (monotonic() - began)
            # On a small instance, restarts pay more than longer rounds.
            length = min(_GROWTH * length, longest)
        if task.tidies and task.iterations is not None:
            self._round(annealer, int(iterations * tidying_share), task.deadline, is_tidying=True)
        elif task.tidies:
            moment = _TIDYING_SECONDS + self._report_every if self._is_proved() else inf
            self._round(
                annealer,
                _LONGEST_TIDYING * self._jobs,
                min(monotonic() + moment, task.deadline),
                True,
            )

    def _round(
        self, annealer: Annealer, length: int, until: float, is_tidying: bool, boost: float = 1
    ) -> None:
        """From the best schedule so far."""
        state = annealer.state

        def is_done() -> bool:
            state.enough = self._lower()
            return state.best_makespan <= state.enough or self._is_proved()

        annealer.start(self._kernels.current, self._best.after, is_tidying)
        annealer.heat_up(length, boost)
        self._anneal(annealer, length, until, (lambda: False) if is_tidying else is_done)


def _packed(link: Link, task: Task) -> list[list[int]]:
    """The better of the task's schedule and a packing. A matrix gives that nothing to go by."""
    scaled = task.scaled
    best = Found(task.queues, (task.upper, scaled.total_setup(task.queues)))
    if not any(scaled.tables[number].matrix for number in scaled.tables_in_use):
        for found in map(
            task.found, packed_schedules(scaled, task.lower, task.upper, task.deadline)
        ):
            if found.measures < best.measures:
                link.send(best := found)
    return best.queues
