"""What the views share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, Protocol

from textual.geometry import Size
from textual.widget import Widget

from ils_tui.core.schedule import Schedule
from ils_tui.optimum.solution import Solution
from ils_tui.tui.broken_file import Broken
from ils_tui.tui.searching import Search
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.workspace import Workspace

WIDE = 130


class Shell(Protocol):
    """What a view may ask of the app around it."""

    broken: Broken | None

    def say(self, text: str, is_problem: bool = False) -> None: ...
    def show_changes(self) -> None: ...
    def document_edited(self, remark: str = "") -> None: ...
    def prompt(self, title: str, accept: Callable[[str], None], value: str = "") -> None: ...
    def search_more(self, search: Search) -> None: ...
    def plan_errand(self, name: str, *arguments: Any) -> None: ...
    def hunt(self, bound: str) -> None: ...
    def mend_line(self, broken: Broken, index: int) -> None: ...
    async def action_view(self, name: str) -> None: ...


class View(Widget, can_focus=True, inherit_bindings=False):
    TITLE: ClassVar[str]

    def __init__(self, workspace: Workspace, shell: Shell) -> None:
        super().__init__()
        self.workspace = workspace
        self.shell = shell

    @property
    def is_typing(self) -> bool:
        return False

    def hints(self) -> list[tuple[str, str]]:
        """The keys to show at the bottom, most useful first."""
        return []

    def arrange_panels(self, size: Size) -> None:
        """Share out the room, for this terminal and this instance."""

    def update(self) -> None:
        """The workspace has changed."""
        self.arrange_panels(Size(self.app.size.width, self.app.size.height - 2))
        for panel in self.walk_children(Lines):
            panel.redraw()

    def finish_typing(self) -> bool:
        """Commit any open cell. False if its value is bad, so that it stays open."""
        return True

    def before_saving(self) -> None:
        """The user has asked to save."""

    def leave(self) -> None:
        """Another view is about to be shown."""

    def opened(self, keeps_place: bool) -> None:
        """Another document has been opened; with `keeps_place`, the same file again."""

    def result(self) -> Schedule | Solution | None:
        """What export and copy act on."""
        return self.workspace.trace.timeline.schedule if self.workspace.trace else None


def travel(workspace: Workspace, shell: Shell, undo: bool) -> bool:
    """Undo or redo. False if there is nothing to."""
    document = workspace.document
    if document is None or not (document.undo() if undo else document.redo()):
        shell.say(f"Nothing to {'undo' if undo else 'redo'}.")
        return False
    shell.document_edited()
    return True


def set_height(widget: Widget, height: int) -> None:
    """0 hides it. Styles are touched only on a change, as that lays the screen out again."""
    set_shown(widget, height > 0)
    if height > 0 and (widget.styles.height is None or widget.styles.height.cells != height):
        widget.styles.height = height


def set_shown(widget: Widget, shown: bool) -> None:
    if widget.display != shown:
        widget.display = shown
