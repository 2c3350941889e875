"""One processor's jobs in its open time, where it never stops. Proofs count in that time."""

from __future__ import annotations

from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START


class JobWindow(NamedTuple):
    duration: int
    release: int
    due: int | None
    """It is late if it finishes after this. None if that would cost nothing."""


class ProcessorHours:
    """All in the processor's own ticks. A *finish* is an open time, and an *end* a moment."""

    def __init__(self, scaled: IntegerInstance, processor: int) -> None:
        self.scaled, self.processor = scaled, processor
        self.open_time = scaled.open_times[processor]
        self.finer = scaled.speeds[processor].numerator

    def open_before(self, moment: int) -> int:
        return self.open_time.open_before(moment) if self.open_time else max(0, moment)

    def reaches(self, finish: int) -> int:
        return self.open_time.reaches(finish) if self.open_time and finish else finish

    def demand(self, job: int) -> JobWindow:
        timing = self.scaled.timing
        release = timing.releases[job] if timing.releases else 0
        due = timing.dues[job] if timing.dues and timing.weights[job] else None
        return JobWindow(
            self.scaled.duration(job, self.processor),
            self.open_before(release * self.finer),
            None if due is None else self.open_before(due * self.finer),
        )

    def tardiness(self, job: int, finish: int) -> int:
        """Times `Timing.weight_unit`."""
        timing = self.scaled.timing
        if not timing.dues or (due := timing.dues[job]) is None:
            return 0
        return timing.weights[job] * max(0, self.reaches(finish) - due * self.finer)

    @cached_property
    def after_first(self) -> tuple[int, int]:
        """The last of its `first` jobs, or START, and the finish."""
        first = self.scaled.timing.first.get(self.processor, ())
        steps = list(self.scaled.timers[self.processor].steps(first))
        return (first[-1], self.open_before(steps[-1].end_ticks)) if first else (START, 0)

    def soonest_finish(self, job: int, least_setup: int) -> int:
        """Of a job that is not in `first`. The setup is in ticks."""
        duration, release, _ = self.demand(job)
        return max(self.after_first[1] + least_setup * self.finer, release) + duration


def unfixed_jobs(scaled: IntegerInstance) -> list[int]:
    fixed = set(chain.from_iterable(scaled.timing.first.values()))
    return [job for job in range(len(scaled.times)) if job not in fixed]


def first_queues(scaled: IntegerInstance) -> list[list[int]]:
    """Only the jobs that are fixed."""
    return [list(scaled.timing.first.get(k, ())) for k in range(len(scaled.speeds))]
