"""Bounds from the work as a whole, from one job, and from counting the longest jobs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import accumulate, chain

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.util.numbers import ZERO

_MOST_POOLS = 100


def average_load_bound(demands: JobRequirements) -> Fraction:
    scaled = demands.scaled
    return sum(demands.work) / (scaled.ticks_per_unit * sum(scaled.speeds, ZERO))


def longest_job_bound(demands: JobRequirements) -> Fraction:
    """Every job needs its least setup, and its time on the fastest processor that may run it."""
    scaled, setups, work = demands.scaled, demands.setups, demands.work
    fastest_general = max((scaled.speeds[k] for k in scaled.general), default=ZERO)
    best = ZERO
    for number, jobs in enumerate(scaled.lists):
        own = scaled.speeds[number] if number < scaled.group_count else ZERO
        top, bottom = max(own, fastest_general).as_integer_ratio()
        if jobs:
            span = max(setups[job] * top + work[job] * bottom for job in jobs)
            best = max(best, Fraction(span, top * scaled.ticks_per_unit))
    # A narrowed job may be barred from that processor. Moments compare as they do in the rules.
    tops, longest = [speed.numerator for speed in scaled.speeds], (-1, 0, 0)
    tables = [demands.setups_by_table[table] for table in scaled.table_of]
    for job, processors in scaled.narrowed.items():
        spans = ((tables[k][job] * tops[k] + scaled.duration(job, k), k) for k in processors)
        longest = max(longest, min((t * scaled.resolution // tops[k], t, k) for t, k in spans))
        if not job & 255:
            demands.checkpoint()
    return max(best, Fraction(longest[1], scaled.own_ticks(longest[2])))


def pigeonhole_bound(demands: JobRequirements) -> Fraction:
    """The pigeonhole bound, on each set of jobs that must share a set of processors."""
    scaled, setups, work = demands.scaled, demands.setups, demands.work
    best = ZERO
    for jobs, speeds in _parts(scaled):
        demands.checkpoint()
        # With more processors than jobs, the slower ones can only be stand-ins for faster ones.
        speeds = nlargest(len(jobs), speeds)
        top, bottom = speeds[-1].as_integer_ratio()
        sizes = sorted((work[j] * bottom + setups[j] * top for j in jobs), reverse=True)
        if sizes[0]:
            best = max(best, _pigeonhole(sizes, speeds) / (bottom * scaled.ticks_per_unit))
    return best


def _parts(scaled: IntegerInstance) -> Iterator[tuple[Sequence[int], list[Fraction]]]:
    """Each list, all of them, and the jobs that are narrowed to within a pool of processors."""
    general = sorted((scaled.speeds[k] for k in scaled.general), reverse=True)
    own = [[speed] for speed in scaled.speeds[: scaled.group_count]]
    parts = [(jobs, speeds) for jobs, speeds in zip(scaled.lists, [*own, []]) if jobs]
    if general and len(parts) > 1:
        parts.append((range(len(scaled.times)), [*chain.from_iterable(s for _, s in parts)]))
    yield from ((jobs, special + general[: len(jobs)]) for jobs, special in parts)
    pools: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for job, processors in scaled.narrowed.items():
        pools[processors].append(job)
    for pool in nlargest(_MOST_POOLS, pools, key=lambda pool: len(pools[pool]) / len(pool)):
        within = filter(set(pool).issuperset, pools)
        yield [job for other in within for job in pools[other]], [scaled.speeds[k] for k in pool]


def _pigeonhole(sizes: list[int], speeds: list[Fraction]) -> Fraction:
    """Of the q·N + r largest jobs, the r fullest processors hold at least r·(q + 1)."""
    size_sums, speed_sums = list(accumulate(sizes, initial=0)), list(accumulate(speeds))
    rough_speed_sums = list(map(float, speed_sums))

    def held(last: int) -> tuple[int, int]:
        rounds, fullest = divmod(last, len(speeds))
        return size_sums[last + 1] - size_sums[last + 1 - (fullest + 1) * (rounds + 1)], fullest

    def rough_value(last: int) -> float:
        size, fullest = held(last)
        return size / size_sums[-1] / rough_speed_sums[fullest]

    # Floats only choose the prefix. Every prefix gives a valid bound, and it is computed exactly.
    size, fullest = held(max(range(len(sizes))[-20_000:], key=rough_value))
    return size / speed_sums[fullest]
