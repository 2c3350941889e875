"""The base of the CP-SAT models in which the makespan is the greatest load.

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

MAX_MODEL_POINTS = 2**26
"""The most points of a model's `TimeGrid`."""

# An exact sum with a number above the second is split into digits of this base.
_BASE = 2**20
_MAX_EXACT_COEFFICIENT = 16 * _BASE

Variable = cp_model.IntVar
Terms = list[tuple[Variable, int]]
"""A linear expression, as its variables with their coefficients."""
ValueOf = Callable[[cp_model.LinearExprT], int]
"""Gives each variable's value in one solution."""


class LoadModel(ABC):
    """A CP-SAT model of every schedule that is no longer than `hint`, from which CP-SAT starts.

    A subclass makes the variables and fills `loads`. The caller then limits the loads in one of
    two ways: `minimise_makespan` or `require_makespan_below`.
    """

    def __init__(self, scaled: IntegerInstance, hint: Queues) -> None:
        self.scaled = scaled
        self.upper = MAKESPAN.of_queues(scaled, hint)
        self.model = cp_model.CpModel()
        self.loads: list[Terms] = []
        """Each processor's exact load, in its own ticks."""
        self.capacities = [
            floor(self.upper * scaled.own_ticks_per_unit(k)) for k in range(len(hint))
        ]
        """The greatest load that each processor may have, in its own ticks."""

    @abstractmethod
    def queues(self, value_of: ValueOf) -> Queues:
        """Return the schedule that a solution stands for."""

    def duration(self, job: int, processor: int) -> int:
        """Return the job's duration in own ticks, cut off where it is too long anyway."""
        return self._cut_off(self.scaled.duration(job, processor), processor)

    def setup(self, before: int, job: int, processor: int) -> int:
        """Return the job's setup in own ticks, cut off where it is too long anyway."""
        return self._cut_off(self.scaled.setup(before, job, processor), processor)

    def _cut_off(self, ticks: int, processor: int) -> int:
        return min(ticks, 2 * self.capacities[processor] + 1)

    def new_boolean(self, hint: bool) -> Variable:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def new_integer(self, maximum: int, hint: int) -> Variable:
        """Return a new variable from 0 to `maximum`."""
        variable = self.model.new_int_var(0, maximum, "")
        self.model.add_hint(variable, hint)
        return variable

    def minimise_makespan(self, grid: TimeGrid, lower: Fraction) -> None:
        """Minimise the makespan in points. Terms are rounded down, so any bound on it holds."""
        upper_points = floor(grid.points(self.upper))
        makespan = self.new_integer(upper_points, hint=upper_points)
        self.model.add(makespan >= min(floor(grid.points(lower)), upper_points))
        self.model.minimize(makespan)

        for processor, load in enumerate(self.loads):
            terms = [(variable, grid.from_own_ticks(ticks, processor)) for variable, ticks in load]
            if terms:
                self.model.add(_weighted_sum(terms) <= makespan)

    def require_makespan_below(self, makespan: Fraction) -> None:
        """Require every load to be less than `makespan`, exactly, however large the numbers."""
        for processor, load in enumerate(self.loads):
            if load:
                capacity = ceil(makespan * self.scaled.own_ticks_per_unit(processor)) - 1
                self._require_at_most(load, capacity)

    def _require_at_most(self, terms: Terms, limit: int) -> None:
        """Limit a load with small coefficients only, by adding digit by digit with carries."""
        # A job counts once for its duration and once for its setup, and each carries under 1.
        max_carry = 2 * len(self.scaled.times) + 2
        while max(limit, *(abs(ticks) for _, ticks in terms)) > _MAX_EXACT_COEFFICIENT:
            carry = self.model.new_int_var(0, max_carry, "")
            last_digits = [(variable, ticks % _BASE) for variable, ticks in terms]
            self.model.add(_weighted_sum(last_digits) <= limit % _BASE + _BASE * carry)

            terms = [(variable, ticks // _BASE) for variable, ticks in terms]
            terms.append((carry, 1))
            limit //= _BASE
        self.model.add(_weighted_sum(terms) <= limit)


def _weighted_sum(terms: Terms) -> cp_model.LinearExpr:
    variables, coefficients = zip(*terms)
    return cp_model.LinearExpr.weighted_sum(variables, coefficients)
