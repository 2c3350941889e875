"""Sets of processors whose open time is pooled, so that a job may be split among them.

An hour of a processor counts in proportion to its speed. That measure of time is *capacity*, and a
job's *size* is the least capacity that it takes. Both are whole numbers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from heapq import nlargest
from itertools import chain
from math import lcm
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.processor_clock import ProcessorClock, unfixed_jobs
from ils_tui.solver.symmetry import alike_processors

_SIGNIFICANT_BITS = 96
_MAX_SUBSETS = 12
_MAX_JOBS_OF_SUBSETS = 100_000  # the number of subsets × the number of jobs


class _Member(NamedTuple):
    """Processors of a pool that are alike."""

    clock: ProcessorClock
    size: int
    """How many they are."""
    per_own_tick: int
    """The capacity of one of them in one of its own ticks."""

    @property
    def per_tick(self) -> int:
        return self.per_own_tick * self.clock.own_ticks_per_tick


class Pool(ABC):
    """Some capacity, and the jobs that cannot do without it. It leaves out the `first` jobs."""

    requirements: JobRequirements
    scaled: IntegerInstance
    resolution: int
    """Its moments are in *fine ticks*, of which so many make a tick."""
    work: dict[int, int]
    """By job, the least capacity that it takes without its setup."""
    processor_count: int
    """The most jobs that can be set up, and wait for their releases, at one time."""
    fastest_rate: int
    """The most capacity that one job can take in a tick."""
    total_rate: int
    """The most capacity that it has in a tick."""

    @abstractmethod
    def setup(self, job: int) -> int:
        """Return the least capacity that the job's setup takes."""

    def tail(self, job: int) -> int:
        """Return for how many ticks the job goes on once it needs the pool no more."""
        return 0

    @property
    @abstractmethod
    def changeovers(self) -> dict[str, int]:
        """The least capacity that entering each family takes, beyond its jobs' least setups."""

    @cached_property
    def sizes(self) -> dict[int, int]:
        """By job, its work, its setup and an equal share of its family's changeover."""
        family = self.scaled.family
        counts = Counter(family[job] for job in self.work)
        shares = {name: self.changeovers.get(name, 0) // count for name, count in counts.items()}
        return {
            job: work + self.setup(job) + shares[family[job]] for job, work in self.work.items()
        }

    @abstractmethod
    def capacity(self, moment: int) -> int:
        """Return the capacity that its jobs can have had by the end of this fine tick."""

    def capacity_at_tick(self, tick: int) -> int:
        return self.capacity(tick * self.resolution)


class ProcessorPool(Pool):
    """Some processors. Its fine ticks tell apart the own ticks of all processors."""

    def __init__(
        self, requirements: JobRequirements, members: list[_Member], work: dict[int, int]
    ) -> None:
        self.requirements = requirements
        self.scaled = requirements.scaled
        self.resolution = self.scaled.resolution
        self.work = work
        self.processor_count = sum(member.size for member in members)
        self.fastest_rate = max(member.per_tick for member in members)
        self.total_rate = sum(member.size * member.per_tick for member in members)
        self._slowest_rate = min(member.per_tick for member in members)
        self._members = members

    def setup(self, job: int) -> int:
        return self._slowest_rate * self.requirements.least_setups[job]

    @cached_property
    def changeovers(self) -> dict[str, int]:
        costs = self.requirements.unpaid_entry_costs
        return {family: self._slowest_rate * cost for family, cost in costs.items()}

    def capacity(self, moment: int) -> int:
        """Return the capacity between the `first` jobs and the end of this fine tick.

        A part of an own tick holds no job, so it does not count.
        """
        total = 0
        for clock, size, per_own_tick in self._members:
            own_ticks = ((moment + 1) * clock.own_ticks_per_tick - 1) // self.resolution
            open_time = clock.open_before(own_ticks) - clock.after_first.open_end
            if open_time > 0:
                total += size * per_own_tick * open_time
        return total


def pools_of(requirements: JobRequirements) -> Iterator[Pool]:
    """Yield the pool of all jobs, and then the busiest subsets that eligibility singles out."""
    scaled = requirements.scaled
    unit = lcm(*{speed.denominator for speed in scaled.speeds})
    members = {
        k: _Member(ProcessorClock(scaled, k), 1 + len(alike), unit // scaled.speeds[k].denominator)
        for k, *alike in alike_processors(scaled)
    }
    work_by_eligible = _work_by_eligible_members(requirements, members, unit)
    if not work_by_eligible:
        return

    def work_a_processor(eligible: frozenset[int]) -> int:
        return sum(work_by_eligible[eligible].values()) // sum(members[k].size for k in eligible)

    everyone = frozenset(chain.from_iterable(work_by_eligible))
    subset_count = min(_MAX_SUBSETS, _MAX_JOBS_OF_SUBSETS // len(scaled.times))
    subsets = [eligible for eligible in work_by_eligible if eligible != everyone]
    for chosen in everyone, *nlargest(subset_count, subsets, key=work_a_processor):
        requirements.checkpoint()
        work: dict[int, int] = {}
        for eligible, work_by_job in work_by_eligible.items():
            if eligible <= chosen:
                work.update(work_by_job)
        yield ProcessorPool(requirements, [members[k] for k in chosen], work)


def _work_by_eligible_members(
    requirements: JobRequirements, members: dict[int, _Member], unit: int
) -> dict[frozenset[int], dict[int, int]]:
    """Return each job's least work, grouped by the members that may run it.

    `unit` is the capacity of a tick at speed 1.
    """
    scaled = requirements.scaled
    list_numbers = scaled.list_numbers()
    members_of_list = [
        frozenset(members.keys() & scaled.processors_of_list(number))
        for number in range(len(scaled.lists))
    ]
    grouped: dict[frozenset[int], dict[int, int]] = defaultdict(dict)
    for job in unfixed_jobs(scaled):
        if job in scaled.eligible_processors:
            requirements.checkpoint()
            eligible = frozenset(members.keys() & scaled.eligible_processors[job])
            work = min(members[k].per_own_tick * scaled.duration(job, k) for k in eligible)
        else:
            eligible = members_of_list[list_numbers[job]]
            work = unit * scaled.times[job]
        grouped[eligible][job] = work
    return grouped


def least_that_is_enough(is_enough: Callable[[int], bool], start: int, step: int) -> int:
    """Return the least number from `start` on that is enough, by exponential and binary search.

    All above it must be enough too. If it has very many digits, the result may be slightly less.
    """
    if is_enough(start):
        return start
    too_little = start
    while not is_enough(too_little + step):
        too_little += step
        step *= 4
    enough = too_little + step
    while enough - too_little > 1 + (enough >> _SIGNIFICANT_BITS):
        middle = (too_little + enough) // 2
        if is_enough(middle):
            enough = middle
        else:
            too_little = middle
    return too_little + 1
