"""Runs CP-SAT on the suitable model, and reports its schedules and bounds as they come."""

from __future__ import annotations

from math import ceil, floor, isfinite
from time import monotonic

from ortools.sat.python import cp_model

from ils_tui.optimum.children import Link
from ils_tui.optimum.cpsat.base import Model
from ils_tui.optimum.cpsat.circuits import CircuitModel
from ils_tui.optimum.cpsat.classes import ClassModel
from ils_tui.optimum.cpsat.kinds import suitable_model
from ils_tui.optimum.engines import Found, Task
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.lower import LowerBound


def prove(link: Link, task: Task, seed: int, workers: int) -> None:
    grid = Grid(task.scaled, task.upper)
    # While OR-Tools was loading, the local search has probably found a better start.
    start = [list(queue) for queue in link.latest or task.queues]
    kind = ClassModel if suitable_model(task.scaled) == "classes" else CircuitModel
    solve_model(kind(grid, start, floor(grid.points(task.lower))), link, task, seed, workers)


def solve_model(model: Model, link: Link, task: Task, seed: int, workers: int) -> None:
    def report_bound(points: float) -> None:
        if isfinite(points):
            link.send(LowerBound(model.grid.time(ceil(points - 1e-3)), "CP-SAT"))

    solver = cp_model.CpSolver()
    solver.best_bound_callback = report_bound
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(0.0, task.deadline - monotonic())
    parameters.random_seed = seed % 2**31
    parameters.num_workers = workers
    parameters.catch_sigint_signal = False
    if workers == 1:
        parameters.linearization_level = 2  # a lone worker needs the circuit cuts to prove anything
    # Added lazily, the constraints of a large circuit give no bound for a long time.
    parameters.add_lp_constraints_lazily = not isinstance(model, CircuitModel)
    # Probing and symmetry detection take seconds on these models, and prove no more.
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    status = solver.solve(model.model, _Reporter(model, link))
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report_bound(solver.best_objective_bound)
    elif status != cp_model.UNKNOWN:
        raise RuntimeError(f"CP-SAT says {solver.status_name(status)} of a feasible model")


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, link: Link) -> None:
        super().__init__()
        self._model = model
        self._link = link

    def on_solution_callback(self) -> None:
        grid, queues = self._model.grid, self._model.queues(self.value)
        self._link.send(Found(queues, grid.time(grid.makespan(queues))))
