"""A linear program that grows by rows and columns, solved by OR-Tools' GLOP."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf
from time import monotonic
from typing import Any, TypeAlias

from ortools.linear_solver import pywraplp

Row: TypeAlias = Any
Column: TypeAlias = Any


class LinearProgram:
    """It minimises, over columns of 0 or more."""

    def __init__(self) -> None:
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._objective = self._solver.Objective()
        # Presolve and scaling would make it start afresh after each new column.
        self._solver.SetSolverSpecificParametersAsString(
            "use_preprocessing: false use_scaling: false"
        )

    def row(self, least: float = -inf, most: float = inf) -> Row:
        return self._solver.Constraint(float(least), float(most))

    def column(self, cost: float, entries: Iterable[tuple[Row, float]]) -> Column:
        column = self._solver.NumVar(0, inf, "")
        if cost:
            self._objective.SetCoefficient(column, cost)
        for row, value in entries:
            row.SetCoefficient(column, value)
        return column

    def solve(self, deadline: float) -> float | None:
        """The least cost. Afterwards, and until the program changes, each row has a dual value."""
        self._solver.SetTimeLimit(int(1000 * min(max(deadline - monotonic(), 0.001), 1e6)))
        is_solved = self._solver.Solve() == pywraplp.Solver.OPTIMAL
        return self._objective.Value() if is_solved else None
