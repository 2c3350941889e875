"""The bounds that need no search, and no package."""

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


def quick_bounds(demands: JobRequirements, upper: Fraction) -> Iterator[LowerBound]:
    """Cheapest first. The first one passes no checkpoint, so there always is one."""
    yield LowerBound(average_load_bound(demands), "total work over total speed")
    if not demands.scaled.times:
        return
    best = longest_job_bound(demands)
    yield LowerBound(best, "the longest job")
    counting = pigeonhole_bound(demands)
    yield LowerBound(counting, "counting the longest jobs")
    best = capacity_bound(demands, {}, max(best, counting), upper)
    yield LowerBound(best, "the processors' capacity")
    if demands.entry_costs:
        best = capacity_bound(demands, demands.entry_costs, best, upper)
        yield LowerBound(best, "capacity with family changeovers")
