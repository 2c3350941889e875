"""What passes between `solve` and its engines."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.scaled import Queues, Scaled

Measures = tuple[Fraction, ...]
"""Those of the objective, in its order."""


class Task(NamedTuple):
    scaled: Scaled
    queues: Queues
    lower: Fraction
    upper: Fraction
    deadline: float
    """On the monotonic clock, which all processes share."""
    seed: int = 0
    cores: int = 1
    iterations: int | None = None
    tidies: bool = True
    """Whether the objective's later measures are wanted too."""
    objective: str = MAKESPAN
    least_later: Measures = ()

    def found(self, queues: Queues) -> Found:
        return Found(queues, self.scaled.measures(queues, self.objective))


class Standing(NamedTuple):
    """To every engine, whenever it changes."""

    queues: Sequence[Sequence[int]] | None
    """The best schedule, unless only one engine is left to hear of it."""
    lower: Fraction
    upper: Fraction
    search_cores: int


class Found(NamedTuple):
    queues: Queues
    measures: Measures
    """As the engine reckons them. That only ranks messages; the core recomputes them."""


class LowerBound(NamedTuple):
    value: Fraction
    source: str


class LeastLater(NamedTuple):
    """No schedule with the optimal first measure beats these later ones."""

    measures: Measures


class Retraction(NamedTuple):
    """The engine has contradicted itself, so its bounds cannot be trusted."""

    source: str


class Searching(NamedTuple):
    """The local search has loaded, and begins."""


class Notice(NamedTuple):
    text: str


class Activity(NamedTuple):
    """Something under way that explains a wait. Empty once it is over."""

    text: str
