"""The dialog that shows a page of text, such as the help."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from textual.binding import Binding
from textual.widget import Widget

from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.line import Line, key_hints
from ils_tui.tui.widgets.lines import Lines, Pager


class TextDialog(Dialog[bool]):
    """A page of text to read and scroll. `content` gives its title and lines for a width."""

    BINDINGS = [
        Binding("q,enter,question_mark,w", "cancel", show=False),
        Binding("j,down", "lines(1)", show=False),
        Binding("k,up", "lines(-1)", show=False),
        Binding("pagedown,space", "pages(1)", show=False),
        Binding("pageup", "pages(-1)", show=False),
        Binding("g,home", "pages(-999)", show=False),
        Binding("G,end", "pages(999)", show=False),
    ]

    def __init__(self, content: Callable[[int], tuple[str, list[Line]]]) -> None:
        super().__init__("")
        self._pager = Pager(content, more_key="space")
        self.hints = [("↑↓", "scroll"), ("Esc", "close")]

    def body(self) -> Iterable[Widget]:
        yield self._pager
        yield Lines(lambda width, _: [key_hints(self.hints, width)], id="keys")

    def action_lines(self, lines: int) -> None:
        self._pager.scroll_lines(lines)

    def action_pages(self, pages: int) -> None:
        self._pager.turn_page(pages)
