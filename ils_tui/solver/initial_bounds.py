"""The lower bounds that every search starts with, by the measure that each holds for."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction

from ils_tui.model.measures import MAKESPAN, TARDINESS, TOTAL_SETUP, Measure
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.timed import makespan_bounds, tardiness_bounds
from ils_tui.solver.messages import LowerBound, is_timed
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.numbers import ZERO

InitialBounds = Callable[[JobRequirements, Incumbent], Iterator[LowerBound]]
"""A generator of lower bounds on one measure. The first must come before any checkpoint."""


def raise_initial_bounds(incumbent: Incumbent, checkpoint: Checkpoint) -> None:
    """Give the incumbent a lower bound on each measure of its objective."""
    requirements = JobRequirements(incumbent.instance.scaled, checkpoint)

    def bounds_on(measure: Measure) -> Iterator[LowerBound]:
        return INITIAL_BOUNDS.get(measure, _zero_bound)(requirements, incumbent)

    for bound in bounds_on(incumbent.objective.primary):
        incumbent.raise_lower(bound)
    incumbent.tie_break_bounds = tuple(
        max(bound.value for bound in bounds_on(measure))
        for measure in incumbent.objective.tie_breaks
    )


def _makespan_bounds(requirements: JobRequirements, incumbent: Incumbent) -> Iterator[LowerBound]:
    schedule = incumbent.solution.schedule
    if is_timed(requirements.scaled, incumbent.objective):
        return makespan_bounds(requirements, [list(queue) for queue in schedule.queues])
    return quick_bounds(requirements, schedule.makespan)


def _tardiness_bounds(requirements: JobRequirements, incumbent: Incumbent) -> Iterator[LowerBound]:
    return tardiness_bounds(requirements)


def _setup_bounds(requirements: JobRequirements, incumbent: Incumbent) -> Iterator[LowerBound]:
    least = Fraction(requirements.total_setup, requirements.scaled.ticks_per_unit)
    yield LowerBound(least, "each job's least setup")


def _zero_bound(requirements: JobRequirements, incumbent: Incumbent) -> Iterator[LowerBound]:
    yield LowerBound(ZERO, "no cost being negative")


INITIAL_BOUNDS: dict[Measure, InitialBounds] = {
    MAKESPAN: _makespan_bounds,
    TARDINESS: _tardiness_bounds,
    TOTAL_SETUP: _setup_bounds,
}
"""A measure that is not listed starts from the bound 0."""
