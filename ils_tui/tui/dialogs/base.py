"""A framed box over the app."""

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
    """Escape closes it with None."""

    BINDINGS = [Binding("escape", "cancel", show=False)]
    AUTO_FOCUS = "TextField"

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title
        self._box: Vertical | None = None
        self._warning = ""

    def body(self) -> Iterable[Widget]:
        return ()

    def compose(self) -> ComposeResult:
        box = self._box = Vertical(*self.body(), classes="box")
        box.border_title = Content(terminal_text(self._heading)) if self._heading else None
        yield box

    def warn(self, text: str) -> None:
        """In the bottom edge, since the box may cover the app's own messages."""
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


def spaced(*parts: list[Line]) -> list[Line]:
    """The parts that have lines, with a blank line between them."""
    return [line for part in parts if part for line in (Line(), *part)][1:]
