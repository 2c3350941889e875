"""A linear program that grows by rows and columns, solved by OR-Tools' GLOP."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf
from time import monotonic
from typing import Any, TypeAlias

from ortools.linear_solver import pywraplp

Row: TypeAlias = Any  # a pywraplp.Constraint
Column: TypeAlias = Any  # a pywraplp.Variable

_MIN_SECONDS = 0.001
_MAX_SECONDS = 1e6


class LinearProgram:
    """A minimisation over variables of 0 or more, each of which is a column."""

    def __init__(self) -> None:
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._objective = self._solver.Objective()
        # Presolve and scaling would make it start afresh after each new column.
        self._solver.SetSolverSpecificParametersAsString(
            "use_preprocessing: false use_scaling: false"
        )

    def add_row(self, at_least: float = -inf, at_most: float = inf) -> Row:
        return self._solver.Constraint(float(at_least), float(at_most))

    def add_column(self, cost: float, coefficients: Iterable[tuple[Row, float]]) -> Column:
        column = self._solver.NumVar(0, inf, "")
        if cost:
            self._objective.SetCoefficient(column, cost)
        for row, coefficient in coefficients:
            row.SetCoefficient(column, coefficient)
        return column

    def solve(self, deadline: float) -> float | None:
        """Return the least cost, or None if it is not found by the deadline.

        Afterwards, and until the program changes, each row has a dual value.
        """
        seconds = min(max(deadline - monotonic(), _MIN_SECONDS), _MAX_SECONDS)
        self._solver.SetTimeLimit(int(1000 * seconds))
        is_solved = self._solver.Solve() == pywraplp.Solver.OPTIMAL
        return self._objective.Value() if is_solved else None
