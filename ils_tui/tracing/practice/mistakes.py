"""Judges an answer about the next assignment of `ils` or `ls`, on the paper's model.

The argument `done` is the number of assignments made. A judge returns None for the right answer.
"""

from __future__ import annotations

from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.tracing.practice.answers import TypedTime


class ProcessorMistake(Enum):
    """Why Step 2 does not choose a processor."""

    RETIRED = auto()
    FREE_LATER = auto()
    LOSES_TIE = auto()


class JobMistake(Enum):
    """Why Step 3 does not choose a job."""

    ALREADY_PLACED = auto()
    OTHER_GROUP = auto()
    NOT_NEXT = auto()
    GREATER_INDEX = auto()
    LOSES_TIE = auto()
    LATER_IN_FILE = auto()


class Slip(Enum):
    """How a wrong MT came about in Step 4. The last two stand for any other wrong number."""

    SETUP_FORGOTTEN = auto()
    SETUP_DIVIDED = auto()
    TIME_NOT_DIVIDED = auto()
    TIME_MULTIPLIED = auto()
    OLD_MT_FORGOTTEN = auto()
    TIME_FORGOTTEN = auto()
    NOTHING_ADDED = auto()
    OTHER_MT = auto()
    BADLY_ROUNDED = auto()
    TOO_SMALL = auto()
    TOO_LARGE = auto()


class TimeMistake(NamedTuple):
    """A slip, and the processor from whose MT the sum was started."""

    slip: Slip
    processor: int


class UpdateTerms(NamedTuple):
    """The numbers from which Step 4 makes the new MT, in the paper's symbols."""

    MT: Fraction
    w: Fraction
    t: Fraction
    s: Fraction

    @classmethod
    def of(cls, timeline: Timeline, done: int) -> UpdateTerms:
        step = timeline.steps[done]
        instance = timeline.instance
        speed = instance.processors[step.processor].speed
        return cls(step.start, step.setup, instance.job(step.job).time, speed)


def judge_processor(timeline: Timeline, done: int, processor: int) -> ProcessorMistake | None:
    step = timeline.steps[done]
    if processor == step.processor:
        return None
    if timeline.is_retired(processor, done):
        return ProcessorMistake.RETIRED
    if timeline.finish_time(processor, done) > step.start:
        return ProcessorMistake.FREE_LATER
    return ProcessorMistake.LOSES_TIE


def judge_job(timeline: Timeline, done: int, job: int) -> JobMistake | None:
    instance = timeline.instance
    step = timeline.steps[done]
    if job == step.job:
        return None
    if timeline.step_number(job) <= done:
        return JobMistake.ALREADY_PLACED

    group, position = instance.place_of(job)
    if instance.processors[step.processor].group not in (None, group):
        return JobMistake.OTHER_GROUP
    if position > timeline.taken(group, done):
        return JobMistake.NOT_NEXT
    if timeline.schedule.rule == "ls":
        return JobMistake.LATER_IN_FILE
    _, least_position = instance.place_of(step.job)
    return JobMistake.GREATER_INDEX if position > least_position else JobMistake.LOSES_TIE


def judge_time(timeline: Timeline, done: int, typed: TypedTime) -> TimeMistake | None:
    step = timeline.steps[done]
    if typed.stands_for(step.end):
        return None
    for mistake, result in _results_of_slips(timeline, done).items():
        if typed.stands_for(result):
            return mistake

    # A whole number is near only if the right answer has something to round.
    is_whole = typed.value.denominator == 1 and step.end.denominator > 1
    near = typed.last_place or (Fraction(1, 2) if is_whole else 0)
    if abs(typed.value - step.end) < near:
        return TimeMistake(Slip.BADLY_ROUNDED, step.processor)
    slip = Slip.TOO_SMALL if typed.value < step.end else Slip.TOO_LARGE
    return TimeMistake(slip, step.processor)


def _results_of_slips(timeline: Timeline, done: int) -> dict[TimeMistake, Fraction]:
    """Return the number that each of the usual slips leads to, the likeliest first."""
    MT, w, t, s = UpdateTerms.of(timeline, done)
    by_slip = {
        Slip.SETUP_FORGOTTEN: MT + t / s,
        Slip.SETUP_DIVIDED: MT + (w + t) / s,
        Slip.TIME_NOT_DIVIDED: MT + w + t,
        Slip.TIME_MULTIPLIED: MT + w + t * s,
        Slip.OLD_MT_FORGOTTEN: w + t / s,
        Slip.NOTHING_ADDED: MT,
        Slip.TIME_FORGOTTEN: MT + w,
    }
    chosen = timeline.steps[done].processor
    results = {TimeMistake(slip, chosen): result for slip, result in by_slip.items()}
    for other in range(len(timeline.instance.processors)):
        if other != chosen:
            result = timeline.finish_time(other, done) + w + t / s
            results[TimeMistake(Slip.OTHER_MT, other)] = result
    return results
