"""The exhaustive search for the least makespan, by dynamic programming over sets of jobs.

Setups are not divided by speeds, so a set of jobs has one best order on all processors that share
their setups. That leaves a partition problem, which is solved by bisection on the makespan.
Nothing here assumes the triangle inequality: a set may be cheaper than its subsets.

A set of jobs is a bit mask. Loads are in *subticks*, which divide a tick finely enough that every
duration on every processor is a whole number of them.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from fractions import Fraction
from math import floor, lcm
from operator import add
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START
from ils_tui.model.setup_table import SetupFunction, SetupTable
from ils_tui.solver.exact.partitions import any_partition, cheapest_partition
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

_SETS_PER_CHECKPOINT = 256

_SetupKey = tuple[int, str]
"""What decides a processor's setups: the number of its table, and the row for its first job."""
_Durations = tuple[tuple[int, int], ...]
"""Each job that a processor may run, with its duration there in subticks."""


class _ProcessorProfile(NamedTuple):
    """A processor's setups and durations. Those that share them can take the same sets of jobs."""

    setups: _SetupKey
    durations: _Durations


class LoadExhaustiveSearch:
    """A search of every schedule that ends by `upper`, where only the processors' loads matter."""

    def __init__(
        self, scaled: IntegerInstance, upper: Fraction, checkpoint: Checkpoint = no_checkpoint
    ) -> None:
        self._scaled = scaled
        self._upper = upper
        self._checkpoint = checkpoint

        # Of processors that differ only in speed, the fastest are enough: one for each job.
        self._processors: list[int] = []
        for fastest_first in alike_processors(scaled, by_speed=False):
            self._processors += fastest_first[: len(scaled.times)]
        self._subticks_per_tick = lcm(*(scaled.speeds[k].numerator for k in self._processors))
        self._subticks_per_unit = scaled.ticks_per_unit * self._subticks_per_tick
        self._job_sets = self._feasible_sets_by_processor()

    def shortest(self) -> tuple[Fraction, Queues] | None:
        """Return T* and an optimal schedule, or None if no schedule ends before `upper`."""
        loads: set[int] = set()
        for job_sets in set(self._job_sets):
            loads.update(job_sets.loads)
        makespans = sorted(loads - {self._upper * self._subticks_per_unit})

        best = None
        low = 0
        high = len(makespans)
        while low < high:
            self._checkpoint()
            # The first probe is the highest, since often nothing beats `upper`.
            probe = high - 1 if best is None else (low + high) // 2
            options = [job_sets.within(makespans[probe]) for job_sets in self._job_sets]
            partition = any_partition(options, len(self._scaled.times))
            if partition is None:
                low = probe + 1
            else:
                best = partition
                high = probe

        if best is None:
            return None
        return Fraction(makespans[high], self._subticks_per_unit), self._queues(best)

    def least_total_setup(self, makespan: Fraction) -> tuple[Fraction, Queues]:
        """Return the least total setup within `makespan`, and its schedule. There must be one."""
        limit = floor(makespan * self._subticks_per_unit)
        setups_by_processor = [job_sets.setups_within(limit) for job_sets in self._job_sets]
        job_count = len(self._scaled.times)
        partition = cheapest_partition(setups_by_processor, job_count, self._checkpoint)
        total = sum(setups[jobs] for setups, jobs in zip(setups_by_processor, partition))
        return Fraction(total, self._scaled.ticks_per_unit), self._queues(partition)

    def _feasible_sets_by_processor(self) -> list[_FeasibleSets]:
        """Work out what each processor could take, once for all that share the answer."""
        limit = floor(self._upper * self._subticks_per_unit)
        profiles = [self._profile(processor) for processor in self._processors]
        distinct_profiles = set(profiles)

        total_durations: dict[_Durations, dict[int, int]] = {}
        sets_to_order: dict[_SetupKey, set[int]] = defaultdict(set)
        for setups, durations in distinct_profiles:
            if durations not in total_durations:
                total_durations[durations] = _total_durations(durations, limit)
            sets_to_order[setups].update(total_durations[durations])

        orders = {
            setups: _BestOrders(self._scaled, setups, sets, self._checkpoint)
            for setups, sets in sets_to_order.items()
        }
        feasible_sets = {}
        for profile in distinct_profiles:
            feasible_sets[profile] = _FeasibleSets(
                orders[profile.setups],
                total_durations[profile.durations],
                self._subticks_per_tick,
                limit,
            )
        return [feasible_sets[profile] for profile in profiles]

    def _profile(self, processor: int) -> _ProcessorProfile:
        scaled = self._scaled
        setups = (scaled.table_of[processor], scaled.first_rows[processor])
        subticks_per_own_tick = self._subticks_per_tick // scaled.speeds[processor].numerator
        durations = tuple(
            (job, scaled.duration(job, processor) * subticks_per_own_tick)
            for job in scaled.jobs_for(processor)
        )
        return _ProcessorProfile(setups, durations)

    def _queues(self, partition: list[int]) -> Queues:
        queues: Queues = [[] for _ in self._scaled.speeds]
        for processor, job_sets, jobs in zip(self._processors, self._job_sets, partition):
            queues[processor] = job_sets.orders.best_order(jobs)
        return queues


def _total_durations(durations: _Durations, limit: int) -> dict[int, int]:
    """Return every set of jobs whose durations add up to at most `limit`, with that sum."""
    totals = {0: 0}
    for job, duration in durations:
        bit = 1 << job
        room = limit - duration
        with_job = {jobs | bit: total + duration for jobs, total in totals.items() if total <= room}
        totals.update(with_job)
    return totals


class _BestOrders:
    """The order with the least total setup of each set of jobs, under one processor's setups."""

    def __init__(
        self, scaled: IntegerInstance, setups: _SetupKey, sets: set[int], checkpoint: Checkpoint
    ) -> None:
        """With each set, `sets` must hold all of its subsets."""
        table_number, first_row = setups
        table = scaled.tables[table_number]
        self._jobs = range(len(scaled.times))
        self._order_matters = table.order_matters
        self.least_setup = {0: 0}
        """By set of jobs, in ticks."""

        nonempty_sets = sorted(sets)[1:]  # each comes after its subsets
        if table.order_matters:
            self._run_held_karp(table.function(first_row), nonempty_sets, checkpoint)
        else:
            self._add_up_setups(table, nonempty_sets)

    def best_order(self, jobs: int) -> list[int]:
        if not self._order_matters:
            return [job for job in self._jobs if (jobs >> job) & 1]
        backwards: list[int] = []
        while jobs:
            costs = self._setup_by_last_job[jobs]
            if backwards:
                setups_into_next = self._setups_into[backwards[-1]]
                costs = [cost + setup for cost, setup in zip(costs, setups_into_next)]
            last_job = costs.index(min(costs))
            backwards.append(last_job)
            jobs ^= 1 << last_job
        return backwards[::-1]

    def _add_up_setups(self, table: SetupTable, sets: list[int]) -> None:
        """Fill `least_setup`, where each job has the same setup after any other."""
        least_setup = self.least_setup
        setup_by_bit = {1 << job: table.fallback[job] for job in self._jobs}
        for jobs in sets:
            lowest_bit = jobs & -jobs
            least_setup[jobs] = least_setup[jobs ^ lowest_bit] + setup_by_bit[lowest_bit]

    def _run_held_karp(
        self, setup_of: SetupFunction, sets: list[int], checkpoint: Checkpoint
    ) -> None:
        """Fill `least_setup` by Held and Karp's recurrence, over each set's last job."""
        predecessors = (*self._jobs, START)
        self._setups_into = [
            [setup_of(before, job) for before in predecessors] for job in self._jobs
        ]
        impossible = sum(max(setups) for setups in self._setups_into) + 1
        bits_and_setups = [(1 << job, self._setups_into[job]) for job in self._jobs]

        # by_last_job[jobs][job] is the least setup of an order of `jobs` that ends with `job`.
        # Only the empty set ends with `start`.
        by_last_job = {0: [impossible] * len(self._jobs) + [0]}
        for position, jobs in enumerate(sets):
            if position % _SETS_PER_CHECKPOINT == 0:
                checkpoint()
            # This is the innermost loop, and `map` keeps it out of the interpreter.
            costs = [
                min(map(add, by_last_job[jobs ^ bit], setups)) if jobs & bit else impossible
                for bit, setups in bits_and_setups
            ]
            by_last_job[jobs] = costs
            self.least_setup[jobs] = min(costs)
        self._setup_by_last_job = by_last_job


class _FeasibleSets:
    """The sets of jobs that one processor could run within `limit`, in order of their loads."""

    def __init__(
        self,
        orders: _BestOrders,
        total_durations: dict[int, int],
        subticks_per_tick: int,
        limit: int,
    ) -> None:
        self.orders = orders
        loads_and_sets = []
        for jobs, duration in total_durations.items():
            load = orders.least_setup[jobs] * subticks_per_tick + duration
            if load <= limit:
                loads_and_sets.append((load, jobs))
        loads_and_sets.sort()
        self.loads = [load for load, _ in loads_and_sets]
        self._sets = [jobs for _, jobs in loads_and_sets]

    def within(self, makespan: int) -> list[int]:
        """Return the sets whose load is at most `makespan`."""
        return self._sets[: bisect_right(self.loads, makespan)]

    def setups_within(self, makespan: int) -> dict[int, int]:
        """Return the sets whose load is at most `makespan`, each with its least total setup."""
        return {jobs: self.orders.least_setup[jobs] for jobs in self.within(makespan)}
