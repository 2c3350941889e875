"""The quick bounds on the makespan, which need no search and no third-party package."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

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
    yield LowerBound(average_load_bound(requirements), "total work over total speed")
    if not requirements.scaled.times:
        return

    longest_job = longest_job_bound(requirements)
    yield LowerBound(longest_job, "the longest job")

    pigeonhole = pigeonhole_bound(requirements)
    yield LowerBound(pigeonhole, "counting the longest jobs")

    capacity = capacity_bound(requirements, {}, max(longest_job, pigeonhole), upper)
    yield LowerBound(capacity, "the processors' capacity")

    if requirements.entry_costs:
        with_changeovers = capacity_bound(requirements, requirements.entry_costs, capacity, upper)
        yield LowerBound(with_changeovers, "capacity with family changeovers")
