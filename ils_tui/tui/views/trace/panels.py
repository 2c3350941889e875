"""The Trace view's panels: what each shows, and how they share the room."""

from __future__ import annotations

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.geometry import Size

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.rule_variables import variable_reasons
from ils_tui.report.run_difference import difference_summary
from ils_tui.report.why import rule_steps
from ils_tui.report.words import rule_title
from ils_tui.tracing.paper_state import PaperStep
from ils_tui.tui.line import Line, crop, paragraph, title_line
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.views.base import WIDE, set_height, set_shown
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.tui.views.trace.explanation import (
    Explanation,
    explain_assignment,
    explain_position,
)
from ils_tui.tui.views.trace.second_run import SecondRun
from ils_tui.tui.widgets.bound_check_panel import BoundCheckPanel
from ils_tui.tui.widgets.chart import Chart, ChartScene, row_height_for
from ils_tui.tui.widgets.lines import Lines, Pager, divider_lines
from ils_tui.tui.widgets.paper_panel import PAPER_PANEL_HEIGHT, paper_panel_lines
from ils_tui.tui.widgets.trace_panels import JobTable, StepLog, WaitingJobs
from ils_tui.tui.widgets.variables import rule_variable_lines
from ils_tui.tui.workspace import Workspace

# A height counts a panel's title too.
_CHART_EDGES = 2  # its title and its axis
_LEAST_CHART_HEIGHT = _CHART_EDGES + 1
_WHY_HEIGHT_AT_FULL_WIDTH = 6
_WHY_HEIGHT_BESIDE_WAITING = 9
_ROOMY_WHY_HEIGHT = 11
_WHY_HEIGHT_OF_TWO_RUNS = 4
_LEAST_VIEW_HEIGHT_FOR_VARIABLES = 15
_LEAST_VIEW_HEIGHT_FOR_ROOMY_WHY = 26
_LEAST_WIDTH_FOR_WAITING = 64
_LEAST_WIDTH_FOR_WAITING_BESIDE_VARIABLES = 78


class TracePanels:
    """The widgets of the Trace view.

    From the top, they are the chart, the variables, the reasons and the bound check. The waiting
    jobs stand beside the variables if the run has any, and else beside the reasons. A second run
    adds its chart and its reasons, and takes the room of the others.
    """

    def __init__(self, workspace: Workspace, cursor: TraceCursor) -> None:
        self._workspace = workspace
        self._cursor = cursor
        self.second_run: SecondRun | None = None

        self.chart = Chart()
        self._second_chart = Chart()
        self._waiting_beside_variables = Horizontal(
            Lines(divider_lines, classes="divider"), WaitingJobs(workspace), id="next-jobs"
        )
        self._variables_row = Horizontal(
            Lines(self._variable_lines), self._waiting_beside_variables
        )
        self._waiting_beside_why = Horizontal(
            WaitingJobs(workspace), Lines(divider_lines, classes="divider"), id="waiting"
        )
        self._why = Pager(self._why_page, more_key="w")
        self._second_why = Pager(self._second_why_page, more_key="w")
        self._difference = Lines(self._difference_lines)
        self._algorithm = Lines(self._algorithm_lines)
        self._bound_check = BoundCheckPanel(workspace)
        self._side = Vertical(StepLog(workspace), JobTable(workspace), id="side")

    def compose(self) -> ComposeResult:
        yield Vertical(
            self.chart,
            self._second_chart,
            self._difference,
            self._variables_row,
            Horizontal(self._waiting_beside_why, self._why),
            self._second_why,
            self._algorithm,
            self._bound_check,
        )
        yield self._side

    @property
    def charts(self) -> tuple[Chart, Chart]:
        """Both charts. They are zoomed and panned together, even while only one is shown."""
        return self.chart, self._second_chart

    # Sharing out the room

    def arrange(self, size: Size) -> None:
        has_second_run = self.second_run is not None
        for panel in self._second_chart, self._second_why:
            set_shown(panel, has_second_run)
        set_height(self._difference, 1 if has_second_run else 0)
        set_shown(self._side, size.width >= WIDE and not has_second_run)
        self.chart.has_axis = not has_second_run

        if has_second_run:
            self._arrange_two_runs(size)
        elif self._has_variables and size.height >= _LEAST_VIEW_HEIGHT_FOR_VARIABLES:
            self._arrange_with_variables(size)
        else:
            self._arrange_without_variables(size)

    @property
    def _has_variables(self) -> bool:
        """Whether the run has the paper's variables, or those of a plug-in's rule."""
        timeline = self._cursor.timeline
        if timeline is not None and timeline.schedule.variables:
            return True
        return self._cursor.has_paper_steps

    def _arrange_two_runs(self, size: Size) -> None:
        for panel in self._variables_row, self._waiting_beside_why, self._algorithm:
            set_shown(panel, False)
        set_shown(self._bound_check, False)

        # The upper chart has no axis, and its line goes to the summary of the difference.
        room = size.height // 2 - _WHY_HEIGHT_OF_TWO_RUNS
        count = len(self._workspace.instance.processors)
        room = min(room, max(size.height // 3, _CHART_EDGES + count))
        chart_height = self._chart_height(room)
        set_height(self.chart, chart_height - 1)
        set_height(self._second_chart, chart_height)

    def _arrange_with_variables(self, size: Size) -> None:
        count = len(self._workspace.instance.processors)
        room = size.height - PAPER_PANEL_HEIGHT - _WHY_HEIGHT_AT_FULL_WIDTH
        bounds_height = self._bound_check.height_within(room - _CHART_EDGES - count)
        if room - bounds_height < _LEAST_CHART_HEIGHT:
            bounds_height = 0
        room -= bounds_height

        # What is left goes first to a row for each queue, and then to a taller chart.
        queue_rows = count - 1
        if room - queue_rows < _CHART_EDGES + count or not self._cursor.has_paper_steps:
            queue_rows = 0
        set_height(self._variables_row, PAPER_PANEL_HEIGHT + queue_rows)
        set_height(self.chart, self._chart_height(room - queue_rows))
        set_height(self._bound_check, bounds_height)

        has_room = size.width >= _LEAST_WIDTH_FOR_WAITING_BESIDE_VARIABLES
        set_shown(self._waiting_beside_variables, has_room)
        set_shown(self._waiting_beside_why, False)
        set_shown(self._algorithm, False)

    def _arrange_without_variables(self, size: Size) -> None:
        is_roomy = size.height >= _LEAST_VIEW_HEIGHT_FOR_ROOMY_WHY
        why_height = _ROOMY_WHY_HEIGHT if is_roomy else _WHY_HEIGHT_BESIDE_WAITING
        why_height = min(why_height, size.height // 2)
        bounds_height = self._bound_check.height_within(size.height // 4) if why_height > 5 else 0
        chart_height = self._chart_height(size.height - bounds_height - why_height)
        set_height(self.chart, chart_height)
        set_height(self._bound_check, bounds_height)

        # The rule's steps are shown only if they fit whole, under a roomy explanation.
        spare = size.height - bounds_height - chart_height - _ROOMY_WHY_HEIGHT
        needed = len(self._algorithm_lines(size.width * 2 // 3, 0)) if spare > len(PaperStep) else 0
        set_height(self._algorithm, needed if spare >= needed else 0)

        set_shown(self._waiting_beside_why, size.width >= _LEAST_WIDTH_FOR_WAITING)
        set_shown(self._variables_row, False)

    def _chart_height(self, room: int) -> int:
        instance = self._workspace.instance
        count = len(instance.processors)
        room = max(room, _LEAST_CHART_HEIGHT)
        room_for_rows = room - _CHART_EDGES
        if instance.plant_keys:  # its explanations are longer, and have the first claim
            room_for_rows -= 2
        return min(room, _CHART_EDGES + count * row_height_for(room_for_rows, count))

    # The charts

    def update_charts(self) -> None:
        workspace = self._workspace
        second_run = self.second_run
        self.chart.placeholder = workspace.placeholder
        self.chart.scene = self._scene(workspace.trace_so_far, rule_title(workspace.rule))
        self._second_chart.scene = None
        if second_run is not None:
            self._second_chart.placeholder = second_run.placeholder
            self._second_chart.scene = self._scene(second_run.trace, second_run.title)

    def _scene(self, trace: RuleTrace | None, title: str) -> ChartScene | None:
        if trace is None:
            return None
        selected = self._workspace.selected_job
        traces = self._traces
        return ChartScene(
            trace.lanes,
            title,
            trace.timeline,
            min(self._cursor.assignments, len(trace.timeline)),
            selected=frozenset([] if selected is None else [selected]),
            horizon=max(each.horizon for each in traces),
            finish_width=max(each.lanes.finish_width for each in traces),
            by_family=self._workspace.by_family,
            row=self._processor_being_served(trace.timeline),
        )

    @property
    def _traces(self) -> list[RuleTrace]:
        """The runs that are shown, as far as they have come."""
        second = self.second_run.trace if self.second_run else None
        return [trace for trace in (self._workspace.trace_so_far, second) if trace is not None]

    @property
    def has_results(self) -> bool:
        """Whether every run that is shown has ended without an error."""
        return all(trace.run.is_result for trace in self._traces)

    def _processor_being_served(self, timeline: Timeline) -> int | None:
        """Return the processor that Step 2 has chosen, while its job is not yet placed."""
        position = self._cursor.paper_position
        if position is None or not position.is_choosing or self.second_run is not None:
            return None
        if position.assignments == len(timeline):
            return None
        return timeline.steps[position.assignments].processor

    def show_focus(self) -> None:
        """Scroll the charts to the assignment in focus, and the explanations to their tops."""
        self._why.top = 0
        self._second_why.top = 0
        timeline = self._cursor.timeline
        if timeline is None:
            return
        number = self._cursor.assignment_in_focus(timeline)
        if self._processor_being_served(timeline) is not None:
            number = self._cursor.assignments + 1
        if number:
            # Both follow the same step, which keeps them on one axis and on the same rows.
            step = timeline.steps[number - 1]
            for chart in self.charts:
                chart.follow(step.processor, step.start, step.end)

    # The text

    def explanations(self, with_variables: bool = True) -> list[Explanation]:
        """Return the explanation of the traced run, and then that of any second run."""
        workspace = self._workspace
        if self.second_run is None:
            explanation = explain_position(workspace, self._cursor)
            timeline = self._cursor.timeline
            if with_variables and timeline is not None:
                number = self._cursor.assignment_in_focus(timeline)
                explanation.reasons.extend(variable_reasons(timeline, number))
            return [explanation]

        explanations = []
        traces = (workspace.trace_so_far, self.second_run.trace)
        for label, trace in zip(self.second_run.labels(workspace), traces):
            explanation = Explanation("Why", [])
            if trace is not None:
                number = self._cursor.assignments
                if workspace.selected_job is not None:
                    number = trace.timeline.step_number(workspace.selected_job)
                explanation = explain_assignment(trace, number)
                explanation.reasons.extend(variable_reasons(trace.timeline, number))
            explanations.append(explanation._replace(title=f"{explanation.title} ({label})"))
        return explanations

    def _why_page(self, width: int) -> tuple[str, list[Line]]:
        explanation = self.explanations(with_variables=not self._variables_row.display)[0]
        return explanation.title, explanation.lines_within(width, self._why.size.height)

    def _second_why_page(self, width: int) -> tuple[str, list[Line]]:
        explanation = self.explanations()[-1]
        return explanation.title, explanation.lines_within(width, self._second_why.size.height)

    def _variable_lines(self, width: int, height: int) -> list[Line]:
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

    def _difference_lines(self, width: int, height: int) -> list[Line]:
        second_run = self.second_run
        timeline = self._cursor.timeline
        if second_run is None or second_run.trace is None or timeline is None:
            return []
        difference = second_run.difference_from(timeline)
        assert difference is not None
        runs = [trace.run for trace in self._traces]
        summary = difference_summary(difference, runs, second_run.labels(self._workspace))
        if not self.has_results:
            summary = f"So far: {summary}"
        return [Line(" ").add(crop(summary, width - 1), BOLD)]

    def _algorithm_lines(self, width: int, height: int) -> list[Line]:
        lines = [title_line("The algorithm", width)]
        for label, text in rule_steps(self._workspace.rule, self._workspace.instance):
            lines += paragraph(text, width, look().muted, Line(f" {label}  ", look().accent))
        return lines
