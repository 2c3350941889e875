"""What the CP-SAT models share: exact loads, and the two ways to limit them.

CP-SAT 9.15 can prove a wrong optimum once coefficients pass 2³¹, so none here comes near that.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor

from ortools.sat.python import cp_model

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import MAKESPAN
from ils_tui.solver.time_grid import TimeGrid

MOST_POINTS = 2**26
_DIGIT = 2**20

Variable = cp_model.IntVar
Terms = list[tuple[Variable, int]]
Values = Callable[[Variable], int]


class Model(ABC):
    """Holds every schedule that ends by the makespan of `start`, which is also the hint."""

    def __init__(self, scaled: IntegerInstance, start: Queues) -> None:
        self.scaled = scaled
        self.upper = MAKESPAN.of_queues(scaled, start)
        self.model = cp_model.CpModel()
        self.loads: list[Terms] = []
        """For each processor, in its own ticks."""
        self._rooms = [floor(self.upper * scaled.own_ticks(k)) for k in range(len(start))]

    @abstractmethod
    def queues(self, value: Values) -> Queues:
        """The schedule that a solution stands for."""

    def room(self, processor: int) -> int:
        return self._rooms[processor]

    def duration(self, job: int, processor: int) -> int:
        """Like a setup, it is cut off where it is too long anyway."""
        return min(self.scaled.duration(job, processor), 2 * self.room(processor) + 1)

    def setup(self, before: int, job: int, processor: int) -> int:
        return min(self.scaled.setup(before, job, processor), 2 * self.room(processor) + 1)

    def boolean(self, hint: bool) -> Variable:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def integer(self, most: int, hint: int) -> Variable:
        variable = self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, hint)
        return variable

    def minimise(self, grid: TimeGrid, lower: Fraction) -> None:
        """The makespan in points. Terms are rounded down, so any bound on it holds."""
        most = floor(grid.points(self.upper))
        makespan = self.integer(most, hint=most)
        self.model.add(makespan >= min(floor(grid.points(lower)), most))
        self.model.minimize(makespan)
        for processor, terms in enumerate(self.loads):
            points = [(x, grid.from_own_ticks(ticks, processor)) for x, ticks in terms]
            if points:
                self.model.add(_total(points) <= makespan)

    def require_below(self, makespan: Fraction) -> None:
        """Exactly, however large the numbers: loads are added up digit by digit, with carries."""
        for processor, terms in enumerate(self.loads):
            room = ceil(makespan * self.scaled.own_ticks(processor)) - 1
            # A job counts once for its duration and once for its setup, and each adds under 1.
            most_carried = 2 * len(self.scaled.times) + 2
            while terms and max(room, *(abs(ticks) for _, ticks in terms)) > 16 * _DIGIT:
                carry = self.model.new_int_var(0, most_carried, "")
                digits = [(x, ticks % _DIGIT) for x, ticks in terms]
                self.model.add(_total(digits) <= room % _DIGIT + _DIGIT * carry)
                terms, room = (
                    [*((x, ticks // _DIGIT) for x, ticks in terms), (carry, 1)],
                    room // _DIGIT,
                )
            if terms:
                self.model.add(_total(terms) <= room)


def _total(terms: Terms) -> cp_model.LinearExpr:
    variables, weights = zip(*terms)
    return cp_model.LinearExpr.weighted_sum(variables, weights)
