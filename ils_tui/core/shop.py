"""The state of the plant while a rule fills its queues."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from heapq import heappop, heapreplace

from ils_tui.core.parts import START
from ils_tui.core.scaled import Scaled
from ils_tui.core.step import Step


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

    def place_first(self) -> Iterator[Step]:
        """The jobs that the instance fixes at the head of the queues, processor by processor."""
        for processor, jobs in self.scaled.timing.first.items():
            for job in jobs:
                yield self.append(job, processor)

    def next_start(self, processor: int) -> int:
        """In its own ticks: its finish time, or if it is closed then, when it next opens."""
        open_time, moment = self.scaled.open_times[processor], self._finish_time[processor]
        return moment if open_time is None else open_time.first_open(moment)

    def appenders(self) -> list[Callable[[int], Step]]:
        """`append` for each processor. Where time / speed is all, it is written out for speed."""
        processors = range(len(self.scaled.speeds))
        if self.scaled.durations or self.scaled.timing.delays:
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
        """Again and again, the processor with the least next start; on a tie, the lowest.

        Between two answers, only the processor last given may take a job or retire.
        """
        finish_time, resolution = self._finish_time, self.scaled.resolution
        count, own_ticks = len(finish_time), [speed.numerator for speed in self.scaled.speeds]
        next_start, ever_closes = self.next_start, bool(self.scaled.timing.closures)
        # A moment and a number, packed in one integer.
        heap = sorted(next_start(k) * resolution // own_ticks[k] * count + k for k in range(count))
        while heap:
            processor = heap[0] % count
            yield processor
            if processor == self._retired:
                heappop(heap)
            else:
                start = next_start(processor) if ever_closes else finish_time[processor]
                heapreplace(heap, start * resolution // own_ticks[processor] * count + processor)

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
