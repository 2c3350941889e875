"""When a job runs if it comes next in a processor's queue. All schedules are timed here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf

from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.parts import START
from ils_tui.model.setup_table import SetupFunction
from ils_tui.model.step import Step

# Step's own constructor is written in Python, and would take longer than all the rest of a step.
_new_tuple = tuple.__new__


class QueueTimer:
    """The timing of one processor's jobs: setups, durations, releases and closed time.

    Moments and lengths are in the processor's own ticks. It keeps no state, so it serves any
    number of queues. `PartialSchedule` adds the state of a schedule that is being built.
    """

    def __init__(
        self,
        processor: int,
        speed: Fraction,
        ticks_per_unit: int,
        times: Sequence[int],
        durations: Mapping[int, Mapping[int, int]],
        releases: Sequence[int],
        setup_of: SetupFunction,
        open_time: OpenTime | None,
    ) -> None:
        self._processor = processor
        self._own_ticks_per_tick = speed.numerator
        self._own_ticks_per_work_tick = speed.denominator
        self._own_ticks_per_unit = ticks_per_unit * speed.numerator
        self._times = times
        self._durations = durations
        self._releases = releases
        self._setup_of = setup_of
        self._open_time = open_time
        self._may_wait = bool(releases) or open_time is not None

    def next_step(self, before: int, free: int, job: int) -> Step:
        """Return the step that runs `job` after `before`, on a processor free from `free`.

        The setup starts as soon as the processor is open, and may precede the job's release.
        """
        setup = self._setup_of(before, job) * self._own_ticks_per_tick
        duration = self.duration(job)
        if self._may_wait:
            return self._step_with_waits(free, job, setup, duration)
        end = free + setup + duration
        return _new_tuple(Step, (self._processor, job, free, setup, end, self._own_ticks_per_unit))

    def step_with_setup(
        self, earliest: int, job: int, setup: int, setup_open_time: OpenTime | None
    ) -> Step:
        """Return the step that runs `job` with this setup, and starts no sooner than `earliest`.

        With `setup_open_time`, which is that of the processor and a crew, the setup advances only
        in that time.
        """
        duration = self.duration(job)
        if setup_open_time is None:
            return self._step_with_waits(earliest, job, setup, duration)
        start, closes = setup_open_time.stretch_from(earliest)
        if start + setup <= closes:
            return self._step_with_waits(start, job, setup, duration)

        setup_end = setup_open_time.reaches(setup_open_time.open_before(start) + setup)
        work = self._step_with_waits(setup_end, job, 0, duration)
        fields = (self._processor, job, start, setup, work.end_ticks, self._own_ticks_per_unit)
        delays = {
            "delay_ticks": work.begin_ticks - start - setup,
            "pause_ticks": setup_end - start - setup,
        }
        return Step.with_keyword_fields(fields, {key: each for key, each in delays.items() if each})

    def _step_with_waits(self, free: int, job: int, setup: int, duration: int) -> Step:
        release = self._releases[job] * self._own_ticks_per_tick if self._releases else 0
        open_time = self._open_time
        start, closes = (free, inf) if open_time is None else open_time.stretch_from(free)
        begin = start + setup
        if begin < release:
            begin = release
        end = begin + duration

        if open_time is not None and end >= closes:
            # The processor closes on the way, so count in open time and map the result back.
            open_before_work = open_time.open_before(start) + setup
            if release > start:
                open_before_work = max(open_before_work, open_time.open_before(release))
            begin = open_time.resumes(open_before_work)
            end = open_time.reaches(open_before_work + duration)

        fields = (self._processor, job, start, setup, end, self._own_ticks_per_unit)
        if delay := begin - start - setup:
            return Step.with_keyword_fields(fields, {"delay_ticks": delay})
        return _new_tuple(Step, fields)

    def duration(self, job: int) -> int:
        """Return how long the work takes. The speed divides a time, but not a given duration."""
        if job in self._durations:
            return self._durations[job][self._processor] * self._own_ticks_per_tick
        return self._times[job] * self._own_ticks_per_work_tick

    def first_open(self, moment: int) -> int:
        """Return the first moment from this one on at which the processor is open."""
        return moment if self._open_time is None else self._open_time.first_open(moment)

    def step_after(self, previous: Step | None, job: int) -> Step:
        """Return the step that runs `job` after `previous`, or first if that is None."""
        if previous is None:
            return self.next_step(START, 0, job)
        return self.next_step(previous.job, previous.end_ticks, job)

    def steps(self, jobs: Iterable[int], previous: Step | None = None) -> Iterator[Step]:
        """Yield the steps that run `jobs` in order, from the queue's head or after `previous`."""
        before, free = (START, 0) if previous is None else (previous.job, previous.end_ticks)
        for job in jobs:
            step = self.next_step(before, free, job)
            yield step
            before = job
            free = step.end_ticks
