"""The tests of which CP-SAT model is small enough to be worth building. They need no OR-Tools."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TOTAL_SETUP,
)
from ils_tui.model.parts import START
from ils_tui.solver.symmetry import alike_processors, fitting_jobs, job_kinds, setup_classes

TIMED_MODEL_MEASURES = (LATE_JOBS, TARDINESS, MAX_TARDINESS, COMPLETION, MAKESPAN, TOTAL_SETUP)
"""The measures that a timed model can minimise."""

MAX_CIRCUIT_ARCS = 45_000
"""The most arcs of a circuit model, over all processors."""

_MAX_CIRCUIT_ASSIGNMENTS = 500_000  # pairs of a job and a processor that are worth looking at
_MAX_ROUTE_SETUPS = 2_000_000  # triples of a setup class, a job and a processor
_MAX_COUNTED_JOBS = 5_000
_MAX_COUNTS = 30_000
_MAX_CHANGEOVERS = MAX_CIRCUIT_ARCS // 4

# With resources, CP-SAT gets all the time on the smallest models, and a share on the next.
_MAX_PLACINGS_FOR_ALL_THE_TIME = 300  # pairs of a job and a processor
_MAX_PLACINGS = 1_000
_PLACINGS_PER_ARC = 0.25  # what an arc of a circuit counts as
_MAX_JOBS_WITH_CIRCUITS = 40
_LIMITED_SHARE = 0.3

Arcs = Sequence[Mapping[int, Sequence[int]]]
"""For each processor, the jobs that it may run, each with its possible predecessors."""


def suits_count_model(scaled: IntegerInstance) -> bool:
    """Return whether the jobs fall into few setup classes, and the count model would be small."""
    job_count = len(scaled.times)
    if job_count > _MAX_COUNTED_JOBS:
        return False
    classes = setup_classes(scaled)
    if scaled.order_matters and 2 * len(classes) > job_count:
        return False

    changeovers = len(scaled.general) * len(classes) ** 2
    for group in range(scaled.group_count):
        changeovers += min(len(scaled.lists[group]), len(classes)) ** 2
    counts = sum(len(scaled.processors_for(jobs[0])) for jobs in job_kinds(scaled, classes))
    return changeovers <= _MAX_CHANGEOVERS and counts <= _MAX_COUNTS


def suits_route_model(scaled: IntegerInstance) -> bool:
    """Return whether the order of the jobs matters, and the routes would have few arcs."""
    job_count = len(scaled.times)
    if not scaled.order_matters or job_count < 2:
        return False
    class_count = len(setup_classes(scaled))
    circuit_count = len(scaled.speeds)
    if class_count == job_count:
        circuit_count = len(alike_processors(scaled, by_speed=False))
    rows = circuit_count * class_count
    return rows * class_count <= MAX_CIRCUIT_ARCS and rows * job_count <= _MAX_ROUTE_SETUPS


def resource_model_share(scaled: IntegerInstance) -> float:
    """Return the share of the time that a timed model with resources is worth. It may be 0."""
    if scaled.order_matters and len(scaled.times) > _MAX_JOBS_WITH_CIRCUITS:
        return 0
    size = 0.0
    for k in range(len(scaled.speeds)):
        job_count = len(scaled.jobs_for(k))
        size += job_count
        if scaled.tables[scaled.table_of[k]].order_matters:
            size += _PLACINGS_PER_ARC * job_count**2
        if size > _MAX_PLACINGS:
            return 0
    return 1 if size <= _MAX_PLACINGS_FOR_ALL_THE_TIME else _LIMITED_SHARE


def every_arc(scaled: IntegerInstance, upper: Fraction) -> Arcs | None:
    """Return all arcs between the jobs that fit within `upper`, or None if there are too many."""
    if len(scaled.times) * len(scaled.general) > _MAX_CIRCUIT_ASSIGNMENTS:
        return None
    jobs_by_processor = [fitting_jobs(scaled, k, upper) for k in range(len(scaled.speeds))]
    if sum(len(jobs) ** 2 for jobs in jobs_by_processor) > MAX_CIRCUIT_ARCS:
        return None
    return [_all_predecessors(jobs) for jobs in jobs_by_processor]


def _all_predecessors(jobs: list[int]) -> dict[int, list[int]]:
    return {job: [before for before in (START, *jobs) if before != job] for job in jobs}
