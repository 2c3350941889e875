"""A schedule while it is being built, one job at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from heapq import heappop, heappush, heapreplace

from ils_tui.model.holds import Holds
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START
from ils_tui.model.step import Step


class PartialSchedule:
    """The jobs placed so far, and what they leave for the next: each queue's last job and end.

    Rules, plug-ins and `evaluate` only choose a job and a processor, and `place` does the rest.
    Whatever ties one queue to another belongs in this state, as the holds on resources do.
    """

    def __init__(self, scaled: IntegerInstance) -> None:
        self.scaled = scaled
        self.is_placed = bytearray(len(scaled.times))
        """For each job, 1 once it has its place."""
        self.last_jobs = [START] * len(scaled.speeds)
        self.finish_ticks = [0] * len(scaled.speeds)
        """When each processor's last job ends, in its own ticks."""
        self.holds = None if scaled.resources is None else Holds(scaled)
        self._timers = scaled.without_resources().timers
        self._ever_closes = bool(scaled.timing.closures)
        self._resolution = scaled.resolution
        self._own_ticks_per_tick = [speed.numerator for speed in scaled.speeds]
        self.start_keys = [
            self._sort_key(self.next_start(processor), processor)
            for processor in range(len(scaled.speeds))
        ]
        """When each processor can next start, as integers that compare exactly between them."""

    def copy(self) -> PartialSchedule:
        """Return a copy that does not change with this one."""
        other = copy(self)
        other.is_placed = bytearray(self.is_placed)
        other.last_jobs = list(self.last_jobs)
        other.finish_ticks = list(self.finish_ticks)
        other.start_keys = list(self.start_keys)
        other.holds = None if self.holds is None else self.holds.copy()
        return other

    def preview(self, job: int, processor: int) -> Step:
        """Return the step that `place` would make, without making it."""
        before = self.last_jobs[processor]
        if self.holds is not None:
            return self.holds.next_step(before, self.finish_ticks[processor], job, processor)
        return self._timers[processor].next_step(before, self.finish_ticks[processor], job)

    def place(self, job: int, processor: int) -> Step:
        """Append the job to the processor's queue, as early as it can run there."""
        return self.add(self.preview(job, processor))

    def add(self, step: Step) -> Step:
        """Append a step whose times are known, and return it."""
        processor, job, _, _, end, _ = step
        if self.holds is not None:
            self.holds.add(step)
        self.is_placed[job] = 1
        self.last_jobs[processor] = job
        self.finish_ticks[processor] = end
        next_start = self.next_start(processor) if self._ever_closes else end
        self.start_keys[processor] = self._sort_key(next_start, processor)
        return step

    def place_first_jobs(self) -> Iterator[Step]:
        """Place the jobs that the instance fixes at the head of the queues."""
        first = self.scaled.timing.first
        return self.place_queues([first.get(k, ()) for k in range(len(self.last_jobs))])

    def place_running_jobs(self) -> Iterator[Step]:
        """Place the running jobs that are still waiting, where the queues depend on each other."""
        resources = self.scaled.resources
        if resources is None:
            return
        for processor, job in resources.running.items():
            if not self.is_placed[job]:
                yield self.place(job, processor)

    def place_queues(
        self, queues: Sequence[Sequence[int]], sequence: Sequence[int] = ()
    ) -> Iterator[Step]:
        """Place given queues. Only where they depend on each other does `sequence` matter."""
        if self.holds is not None:
            yield from self.place_running_jobs()
            yield from self._place_in_sequence(queues, sequence)
            return
        for processor, queue in enumerate(queues):
            for job in queue:
                yield self.place(job, processor)

    def _place_in_sequence(
        self, queues: Sequence[Sequence[int]], sequence: Sequence[int]
    ) -> Iterator[Step]:
        """Place the queues' heads, one at a time, in the order of `sequence`.

        A head that the sequence lacks goes ahead of the next listed one if it can start sooner.
        A tie goes to the lower processor.
        """
        positions = {job: position for position, job in reversed(list(enumerate(sequence)))}
        waiting = [[job for job in reversed(queue) if not self.is_placed[job]] for queue in queues]
        listed: list[tuple[int, int]] = []
        """A heap of the listed heads: each one's position in the sequence, and its processor."""
        unlisted: list[tuple[int, int]] = []
        """A heap of the other heads: a start that each had at some time, and its processor."""

        def start_of_head(processor: int) -> tuple[int, int]:
            start = self.preview(waiting[processor][-1], processor).start_ticks
            return self._sort_key(start, processor), processor

        def add_head(processor: int) -> None:
            queue = waiting[processor]
            if queue and queue[-1] in positions:
                heappush(listed, (positions[queue[-1]], processor))
            elif queue:
                heappush(unlisted, (self.start_keys[processor], processor))

        def heap_with_next_head() -> list[tuple[int, int]]:
            if not unlisted:
                return listed
            # Starts only rise, so once the top entry is up to date, no other head starts sooner.
            while True:
                _, processor = unlisted[0]
                start = start_of_head(processor)
                if start == unlisted[0]:
                    break
                heapreplace(unlisted, start)
            if not listed:
                return unlisted
            _, processor = listed[0]
            return listed if start_of_head(processor) < start else unlisted

        for processor in range(len(waiting)):
            add_head(processor)
        while listed or unlisted:
            _, processor = heappop(heap_with_next_head())
            yield self.place(waiting[processor].pop(), processor)
            add_head(processor)

    def next_start(self, processor: int) -> int:
        """Return the processor's finish time, or its opening if it is closed then, in own ticks."""
        return self._timers[processor].first_open(self.finish_ticks[processor])

    def processor_ending_soonest(self, job: int) -> int:
        """Return the processor on which the job would end soonest. On a tie, it is the lowest."""
        best_processor = -1
        best_key = 0
        for processor in self.scaled.processors_for(job):
            key = self._sort_key(self.preview(job, processor).end_ticks, processor)
            if best_processor < 0 or key < best_key:
                best_processor = processor
                best_key = key
        return best_processor

    def _sort_key(self, own_ticks: int, processor: int) -> int:
        return own_ticks * self._resolution // self._own_ticks_per_tick[processor]


def steps_by_processor(
    scaled: IntegerInstance, queues: Sequence[Sequence[int]], sequence: Sequence[int] = ()
) -> list[list[Step]]:
    """Return, for each processor, the steps that run its queue, with or without resources."""
    steps: list[list[Step]] = [[] for _ in queues]
    for step in PartialSchedule(scaled).place_queues(queues, sequence):
        steps[step.processor].append(step)
    return steps
