"""What a search has left to spend: time, or iterations if it must repeat exactly."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from time import monotonic

from ils_tui.optimum.messages import Task


class Budget:
    def __init__(self, task: Task, iteration: Callable[[], int]) -> None:
        """`iteration` gives the search's count so far."""
        self._task, self._iteration = task, iteration
        self._began, self._first = monotonic(), iteration()
        self.until = task.deadline

    def less(self, share: float) -> Budget:
        """What is left now, with that share of it kept back."""
        task = self._task
        if task.iterations is not None:
            task = task._replace(iterations=int(self.iterations_left() * (1 - share)))
        elif task.deadline < inf:
            task = task._replace(deadline=task.deadline - share * (task.deadline - monotonic()))
        return Budget(task, self._iteration)

    def iterations_left(self) -> float:
        """Against the clock, it goes by the pace so far."""
        done, now = self._iteration() - self._first, monotonic()
        if self._task.iterations is not None:
            return self._task.iterations - done
        return done * max(0.0, self.until - now) / max(now - self._began, 1e-6) if done else inf

    @property
    def is_spent(self) -> bool:
        return monotonic() >= self.until or self.iterations_left() < 1

    @property
    def share_left(self) -> float:
        left = self.iterations_left()
        return 1.0 if left == inf else left / max(1, left + self._iteration() - self._first)
