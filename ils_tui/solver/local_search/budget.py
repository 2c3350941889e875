"""What a search has left to spend: time, or iterations if it must repeat exactly."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from time import monotonic

from ils_tui.solver.messages import EngineTask


class Budget:
    """A task's deadline or its number of iterations, counted from when the budget is made."""

    def __init__(self, task: EngineTask, count_iterations: Callable[[], int]) -> None:
        """`count_iterations` gives how many iterations the search has run so far."""
        self.deadline = task.deadline
        self._task = task
        self._count_iterations = count_iterations
        self._first_iteration = count_iterations()
        self._start_time = monotonic()

    def keeping_back(self, share: float) -> Budget:
        """Return a new budget of what is left now, less that share of it."""
        task = self._task
        if task.iterations is not None:
            task = task._replace(iterations=int(self.iterations_left() * (1 - share)))
        elif task.deadline < inf:
            seconds_left = task.deadline - monotonic()
            task = task._replace(deadline=task.deadline - share * seconds_left)
        return Budget(task, self._count_iterations)

    def iterations_left(self) -> float:
        """Return how many are left. Under a deadline, that is an estimate from the rate so far."""
        done = self._iterations_done()
        if self._task.iterations is not None:
            return self._task.iterations - done
        if not done:
            return inf
        now = monotonic()
        seconds_left = max(0.0, self.deadline - now)
        seconds_spent = max(now - self._start_time, 1e-6)
        return done * seconds_left / seconds_spent

    @property
    def is_spent(self) -> bool:
        return monotonic() >= self.deadline or self.iterations_left() < 1

    @property
    def share_left(self) -> float:
        left = self.iterations_left()
        if left == inf:
            return 1.0
        return left / max(1, left + self._iterations_done())

    def _iterations_done(self) -> int:
        return self._count_iterations() - self._first_iteration
