"""The bounds that need no search, and no package."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ils_tui.optimum.lower.capacity import capacity_bound
from ils_tui.optimum.lower.counting import average_bound, job_count_bound, longest_job_bound
from ils_tui.optimum.lower.demands import Demands
from ils_tui.optimum.messages import LowerBound


def quick_bounds(demands: Demands, upper: Fraction) -> Iterator[LowerBound]:
    """Cheapest first. The first one passes no checkpoint, so there always is one."""
    yield LowerBound(average_bound(demands), "total work over total speed")
    if not demands.scaled.times:
        return
    best = longest_job_bound(demands)
    yield LowerBound(best, "the longest job")
    counting = job_count_bound(demands)
    yield LowerBound(counting, "counting the longest jobs")
    best = capacity_bound(demands, {}, max(best, counting), upper)
    yield LowerBound(best, "the processors' capacity")
    if demands.entry_costs:
        best = capacity_bound(demands, demands.entry_costs, best, upper)
        yield LowerBound(best, "capacity with family changeovers")
