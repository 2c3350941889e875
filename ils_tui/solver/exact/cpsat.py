"""Runs CP-SAT on a model, and reports its schedules and bounds as they come."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, isfinite
from time import monotonic

from ortools.sat.python import cp_model

from ils_tui.model.measures import MAKESPAN, TOTAL_SETUP
from ils_tui.solver.exact.cpsat_circuits import CircuitModel
from ils_tui.solver.exact.cpsat_counts import CountModel
from ils_tui.solver.exact.cpsat_model import MOST_POINTS, Model
from ils_tui.solver.exact.cpsat_timed import TimedModel
from ils_tui.solver.exact.model_choice import Arcs
from ils_tui.solver.lower_bounds.granularity import LoadGranularity
from ils_tui.solver.lower_bounds.timed import next_attainable_value
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound, Retraction
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.worker_pool import ParentLink

SOURCE = "CP-SAT"


class Prover(cp_model.CpSolverSolutionCallback):
    def __init__(self, link: ParentLink, task: EngineTask, arcs: Arcs | None) -> None:
        """With `arcs` it builds circuits, and otherwise counts."""
        super().__init__()
        self._link = link
        self._task = task
        self._arcs = arcs
        self._grains = LoadGranularity(task.scaled)
        self._best, self._lower, self._upper = task.queues, task.lower, task.upper

    def prove(self) -> None:
        self._model = self._new_model()
        grid = TimeGrid(self._task.scaled, self._upper, MOST_POINTS)

        def report_bound(points: float) -> None:
            if isfinite(points):
                self._raise_lower(self._grains.next_makespan(grid.time(ceil(points - 1e-3))))

        self._model.minimise(grid, self._lower)
        solver = self._solver()
        solver.best_bound_callback = report_bound
        status = solver.solve(self._model.model, self)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            report_bound(solver.best_objective_bound)
        elif status != cp_model.UNKNOWN:  # though the hint is a solution
            self._link.send(Retraction(SOURCE))
        if status == cp_model.OPTIMAL:
            self._close_gap()

    def _close_gap(self) -> None:
        """A rounded grid leaves a tiny one. Ask in exact numbers for any shorter schedule."""
        while self._lower < self._upper:
            self._model, upper = self._new_model(), self._upper
            self._model.require_below(upper)
            if self._solver().solve(self._model.model, self) == cp_model.INFEASIBLE:
                self._raise_lower(upper)
            elif self._upper == upper:
                return

    def _new_model(self) -> Model:
        """From the best schedule that any engine has."""
        if (standing := self._link.latest) and standing.queues and standing.upper < self._upper:
            self._best, self._upper = list(map(list, standing.queues)), standing.upper
        if self._arcs is None:
            return CountModel(self._task.scaled, self._best)
        return CircuitModel(self._task.scaled, self._best, self._arcs)

    def _raise_lower(self, value: Fraction) -> None:
        if value > self._lower:
            self._lower = value
            self._link.send(LowerBound(value, SOURCE))

    def on_solution_callback(self) -> None:
        queues, scaled = self._model.queues(self.value), self._task.scaled
        if (makespan := MAKESPAN.of_queues(scaled, queues)) < self._upper:
            self._best, self._upper = queues, makespan
            self._link.send(
                FoundSchedule(queues, (makespan, TOTAL_SETUP.of_queues(scaled, queues)))
            )

    def _solver(self) -> cp_model.CpSolver:
        solver = new_solver(self._task)
        if self._task.cores == 1:
            solver.parameters.linearization_level = 2  # a lone worker needs the circuit cuts
        # Added lazily, the constraints of a large circuit give no bound for a long time.
        solver.parameters.add_lp_constraints_lazily = not isinstance(self._model, CircuitModel)
        return solver


class TimedProver(cp_model.CpSolverSolutionCallback):
    """It seeks only schedules that beat the task's, so finding that there is none is a proof."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        super().__init__()
        self._link = link
        self._task = task
        self._model = TimedModel(task.scaled, task.objective.primary, task.lower, task.upper)

    def prove(self) -> None:
        solver = new_solver(self._task)
        solver.best_bound_callback = self._report_bound
        status = solver.solve(self._model.model, self)
        if status == cp_model.INFEASIBLE:
            self._link.send(LowerBound(self._task.upper, SOURCE))
        elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._report_bound(solver.best_objective_bound)

    def _report_bound(self, objective: float) -> None:
        if isfinite(objective):
            task, value = self._task, self._model.value_of(ceil(objective - 1e-3))
            value = min(
                next_attainable_value(task.scaled, task.objective.primary, value), task.upper
            )
            self._link.send(LowerBound(value, SOURCE))

    def on_solution_callback(self) -> None:
        self._link.send(self._task.found(self._model.queues(self.value)))


def new_solver(task: EngineTask) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(0.0, task.deadline - monotonic())
    parameters.random_seed = task.seed % 2**31
    parameters.num_workers = task.cores
    parameters.catch_sigint_signal = False
    # This part of presolve has cut off true optima (google/or-tools issue 5293).
    parameters.presolve_inclusion_work_limit = 0
    # Probing and symmetry detection take seconds on these models, and prove no more.
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    return solver
