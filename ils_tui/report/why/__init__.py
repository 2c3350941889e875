"""Why a step happened, in plain words and with its numbers."""

from __future__ import annotations

from ils_tui.core.timeline import Timeline
from ils_tui.report.why.choice import Choice
from ils_tui.report.why.overview import algorithm, opening, retirement
from ils_tui.report.why.setups import setup_origin
from ils_tui.report.why.telling import Reason
from ils_tui.report.why.times import Times

__all__ = ["Reason", "algorithm", "explain", "setup_origin"]


def explain(timeline: Timeline, number: int) -> list[Reason]:
    """The reasons for step `number`, from 1. Step 0 is the state before the first."""
    if not number:
        return opening(timeline)
    choice, times = Choice(timeline, number), Times(timeline, number)
    return [*choice.reasons(), *times.reasons(), *retirement(timeline, number)]
