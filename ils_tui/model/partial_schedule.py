"""A schedule while it is being built, one job at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START
from ils_tui.model.step import Step


class PartialSchedule:
    """The jobs placed so far, and what they leave for the next: each queue's last job and end.

    Rules, plug-ins and `evaluate` only choose a job and a processor, and `place` does the rest.
    Anything that ties one queue to another, such as a shared tool, belongs in this state.
    """

    def __init__(self, scaled: IntegerInstance) -> None:
        self.scaled = scaled
        self.is_placed = bytearray(len(scaled.times))
        """For each job, 1 once it has its place."""
        self.last_jobs = [START] * len(scaled.speeds)
        self.finish_ticks = [0] * len(scaled.speeds)
        """When each processor's last job ends, in its own ticks."""
        self._timers = scaled.timers
        self._ever_closes = bool(scaled.timing.closures)
        self._resolution = scaled.resolution
        self._own_ticks_per_tick = [speed.numerator for speed in scaled.speeds]
        self.start_keys = [
            self._sort_key(self.next_start(processor), processor)
            for processor in range(len(scaled.speeds))
        ]
        """When each processor can next start, as integers that compare exactly between them."""

    def preview(self, job: int, processor: int) -> Step:
        """Return the step that `place` would make, without making it."""
        before = self.last_jobs[processor]
        return self._timers[processor].next_step(before, self.finish_ticks[processor], job)

    def place(self, job: int, processor: int) -> Step:
        """Append the job to the processor's queue, as early as it can run there."""
        step = self.preview(job, processor)
        self.is_placed[job] = 1
        self.last_jobs[processor] = job
        self.finish_ticks[processor] = step.end_ticks
        next_start = self.next_start(processor) if self._ever_closes else step.end_ticks
        self.start_keys[processor] = self._sort_key(next_start, processor)
        return step

    def place_first_jobs(self) -> Iterator[Step]:
        """Place the jobs that the instance fixes at the head of the queues."""
        for processor, jobs in self.scaled.timing.first.items():
            for job in jobs:
                yield self.place(job, processor)

    def place_queues(self, queues: Sequence[Sequence[int]]) -> Iterator[Step]:
        """Place given queues, processor by processor."""
        for processor, queue in enumerate(queues):
            for job in queue:
                yield self.place(job, processor)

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
