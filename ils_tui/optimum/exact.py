"""The optimum of a small instance, by dynamic programming over subsets of jobs.

Setups are not divided by speeds, so a set of jobs has one best order, whichever processor runs
it. That leaves a partition problem, which is solved by bisection on the makespan. Nothing here
assumes the triangle inequality: a set may be cheaper than its subsets.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import ceil, lcm
from operator import add

from ils_tui.core.instance import START
from ils_tui.core.scaled import Scaled

Queues = list[list[int]]


def optimal_queues(scaled: Scaled, below: Fraction) -> tuple[Fraction, Queues] | None:
    """T* and an optimal schedule, or None if no schedule ends before `below`."""
    count = len(scaled.times)
    special = [group for group in range(scaled.group_count) if scaled.lists[group]]
    general = sorted(scaled.general, key=scaled.speeds.__getitem__, reverse=True)[:count]
    fine = lcm(*(scaled.speeds[processor].numerator for processor in special + general))
    limit = ceil(below * scaled.ticks_per_unit * fine)
    orders, work = _Orders(scaled), _subset_sums(scaled.times)

    @cache
    def choices(speed: Fraction, first: int, size: int) -> _Choices:
        per_work = fine // speed.numerator * speed.denominator
        subsets = range(0, 1 << (first + size), 1 << first)
        loads = ((orders.setup[jobs] * fine + work[jobs] * per_work, jobs) for jobs in subsets)
        return _Choices(sorted(pair for pair in loads if pair[0] < limit))

    options = [
        choices(scaled.speeds[k], scaled.lists[k].start, len(scaled.lists[k])) for k in special
    ]
    options += [choices(scaled.speeds[k], 0, count) for k in general]
    makespans = sorted({load for option in set(options) for load in option.loads})

    best = None
    low, high = 0, len(makespans)
    while low < high:
        # The first probe is the highest, since often nothing beats `below`.
        middle = (low + high) // 2 if best else high - 1
        sets = _partition([option.within(makespans[middle]) for option in options], count)
        if sets is None:
            low = middle + 1
        else:
            best, high = sets, middle
    if best is None:
        return None
    queues: Queues = [[] for _ in scaled.speeds]
    for processor, jobs in zip(special + general, best):
        queues[processor] = orders.best_order(jobs)
    return Fraction(makespans[high], scaled.ticks_per_unit * fine), queues


class _Choices:
    """The sets of jobs that one processor could take, by load."""

    def __init__(self, pairs: list[tuple[int, int]]) -> None:
        self.loads = [load for load, _ in pairs]
        self._sets = [jobs for _, jobs in pairs]

    def within(self, makespan: int) -> list[int]:
        return self._sets[: bisect_right(self.loads, makespan)]


class _Orders:
    """The least total setup of every set of jobs (Held and Karp's recurrence)."""

    def __init__(self, scaled: Scaled) -> None:
        self._jobs = jobs = range(len(scaled.times))
        self._ending: list[list[int]] = []
        if not scaled.order_matters:
            self.setup = _subset_sums(scaled.tables[0].fallback)
            return
        setup_of = scaled.setup_function()
        self._into = [[setup_of(before, job) for before in (*jobs, START)] for job in jobs]
        never = sum(map(max, self._into)) + 1
        # _ending[jobs][last] is the least setup of an order of `jobs` that ends with `last`.
        ending = self._ending = [[never] * len(jobs) + [0]]
        columns = [(1 << job, self._into[job]) for job in jobs]
        for subset in range(1, 1 << len(jobs)):
            ending.append(
                [
                    min(map(add, ending[subset ^ bit], into)) if subset & bit else never
                    for bit, into in columns
                ]
            )
        self.setup = list(map(min, ending))

    def best_order(self, subset: int) -> list[int]:
        if not self._ending:
            return [job for job in self._jobs if subset >> job & 1]
        backwards: list[int] = []
        while subset:
            costs = self._ending[subset]
            if backwards:
                costs = list(map(add, costs, self._into[backwards[-1]]))
            backwards.append(costs.index(min(costs)))
            subset ^= 1 << backwards[-1]
        return backwards[::-1]


def _subset_sums(values: Iterable[int]) -> list[int]:
    sums = [0]
    for value in values:
        sums += [total + value for total in sums]
    return sums


def _partition(options: list[list[int]], count: int) -> list[int] | None:
    """One set from each list, such that together they hold every job once.

    `covered` is a family of sets in one integer: bit S is 1 if the processors so far can take
    exactly the jobs S. Adding a disjoint set to every member is then a single shift.
    """
    everything, half = (1 << count) - 1, count // 2
    low_half = (1 << half) - 1
    avoiding_low, avoiding_high = _avoiding(count, 0, half), _avoiding(count, half, count)
    history = [1]
    for position, sets in enumerate(options[:-1]):
        covered = history[-1]
        if covered >> everything:
            break
        if position and covered == history[-2] and sets == options[position - 1]:
            history.append(covered)
            continue
        by_low_half = [covered & family for family in avoiding_low]
        for jobs in sets:
            if members := by_low_half[jobs & low_half] & avoiding_high[jobs >> half]:
                covered |= members << jobs
        history.append(covered)

    chosen, left = [0] * len(options), everything
    for position in reversed(range(len(history))):
        bits = history[position].to_bytes(everything // 8 + 1, "little")
        for jobs in options[position]:
            if jobs & left == jobs and bits[(left ^ jobs) >> 3] >> ((left ^ jobs) & 7) & 1:
                chosen[position], left = jobs, left ^ jobs
                break
        else:
            return None
    return chosen


@cache
def _avoiding(count: int, first: int, stop: int) -> list[int]:
    """For each set of the jobs first..stop-1, the family of all sets disjoint from it."""
    all_sets = (1 << (1 << count)) - 1
    families = [all_sets]
    for job in range(first, stop):
        without_job = all_sets // ((1 << (1 << job)) + 1)  # runs of 2^job ones and zeros
        families += [family & without_job for family in families]
    return families
