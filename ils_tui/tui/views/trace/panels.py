"""The Trace view's panels, and how they share the room."""

from __future__ import annotations

from textual.containers import Horizontal, Vertical
from textual.geometry import Size

from ils_tui.tracing.paper_state import PaperStep
from ils_tui.tui.line import Line
from ils_tui.tui.views.base import WIDE, View, set_height, set_shown
from ils_tui.tui.views.trace.charts import TraceCharts
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.tui.views.trace.panel_text import PanelText
from ils_tui.tui.views.trace.runs import ShownRuns
from ils_tui.tui.widgets.bound_check_panel import BoundCheckPanel
from ils_tui.tui.widgets.chart import CHART_EDGES, chart_row_count, row_height_for
from ils_tui.tui.widgets.lazy_panels import LazyPanels
from ils_tui.tui.widgets.lines import Lines, Pager, divider_lines
from ils_tui.tui.widgets.paper_panel import PAPER_PANEL_HEIGHT
from ils_tui.tui.widgets.trace_panels import JobTable, StepLog, WaitingJobs
from ils_tui.tui.widgets.variables_row import VariablesRow

# A height counts a panel's title too.
_LEAST_CHART_HEIGHT = CHART_EDGES + 1
_WHY_HEIGHT_AT_FULL_WIDTH = 6
_WHY_HEIGHT_BESIDE_WAITING = 9
_ROOMY_WHY_HEIGHT = 11
_WHY_HEIGHT_OF_TWO_RUNS = 4
_LEAST_VIEW_HEIGHT_FOR_VARIABLES = 15
_LEAST_VIEW_HEIGHT_FOR_ROOMY_WHY = 26
_LEAST_WIDTH_FOR_WAITING_BESIDE_WHY = 64


class TracePanels:
    """The widgets of the Trace view.

    From the top, they are the chart, the variables, the reasons and the bound check. The waiting
    jobs stand beside the variables if the run has any, and else beside the reasons. A second run
    adds its chart and its reasons, and takes the room of the others.
    """

    def __init__(
        self, view: View, cursor: TraceCursor, runs: ShownRuns, charts: TraceCharts
    ) -> None:
        workspace = view.workspace
        self._workspace = workspace
        self._cursor = cursor
        self._runs = runs
        self._charts = charts
        self.text = PanelText(workspace, cursor, runs)

        self._difference = Lines(self.text.difference_lines)
        self._variables_row = VariablesRow(workspace, self.text.variable_lines)
        self._waiting_beside_why = Horizontal(
            WaitingJobs(workspace), Lines(divider_lines, classes="divider"), id="waiting"
        )
        self._why = Pager(self._why_page, more_key="w")
        self._second_why = Pager(self._second_why_page, more_key="w")
        self._algorithm = Lines(self.text.algorithm_lines)
        self._bound_check = BoundCheckPanel(workspace)
        self._side = Vertical(StepLog(workspace), JobTable(workspace), id="side")

        why_row = Horizontal()
        column = Vertical()
        self._containers = (
            LazyPanels(why_row, self._waiting_beside_why, self._why),
            LazyPanels(
                column,
                *charts.both,
                self._difference,
                self._variables_row,
                why_row,
                self._second_why,
                self._algorithm,
                self._bound_check,
            ),
            LazyPanels(view, column, self._side),
        )

    def add_shown(self) -> None:
        """Give the view, before it is mounted, the panels that `arrange` has shown."""
        for container in self._containers:
            container.add_shown()

    def mount_shown(self) -> None:
        """Mount the panels that `arrange` has shown since."""
        for container in self._containers:
            container.mount_shown()

    def scroll_reasons_to_top(self) -> None:
        self._why.top = 0
        self._second_why.top = 0

    def _why_page(self, width: int) -> tuple[str, list[Line]]:
        explanation = self.text.panel_explanations(not self._variables_row.display)[0]
        return explanation.title, explanation.lines_within(width, self._why.size.height)

    def _second_why_page(self, width: int) -> tuple[str, list[Line]]:
        explanation = self.text.panel_explanations(with_variables=True)[-1]
        return explanation.title, explanation.lines_within(width, self._second_why.size.height)

    # Sharing out the room

    def arrange(self, size: Size) -> None:
        has_second_run = self._runs.second is not None
        for panel in self._charts.lower, self._second_why:
            set_shown(panel, has_second_run)
        set_height(self._difference, 1 if has_second_run else 0)
        set_shown(self._side, size.width >= WIDE and not has_second_run)
        self._charts.upper.has_axis = not has_second_run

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
        count = chart_row_count(self._workspace.instance, self._workspace.shows_holds)
        room = min(room, max(size.height // 3, CHART_EDGES + count))
        chart_height = self._chart_height(room)
        set_height(self._charts.upper, chart_height - 1)
        set_height(self._charts.lower, chart_height)

    def _arrange_with_variables(self, size: Size) -> None:
        count = chart_row_count(self._workspace.instance, self._workspace.shows_holds)
        room = size.height - PAPER_PANEL_HEIGHT - _WHY_HEIGHT_AT_FULL_WIDTH
        bounds_height = self._bound_check.height_within(room - CHART_EDGES - count)
        if room - bounds_height < _LEAST_CHART_HEIGHT:
            bounds_height = 0
        room -= bounds_height

        # What is left goes first to a row for each queue, and then to a taller chart.
        queue_rows = count - 1
        if room - queue_rows < CHART_EDGES + count or not self._cursor.has_paper_steps:
            queue_rows = 0
        set_height(self._variables_row, PAPER_PANEL_HEIGHT + queue_rows)
        set_height(self._charts.upper, self._chart_height(room - queue_rows))
        set_height(self._bound_check, bounds_height)

        self._variables_row.fit_to(size.width)
        set_shown(self._waiting_beside_why, False)
        set_shown(self._algorithm, False)

    def _arrange_without_variables(self, size: Size) -> None:
        is_roomy = size.height >= _LEAST_VIEW_HEIGHT_FOR_ROOMY_WHY
        why_height = _ROOMY_WHY_HEIGHT if is_roomy else _WHY_HEIGHT_BESIDE_WAITING
        why_height = min(why_height, size.height // 2)
        bounds_height = self._bound_check.height_within(size.height // 4) if why_height > 5 else 0
        chart_height = self._chart_height(size.height - bounds_height - why_height)
        set_height(self._charts.upper, chart_height)
        set_height(self._bound_check, bounds_height)

        # The rule's steps are shown only if they fit whole, under a roomy explanation.
        spare = size.height - bounds_height - chart_height - _ROOMY_WHY_HEIGHT
        needed = (
            len(self.text.algorithm_lines(size.width * 2 // 3, 0)) if spare > len(PaperStep) else 0
        )
        set_height(self._algorithm, needed if spare >= needed else 0)

        set_shown(self._waiting_beside_why, size.width >= _LEAST_WIDTH_FOR_WAITING_BESIDE_WHY)
        set_shown(self._variables_row, False)

    def _chart_height(self, room: int) -> int:
        instance = self._workspace.instance
        count = chart_row_count(instance, self._workspace.shows_holds)
        room = max(room, _LEAST_CHART_HEIGHT)
        room_for_rows = room - CHART_EDGES
        if instance.plant_keys:  # its explanations are longer, and have the first claim
            room_for_rows -= 2
        return min(room, CHART_EDGES + count * row_height_for(room_for_rows, count))
