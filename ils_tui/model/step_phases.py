"""When and why a step stands still. Moments are in the processor's own ticks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.instance import Instance
from ils_tui.model.step import Step

Ticks = tuple[int, int]
"""A span of time, as its beginning and its end."""
Cause = Literal["free", "calendar", "holiday", "plant", "processor"]
"""Why a processor is closed: not yet free, off shift, a holiday, or the plant or it is down."""


class Phases(NamedTuple):
    """The moments at which a step's setup and its work begin and end."""

    start: int
    setup_end: int
    begin: int
    end: int
    waits: bool
    """Whether the processor stands open and idle, because the job is not yet released."""


def phases_of(step: Step, open_time: OpenTime | None) -> Phases:
    """Return the step's phases. `open_time` is its processor's, or None if that never closes."""
    start = step.start_ticks
    setup = step.setup_ticks
    begin = step.begin_ticks
    if step.pause_ticks:
        setup_end = start + setup + step.pause_ticks
        waits = closed_length(open_time, (setup_end, begin)) < begin - setup_end
        return Phases(start, setup_end, begin, step.end_ticks, waits)
    if open_time is None or not step.delay_ticks:
        return Phases(start, start + setup, begin, step.end_ticks, waits=bool(step.delay_ticks))

    open_before_setup_end = open_time.open_before(start) + setup
    setup_end = open_time.reaches(open_before_setup_end) if setup else start
    waits = open_time.open_before(begin) > open_before_setup_end
    return Phases(start, setup_end, begin, step.end_ticks, waits)


def closed_length(open_time: OpenTime | None, span: Ticks) -> int:
    """Return for how much of the span the processor is closed."""
    if open_time is None:
        return 0
    begins, ends = span
    open_length = open_time.open_before(ends) - open_time.open_before(begins)
    return ends - begins - open_length


def closure_causes(
    instance: Instance, processor: int, spans: Sequence[Ticks]
) -> dict[Cause, list[Ticks]]:
    """Return what closes the processor within the spans.

    Each cause comes with its own spans, uncut, except the calendar, whose list is empty. Downtime
    that falls between two shifts takes no time away, so it is not a cause.
    """
    scaled = instance.scaled
    open_time = scaled.open_times[processor]
    if open_time is None:
        return {}

    causes: dict[Cause, list[Ticks]] = {}
    if any(_length_on_shift(open_time, begins, ends) < ends - begins for begins, ends in spans):
        causes["calendar"] = []

    own_ticks_per_tick = scaled.speeds[processor].numerator
    closure = scaled.timing.closures[processor]
    closed: list[tuple[Cause, Ticks]] = [("holiday", span) for span in closure.holidays]
    closed += zip(_downtime_causes(instance, processor), closure.down)
    for cause, (down_from, down_to) in closed:
        down_span = down_from * own_ticks_per_tick, down_to * own_ticks_per_tick
        if any(_overlap_on_shift(open_time, span, down_span) for span in spans):
            causes.setdefault(cause, []).append(down_span)
    return causes


def _downtime_causes(instance: Instance, processor: int) -> list[Cause]:
    """Return the cause of each span in the processor's `Closure.down`, in the same order."""
    causes: list[Cause] = ["plant"] * len(instance.down)
    causes += ["processor"] * len(instance.processors[processor].down or ())
    causes.append("free")
    return causes


def _overlap_on_shift(open_time: OpenTime, one: Ticks, other: Ticks) -> bool:
    """Return whether the two spans share any time that lies within a shift."""
    one_begins, one_ends = one
    other_begins, other_ends = other
    begins = max(one_begins, other_begins)
    ends = min(one_ends, other_ends)
    return begins < ends and _length_on_shift(open_time, begins, ends) > 0


def _length_on_shift(open_time: OpenTime, begins: int, ends: int) -> int:
    return open_time.on_shift(ends) - open_time.on_shift(begins)
