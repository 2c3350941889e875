"""Each processor's candidates under a list rule: the jobs that it may run, in the rule's order."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from ils_tui.dispatch.job_orders import JobOrder
from ils_tui.dispatch.soonest_start import SoonestStart
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.partial_schedule import PartialSchedule


def candidates_by_processor(schedule: PartialSchedule, order: JobOrder) -> list[Iterator[int]]:
    """Return an iterator of jobs for each processor. The caller skips those already placed.

    The iterators never go back, and general-purpose processors share what they can, so a whole
    schedule takes linear time. A job's *rank* is its position in the rule's order.
    """
    scaled = schedule.scaled
    if scaled.resources is not None:
        choice = SoonestStart(schedule, list(order(scaled, scaled.lists)))
        return [choice.candidates(processor) for processor in range(len(scaled.speeds))]
    if scaled.timing.releases:
        return _candidates_with_releases(schedule, list(order(scaled, scaled.lists)))

    special = [iter(order(scaled, [jobs])) for jobs in scaled.lists[: scaled.group_count]]
    if scaled.eligible_processors:
        special = [_eligible(scaled, jobs, processor) for processor, jobs in enumerate(special)]
        return special + _general_candidates(scaled, list(order(scaled, scaled.lists)))
    if not scaled.general:
        return special
    shared = iter(order(scaled, scaled.lists))
    return special + [shared for _ in scaled.general]


def _eligible(scaled: IntegerInstance, jobs: Iterable[int], processor: int) -> Iterator[int]:
    return (job for job in jobs if scaled.may_run(job, processor))


def _general_candidates(scaled: IntegerInstance, jobs: list[int]) -> list[Iterator[int]]:
    """For each general-purpose processor, merge the jobs that name it and those that name none."""
    shared_ranks: deque[int] = deque()
    own_ranks: dict[int, deque[int]] = defaultdict(deque)
    for rank, job in enumerate(jobs):
        if job in scaled.eligible_processors:
            for processor in scaled.eligible_processors[job]:
                own_ranks[processor].append(rank)
        else:
            shared_ranks.append(rank)

    def merge_with_shared(own: deque[int]) -> Iterator[int]:
        while own or shared_ranks:
            if own and (not shared_ranks or own[0] < shared_ranks[0]):
                yield jobs[own.popleft()]
            else:
                yield jobs[shared_ranks.popleft()]

    return [merge_with_shared(own_ranks[processor]) for processor in scaled.general]


def _candidates_with_releases(schedule: PartialSchedule, jobs: list[int]) -> list[Iterator[int]]:
    """Yield the first job released when the processor can start, or else the soonest released."""
    scaled = schedule.scaled
    releases = scaled.timing.releases
    list_numbers = scaled.list_numbers()
    shared_pool = _ReleasePool(jobs, schedule.is_placed)
    own_pools = [_ReleasePool(jobs, schedule.is_placed) for _ in scaled.speeds]
    for rank in sorted(range(len(jobs)), key=lambda rank: releases[jobs[rank]]):
        job = jobs[rank]
        candidate = _Candidate(releases[job], rank)
        if job in scaled.eligible_processors:
            for processor in scaled.eligible_processors[job]:
                own_pools[processor].unreleased.append(candidate)
            continue
        shared_pool.unreleased.append(candidate)
        if list_numbers[job] < scaled.group_count:
            own_pools[list_numbers[job]].unreleased.append(candidate)

    def candidates(processor: int) -> Iterator[int]:
        pools = [own_pools[processor]]
        if processor in scaled.general:
            pools.append(shared_pool)
        own_ticks_per_tick = scaled.speeds[processor].numerator
        while True:
            now = schedule.next_start(processor) // own_ticks_per_tick
            firsts = [pool.first(now) for pool in pools]
            best = min(filter(None, firsts), default=None)
            if best is None:
                return
            yield jobs[best.rank]

    return [candidates(processor) for processor in range(len(scaled.speeds))]


class _Candidate(NamedTuple):
    """A job by its rank, with the moment from which it can be had. The least is taken first."""

    available: int
    rank: int


class _ReleasePool:
    """Waiting jobs, divided into the released and the unreleased as time goes on."""

    def __init__(self, jobs: list[int], is_placed: bytearray) -> None:
        self._jobs = jobs
        self._is_placed = is_placed
        self.unreleased: deque[_Candidate] = deque()
        """In the order of their releases."""
        self._released_ranks: list[int] = []

    def first(self, now: int) -> _Candidate | None:
        """Return the job to take at `now`, which never falls: a list rule takes the least start."""
        unreleased = self.unreleased
        released = self._released_ranks
        while unreleased and (unreleased[0].available <= now or self._is_gone(unreleased[0].rank)):
            heappush(released, unreleased.popleft().rank)
        while released and self._is_gone(released[0]):
            heappop(released)
        if released:
            return _Candidate(now, released[0])
        return unreleased[0] if unreleased else None

    def _is_gone(self, rank: int) -> int:
        return self._is_placed[self._jobs[rank]]
