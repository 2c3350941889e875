"""The Trace view's short form of the bound check."""

from __future__ import annotations

from ils_tui.report.verdicts import is_paper_theorem
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.theory.theorems import Bound, bound_ids
from ils_tui.tui.line import Line, title_line
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.verdict_lines import bound_rows, summary_line
from ils_tui.tui.workspace import Workspace

_LINES_ABOVE_THE_BOUNDS = 2  # the title and the summary


class BoundCheckPanel(Lines):
    """The makespan, T* and their ratio, and then as many bounds as fit, the most telling first."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace

    def height_within(self, room: int) -> int:
        """Return the height that it can use. It keeps one bound even if there is less room."""
        rows = max(1, room - _LINES_ABOVE_THE_BOUNDS)
        return _LINES_ABOVE_THE_BOUNDS + min(rows, len(self._bound_ids()))

    def _bound_ids(self) -> list[str]:
        """Return the ids of the bounds to list. The paper's theorems say nothing of a plant."""
        ids = bound_ids(self._workspace.rule)
        if self._workspace.instance.plant_keys:
            return [bound_id for bound_id in ids if not is_paper_theorem(bound_id)]
        return list(ids)

    def draw(self, width: int, height: int) -> list[Line]:
        workspace = self._workspace
        note = "3 for details"
        if workspace.makespan_search.is_running:
            note = workspace.makespan_search.activity or "searching for T*"
        lines = [
            title_line("Bound check of the whole run", width, note),
            summary_line(workspace, width),
        ]
        if workspace.check is None or height <= len(lines):
            return lines

        ids = self._bound_ids()
        bounds = [bound for bound in workspace.check.bounds if bound.id in ids]
        bounds.sort(key=_importance)
        return lines + bound_rows(workspace.check, bounds[: height - len(lines)], width)


def _importance(bound: Bound) -> tuple[bool, bool, bool, bool]:
    """Return a sort key. First come the bounds that apply, the user's own, and those that fail."""
    return (
        bound.verdict == "not_applicable",
        bound.id in BUILT_IN_BOUNDS,
        bound.verdict != "violated",
        bound.id.endswith("-proof"),
    )
