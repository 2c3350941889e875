"""The base class of the views, and what a view may ask of the app."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from typing import Protocol

from textual.geometry import Size
from textual.timer import Timer
from textual.widget import Widget

from ils_tui.model.schedule import Schedule
from ils_tui.solver.solution import Solution
from ils_tui.tui.flows.host import FlowHost
from ils_tui.tui.line import KeyHint
from ils_tui.tui.search import BackgroundSearch
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.workspace import Workspace

WIDE = 130
"""From this many columns on, a view has room for a side panel."""
FAR = 10**9
"""A move of a cursor that is sure to reach the end."""

_BAR_ROWS = 2  # the title bar and the key bar


class ViewHost(FlowHost, Protocol):
    """What a view may ask of the app around it. A view can hand its host on to a flow."""

    def start_flow(self, flow: Callable[[], Awaitable[object]]) -> None: ...
    def prompt(self, title: str, accept: Callable[[str], None], value: str = "") -> None: ...
    def is_view_key(self, key: str) -> bool: ...
    def extend_search(self, search: BackgroundSearch) -> None: ...
    async def show_plan_view(self) -> None: ...
    async def show_practice_view(self) -> None: ...


class View(Widget, can_focus=True, inherit_bindings=False):
    """One way to look at the workspace, filling the screen between the two bars.

    A subclass composes its panels from `Lines` widgets, declares its keys in BINDINGS, and
    overrides those of the methods below that it needs. The help and the palette list every
    binding that has a description.
    """

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__()
        self.workspace = workspace
        self.host = host
        self._countdown: Timer | None = None

    @property
    def is_typing(self) -> bool:
        """Whether a cell is open for typing."""
        return False

    @property
    def has_something_to_close(self) -> bool:
        """Whether the view has a use for Esc now. If not, Esc cancels a slow plug-in."""
        return False

    @property
    def room(self) -> Size:
        """The view's size, which is known before the screen is laid out."""
        bar_rows = _BAR_ROWS + 1 if self.workspace.trial else _BAR_ROWS
        return Size(self.app.size.width, self.app.size.height - bar_rows)

    def hints(self) -> list[KeyHint]:
        """Return the keys to show at the bottom, most useful first."""
        return []

    def arrange_panels(self, size: Size) -> None:
        """Share out the view's room among its panels, for the open instance."""

    def update(self) -> None:
        """Draw the view again, as the workspace has changed."""
        self.arrange_panels(self.room)
        for panel in self.walk_children(Lines):
            panel.redraw()

    def finish_typing(self) -> bool:
        """Commit any open cell. Return False if its value is bad, so that it stays open."""
        return True

    def before_saving(self) -> None:
        """Called when the user has asked to save."""

    def leave(self) -> None:
        """Called when another view is about to be shown."""
        self.stop_countdown()

    def document_opened(self, keeps_position: bool) -> None:
        """Called when a document has been opened; with `keeps_position`, the same file again."""

    def result(self) -> Schedule | Solution | None:
        """Return what export and copy act on."""
        trace = self.workspace.trace
        return trace.timeline.schedule if trace else None

    @property
    def exports_trace(self) -> bool:
        """Whether export also offers the run's steps: its handouts, frames and chart so far."""
        return False

    def run_countdown(self, redraw: Callable[[], None]) -> None:
        """Call `redraw` once a second while the search runs, to show the seconds left."""
        if not self.workspace.objective_search.is_running:
            self.stop_countdown()
        elif self._countdown is None:
            self._countdown = self.set_interval(1, redraw)

    def stop_countdown(self) -> None:
        if self._countdown is not None:
            self._countdown.stop()
            self._countdown = None

    def action_objective(self) -> None:
        """Compare the objectives, in the views that have a key for it."""
        from ils_tui.tui.flows.objective import ObjectiveFlow  # it is slow to import

        self.host.start_flow(ObjectiveFlow(self.host).run)

    def undo(self) -> bool:
        """Undo the last edit, and return whether there was one."""
        document = self.workspace.document
        if document is None or not document.undo():
            where = " in this trial" if self.workspace.trial else ""
            self.host.show_message(f"Nothing to undo{where}.")
            return False
        self.host.document_edited()
        return True

    def redo(self) -> bool:
        """Redo the edit that was last undone, and return whether there was one."""
        document = self.workspace.document
        if document is None or not document.redo():
            self.host.show_message("Nothing to redo.")
            return False
        self.host.document_edited()
        return True


def set_height(widget: Widget, height: int) -> None:
    """Set a widget's height, and hide it if that is 0.

    Styles are touched only on a change, as that lays the screen out again.
    """
    set_shown(widget, height > 0)
    if height > 0 and (widget.styles.height is None or widget.styles.height.cells != height):
        widget.styles.height = height


def set_shown(widget: Widget, is_shown: bool) -> None:
    if widget.display != is_shown:
        widget.display = is_shown
