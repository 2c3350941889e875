"""The bounds that hold the work due by each moment against a pool's capacity until then.

A pool is one processor that may interrupt a job, so the classic rules are exact on it: earliest
due date (Jackson; Horn with releases) for the greatest lateness, and Moore and Hodgson's for the
number of late jobs. The makespan is the greatest lateness if every job is due at time 0.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from heapq import heappop, heappush, heappushpop
from itertools import accumulate, chain, groupby
from typing import NamedTuple

from ils_tui.solver.lower_bounds.pools import Pool, least_that_is_enough

_MAX_RELEASES = 50
_MAX_DEMAND_STEPS = 10_000  # releases × due dates


class _Demand(NamedTuple):
    """The capacity that must have passed by the time that the jobs due at each date have ended."""

    dues: list[int]
    """In ticks, the earliest first."""
    needs: list[int]


def _dated(jobs: Iterable[int], dues: Sequence[int | None]) -> dict[int, int]:
    """Return the due dates of those of the jobs that have one."""
    due_by_job = {job: dues[job] for job in jobs}
    return {job: due for job, due in due_by_job.items() if due is not None}


def greatest_lateness(pool: Pool, dues: Sequence[int | None], known: Fraction) -> Fraction:
    """Return a lateness that some job must reach, or about `known` if none above that is proved.

    `dues` are by job, in ticks.
    """
    return _greatest_lateness(pool, _dated(pool.work, dues), known)


def _greatest_lateness(pool: Pool, dues: dict[int, int], known: Fraction) -> Fraction:
    fine_ticks_per_unit = pool.resolution * pool.scaled.ticks_per_unit
    lateness = int(known * fine_ticks_per_unit)
    dated = {job: due - pool.tail(job) for job, due in dues.items()}
    for demand in chain([_demand_of_all(pool, dated)], _demands_after_releases(pool, dated)):
        is_met = partial(_is_met, pool, demand)
        lateness = least_that_is_enough(is_met, lateness, step=fine_ticks_per_unit)
    return Fraction(lateness, fine_ticks_per_unit)


def _is_met(pool: Pool, demand: _Demand, lateness: int) -> bool:
    """Return whether the capacity suffices if every job may be late by so many fine ticks."""
    position = 0
    while position < len(demand.dues):
        pool.requirements.checkpoint()
        capacity = pool.capacity(demand.dues[position] * pool.resolution + lateness)
        if capacity < demand.needs[position]:
            return False
        position = bisect_right(demand.needs, capacity)  # the needs in between are met too
    return True


def _demand(size_by_due: Counter[int], passed: int) -> _Demand:
    dues = sorted(size_by_due)
    _, *needs = accumulate(map(size_by_due.__getitem__, dues), initial=passed)
    return _Demand(dues, needs)


def _demand_of_all(pool: Pool, dues: dict[int, int]) -> _Demand:
    """Return the demand of all jobs, with each family's changeover by its first due date."""
    size_by_due: Counter[int] = Counter()
    changeovers = dict(pool.changeovers)
    for job in sorted(dues, key=dues.__getitem__):
        changeover = changeovers.pop(pool.scaled.family[job], 0)
        size_by_due[dues[job]] += pool.work[job] + pool.setup(job) + changeover
    return _demand(size_by_due, passed=0)


def _demands_after_releases(pool: Pool, dues: dict[int, int]) -> Iterator[_Demand]:
    """Yield, for some releases, the demand of the jobs that are released from then on."""
    releases = pool.scaled.timing.releases
    jobs = [job for job in dues if releases[job]] if releases else []
    if not jobs:
        return
    count = min(_MAX_RELEASES, 1 + _MAX_DEMAND_STEPS // len(set(dues.values())))
    distinct = sorted({releases[job] for job in jobs})
    chosen = set(distinct[:: 1 + len(distinct) // count])

    # Each processor may do one setup ahead of a release, so the longest setups are not charged.
    longest_setups = [0] * min(pool.processor_count, len(jobs))
    size_by_due: Counter[int] = Counter()
    jobs.sort(key=releases.__getitem__, reverse=True)
    for release, released in groupby(jobs, key=releases.__getitem__):
        for job in released:
            setup = pool.setup(job)
            heappushpop(longest_setups, setup)
            size_by_due[dues[job]] += pool.work[job] + setup
        if release in chosen:
            yield _demand(size_by_due, pool.capacity_at_tick(release) - sum(longest_setups))


def fewest_late_jobs(pool: Pool, jobs: Iterable[int]) -> int:
    """Return how many of these jobs of the pool must be late (Moore and Hodgson)."""
    dues = _dated(jobs, pool.scaled.timing.dues)
    negated_sizes: list[int] = []  # of the jobs that are in time, as a heap
    load = 0
    capacity = 0
    for job in sorted(dues, key=dues.__getitem__):
        heappush(negated_sizes, -pool.sizes[job])
        load += pool.sizes[job]
        if load > capacity:
            pool.requirements.checkpoint()
            capacity = pool.capacity_at_tick(dues[job])
        if load > capacity:
            load += heappop(negated_sizes)
    return len(dues) - len(negated_sizes)


def least_tardiness(pool: Pool) -> Fraction:
    """Return a lower bound on the weighted tardiness of the pool's jobs.

    The i-th job to end does so no sooner than the i smallest could. It is best if that job has the
    i-th due date. Nor is the sum below the greatest lateness. Every job has the least weight.
    """
    timing = pool.scaled.timing
    dues = _dated((job for job in pool.work if timing.weight_of(job)), timing.dues)
    if not dues:
        return Fraction(0)
    needs = accumulate(sorted(pool.sizes[job] for job in dues))
    ticks = 0
    for need, due in zip(needs, sorted(due - pool.tail(job) for job, due in dues.items())):
        is_met = partial(_is_met, pool, _Demand([due], [need]))
        ticks += least_that_is_enough(is_met, 0, pool.scaled.ticks_per_unit) // pool.resolution
    total = _greatest_lateness(pool, dues, Fraction(ticks, pool.scaled.ticks_per_unit))
    return total * min(map(timing.weight_of, dues)) / timing.weight_unit
