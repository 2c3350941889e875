"""The dialog that shows what a change would do, and asks whether to make it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from textual.binding import Binding

from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.line import Line, paragraph, width_of


class ReviewDialog(TextDialog):
    """A page of text that Enter accepts, closing it with True. `accept_hint` says what for."""

    BINDINGS = [Binding("enter,y", "accept", show=False), Binding("n", "cancel", show=False)]

    def __init__(self, content: Callable[[int], tuple[str, list[Line]]], accept_hint: str) -> None:
        super().__init__(content)
        self.hints = [("Enter", accept_hint), ("Esc", "leave it as it is"), ("↑↓", "scroll")]

    @classmethod
    def of_text(cls, title: str, texts: Sequence[str], accept_hint: str) -> ReviewDialog:
        return cls(cache(lambda width: (title, text_lines(texts, width))), accept_hint)

    def action_accept(self) -> None:
        self.close(True)


def text_lines(texts: Sequence[str], width: int) -> list[Line]:
    """Wrap the texts. One that fits keeps its spaces, as it may be a row of a table."""
    lines = []
    for text in texts:
        if width_of(text) < width:
            lines.append(Line(f" {text}"))
        else:
            indent = 1 + len(text) - len(text.lstrip())
            lines += paragraph(text.lstrip(), width, lead=Line(" " * indent))
    return lines
