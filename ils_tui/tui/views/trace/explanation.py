"""What the Why panel says about the position in the run."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

from ils_tui.dispatch.rules import BUILT_IN
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why import Reason, explain
from ils_tui.report.why.paper_steps import explain_paper_step
from ils_tui.report.why.step_context import PASSED_OVER_LABEL
from ils_tui.report.words import job_details
from ils_tui.tracing.paper_state import PaperStep
from ils_tui.tui.line import Line, crop, paragraph
from ils_tui.tui.look import look
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.tui.workspace import NO_RESULT, Workspace

_LABEL_WIDTH = 7
_FAILED = "Failed"
_FIRST_KEY = Reason("Next", "Press n to make the first assignment.")
_FIRST_KEYS_OF_THE_PAPER = Reason(
    "Next", "n makes an assignment, s takes one of the five steps, and P practises."
)
_AFTER_THE_OUTPUT = Reason("Next", "3 checks the bounds and their proofs, and 5 lets you beat it.")


class Explanation(NamedTuple):
    """A title, and the reasons that stand under it."""

    title: str
    reasons: list[Reason]

    def lines(self, width: int) -> list[Line]:
        return list(chain.from_iterable(_reason_lines(reason, width) for reason in self.reasons))

    def lines_within(self, width: int, height: int) -> list[Line]:
        """Return the lines for a panel.

        The reasons above an error, or above the jobs passed over, are cut to one line to make room
        for those, as nothing else on the screen shows them.
        """
        parts = [_reason_lines(reason, width) for reason in self.reasons]
        labels = [reason.label for reason in self.reasons]
        urgent = (labels.index(label) for label in (PASSED_OVER_LABEL, _FAILED) if label in labels)
        last_urgent = max(urgent, default=0)
        for index, (label, text) in enumerate(self.reasons[:last_urgent]):
            if sum(map(len, parts[: last_urgent + 1])) >= height:
                shortened = Reason(label, crop(text, width - _LABEL_WIDTH - 2))
                parts[index] = _reason_lines(shortened, width)
        return list(chain.from_iterable(parts))


def _reason_lines(reason: Reason, width: int) -> list[Line]:
    style = look().bad if reason.label == _FAILED else look().accent
    label = Line(f" {reason.label:<{_LABEL_WIDTH}}", style)
    return paragraph(reason.text, width, lead=label)


def explain_position(workspace: Workspace, cursor: TraceCursor) -> Explanation:
    """Explain the selected job's assignment, or else what was done last."""
    trace = workspace.trace_so_far
    if trace is None:
        failure = workspace.failure
        reasons = [Reason(_FAILED, failure.removeprefix(NO_RESULT))] if failure else []
        return Explanation("Why", reasons)

    timeline = trace.timeline
    if workspace.selected_job is not None:
        return _explain_selection(timeline, workspace.selected_job)

    if position := cursor.paper_position:
        reasons = explain_paper_step(timeline, position)
        if position.step is PaperStep.OUTPUT:
            reasons.append(_AFTER_THE_OUTPUT)
        return Explanation("Why", reasons)

    title, reasons = explain_assignment(trace, cursor.assignments)
    if not cursor.assignments and len(timeline):
        reasons.append(_FIRST_KEYS_OF_THE_PAPER if cursor.has_paper_steps else _FIRST_KEY)
    return Explanation(title, reasons)


def explain_assignment(trace: RuleTrace, number: int) -> Explanation:
    """Explain the assignment with this number, or for 0 the rule itself.

    From the last step of an unfinished run on, also say why no other follows.
    """
    timeline = trace.timeline
    if number > len(timeline):
        return Explanation("Why", _reasons_for_ending(trace))
    title = "Why"
    if number:
        instance = timeline.instance
        step = timeline.steps[number - 1]
        title += f" {instance.job_name(step.job)} → {instance.processors[step.processor].name}"
    reasons = explain(timeline, number)
    if number == len(timeline):
        reasons += _reasons_for_ending(trace)
    return Explanation(title, reasons)


def _reasons_for_ending(trace: RuleTrace) -> list[Reason]:
    if trace.run.error is not None:
        return [Reason(_FAILED, str(trace.run.error))]
    if trace.run.is_running:
        is_plugin = trace.timeline.schedule.rule not in BUILT_IN
        advice = "; Esc cancels it" if is_plugin else ""
        return [Reason("Next", f"The rule is still running{advice}.")]
    return []


def _explain_selection(timeline: Timeline, job: int) -> Explanation:
    name = timeline.instance.job_name(job)
    about = Reason("About", job_details(timeline.instance, job))
    number = timeline.step_number(job)
    if number > len(timeline):
        return Explanation(name, [about])
    return Explanation(f"{name}: assignment {number}", [about, *explain(timeline, number)])
