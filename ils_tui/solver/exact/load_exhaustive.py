"""The optimum of a small instance, by dynamic programming over sets of jobs.

Setups are not divided by speeds, so a set of jobs has one best order on all processors that share
their setups. That leaves a partition problem, which is solved by bisection on the makespan.
Nothing here assumes the triangle inequality: a set may be cheaper than its subsets.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import floor, lcm
from operator import add

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START
from ils_tui.solver.exact.partitions import any_partition, cheapest_partition
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class LoadExhaustiveSearch:
    """Every schedule that ends by `upper`."""

    def __init__(
        self, scaled: IntegerInstance, upper: Fraction, checkpoint: Checkpoint = no_checkpoint
    ) -> None:
        self._scaled = scaled
        self._upper = upper
        self._checkpoint = checkpoint
        # Of processors that differ only in speed, the fastest do: one for each job.
        alike = alike_processors(scaled, by_speed=False)
        self._processors = processors = [k for ks in alike for k in ks[: len(scaled.times)]]
        fine = lcm(*(scaled.speeds[processor].numerator for processor in processors))
        self._per_unit = scaled.ticks_per_unit * fine
        limit = floor(upper * self._per_unit)

        # Processors that share their setups and durations have the same choices.
        kinds = [(_setups_of(scaled, k), _durations(scaled, k, fine)) for k in processors]
        work = {durations: _sets_within(durations, limit) for _, durations in set(kinds)}
        needed: dict[tuple[int, str], set[int]] = defaultdict(set)
        for setups, durations in set(kinds):
            needed[setups].update(work[durations])
        orders = {key: _Orders(scaled, *key, sets, checkpoint) for key, sets in needed.items()}
        choices = {k: _Choices(orders[k[0]], work[k[1]], fine, limit) for k in set(kinds)}
        self._choices = [choices[kind] for kind in kinds]

    def shortest(self) -> tuple[Fraction, Queues] | None:
        """T* and an optimal schedule, or None if no schedule ends before `upper`."""
        loads = {load for choices in set(self._choices) for load in choices.loads}
        makespans = sorted(loads - {self._upper * self._per_unit})
        best = None
        low, high = 0, len(makespans)
        while low < high:
            self._checkpoint()
            # The first probe is the highest, since often nothing beats `upper`.
            middle = (low + high) // 2 if best else high - 1
            options = [choices.within(makespans[middle]) for choices in self._choices]
            if (sets := any_partition(options, len(self._scaled.times))) is None:
                low = middle + 1
            else:
                best, high = sets, middle
        return (Fraction(makespans[high], self._per_unit), self._queues(best)) if best else None

    def least_total_setup(self, makespan: Fraction) -> tuple[Fraction, Queues]:
        """The least total setup of the schedules that end by `makespan`, which one must."""
        limit = floor(makespan * self._per_unit)
        costs = [{jobs: c.orders.setup[jobs] for jobs in c.within(limit)} for c in self._choices]
        sets = cheapest_partition(costs, len(self._scaled.times), self._checkpoint)
        total = sum(cost[jobs] for cost, jobs in zip(costs, sets))
        return Fraction(total, self._scaled.ticks_per_unit), self._queues(sets)

    def _queues(self, sets: list[int]) -> Queues:
        queues: Queues = [[] for _ in self._scaled.speeds]
        for processor, choices, jobs in zip(self._processors, self._choices, sets):
            queues[processor] = choices.orders.best_order(jobs)
        return queues


def _setups_of(scaled: IntegerInstance, processor: int) -> tuple[int, str]:
    return scaled.table_of[processor], scaled.first_rows[processor]


def _durations(scaled: IntegerInstance, processor: int, fine: int) -> tuple[tuple[int, int], ...]:
    """For each job that it may run: the job as a set, and its duration in `fine` ticks a tick."""
    factor = fine // scaled.speeds[processor].numerator
    jobs = scaled.jobs_for(processor)
    return tuple((1 << job, scaled.duration(job, processor) * factor) for job in jobs)


def _sets_within(values: Iterable[tuple[int, int]], limit: int) -> dict[int, int]:
    """Every set whose values add up to at most `limit`, with that sum."""
    sums = {0: 0}
    for bit, value in values:
        room = limit - value
        sums.update({jobs | bit: total + value for jobs, total in sums.items() if total <= room})
    return sums


class _Orders:
    """The least total setup of each set of jobs (Held and Karp's recurrence).

    With each set, `sets` holds all of its subsets.
    """

    def __init__(
        self,
        scaled: IntegerInstance,
        number: int,
        first_row: str,
        sets: set[int],
        checkpoint: Checkpoint,
    ) -> None:
        self._jobs = jobs = range(len(scaled.times))
        self._ending: dict[int, list[int]] = {}
        table = scaled.tables[number]
        if not table.order_matters:
            self.setup, own = {0: 0}, {1 << job: table.fallback[job] for job in jobs}
            for subset in sorted(sets)[1:]:
                self.setup[subset] = self.setup[subset & subset - 1] + own[subset & -subset]
            return
        setup_of = table.function(first_row)
        self._into = [[setup_of(before, job) for before in (*jobs, START)] for job in jobs]
        never = sum(map(max, self._into)) + 1
        # ending[jobs][last] is the least setup of an order of `jobs` that ends with `last`.
        ending = self._ending = {0: [never] * len(jobs) + [0]}
        columns = [(1 << job, self._into[job]) for job in jobs]
        for count, subset in enumerate(sorted(sets)[1:]):
            if not count & 255:
                checkpoint()
            ending[subset] = [
                min(map(add, ending[subset ^ bit], into)) if subset & bit else never
                for bit, into in columns
            ]
        self.setup = {subset: min(costs) for subset, costs in ending.items()}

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


class _Choices:
    """The sets of jobs that one processor could take, by load."""

    def __init__(self, orders: _Orders, work: dict[int, int], fine: int, limit: int) -> None:
        self.orders = orders
        loads = ((orders.setup[jobs] * fine + time, jobs) for jobs, time in work.items())
        pairs = sorted(pair for pair in loads if pair[0] <= limit)
        self.loads = [load for load, _ in pairs]
        self._sets = [jobs for _, jobs in pairs]

    def within(self, makespan: int) -> list[int]:
        return self._sets[: bisect_right(self.loads, makespan)]
