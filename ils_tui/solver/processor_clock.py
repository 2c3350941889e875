"""A processor's jobs in its open time, in which it never stops. Proofs count in that time."""

from __future__ import annotations

from functools import cached_property
from itertools import chain
from math import inf
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START


class JobWindow(NamedTuple):
    """A job's duration and release, in one processor's open time."""

    duration: int
    release: int


class AfterFirstJobs(NamedTuple):
    """Where a processor stands once it has run its `first` jobs."""

    last_job: int
    """The last of them, or START if it has none."""
    open_end: int


class ProcessorClock:
    """Converts between moments and one processor's open time, both in its own ticks.

    A job's *end* is a moment. Its *open end* is how long the processor has been open by then.
    """

    def __init__(self, scaled: IntegerInstance, processor: int) -> None:
        self.scaled = scaled
        self.processor = processor
        self.open_time = scaled.open_times[processor]
        self.own_ticks_per_tick = scaled.speeds[processor].numerator
        """How many of the processor's own ticks make one tick."""

    def open_before(self, moment: int) -> int:
        """Return how long the processor is open between time 0 and the moment."""
        return self.open_time.open_before(moment) if self.open_time else max(0, moment)

    def reaches(self, open_end: int) -> int:
        """Return the first moment by which the processor has been open for this long."""
        return self.open_time.reaches(open_end) if self.open_time and open_end else open_end

    def window(self, job: int) -> JobWindow:
        timing = self.scaled.timing
        release = timing.releases[job] if timing.releases else 0
        return JobWindow(
            duration=self.scaled.duration(job, self.processor),
            release=self.open_before(release * self.own_ticks_per_tick),
        )

    def open_due(self, job: int) -> float:
        """Return the latest open end at which the job is in time, whatever its weight."""
        dues = self.scaled.timing.dues
        due = dues[job] if dues else None
        return inf if due is None else self.open_before(due * self.own_ticks_per_tick)

    @cached_property
    def after_first(self) -> AfterFirstJobs:
        first_jobs = self.scaled.timing.first.get(self.processor)
        if not first_jobs:
            return AfterFirstJobs(START, 0)
        *_, last_step = self.scaled.timers[self.processor].steps(first_jobs)
        return AfterFirstJobs(last_step.job, self.open_before(last_step.end_ticks))

    def soonest_open_end(self, job: int, least_setup: int) -> int:
        """Return the earliest open end of a job that is not in `first`. The setup is in ticks."""
        window = self.window(job)
        after_setup = self.after_first.open_end + least_setup * self.own_ticks_per_tick
        return max(after_setup, window.release) + window.duration


def unfixed_jobs(scaled: IntegerInstance) -> list[int]:
    """Return the jobs that are in no processor's `first`, so that a search may place them."""
    fixed = set(chain.from_iterable(scaled.timing.first.values()))
    return [job for job in range(len(scaled.times)) if job not in fixed]


def first_queues(scaled: IntegerInstance) -> Queues:
    """Return new queues that hold only each processor's `first` jobs."""
    return [list(scaled.timing.first.get(k, ())) for k in range(len(scaled.speeds))]
