"""The base class of the dialogs, and the panel that most of them show."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget

from ils_tui.tui.line import Line
from ils_tui.tui.look import terminal_text
from ils_tui.tui.widgets.lines import Lines

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None]):
    """A framed box over the app, which closes with an answer, or with None after Escape."""

    BINDINGS = [Binding("escape", "cancel", show=False)]
    AUTO_FOCUS = "TextInput"

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title
        self._box: Vertical | None = None
        self._warning = ""

    def body(self) -> Iterable[Widget]:
        """Return the widgets inside the box."""
        return ()

    def compose(self) -> ComposeResult:
        self._box = Vertical(*self.body(), classes="box")
        self._box.border_title = Content(terminal_text(self._heading)) if self._heading else None
        yield self._box

    def warn(self, text: str) -> None:
        """Show a warning in the bottom edge, since the box may cover the app's own messages."""
        if self._box is not None and text != self._warning:
            self._warning = text
            self._box.border_subtitle = Content(terminal_text(text)) if text else None

    def action_cancel(self) -> None:
        self.close(None)

    def close(self, answer: Answer | None) -> None:
        if self.is_current:  # a second Enter may arrive before the first has closed it
            self.dismiss(answer)


class AutoHeightLines(Lines):
    """Lines that take as much height as they need."""

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(self.draw(width, 0))

    def resize_and_redraw(self) -> None:
        if len(self.draw(self.size.width, 0)) != self.size.height:
            self.refresh(layout=True)
        self.redraw()


def with_blank_lines(*parts: list[Line]) -> list[Line]:
    """Join the parts that have lines, with a blank line between each two."""
    lines: list[Line] = []
    for part in parts:
        if lines and part:
            lines.append(Line())
        lines += part
    return lines
