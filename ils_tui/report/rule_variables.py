"""The variables that a plug-in's rule gave with a step, as a line beside its reasons."""

from __future__ import annotations

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why import Reason
from ils_tui.util.errors import printable


def variable_reasons(timeline: Timeline, number: int) -> list[Reason]:
    """Return the variables that a plug-in's rule gave with an assignment, if it gave any."""
    variables = timeline.variables(number) if number <= len(timeline) else {}
    text = "; ".join(f"{name} = {value}" for name, value in variables.items())
    return [Reason("Values", printable(text))] if text else []
