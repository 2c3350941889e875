"""How far a schedule has come at some moment. All is read from its steps."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from math import floor
from typing import NamedTuple

from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.instance import Instance
from ils_tui.model.parts import NEEDS_CREW, NEEDS_NO_CREW
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.util.numbers import ONE, ZERO


class ProcessorProgress(NamedTuple):
    """How far one processor has come with its queue at some moment."""

    finished: Sequence[Step]
    running: Step | None
    """The step that is under way: in its setup, waiting for its release after that, or at work."""
    waiting: Sequence[Step]
    setup_left: Fraction = ZERO
    """What is left of the running job's setup."""
    share_left: Fraction = ONE
    """The share of the whole running job that is still to do."""

    @property
    def started(self) -> Sequence[Step]:
        """The finished steps, and then the running one."""
        return self.finished if self.running is None else [*self.finished, self.running]

    @property
    def unfinished(self) -> Sequence[Step]:
        """The running step, and then the waiting ones."""
        return self.waiting if self.running is None else [self.running, *self.waiting]


def progress_at(schedule: Schedule, now: Fraction) -> list[ProcessorProgress]:
    """Return how far each processor has come at that moment."""
    return [_progress_of(schedule.instance, steps, now) for steps in schedule.steps_by_processor]


def setup_needs_at(instance: Instance, progress: ProcessorProgress, now: Fraction) -> str | None:
    """Return the `setup_needs` that keeps the setup under way as planned, once `now` is time 0.

    It is None where the default does so: the crew is needed if the processor is open then.
    """
    step = progress.running
    resources = instance.scaled.resources
    if step is None or resources is None or not progress.setup_left:
        return None
    if resources.crew_of[step.processor] is None:
        return None
    needs_crew = step.job not in resources.without_crew
    open_time = instance.scaled.open_times[step.processor]
    tick = floor(now * step.ticks_per_unit)
    is_open = open_time is None or open_time.first_open(tick) == tick
    if needs_crew == is_open:
        return None
    return NEEDS_CREW if needs_crew else NEEDS_NO_CREW


def _progress_of(instance: Instance, steps: Sequence[Step], now: Fraction) -> ProcessorProgress:
    finished_count = bisect_right(steps, now, key=lambda step: step.end)
    finished = steps[:finished_count]
    unfinished = steps[finished_count:]
    if not unfinished or not _is_under_way(instance, unfinished[0], now):
        return ProcessorProgress(finished, None, unfinished)

    step = unfinished[0]
    scaled = instance.scaled
    open_time = scaled.open_times[step.processor]
    setup_time = open_time
    if scaled.resources and scaled.resources.crew_for(step.job, step.processor) is not None:
        setup_time = scaled.setup_open_times[step.processor]
    setup_done = _open_length(setup_time, step, step.start, max(now, step.start))
    work_left = _open_length(open_time, step, max(now, step.begin), step.end)
    return ProcessorProgress(
        finished,
        step,
        unfinished[1:],
        setup_left=max(step.setup - setup_done, ZERO),
        share_left=work_left / instance.whole_duration(step.job, step.processor),
    )


def _is_under_way(instance: Instance, step: Step, now: Fraction) -> bool:
    """Return whether the job was running already, or its setup or work has started before `now`."""
    if step.job in instance.running_on:
        return True
    return step.start < now and (step.begin < now or step.setup_ticks != 0)


def _open_length(
    open_time: OpenTime | None, step: Step, begins: Fraction, ends: Fraction
) -> Fraction:
    """Return how much open time lies between two moments. It counts in the step's ticks."""
    if open_time is None:
        return ends - begins
    per_unit = step.ticks_per_unit
    ticks = open_time.open_until(ends * per_unit) - open_time.open_until(begins * per_unit)
    return ticks / per_unit
