"""Why a step happened, in plain words and with its numbers."""

from __future__ import annotations

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why.choice import ChoiceExplanation
from ils_tui.report.why.overview import opening_reasons, retirement_text, rule_steps
from ils_tui.report.why.setups import setup_origin
from ils_tui.report.why.step_context import Reason
from ils_tui.report.why.times import TimingExplanation

__all__ = ["Reason", "explain", "rule_steps", "setup_origin"]


def explain(timeline: Timeline, number: int) -> list[Reason]:
    """The reasons for step `number`, from 1. Step 0 is the state before the first."""
    if not number:
        return opening_reasons(timeline)
    choice, times = ChoiceExplanation(timeline, number), TimingExplanation(timeline, number)
    return [*choice.reasons(), *times.reasons(), *retirement_text(timeline, number)]
