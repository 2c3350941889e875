"""Why a step happened, in plain words and with its numbers.

`explain` joins three parts: why the job went to its processor (`choice`), why it ends when it does
(`times`), and who retires afterwards (`retirement`). A built-in rule's choice is explained in
`list_rules` or `soonest_end`, with its record in `wording`. `step_context` has what these share.

`holds` has the waits for resources and crews, and `setups` says where a setup comes from.
`overview` describes a rule as a whole, and `paper_steps` one of the paper's five steps. `late` says
why a job is late in a finished schedule, and what each remedy would do.
"""

from __future__ import annotations

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why.choice import ChoiceExplanation
from ils_tui.report.why.overview import opening_reasons, rule_steps
from ils_tui.report.why.retirement import retirement_reasons
from ils_tui.report.why.setups import setup_origin
from ils_tui.report.why.step_context import Reason
from ils_tui.report.why.times import TimingExplanation

__all__ = ["Reason", "explain", "reason_text", "rule_steps", "setup_origin"]


def explain(timeline: Timeline, number: int) -> list[Reason]:
    """Return the reasons for step `number`, from 1. Step 0 is the state before the first."""
    if number == 0:
        return opening_reasons(timeline)
    return [
        *ChoiceExplanation(timeline, number).reasons(),
        *TimingExplanation(timeline, number).reasons(),
        *retirement_reasons(timeline, number),
    ]


def reason_text(timeline: Timeline, number: int) -> str:
    """Return a step's reasons as one line, which is what JSON holds and a condition searches."""
    return " ".join(f"{label}: {text}" for label, text in explain(timeline, number))
