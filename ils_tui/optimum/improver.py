"""What every kind of local search offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from math import inf
from random import Random

from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid


class Improver(ABC):
    def __init__(self, grid: Grid, random: Random) -> None:
        self.grid = grid
        self.random = random.random
        self.best_makespan: float = inf
        """Of the current round, in grid points."""

    @abstractmethod
    def improve(self, queues: Queues, progress: Iterator[float]) -> Iterator[None]:
        """A round from `queues`: one iteration for each share done, yielding after each."""

    @abstractmethod
    def best_queues(self) -> Queues:
        """The best schedule of the current round."""

    def choice(self, items: Sequence[int]) -> int:
        return items[int(self.random() * len(items))]


def cooled(hot: float, cold: float, done: float) -> float:
    return float(hot * (cold / hot) ** done)
