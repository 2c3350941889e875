"""What the Trace view's panels of text say."""

from __future__ import annotations

from ils_tui.report.rule_variables import variable_reasons
from ils_tui.report.why import rule_steps
from ils_tui.tui.line import Line, crop, paragraph, title_line
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.tui.views.trace.explanation import (
    Explanation,
    explain_assignment,
    explain_position,
)
from ils_tui.tui.views.trace.runs import ShownRuns
from ils_tui.tui.widgets.paper_panel import paper_panel_lines
from ils_tui.tui.widgets.variables import rule_variable_lines
from ils_tui.tui.workspace import Workspace


class PanelText:
    """The explanations, the variables, the difference of two runs, and the rule's steps."""

    def __init__(self, workspace: Workspace, cursor: TraceCursor, runs: ShownRuns) -> None:
        self._workspace = workspace
        self._cursor = cursor
        self._runs = runs

    def explanations(self, with_variables: bool = True) -> list[Explanation]:
        """Return the explanation of the traced run, and then that of any second run."""
        workspace = self._workspace
        if self._runs.second is None:
            explanation = explain_position(workspace, self._cursor)
            timeline = self._cursor.timeline
            if with_variables and timeline is not None:
                number = self._cursor.assignment_in_focus(timeline)
                explanation.reasons.extend(variable_reasons(timeline, number))
            return [explanation]

        explanations = []
        traces = (workspace.trace_so_far, self._runs.second.trace)
        for label, trace in zip(self._runs.second.labels(workspace), traces):
            explanation = Explanation("Why", [])
            if trace is not None:
                number = self._cursor.assignments
                if workspace.selected_job is not None:
                    number = trace.timeline.step_number(workspace.selected_job)
                explanation = explain_assignment(trace, number)
                explanation.reasons.extend(variable_reasons(trace.timeline, number))
            explanations.append(explanation._replace(title=f"{explanation.title} ({label})"))
        return explanations

    def panel_explanations(self, with_variables: bool) -> list[Explanation]:
        """Return them for the panels. Two runs have little room, so what differs comes first."""
        explanations = self.explanations(with_variables)
        shared = set.intersection(*(set(explanation.reasons) for explanation in explanations))
        for explanation in explanations:
            explanation.reasons.sort(key=lambda reason: reason in shared)
        return explanations

    def variable_lines(self, width: int, height: int) -> list[Line]:
        timeline = self._cursor.timeline
        if timeline is None:
            return [title_line("Variables", width)]
        if self._cursor.has_paper_steps:
            return paper_panel_lines(*self._cursor.paper_states(timeline), width, height)

        number = self._cursor.assignment_in_focus(timeline)
        before = timeline.variables(max(0, number - 1))
        lines = rule_variable_lines(timeline.variables(number), before, width)
        if not lines:
            text = "The rule gave none here." if number else "Each assignment sets them."
            lines = [Line(f" {text}", look().muted)]
        note = "w: more" if len(lines) >= height else ""
        return [title_line("Variables", width, note), *lines[: height - 1]]

    def difference_lines(self, width: int, height: int) -> list[Line]:
        second_run = self._runs.second
        summary = second_run.summary(self._workspace, width - 1) if second_run else ""
        if not summary:
            return []
        if not self._runs.has_results:
            summary = f"So far: {summary}"
        return [Line(" ").add(crop(summary, width - 1), BOLD)]

    def algorithm_lines(self, width: int, height: int) -> list[Line]:
        lines = [title_line("The algorithm", width)]
        for label, text in rule_steps(self._workspace.rule, self._workspace.instance):
            lines += paragraph(text, width, look().muted, Line(f" {label}  ", look().accent))
        return lines
