"""The set partitioning model, which picks one queue for each processor from a list of queues."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

from ils_tui.solver.exact.cpsat.load_model import MAX_MODEL_POINTS
from ils_tui.solver.lower_bounds.time_indexed.enumeration import Column
from ils_tui.solver.lower_bounds.time_indexed.problem import SumProblem


class PartitionModel(NamedTuple):
    """A model whose solutions run each job once, in queues that cost at most a given total."""

    model: cp_model.CpModel
    is_chosen: list[cp_model.IntVar]
    """By column."""
    cost_unit: int
    """The objective counts costs in this unit, each rounded down."""


def partition_model(
    problem: SumProblem, columns: list[Column], greatest_cost: int
) -> PartitionModel:
    model = cp_model.CpModel()
    is_chosen = [model.new_bool_var("") for _ in columns]
    by_job = defaultdict(list)
    by_class = defaultdict(list)
    for column, variable in zip(columns, is_chosen):
        by_class[column.class_number].append(variable)
        for job in column.jobs:
            by_job[job].append(variable)

    for job in problem.jobs.tolist():
        model.add_exactly_one(by_job[job])
    for number, processors in enumerate(problem.classes):
        model.add(cp_model.LinearExpr.sum(by_class[number]) <= len(processors.processors))

    cost_unit = problem.cost_step * (1 + greatest_cost // problem.cost_step // MAX_MODEL_POINTS)
    costs = [column.cost // cost_unit for column in columns]
    total = cp_model.LinearExpr.weighted_sum(is_chosen, costs)
    model.add(total <= greatest_cost // cost_unit)
    model.minimize(total)
    return PartitionModel(model, is_chosen, cost_unit)
