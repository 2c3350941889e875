"""The engine that raises the lower bound on the total setup, which ignores the clock."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import floor
from time import monotonic

from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.solver import bound_sources
from ils_tui.solver.exact.cpsat.model_choice import suits_route_model
from ils_tui.solver.exact.cpsat.provers import TimedProver
from ils_tui.solver.exact.cpsat.route_model import RouteModel
from ils_tui.solver.lower_bounds.assignment import solve_assignment
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.lower_bounds.timed import next_attainable_value
from ils_tui.solver.messages import EngineTask, LowerBound
from ils_tui.util.numbers import ONE, ZERO
from ils_tui.util.worker_pool import ParentLink

_ROUTES_SHARE = 0.7  # of the time


def bound_total_setup(link: ParentLink, task: EngineTask) -> None:
    """Send the bound of the assignment relaxation, and then those of CP-SAT on the routes."""
    link.send(LowerBound(assignment_bound(task), bound_sources.ASSIGNMENT))
    if suits_route_model(task.scaled):
        now = monotonic()
        task = task.with_best_schedule(link.latest)
        task = task._replace(deadline=now + _ROUTES_SHARE * (task.deadline - now))
        TimedProver(link, task, RouteModel(task.scaled, task.upper)).prove()


def assignment_bound(task: EngineTask) -> Fraction:
    """Return the least total setup if each job needs only a predecessor of its own, or else 0.

    If every job took one tick, the sum of the loads would be the total setup and a tick a job.
    """
    scaled = task.scaled.untimed()
    job_count = len(scaled.times)
    with_unit_times = replace(
        scaled, times=[1] * job_count, durations={}, speeds=[ONE] * len(scaled.speeds)
    )
    work = Fraction(job_count, scaled.ticks_per_unit)
    relaxed = RelaxedInstance(with_unit_times, lambda: (ZERO, task.upper + work))
    assignment = solve_assignment(relaxed) if relaxed.has_arcs else None
    if assignment is None:
        return ZERO
    loads = relaxed.grid.time(floor(assignment.duals.value * relaxed.processor_count))
    return next_attainable_value(scaled, TOTAL_SETUP, max(ZERO, loads - work))
