"""The quick bounds on the measures that depend on when jobs end.

Each measure has the bound of `soonest_ends`, which looks at one job at a time, and most have one
on the `pools`, where the jobs compete for the open hours. Every generator here yields its first
bound before any checkpoint.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, lcm
from typing import TypeVar

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TOTAL_SETUP,
    Measure,
)
from ils_tui.solver import bound_sources
from ils_tui.solver.lower_bounds.due_dates import (
    fewest_late_jobs,
    greatest_lateness,
    least_tardiness,
)
from ils_tui.solver.lower_bounds.elementary import average_load_bound
from ils_tui.solver.lower_bounds.granularity import processors_in_use
from ils_tui.solver.lower_bounds.mean_busy_times import least_completion
from ils_tui.solver.lower_bounds.pools import Pool, pools_of
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.soonest_ends import SoonestEnds
from ils_tui.solver.messages import LowerBound
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.util.numbers import ZERO

_JOBS_PER_CHECKPOINT = 32
_JOBS_PER_PARTIAL_BOUND = 4096

PoolT = TypeVar("PoolT", bound=Pool)
_Costs = dict[int, Fraction]
"""By job, its cost at its soonest end."""


def makespan_bounds(requirements: JobRequirements, queues: list[list[int]]) -> Iterator[LowerBound]:
    """Yield bounds on the makespan. `queues` are any schedule."""
    scaled = requirements.scaled
    average_load = average_load_bound(requirements)
    yield LowerBound(earliest_end_of_load(scaled, average_load), bound_sources.AVERAGE_LOAD)
    if not scaled.times:
        return

    dues = [0] * len(scaled.times)
    yield from _lateness_bounds(requirements, MAKESPAN, dues, bound_sources.OPEN_HOURS)

    untimed = JobRequirements(scaled.untimed(), requirements.checkpoint)
    greatest_load = MAKESPAN.of_queues(untimed.scaled, queues)
    for load, source in quick_bounds(untimed, greatest_load):
        yield LowerBound(earliest_end_of_load(scaled, load), source)


def max_tardiness_bounds(requirements: JobRequirements) -> Iterator[LowerBound]:
    """Yield bounds on the greatest tardiness."""
    dues = requirements.scaled.timing.dues
    return _lateness_bounds(requirements, MAX_TARDINESS, dues, bound_sources.DUE_WORK)


def tardiness_bounds(requirements: JobRequirements) -> Iterator[LowerBound]:
    """Yield bounds on the weighted tardiness."""
    yield from soonest_end_bounds(requirements, TARDINESS)


def late_jobs_bounds(requirements: JobRequirements) -> Iterator[LowerBound]:
    """Yield bounds on the number of late jobs."""
    return _sum_bounds(requirements, LATE_JOBS, extra_late_jobs, bound_sources.MOORE_HODGSON)


def completion_bounds(requirements: JobRequirements) -> Iterator[LowerBound]:
    """Yield bounds on the weighted sum of the jobs' ends."""
    return _sum_bounds(requirements, COMPLETION, extra_completion, bound_sources.SMITH)


def earliest_end_of_load(scaled: IntegerInstance, load: Fraction) -> Fraction:
    """Return the first moment by which any processor has been open for as long as `load`.

    If some processor must have this load, no schedule ends sooner.
    """
    if not scaled.timing.closures:
        return load
    ends = []
    for processor in processors_in_use(scaled):
        own_ticks_per_unit = scaled.own_ticks_per_unit(processor)
        end = ProcessorClock(scaled, processor).reaches(ceil(load * own_ticks_per_unit))
        ends.append(Fraction(end, own_ticks_per_unit))
    return min(ends, default=ZERO)


def next_attainable_value(scaled: IntegerInstance, measure: Measure, value: Fraction) -> Fraction:
    """Return the least value that the measure could take and that is at least `value`."""
    if measure is TOTAL_SETUP:  # no speed divides a setup
        return Fraction(ceil(value * scaled.ticks_per_unit), scaled.ticks_per_unit)
    denominators = {measure.denominator(scaled, k) for k in processors_in_use(scaled)}
    if not measure.is_maximum:
        denominators = {lcm(*denominators)}  # a sum has terms from every processor
    return min(Fraction(ceil(value * denominator), denominator) for denominator in denominators)


def soonest_end_bounds(
    requirements: JobRequirements, measure: Measure
) -> Generator[LowerBound, None, tuple[Fraction, _Costs]]:
    """Yield the measure if each job had its soonest end. Return that, and each job's cost.

    The value for only some of the jobs is a bound too, so those are yielded on the way, in case
    time runs out. For a maximum, a job's cost is given as 0 unless it raised the value.
    """
    scaled = requirements.scaled
    total = measure.of_queues(scaled, first_queues(scaled))
    yield LowerBound(total, bound_sources.SOONEST_ENDS)
    if measure.needs_due_dates and not scaled.timing.dues:
        return total, {}

    soonest_ends = SoonestEnds(requirements, measure)
    costs = {}
    for count, job in enumerate(unfixed_jobs(scaled), start=1):
        costs[job] = soonest_ends.least_cost(job, total if measure.is_maximum else ZERO)
        if costs[job]:
            total = costs[job] if measure.is_maximum else total + costs[job]
        if count % _JOBS_PER_PARTIAL_BOUND == 0:
            yield LowerBound(total, bound_sources.SOONEST_ENDS)
        if count % _JOBS_PER_CHECKPOINT == 0:
            requirements.checkpoint()
    yield LowerBound(total, bound_sources.SOONEST_ENDS)
    return total, costs


def _lateness_bounds(
    requirements: JobRequirements, measure: Measure, dues: Sequence[int | None], source: str
) -> Iterator[LowerBound]:
    """Yield bounds on a measure that is the greatest lateness against these due dates."""
    lateness, costs = yield from soonest_end_bounds(requirements, measure)
    if not costs:
        return
    for pool in pools_of(requirements):
        on_pool = greatest_lateness(pool, dues, lateness)
        if on_pool > lateness:
            lateness = next_attainable_value(requirements.scaled, measure, on_pool)
            yield LowerBound(lateness, source)


def _sum_bounds(
    requirements: JobRequirements,
    measure: Measure,
    extra_cost: Callable[[Pool, _Costs], Fraction],
    source: str,
) -> Iterator[LowerBound]:
    """Yield bounds on a sum, given what a pool's jobs cost beyond that at their soonest ends.

    The extra costs of pools that share no job add up.
    """
    total, costs = yield from soonest_end_bounds(requirements, measure)
    if not costs:
        return

    def bound(extra: Fraction) -> LowerBound:
        return LowerBound(
            next_attainable_value(requirements.scaled, measure, total + extra), source
        )

    pools = pools_of(requirements)
    pool_of_all = next(pools)
    yield bound(max(ZERO, extra_cost(pool_of_all, costs)))
    yield bound(sum_over_disjoint_pools({pool: extra_cost(pool, costs) for pool in pools}))


def sum_over_disjoint_pools(extras: Mapping[PoolT, Fraction]) -> Fraction:
    """Return the sum of the greatest extra costs whose pools share no job."""
    counted_jobs: set[int] = set()
    total = ZERO
    for pool in sorted(extras, key=extras.__getitem__, reverse=True):
        if extras[pool] > 0 and counted_jobs.isdisjoint(pool.work):
            counted_jobs.update(pool.work)
            total += extras[pool]
    return total


# What a pool's jobs cost beyond that at their soonest ends. It may be negative.


def extra_late_jobs(pool: Pool, is_late: _Costs) -> Fraction:
    return Fraction(fewest_late_jobs(pool, (job for job in pool.work if not is_late[job])))


def extra_tardiness(pool: Pool, costs: _Costs) -> Fraction:
    return least_tardiness(pool) - sum(costs[job] for job in pool.work)


def extra_completion(pool: Pool, costs: _Costs) -> Fraction:
    return least_completion(pool) - sum(costs[job] for job in pool.work)
