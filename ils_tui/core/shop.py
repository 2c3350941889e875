"""The state of the plant while a rule fills its queues."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from heapq import heappop, heapreplace

from ils_tui.core.parts import START
from ils_tui.core.scaled import Scaled
from ils_tui.core.step import Step

Order = Callable[[Scaled, Sequence[range]], Iterable[int]]
"""Puts the jobs of some lists in the order in which a rule offers them."""


class Shop:
    __slots__ = ("_finish_time", "_last_job", "_next_step", "_retired", "assigned", "scaled")

    def __init__(self, scaled: Scaled) -> None:
        self.scaled = scaled
        self.assigned = bytearray(len(scaled.times))
        self._next_step = scaled.next_step
        self._finish_time = [0] * len(scaled.speeds)  # each in its processor's own ticks
        self._last_job = [START] * len(scaled.speeds)
        self._retired = -1

    def append(self, job: int, processor: int) -> Step:
        finish_time, last_job = self._finish_time, self._last_job
        step = self._next_step[processor](last_job[processor], finish_time[processor], job)
        finish_time[processor] = step[4]
        last_job[processor] = job
        self.assigned[job] = 1
        return step

    def appenders(self) -> list[Callable[[int], Step]]:
        """`append` for each processor. Where time / speed is all, it is written out for speed."""
        processors = range(len(self.scaled.speeds))
        if self.scaled.durations:
            return [partial(self.append, processor=processor) for processor in processors]
        return list(map(self._plain_appender, processors))

    def _plain_appender(self, processor: int) -> Callable[[int], Step]:
        scaled, finish_time, last_job = self.scaled, self._finish_time, self._last_job
        times, assigned, own_ticks = scaled.times, self.assigned, scaled.own_ticks(processor)
        setup_of, table = (
            scaled.setup_function(processor),
            scaled.tables[scaled.table_of[processor]],
        )
        fixed = None if table.order_matters else table.fallback
        top, bottom = scaled.speeds[processor].as_integer_ratio()
        new = tuple.__new__  # skips the slow, Python-level constructor of a NamedTuple

        def append(job: int) -> Step:
            setup = (setup_of(last_job[processor], job) if fixed is None else fixed[job]) * top
            start = finish_time[processor]
            end = finish_time[processor] = start + setup + times[job] * bottom
            last_job[processor], assigned[job] = job, 1
            return new(Step, (processor, job, start, setup, end, own_ticks))

        return append

    def first_idle(self) -> Iterator[int]:
        """Again and again, the processor with the least finish time; on a tie, the lowest.

        Between two answers, only the processor last given may take a job or retire.
        """
        finish_time, resolution = self._finish_time, self.scaled.resolution
        count, own_ticks = len(finish_time), [speed.numerator for speed in self.scaled.speeds]
        heap = list(range(count))  # finish time and number, packed in one integer
        while heap:
            processor = heap[0] % count
            yield processor
            if processor == self._retired:
                heappop(heap)
            else:
                moment = finish_time[processor] * resolution // own_ticks[processor]
                heapreplace(heap, moment * count + processor)

    def retire(self, processor: int) -> None:
        self._retired = processor

    def ends_soonest(self, job: int) -> int:
        """The processor on which the job would end soonest; on a tie, the lowest."""
        next_step, last_job, finish_time = self._next_step, self._last_job, self._finish_time
        resolution = self.scaled.resolution * self.scaled.ticks_per_unit
        soonest = choice = -1
        for processor in self.scaled.processors_for(job):
            step = next_step[processor](last_job[processor], finish_time[processor], job)
            moment = step[4] * resolution // step[5]
            if moment < soonest or choice < 0:
                soonest, choice = moment, processor
        return choice


def offers(scaled: Scaled, order: Order) -> list[Iterator[int]]:
    """For each processor, the jobs that it may run, in order. Each is offered to it only once."""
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
