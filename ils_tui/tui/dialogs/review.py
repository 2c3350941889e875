"""Shows what a change would do, and asks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from textual.binding import Binding

from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.line import Line, paragraph, width_of


class ReviewDialog(TextDialog):
    """Enter closes it with True."""

    BINDINGS = [Binding("enter,y", "accept", show=False), Binding("n", "cancel", show=False)]

    def __init__(self, content: Callable[[int], tuple[str, list[Line]]], accept: str) -> None:
        super().__init__(content)
        self.hints = [("Enter", accept), ("Esc", "leave it as it is"), ("↑↓", "scroll")]

    @classmethod
    def of_text(cls, title: str, texts: Sequence[str], accept: str) -> ReviewDialog:
        return cls(cache(lambda width: (title, _lines(texts, width))), accept)

    def action_accept(self) -> None:
        self.close(True)


def _lines(texts: Sequence[str], width: int) -> list[Line]:
    """A line that fits keeps its spaces, as it may be a row of a table."""
    lines = []
    for text in texts:
        lead = Line(" " * (1 + len(text) - len(text.lstrip())))
        fits = width_of(text) < width
        lines += [Line(f" {text}")] if fits else paragraph(text.lstrip(), width, lead=lead)
    return lines
