"""The quick bounds from the load of each resource and crew, by the classic rules on its pool."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    Measure,
)
from ils_tui.solver.lower_bounds import timed
from ils_tui.solver.lower_bounds.due_dates import greatest_lateness
from ils_tui.solver.lower_bounds.hold_pools import HoldPools
from ils_tui.solver.messages import LowerBound
from ils_tui.util.numbers import ZERO

_EXTRA_COSTS = {
    LATE_JOBS: timed.extra_late_jobs,
    TARDINESS: timed.extra_tardiness,
    COMPLETION: timed.extra_completion,
}


def hold_bounds(pools: HoldPools, measure: Measure) -> Iterator[LowerBound]:
    """Yield bounds on the measure, if it depends on when the jobs end."""
    scaled = pools.requirements.scaled
    if measure.needs_due_dates and not scaled.timing.dues:
        return
    if measure is MAKESPAN:
        yield from _lateness_bounds(pools, [0] * len(scaled.times))
    elif measure is MAX_TARDINESS:
        yield from _lateness_bounds(pools, scaled.timing.dues)
    elif measure in _EXTRA_COSTS:
        yield from _sum_bounds(pools, measure)


def _lateness_bounds(pools: HoldPools, dues: Sequence[int | None]) -> Iterator[LowerBound]:
    lateness = ZERO
    for pool in pools:
        on_pool = greatest_lateness(pool, dues, lateness)
        if on_pool > lateness:
            lateness = on_pool
            yield LowerBound(lateness, pool.source)


def _sum_bounds(pools: HoldPools, measure: Measure) -> Iterator[LowerBound]:
    total, costs = yield from timed.soonest_end_bounds(pools.requirements, measure)
    # A mean busy time needs work, and a crew does only the setups.
    suitable = [pool for pool in pools if measure is not COMPLETION or not pool.is_crew]
    extras = {pool: _EXTRA_COSTS[measure](pool, costs) for pool in suitable}
    if extra := timed.sum_over_disjoint_pools(extras):
        value = timed.next_attainable_value(pools.requirements.scaled, measure, total + extra)
        yield LowerBound(value, max(extras, key=extras.__getitem__).source)
