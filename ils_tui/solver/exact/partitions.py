"""Partitions of a few jobs: one set from each processor's options, holding every job once.

A set of jobs is a bit mask. A collection of sets is a *bitmap*, one integer whose bit S is 1 if
the set S is a member. Adding a disjoint set to every member is then a single shift.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ils_tui.util.cancellation import Checkpoint

Options = Sequence[Collection[int]]
"""For each processor, the sets of jobs that it could take. They include the empty set."""


class _PartialPartition(NamedTuple):
    """The sets chosen for the last few processors, and what they cost together."""

    cost: int
    sets: tuple[int, ...]


def any_partition(options: Options, job_count: int) -> list[int] | None:
    """Return each processor's set in some partition, or None if there is no partition."""
    coverable = _coverable_sets(options, job_count, stop_when_all_covered=True)
    partition = [0] * len(options)
    remaining = (1 << job_count) - 1
    for position in reversed(range(len(coverable))):
        jobs = next(_viable_sets(options[position], remaining, coverable[position]), None)
        if jobs is None:
            return None
        partition[position] = jobs
        remaining ^= jobs
    return partition


def cheapest_partition(
    costs: Sequence[Mapping[int, int]], job_count: int, checkpoint: Checkpoint
) -> list[int]:
    """Return each processor's set in the partition of least total cost. There must be one.

    `costs` has each processor's options, with the cost of each.
    """
    coverable = _coverable_sets(costs, job_count, stop_when_all_covered=False)
    all_jobs = (1 << job_count) - 1
    # The key is the set of jobs that remain for the earlier processors.
    best = {all_jobs: _PartialPartition(0, ())}
    for cost_of, coverable_before in zip(reversed(costs), reversed(coverable)):
        extended: dict[int, _PartialPartition] = {}
        for remaining, (cost_so_far, sets) in best.items():
            checkpoint()
            for jobs in _viable_sets(cost_of, remaining, coverable_before):
                rest = remaining ^ jobs
                cost = cost_so_far + cost_of[jobs]
                if rest not in extended or cost < extended[rest].cost:
                    extended[rest] = _PartialPartition(cost, (jobs, *sets))
        best = extended
    return list(best[0].sets)


def _viable_sets(sets: Collection[int], remaining: int, coverable: bytes) -> Iterator[int]:
    """Yield the sets within `remaining` that leave a rest which the earlier processors can take."""
    candidates: Iterable[int] = sets
    subset_count = 1 << remaining.bit_count()
    if isinstance(sets, dict) and subset_count < len(sets):
        # `filter` is much faster than a generator here, in the innermost loop.
        candidates = filter(sets.__contains__, _subsets(remaining))
    for jobs in candidates:
        if jobs & remaining == jobs:
            rest = remaining ^ jobs
            if (coverable[rest >> 3] >> (rest & 7)) & 1:  # the bitmap's bit number `rest`
                yield jobs


def _subsets(jobs: int) -> Iterator[int]:
    subset = jobs
    while subset:
        yield subset
        subset = (subset - 1) & jobs
    yield 0


def _coverable_sets(options: Options, job_count: int, stop_when_all_covered: bool) -> list[bytes]:
    """Return for each processor the bitmap of the sets that those before it can take exactly.

    The bitmaps are bytes, since reading one bit of a long integer would copy it.
    """
    all_jobs = (1 << job_count) - 1
    # A table of what is disjoint from each set would be huge, so each half of the jobs has one.
    half = job_count // 2
    low_jobs = (1 << half) - 1
    disjoint_from_low = _disjoint_sets(job_count, 0, half)
    disjoint_from_high = _disjoint_sets(job_count, half, job_count)

    bitmaps = [1]  # before the first processor, only the empty set
    for position, sets in enumerate(options[:-1]):
        coverable = bitmaps[-1]
        if stop_when_all_covered and coverable >> all_jobs:
            break
        # If the previous processor added nothing, neither does one with the same options.
        adds_nothing = position > 0 and coverable == bitmaps[-2] and sets == options[position - 1]
        if not adds_nothing:
            by_low_jobs = [coverable & bitmap for bitmap in disjoint_from_low]
            for jobs in sets:
                disjoint = by_low_jobs[jobs & low_jobs] & disjoint_from_high[jobs >> half]
                if disjoint:
                    coverable |= disjoint << jobs
        bitmaps.append(coverable)
    return [bitmap.to_bytes(all_jobs // 8 + 1, "little") for bitmap in bitmaps]


@cache
def _disjoint_sets(job_count: int, first: int, stop: int) -> list[int]:
    """Return for each set of the jobs in range(first, stop) the bitmap of sets disjoint from it."""
    set_count = 1 << job_count
    all_sets = (1 << set_count) - 1
    bitmaps = [all_sets]
    for job in range(first, stop):
        run_length = 1 << job
        without_job = all_sets // ((1 << run_length) + 1)  # alternate runs of ones and zeros
        bitmaps += [bitmap & without_job for bitmap in bitmaps]
    return bitmaps
