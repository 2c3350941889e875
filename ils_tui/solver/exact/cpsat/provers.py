"""The provers, which run CP-SAT on a model and report its schedules and bounds as they come."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, isfinite
from time import monotonic

from ortools.sat.python import cp_model

from ils_tui.solver import bound_sources
from ils_tui.solver.exact.cpsat.circuit_model import CircuitModel
from ils_tui.solver.exact.cpsat.count_model import CountModel
from ils_tui.solver.exact.cpsat.load_model import MAX_MODEL_POINTS, LoadModel
from ils_tui.solver.exact.cpsat.measure_models import TIMED_MODELS
from ils_tui.solver.exact.cpsat.model_choice import Arcs
from ils_tui.solver.exact.cpsat.partition_model import partition_model
from ils_tui.solver.exact.cpsat.route_model import RouteModel
from ils_tui.solver.lower_bounds.granularity import LoadGranularity
from ils_tui.solver.lower_bounds.time_indexed.enumeration import Column
from ils_tui.solver.lower_bounds.time_indexed.problem import SumProblem
from ils_tui.solver.lower_bounds.timed import next_attainable_value
from ils_tui.solver.messages import EngineTask, LowerBound, Retraction
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.worker_pool import ParentLink

_FLOAT_TOLERANCE = 1e-3


class LoadProver(cp_model.CpSolverSolutionCallback):
    """Minimises the makespan with CP-SAT, where only each processor's load matters.

    It solves a `CircuitModel` if it is given `arcs`, and otherwise a `CountModel`.
    """

    def __init__(self, link: ParentLink, task: EngineTask, arcs: Arcs | None) -> None:
        super().__init__()
        self._link = link
        self._task = task
        """Its schedule and bounds are kept up to date."""
        self._arcs = arcs
        self._granularity = LoadGranularity(task.scaled)

    def prove(self) -> None:
        """Send better schedules and lower bounds, until they meet or the time runs out."""
        self._build_model()
        grid = TimeGrid(self._task.scaled, self._task.upper, MAX_MODEL_POINTS)
        self._model.minimise_makespan(grid, self._task.lower)

        def report_bound(points: float) -> None:
            if isfinite(points):
                makespan = grid.time(_integer_bound(points))
                self._raise_lower(self._granularity.next_makespan(makespan))

        solver = self._new_solver()
        solver.best_bound_callback = report_bound
        status = solver.solve(self._model.model, self)

        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            report_bound(solver.best_objective_bound)
        elif status != cp_model.UNKNOWN:
            # The hint is a solution, so CP-SAT is wrong to say that there is none.
            self._link.send(Retraction(bound_sources.CP_SAT))
        if status == cp_model.OPTIMAL:
            self._close_gap()

    def on_solution_callback(self) -> None:
        """CP-SAT calls this with each solution. It is sent on if it is better in exact numbers."""
        found = self._task.found(self._model.queues(self.value))
        makespan = found.values[0]
        if makespan < self._task.upper:
            self._task = self._task._replace(queues=found.queues, upper=makespan)
            self._link.send(found)

    def _close_gap(self) -> None:
        """Close the tiny gap that a rounded grid leaves: ask exactly for any shorter schedule."""
        while self._task.lower < self._task.upper:
            self._build_model()
            upper = self._task.upper
            self._model.require_makespan_below(upper)
            status = self._new_solver().solve(self._model.model, self)
            if status == cp_model.INFEASIBLE:
                self._raise_lower(upper)
            elif self._task.upper == upper:
                return  # the time ran out

    def _build_model(self) -> None:
        """Build a new model, from the best schedule that any engine has found."""
        self._task = self._task.with_best_schedule(self._link.latest)
        scaled = self._task.scaled
        self._model: LoadModel
        if self._arcs is None:
            self._model = CountModel(scaled, self._task.queues)
        else:
            self._model = CircuitModel(scaled, self._task.queues, self._arcs)

    def _raise_lower(self, value: Fraction) -> None:
        if value > self._task.lower:
            self._task = self._task._replace(lower=value)
            self._link.send(LowerBound(value, bound_sources.CP_SAT))

    def _new_solver(self) -> cp_model.CpSolver:
        solver = _solver_for(self._task)
        if self._task.cores == 1:
            solver.parameters.linearization_level = 2  # a lone thread needs the circuit cuts
        # Added lazily, the constraints of a large circuit give no bound for a long time.
        solver.parameters.add_lp_constraints_lazily = not isinstance(self._model, CircuitModel)
        return solver


class TimedProver(cp_model.CpSolverSolutionCallback):
    """Minimises the primary measure with CP-SAT, where it matters when each job runs.

    It seeks only schedules that beat the task's, so finding that there is none is a proof.
    It solves the measure's timed model, unless it is given `routes`.
    """

    def __init__(
        self, link: ParentLink, task: EngineTask, routes: RouteModel | None = None
    ) -> None:
        super().__init__()
        self._link = link
        self._task = task
        timed_model = TIMED_MODELS[task.objective.primary]
        self._model = routes or timed_model(task.scaled, task.lower, task.upper)

    def prove(self) -> None:
        """Send schedules and lower bounds, until the model is solved or the time runs out."""
        solver = _solver_for(self._task)
        if isinstance(self._model, RouteModel):  # its strength is in the cuts of the circuits
            solver.parameters.linearization_level = 2
            solver.parameters.add_lp_constraints_lazily = False
        solver.best_bound_callback = self._report_bound
        status = solver.solve(self._model.model, self)
        if status == cp_model.INFEASIBLE:
            self._link.send(LowerBound(self._task.upper, bound_sources.CP_SAT))
        elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._report_bound(solver.best_objective_bound)

    def on_solution_callback(self) -> None:
        """CP-SAT calls this with each solution."""
        model = self._model
        sequence = () if isinstance(model, RouteModel) else model.sequence(self.value)
        self._link.send(self._task.found(model.queues(self.value), sequence))

    def _report_bound(self, objective_bound: float) -> None:
        if not isfinite(objective_bound):
            return
        task = self._task
        value = self._model.measure_at(_integer_bound(objective_bound))
        value = next_attainable_value(task.scaled, task.objective.primary, value)
        self._link.send(LowerBound(min(value, task.upper), bound_sources.CP_SAT))


def best_partition(
    task: EngineTask, problem: SumProblem, columns: list[Column], greatest_cost: int
) -> tuple[list[Column], int]:
    """Return the cheapest schedule found among the columns, if any, and a lower bound on its cost.

    Only schedules of at most `greatest_cost` are sought.
    """
    model, is_chosen, cost_unit = partition_model(problem, columns, greatest_cost)
    solver = _solver_for(task)
    solver.parameters.linearization_level = 2
    solver.parameters.add_lp_constraints_lazily = False
    solver.parameters.cp_model_presolve = False
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return [], greatest_cost + 1
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [], 0
    chosen = [column for column, variable in zip(columns, is_chosen) if solver.value(variable)]
    return chosen, _integer_bound(solver.best_objective_bound) * cost_unit


def _integer_bound(bound: float) -> int:
    """Round a lower bound on an integer up, but not if it is only a float's error above one."""
    return ceil(bound - _FLOAT_TOLERANCE)


def _solver_for(task: EngineTask) -> cp_model.CpSolver:
    """Return a solver with the task's limits and seed, and the settings that all models share."""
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
