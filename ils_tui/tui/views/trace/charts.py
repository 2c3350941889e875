"""What the Trace view's charts show."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.words import rule_title
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.tui.views.trace.runs import ShownRuns
from ils_tui.tui.widgets.chart import Chart, ChartScene
from ils_tui.tui.workspace import Workspace


class TraceCharts:
    """The chart of the traced run, and under it that of a second run."""

    def __init__(self, workspace: Workspace, cursor: TraceCursor, runs: ShownRuns) -> None:
        self._workspace = workspace
        self._cursor = cursor
        self._runs = runs
        self.upper = Chart()
        self.lower = Chart()

    @property
    def both(self) -> tuple[Chart, Chart]:
        """They are zoomed and panned together, even while only one is shown."""
        return self.upper, self.lower

    def reset_view(self) -> None:
        for chart in self.both:
            chart.reset_view()

    def zoom(self, factor: float) -> None:
        """Zoom around the selected job, or else the one that was placed last."""
        centre = Fraction(0)
        timeline = self._cursor.timeline
        if timeline and (number := self._cursor.assignment_in_focus(timeline)):
            step = timeline.steps[number - 1]
            centre = (step.start + step.end) / 2
        for chart in self.both:
            chart.zoom(factor, centre)

    def update(self) -> None:
        workspace = self._workspace
        second_run = self._runs.second
        self.upper.placeholder = workspace.placeholder
        self.upper.scene = self._scene(workspace.trace_so_far, rule_title(workspace.rule))
        self.lower.scene = None
        if second_run is not None:
            self.lower.placeholder = second_run.placeholder
            self.lower.scene = self._scene(second_run.trace, second_run.title)

    def _scene(self, trace: RuleTrace | None, title: str) -> ChartScene | None:
        if trace is None:
            return None
        selected = self._workspace.selected_job
        traces = self._runs.traces
        return ChartScene(
            trace.lanes,
            title,
            trace.timeline,
            min(self._cursor.assignments, len(trace.timeline)),
            selected=frozenset([] if selected is None else [selected]),
            horizon=max(each.horizon for each in traces),
            finish_width=max(each.lanes.finish_width for each in traces),
            by_family=self._workspace.by_family,
            shows_holds=self._workspace.shows_holds,
            row=self._processor_being_served(trace.timeline),
        )

    def _processor_being_served(self, timeline: Timeline) -> int | None:
        """Return the processor that Step 2 has chosen, while its job is not yet placed."""
        position = self._cursor.paper_position
        if position is None or not position.is_choosing or self._runs.second is not None:
            return None
        if position.assignments == len(timeline):
            return None
        return timeline.steps[position.assignments].processor

    def show_focus(self) -> None:
        """Scroll the charts to the assignment in focus."""
        timeline = self._cursor.timeline
        if timeline is None:
            return
        number = self._cursor.assignment_in_focus(timeline)
        if self._processor_being_served(timeline) is not None:
            number = self._cursor.assignments + 1
        if number:
            # Both follow the same step, which keeps them on one axis and on the same rows.
            step = timeline.steps[number - 1]
            for chart in self.both:
                chart.follow(step.processor, step.start, step.end)
