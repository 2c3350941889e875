"""A bound on the weighted sum of the jobs' ends, from their mean busy times in a pool.

A job's *mean busy time* is the average moment at which it is worked on. The job ends at least half
its duration later. On a pool, the weighted sum of those times is least under Smith's rule, if a
release may interrupt a job (Goemans). On identical processors this is the bound of Eastman, Even
and Isaacs, and on a single one it is the optimum.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from ils_tui.solver.lower_bounds.pools import Pool, least_that_is_enough

_SAMPLES = 200
_PRECISION = 2**40  # parts of a fine tick, to which each job's term is rounded down


class _Arrival(NamedTuple):
    """A job, with its release as the capacity that has passed by then."""

    release: int
    job: int
    size: int


class _CapacityCurve:
    """The soonest moment at which each part of a pool's capacity comes.

    The capacity is sampled, and what comes between two samples is taken to come as soon as it can.
    """

    def __init__(self, pool: Pool, needed: int) -> None:
        if_always_open = 1 + needed // pool.total_rate
        horizon = least_that_is_enough(
            lambda tick: pool.capacity_at_tick(tick) >= needed, if_always_open, if_always_open
        )
        self._rate = pool.total_rate
        self._ticks = range(0, horizon, 1 + horizon // _SAMPLES)
        self._capacities = [0]
        self._integrals = [0]
        for tick in self._ticks[1:]:
            pool.requirements.checkpoint()
            capacity = pool.capacity_at_tick(tick)
            self._integrals.append(self.integral(capacity))
            self._capacities.append(capacity)

    def integral(self, capacity: int) -> int:
        """Return the integral of the moment over so much capacity, × twice the total rate."""
        sample = bisect_right(self._capacities, capacity) - 1
        rest = capacity - self._capacities[sample]
        return self._integrals[sample] + rest * (2 * self._rate * self._ticks[sample] + rest)


def least_completion(pool: Pool) -> Fraction:
    """Return a lower bound on the weighted sum of the ends of the pool's jobs."""
    timing = pool.scaled.timing
    arrivals = [_arrival(pool, job) for job in pool.work if timing.weight_of(job)]
    if not arrivals:
        return Fraction(0)
    needed = max(arrivals).release + sum(arrival.size for arrival in arrivals)
    curve = _CapacityCurve(pool, needed)
    integrals: Counter[int] = Counter()
    for job, begins, ends in _smiths_rule(pool, arrivals):
        integrals[job] += curve.integral(ends) - curve.integral(begins)

    precision = _PRECISION * pool.resolution
    total = 0
    for _, job, size in arrivals:
        mean_busy_time = precision * integrals[job] // (2 * pool.total_rate * size)
        half_duration = precision * size // (2 * pool.fastest_rate)
        total += timing.weight_of(job) * (mean_busy_time + half_duration)
    return Fraction(total, precision * pool.scaled.ticks_per_unit * timing.weight_unit)


def _arrival(pool: Pool, job: int) -> _Arrival:
    """Return the job's arrival. A job with a release may be set up ahead, so that is left out."""
    releases = pool.scaled.timing.releases
    if releases and releases[job]:
        pool.requirements.checkpoint()
        return _Arrival(pool.capacity_at_tick(releases[job]), job, pool.work[job])
    return _Arrival(0, job, pool.sizes[job])


def _smiths_rule(pool: Pool, arrivals: list[_Arrival]) -> Iterator[tuple[int, int, int]]:
    """Yield each piece of the schedule: a job, and the capacity at which it begins and ends."""
    weight_of = pool.scaled.timing.weight_of
    # Scaled by this and rounded down, different ratios of size to weight stay different.
    scale = max(weight_of(arrival.job) for arrival in arrivals) ** 2
    coming = sorted(arrivals, reverse=True)
    left = {job: size for _, job, size in arrivals}
    waiting: list[tuple[int, int]] = []
    used = 0
    while coming or waiting:
        pool.requirements.checkpoint()
        if not waiting:
            used = max(used, coming[-1].release)
        while coming and coming[-1].release <= used:
            _, job, size = coming.pop()
            heappush(waiting, (scale * size // weight_of(job), job))

        _, job = waiting[0]
        piece = min(left[job], coming[-1].release - used) if coming else left[job]
        yield job, used, used + piece
        used += piece
        left[job] -= piece
        if not left[job]:
            heappop(waiting)
