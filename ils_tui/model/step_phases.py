"""When and why a step stands still. Moments are in the processor's own ticks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.instance import Instance
from ils_tui.model.step import Step

Ticks = tuple[int, int]
Cause = Literal["free", "calendar", "plant", "processor"]


class Phases(NamedTuple):
    start: int
    setup_end: int
    begin: int
    end: int
    waits: bool
    """Whether the processor stands open and idle, because the job is not yet released."""


def phases_of(step: Step, open_time: OpenTime | None) -> Phases:
    start, setup, begin = step.start_ticks, step.setup_ticks, step.begin_ticks
    if open_time is None or not step.delay_ticks:
        return Phases(start, start + setup, begin, step.end_ticks, bool(step.delay_ticks))
    ready = open_time.open_before(start) + setup
    setup_end = open_time.reaches(ready) if setup else start
    return Phases(start, setup_end, begin, step.end_ticks, open_time.open_before(begin) > ready)


def closed_length(open_time: OpenTime | None, span: Ticks) -> int:
    if open_time is None:
        return 0
    begins, ends = span
    return ends - begins - (open_time.open_before(ends) - open_time.open_before(begins))


def closure_causes(
    instance: Instance, processor: int, spans: Sequence[Ticks]
) -> dict[Cause, list[Ticks]]:
    """What closes the processor within the spans. Each cause but the calendar comes with its own
    spans, whole. Downtime between two shifts takes nothing away, so it is no cause."""
    scaled = instance.scaled
    if (open_time := scaled.open_times[processor]) is None:
        return {}
    on_shift, finer = open_time.on_shift, scaled.speeds[processor].numerator
    found: dict[Cause, list[Ticks]] = {}
    if any(on_shift(ends) - on_shift(begins) < ends - begins for begins, ends in spans):
        found["calendar"] = []
    kinds: list[Cause] = ["plant"] * len(instance.down)
    kinds += ["processor"] * len(instance.processors[processor].down or ())
    kinds.append("free")
    for kind, (begins, ends) in zip(kinds, scaled.timing.closures[processor].down):
        begins, ends = begins * finer, ends * finer
        overlaps = ((max(a, begins), min(b, ends)) for a, b in spans)
        if any(a < b and on_shift(a) < on_shift(b) for a, b in overlaps):
            found.setdefault(kind, []).append((begins, ends))
    return found
