"""The quick bounds on the makespan, which need no search and no third-party package."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ils_tui.solver import bound_sources
from ils_tui.solver.lower_bounds.capacity import capacity_bound
from ils_tui.solver.lower_bounds.elementary import (
    average_load_bound,
    longest_job_bound,
    pigeonhole_bound,
)
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.messages import LowerBound


def quick_bounds(requirements: JobRequirements, upper: Fraction) -> Iterator[LowerBound]:
    """Yield the bounds, the quickest first. `upper` is a makespan that can be reached.

    The first comes before any checkpoint, so even a cancelled search has a bound.
    """
    yield LowerBound(average_load_bound(requirements), bound_sources.AVERAGE_LOAD)
    if not requirements.scaled.times:
        return

    longest_job = longest_job_bound(requirements)
    yield LowerBound(longest_job, bound_sources.LONGEST_JOB)

    pigeonhole = pigeonhole_bound(requirements)
    yield LowerBound(pigeonhole, bound_sources.PIGEONHOLE)

    capacity = capacity_bound(requirements, {}, max(longest_job, pigeonhole), upper)
    yield LowerBound(capacity, bound_sources.CAPACITY)

    if requirements.entry_costs:
        with_changeovers = capacity_bound(requirements, requirements.entry_costs, capacity, upper)
        yield LowerBound(with_changeovers, bound_sources.CAPACITY_WITH_CHANGEOVERS)
