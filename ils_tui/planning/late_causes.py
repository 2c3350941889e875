"""Where the working time of a late job's processor goes, up to the job's end."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from ils_tui.model.hold_log import Hold
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import phases_of
from ils_tui.util.numbers import ZERO

WaitKind = Literal["resource", "crew", "release"]


class IdleTime(NamedTuple):
    """Working time in which a processor stands still, because its next job waits."""

    kind: WaitKind
    name: str
    """The resource or the crew. It is empty for a release."""
    job: int
    length: Fraction
    hold: Hold | None = None
    """The hold whose end the job waits for, or None if it waits for a shift or its release."""


class TimeAccount(NamedTuple):
    """The working time that a processor needs to end a job, and what it has by the due date."""

    own_work: Fraction
    earlier_jobs: int
    earlier_work: Fraction
    setups: Fraction
    idle_times: list[IdleTime]
    available: Fraction
    """The processor's open time from time 0 to the due date."""
    downtime: Fraction
    """What downtime and holidays have taken from its shifts by then."""

    @property
    def busy(self) -> Fraction:
        return self.own_work + self.earlier_work + self.setups

    @property
    def idle(self) -> Fraction:
        return sum((each.length for each in self.idle_times), ZERO)

    @property
    def needed(self) -> Fraction:
        return self.busy + self.idle

    @property
    def working_lateness(self) -> Fraction:
        """The processor's open time from the due date, or time 0 if that is later, to the end."""
        return self.needed - self.available


def time_account(schedule: Schedule, step: Step) -> TimeAccount:
    """Return the account of a step whose job has a due date."""
    scaled = schedule.instance.scaled
    processor = step.processor
    position = schedule.queues[processor].index(step.job)
    earlier = schedule.steps_by_processor[processor][:position]

    def in_units(ticks: int) -> Fraction:
        return Fraction(ticks, step.ticks_per_unit)

    due = max(0, int((schedule.instance.due_of(step.job) or 0) * step.ticks_per_unit))
    open_time = scaled.open_times[processor]
    available = open_time.open_before(due) if open_time else due
    on_shift = open_time.on_shift(due) if open_time else due
    steps = [*earlier, step]
    return TimeAccount(
        own_work=in_units(scaled.duration(step.job, processor)),
        earlier_jobs=position,
        earlier_work=in_units(sum(scaled.duration(each.job, processor) for each in earlier)),
        setups=in_units(sum(each.setup_ticks for each in steps)),
        idle_times=[idle for each in steps for idle in _idle_times(schedule, each) if idle.length],
        available=in_units(available),
        downtime=in_units(on_shift - available),
    )


def _idle_times(schedule: Schedule, step: Step) -> Iterator[IdleTime]:
    """Yield the waits before the step's setup, within it and after it. Some have no length."""
    instance = schedule.instance
    open_time = instance.scaled.open_times[step.processor]

    def open_length(begins: int, ends: int) -> Fraction:
        if open_time is None:
            return Fraction(ends - begins, step.ticks_per_unit)
        ticks = open_time.open_before(ends) - open_time.open_before(begins)
        return Fraction(ticks, step.ticks_per_unit)

    for wait in schedule.hold_log.waits.get(step.job, ()):
        since = int(wait.since * step.ticks_per_unit)
        until = int(wait.until * step.ticks_per_unit)
        kind: WaitKind = "crew" if wait.is_crew else "resource"
        yield IdleTime(kind, wait.name, step.job, open_length(since, until), wait.hold)

    phases = phases_of(step, open_time)
    if step.pause_ticks:
        crew = instance.setups_on(step.processor).crew or ""
        pause = open_length(phases.start, phases.setup_end) - step.setup
        yield IdleTime("crew", crew, step.job, pause)
    if phases.waits:
        yield IdleTime("release", "", step.job, open_length(phases.setup_end, phases.begin))


def steps_in_the_way(schedule: Schedule, step: Step) -> list[Step]:
    """Return the step that this one follows or waits for, then the one that holds that up, etc."""
    step_of = {each.job: each for each in schedule.steps}
    before = {job: previous for queue in schedule.queues for previous, job in pairwise(queue)}
    for job, waits in schedule.hold_log.waits.items():
        for wait in waits:
            if wait.hold is not None:
                before[job] = wait.hold.job

    chain = []
    job = step.job
    while job in before:
        job = before[job]
        chain.append(step_of[job])
    return chain
