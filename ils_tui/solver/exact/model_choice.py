"""Which CP-SAT model is small enough to be worth building. This needs no OR-Tools."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import MAKESPAN, TARDINESS
from ils_tui.model.parts import START
from ils_tui.solver.symmetry import fitting_jobs, job_kinds, setup_classes

TIMED_MODEL_MEASURES = (MAKESPAN, TARDINESS)
"""The measures that the timed model can minimise."""

MOST_ARCS = 45_000
_MOST_COUNTS = 30_000
_MOST_JOBS = 5_000
_MOST_OPTIONS = 500_000

Arcs = Sequence[Mapping[int, Sequence[int]]]
"""For each processor, the jobs that it may run, each with its possible predecessors."""


def suits_counts(scaled: IntegerInstance) -> bool:
    jobs = len(scaled.times)
    if jobs > _MOST_JOBS:
        return False
    classes = setup_classes(scaled)
    sizes = [*map(len, scaled.lists[:-1]), *[jobs] * len(scaled.general)]
    arcs = sum(min(size, len(classes)) ** 2 for size in sizes)
    counts = sum(len(scaled.processors_for(kind[0])) for kind in job_kinds(scaled, classes))
    has_few_classes = 2 * len(classes) <= jobs or not scaled.order_matters
    return has_few_classes and 4 * arcs <= MOST_ARCS and counts <= _MOST_COUNTS


def every_arc(scaled: IntegerInstance, upper: Fraction) -> Arcs | None:
    """None if there are too many."""
    if len(scaled.times) * len(scaled.general) > _MOST_OPTIONS:
        return None
    fitting = [fitting_jobs(scaled, k, upper) for k in range(len(scaled.speeds))]
    if sum(len(jobs) ** 2 for jobs in fitting) > MOST_ARCS:
        return None
    return [{job: [a for a in (START, *jobs) if a != job] for job in jobs} for jobs in fitting]
