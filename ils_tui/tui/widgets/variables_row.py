"""The row under the chart in Trace and Practice: the variables, and the waiting jobs."""

from __future__ import annotations

from textual.containers import Horizontal

from ils_tui.tui.widgets.lines import Draw, Lines, divider_lines
from ils_tui.tui.widgets.trace_panels import WaitingJobs
from ils_tui.tui.workspace import Workspace

_LEAST_VIEW_WIDTH_FOR_WAITING = 78


class VariablesRow(Horizontal):
    """A run's variables, with the waiting jobs beside them if there is room."""

    def __init__(self, workspace: Workspace, draw_variables: Draw) -> None:
        self._waiting = Horizontal(
            Lines(divider_lines, classes="divider"), WaitingJobs(workspace), id="next-jobs"
        )
        super().__init__(Lines(draw_variables), self._waiting)

    def fit_to(self, view_width: int) -> None:
        has_room = view_width >= _LEAST_VIEW_WIDTH_FOR_WAITING
        if self._waiting.display != has_room:  # setting it lays the screen out again
            self._waiting.display = has_room
