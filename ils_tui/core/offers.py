"""For each processor, the jobs that it may run, in the order in which a list rule offers them."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import heappop, heappush

from ils_tui.core.scaled import Scaled
from ils_tui.core.shop import Shop

Order = Callable[[Scaled, Sequence[range]], Iterable[int]]
"""Puts the jobs of some lists in the order in which a rule offers them."""


def offers(shop: Shop, order: Order) -> list[Iterator[int]]:
    """A processor is offered a job only once, and perhaps after another has taken it."""
    scaled = shop.scaled
    if scaled.timing.releases:
        return _released_offers(shop, list(order(scaled, scaled.lists)))
    lists: list[Iterable[int]] = [order(scaled, [jobs]) for jobs in scaled.lists[:-1]]
    if scaled.narrowed:
        lists = [_allowed(scaled, jobs, processor) for processor, jobs in enumerate(lists)]
        lists += _general_lists(scaled, list(order(scaled, scaled.lists)))
    elif scaled.general:
        lists += [iter(order(scaled, scaled.lists))] * len(scaled.general)
    return list(map(iter, lists))


def _allowed(scaled: Scaled, jobs: Iterable[int], processor: int) -> Iterator[int]:
    return (job for job in jobs if scaled.may_run(job, processor))


def _general_lists(scaled: Scaled, jobs: list[int]) -> list[Iterator[int]]:
    """The processors share one list of the jobs that any may run, so none walks past the rest."""
    for_any: deque[int] = deque()
    for_some: dict[int, deque[int]] = defaultdict(deque)
    for rank, job in enumerate(jobs):
        for processor in scaled.narrowed.get(job, ()):
            for_some[processor].append(rank)
        if job not in scaled.narrowed:
            for_any.append(rank)

    def merged(own: deque[int]) -> Iterator[int]:
        while own or for_any:
            first = own if not for_any or (own and own[0] < for_any[0]) else for_any
            yield jobs[first.popleft()]

    return [merged(for_some[processor]) for processor in scaled.general]


def _released_offers(shop: Shop, jobs: list[int]) -> list[Iterator[int]]:
    """The first job that is released when the processor can start, or else the soonest released."""
    scaled, releases, homes = shop.scaled, shop.scaled.timing.releases, shop.scaled.list_numbers()
    for_general = _Pool(jobs, shop.assigned)
    for_one = [_Pool(jobs, shop.assigned) for _ in scaled.speeds]
    for rank in sorted(range(len(jobs)), key=lambda rank: releases[jobs[rank]]):
        job = jobs[rank]
        entry = releases[job], rank
        if job not in scaled.narrowed:
            for_general.coming.append(entry)
        for processor in scaled.narrowed.get(job) or [homes[job]] * (
            homes[job] < scaled.group_count
        ):
            for_one[processor].coming.append(entry)

    def offered(processor: int) -> Iterator[int]:
        pools = [for_one[processor], *[for_general] * (processor in scaled.general)]
        while True:
            now = shop.next_start(processor) // scaled.speeds[processor].numerator
            if not (firsts := [first for pool in pools if (first := pool.first(now))]):
                return
            yield jobs[min(firsts)[1]]

    return list(map(offered, range(len(scaled.speeds))))


class _Pool:
    """Jobs by their rank in the order. `now` never falls, as a list rule takes the least start."""

    def __init__(self, jobs: list[int], assigned: bytearray) -> None:
        self._jobs, self._assigned = jobs, assigned
        self.coming: deque[tuple[int, int]] = deque()
        """Each with its release, the soonest first."""
        self._released: list[int] = []

    def first(self, now: int) -> tuple[int, int] | None:
        """When the pool's first job can be had, and its rank."""
        jobs, assigned, coming, released = self._jobs, self._assigned, self.coming, self._released
        while coming and (coming[0][0] <= now or assigned[jobs[coming[0][1]]]):
            heappush(released, coming.popleft()[1])
        while released and assigned[jobs[released[0]]]:
            heappop(released)
        if released:
            return now, released[0]
        return coming[0] if coming else None
