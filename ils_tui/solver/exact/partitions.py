"""Partitions of a few jobs: one set from each processor's options, holding every job once.

A set of jobs is a bit mask. A family of sets is one integer: bit S is 1 if S is a member. Adding a
disjoint set to every member is then a single shift.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache

from ils_tui.util.cancellation import Checkpoint

Options = Sequence[Collection[int]]
"""Each processor's sets, which include the empty one."""


def any_partition(options: Options, count: int) -> list[int] | None:
    chosen, left = [0] * len(options), (1 << count) - 1
    for position, covered in reversed(list(enumerate(_covers(options, count, until_all=True)))):
        jobs = next(_choices(options[position], left, covered), None)
        if jobs is None:
            return None
        chosen[position], left = jobs, left ^ jobs
    return chosen


def cheapest_partition(
    costs: Sequence[Mapping[int, int]], count: int, checkpoint: Checkpoint
) -> list[int]:
    """There must be a partition."""
    # For the jobs that are left to the earlier processors: the least cost, and the sets chosen.
    best: dict[int, tuple[int, tuple[int, ...]]] = {(1 << count) - 1: (0, ())}
    for options, covered in zip(costs[::-1], _covers(costs, count, until_all=False)[::-1]):
        states, best = best, {}
        for left, (spent, chosen) in states.items():
            checkpoint()
            for jobs in _choices(options, left, covered):
                rest, cost = left ^ jobs, spent + options[jobs]
                if rest not in best or cost < best[rest][0]:
                    best[rest] = cost, (jobs, *chosen)
    return list(best[0][1])


def _choices(sets: Collection[int], left: int, covered: bytes) -> Iterator[int]:
    """The sets within `left` whose rest the earlier processors can take."""
    has_few_subsets = isinstance(sets, dict) and 1 << left.bit_count() < len(sets)
    for jobs in filter(sets.__contains__, _subsets(left)) if has_few_subsets else sets:
        if jobs & left == jobs and covered[(left ^ jobs) >> 3] >> ((left ^ jobs) & 7) & 1:
            yield jobs


def _subsets(jobs: int) -> Iterator[int]:
    subset = jobs
    while subset:
        yield subset
        subset = (subset - 1) & jobs
    yield 0


def _covers(options: Options, count: int, until_all: bool) -> list[bytes]:
    """For each processor, the family of the sets that those before it can take exactly."""
    everything, half = (1 << count) - 1, count // 2
    low_half = (1 << half) - 1
    avoiding_low, avoiding_high = _avoiding(count, 0, half), _avoiding(count, half, count)
    history = [1]
    for position, sets in enumerate(options[:-1]):
        covered = history[-1]
        if until_all and covered >> everything:
            break
        if not (position and covered == history[-2] and sets == options[position - 1]):
            by_low_half = [covered & family for family in avoiding_low]
            for jobs in sets:
                if members := by_low_half[jobs & low_half] & avoiding_high[jobs >> half]:
                    covered |= members << jobs
        history.append(covered)
    return [covered.to_bytes(everything // 8 + 1, "little") for covered in history]


@cache
def _avoiding(count: int, first: int, stop: int) -> list[int]:
    """For each set of the jobs first..stop-1, the family of all sets disjoint from it."""
    all_sets = (1 << (1 << count)) - 1
    families = [all_sets]
    for job in range(first, stop):
        without_job = all_sets // ((1 << (1 << job)) + 1)  # runs of 2^job ones and zeros
        families += [family & without_job for family in families]
    return families
