"""The elementary bounds on the makespan: the average load, the longest job and the pigeonholes.

Some processor has at least the average load. Every job runs whole on some processor. And if there
are more long jobs than processors, some of them share one. None of these depends on the order of
the jobs, since each job is charged only its least setup.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import accumulate
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.util.numbers import ZERO

_MAX_POOLS = 100
_MAX_PREFIXES = 20_000
_JOBS_PER_CHECKPOINT = 256


def average_load_bound(requirements: JobRequirements) -> Fraction:
    """Return the total work over the total speed."""
    scaled = requirements.scaled
    return sum(requirements.work) / (scaled.ticks_per_unit * sum(scaled.speeds, ZERO))


def longest_job_bound(requirements: JobRequirements) -> Fraction:
    """Return the most that one job needs: its least setup, and its time on its best processor."""
    return max(_longest_on_fastest_processor(requirements), _longest_restricted_job(requirements))


def _longest_on_fastest_processor(requirements: JobRequirements) -> Fraction:
    """Return the longest job's time if each has the fastest processor that serves its list."""
    scaled = requirements.scaled
    setups = requirements.least_setups
    work = requirements.work
    fastest_general = max((scaled.speeds[k] for k in scaled.general), default=ZERO)

    longest = ZERO
    for number, jobs in enumerate(scaled.lists):
        if not jobs:
            continue
        special_speed = scaled.speeds[number] if number < scaled.group_count else ZERO
        numerator, denominator = max(special_speed, fastest_general).as_integer_ratio()
        size = max(setups[job] * numerator + work[job] * denominator for job in jobs)
        longest = max(longest, Fraction(size, numerator * scaled.ticks_per_unit))
    return longest


def _longest_restricted_job(requirements: JobRequirements) -> Fraction:
    """Return the same for the jobs that name their processors, which may exclude the fastest."""
    scaled = requirements.scaled
    numerators = [speed.numerator for speed in scaled.speeds]
    setups = [requirements.least_setups_on(k) for k in range(len(scaled.speeds))]

    # Fractions for every job and processor would be slow. Times are compared as whole numbers
    # at `scaled.resolution`, in tuples of (that number, own ticks, processor).
    longest = (-1, 0, 0)
    for job, processors in scaled.eligible_processors.items():
        options = []
        for k in processors:
            ticks = setups[k][job] * numerators[k] + scaled.duration(job, k)
            options.append((ticks * scaled.resolution // numerators[k], ticks, k))
        longest = max(longest, min(options))
        if job % _JOBS_PER_CHECKPOINT == 0:
            requirements.checkpoint()

    _, ticks, processor = longest
    return Fraction(ticks, scaled.own_ticks_per_unit(processor))


class _Subproblem(NamedTuple):
    """Some jobs, and the speeds of the processors that they must share."""

    jobs: Sequence[int]
    speeds: list[Fraction]


def pigeonhole_bound(requirements: JobRequirements) -> Fraction:
    """Return the best pigeonhole bound of any set of jobs that must share a set of processors."""
    scaled = requirements.scaled
    setups = requirements.least_setups
    work = requirements.work

    best = ZERO
    for jobs, all_speeds in _subproblems(scaled):
        requirements.checkpoint()
        # With more processors than jobs, the slower ones can only be stand-ins for faster ones.
        speeds = nlargest(len(jobs), all_speeds)
        # A setup counts as the work that the slowest processor would do in that time.
        numerator, denominator = speeds[-1].as_integer_ratio()
        sizes = [work[job] * denominator + setups[job] * numerator for job in jobs]
        sizes.sort(reverse=True)
        if sizes[0] > 0:
            load = _pigeonhole_load(sizes, speeds)
            best = max(best, load / (denominator * scaled.ticks_per_unit))
    return best


def _subproblems(scaled: IntegerInstance) -> Iterator[_Subproblem]:
    yield from _list_subproblems(scaled)
    yield from _pool_subproblems(scaled)


def _list_subproblems(scaled: IntegerInstance) -> Iterator[_Subproblem]:
    """Yield each list of jobs, and then all jobs together if the lists share processors."""
    general_speeds = sorted((scaled.speeds[k] for k in scaled.general), reverse=True)
    all_special_speeds = []
    list_count = 0
    for number, jobs in enumerate(scaled.lists):
        if jobs:
            special_speeds = [scaled.speeds[number]] if number < scaled.group_count else []
            yield _Subproblem(jobs, special_speeds + general_speeds[: len(jobs)])
            all_special_speeds += special_speeds
            list_count += 1

    if general_speeds and list_count > 1:
        all_jobs = range(len(scaled.times))
        yield _Subproblem(all_jobs, all_special_speeds + general_speeds[: len(all_jobs)])


def _pool_subproblems(scaled: IntegerInstance) -> Iterator[_Subproblem]:
    """Yield the jobs that are confined to a pool: a set of processors that some job names."""
    jobs_by_pool: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for job, processors in scaled.eligible_processors.items():
        jobs_by_pool[processors].append(job)

    def jobs_per_processor(pool: tuple[int, ...]) -> float:
        return len(jobs_by_pool[pool]) / len(pool)

    for pool in nlargest(_MAX_POOLS, jobs_by_pool, key=jobs_per_processor):
        members = set(pool)
        confined = []
        for other_pool, jobs in jobs_by_pool.items():
            if members.issuperset(other_pool):
                confined += jobs
        yield _Subproblem(confined, [scaled.speeds[k] for k in pool])


def _pigeonhole_load(sizes: list[int], speeds: list[Fraction]) -> Fraction:
    """Return a load that some processor must reach. Both lists are in descending order.

    Of the q·N + r largest jobs on N processors, the r fullest processors hold at least r·(q + 1).
    At best those are the smallest of these jobs, on the r fastest processors.
    """
    size_sums = list(accumulate(sizes, initial=0))
    speed_sums = list(accumulate(speeds))
    rough_speed_sums = [float(total) for total in speed_sums]

    def held_by_fullest(prefix: int) -> tuple[int, int]:
        """Return the least size that the r fullest hold of the `prefix` largest jobs, and r."""
        q, remainder = divmod(prefix - 1, len(speeds))
        r = remainder + 1
        return size_sums[prefix] - size_sums[prefix - r * (q + 1)], r

    def rough_load(prefix: int) -> float:
        size, r = held_by_fullest(prefix)
        return size / size_sums[-1] / rough_speed_sums[r - 1]

    # Floats only choose the prefix. Every prefix gives a valid bound, and it is computed exactly.
    prefixes = range(1, len(sizes) + 1)[-_MAX_PREFIXES:]
    size, r = held_by_fullest(max(prefixes, key=rough_load))
    return size / speed_sums[r - 1]
