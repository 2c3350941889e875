"""The lower bounds that every search starts with, by the measure that each holds for."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TOTAL_SETUP,
    Measure,
)
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.lower_bounds import timed
from ils_tui.solver.lower_bounds.hold_loads import hold_bounds
from ils_tui.solver.lower_bounds.hold_pools import HoldPools
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.total_setup import setup_bounds
from ils_tui.solver.messages import LowerBound, is_timed
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.numbers import ZERO

InitialBounds = Callable[[JobRequirements, Incumbent], Iterator[LowerBound]]
"""A generator of lower bounds on one measure. The first must come before any checkpoint."""


def raise_initial_bounds(incumbent: Incumbent, checkpoint: Checkpoint) -> None:
    """Give the incumbent a lower bound on each measure of its objective."""
    scaled = incumbent.instance.scaled
    # Resources only delay jobs and lengthen setups, so the bounds without them hold.
    requirements = JobRequirements(scaled.without_resources(), checkpoint)
    hold_pools = HoldPools(scaled, requirements) if scaled.resources else None

    def bounds_on(measure: Measure) -> Iterator[LowerBound]:
        yield from INITIAL_BOUNDS.get(measure, _zero_bound)(requirements, incumbent)
        if hold_pools:
            yield from hold_bounds(hold_pools, measure)

    for bound in bounds_on(incumbent.objective.primary):
        incumbent.raise_lower(bound)
    values = list(incumbent.tie_break_bounds)
    for position, measure in enumerate(incumbent.objective.tie_breaks):
        for bound in bounds_on(measure):
            values[position] = max(values[position], bound.value)
            incumbent.tie_break_bounds = tuple(values)  # at once, in case time runs out


def _makespan_bounds(requirements: JobRequirements, incumbent: Incumbent) -> Iterator[LowerBound]:
    schedule = incumbent.solution.schedule
    if is_timed(requirements.scaled, incumbent.objective):
        return timed.makespan_bounds(requirements, [list(queue) for queue in schedule.queues])
    return quick_bounds(requirements, schedule.makespan)


def _zero_bound(requirements: JobRequirements, incumbent: Incumbent) -> Iterator[LowerBound]:
    yield LowerBound(ZERO, "no cost being negative")


INITIAL_BOUNDS: dict[Measure, InitialBounds] = {
    LATE_JOBS: lambda requirements, _: timed.late_jobs_bounds(requirements),
    TARDINESS: lambda requirements, _: timed.tardiness_bounds(requirements),
    MAX_TARDINESS: lambda requirements, _: timed.max_tardiness_bounds(requirements),
    COMPLETION: lambda requirements, _: timed.completion_bounds(requirements),
    MAKESPAN: _makespan_bounds,
    TOTAL_SETUP: lambda requirements, _: setup_bounds(requirements),
}
"""A measure that is not listed starts from the bound 0."""
