"""What the models share: the makespan, and variables that carry the warm start."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from ortools.sat.python import cp_model

from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid

Variable = cp_model.IntVar
Terms = list[tuple[Variable, int]]
Values = Callable[[Variable], int]


class Model(ABC):
    def __init__(self, grid: Grid, start: Queues, lower: int) -> None:
        self.grid = grid
        self.upper = grid.makespan(start)
        self.model = cp_model.CpModel()
        self.makespan = self.integer(self.upper, hint=self.upper)
        self.model.add(self.makespan >= min(lower, self.upper))
        self.model.minimize(self.makespan)

    def boolean(self, hint: bool) -> Variable:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def integer(self, most: int, hint: int) -> Variable:
        variable = self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, hint)
        return variable

    def limit_load(self, terms: Terms) -> None:
        if terms:
            variables, points = zip(*terms)
            self.model.add(cp_model.LinearExpr.weighted_sum(variables, points) <= self.makespan)

    @abstractmethod
    def queues(self, value: Values) -> Queues:
        """The schedule that a solution stands for."""
