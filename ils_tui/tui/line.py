"""One line of styled text. Nothing here parses markup, so users' text stays text."""

from __future__ import annotations

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from ils_tui.tui.look import BOLD, PLAIN, look, spell


class Line:
    def __init__(self, text: str = "", style: Style = PLAIN) -> None:
        self.segments: list[Segment] = []
        self.width = 0
        self.add(text, style)

    def add(self, text: str, style: Style = PLAIN) -> Line:
        if text:
            text = spell(text)
            self.width += _cells(text)
            if self.segments and self.segments[-1].style is style:
                text = self.segments.pop().text + text
            self.segments.append(Segment(text, style))
        return self

    def extend(self, other: Line) -> Line:
        for text, style, _ in other.segments:
            self.add(text, style or PLAIN)
        return self

    def pad(self, width: int) -> Line:
        return self.add(" " * (width - self.width))

    def strip(self, width: int) -> Strip:
        return Strip(self.segments, self.width).adjust_cell_length(width, PLAIN)


def _cells(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def width_of(text: str) -> int:
    return _cells(spell(text))


def crop(text: str, width: int) -> str:
    """At most `width` cells. What is cut off is marked, so a number never seems smaller."""
    text = spell(text)
    if _cells(text) <= width:
        return text
    return set_cell_size(text, width - 1) + ("~" if look().ascii_only else "…") if width > 0 else ""


def fit(text: str, width: int, right: bool = False) -> str:
    text = crop(text, width)
    padding = " " * (width - _cells(text))
    return padding + text if right else text + padding


def wrap(text: str, width: int) -> list[str]:
    width = max(width, 4)
    lines, used = [""], -1
    for word in spell(text).split(" "):
        for piece in chop_cells(word, width) if cell_len(word) > width else [word]:
            size = cell_len(piece)
            if used + 1 + size > width:
                lines.append(piece)
                used = size
            else:
                lines[-1] += " " * (used >= 0) + piece
                used += 1 + size
    return lines


def paragraph(text: str, width: int, style: Style = PLAIN, lead: Line | None = None) -> list[Line]:
    """Wrapped text that hangs from `lead`."""
    lead = lead or Line(" ")
    indent = lead.width
    first, *rest = wrap(text, width - indent - 1)
    return [lead.add(first, style), *(Line(" " * indent).add(line, style) for line in rest)]


def rule(title: str, width: int, note: str = "") -> Line:
    """A panel's top edge. The note gives way if there is no room for both."""
    line = Line("─ ", look().muted).add(crop(title, width - 5), BOLD)
    tail = f" {note} ─" if note and line.width + width_of(note) + 5 <= width else ""
    return line.add(" " + "─" * (width - line.width - 1 - width_of(tail)) + tail, look().muted)


def key_hints(hints: list[tuple[str, str]], width: int, keep_last: int = 0) -> Line:
    """As many as fit. The last `keep_last` are never dropped for the others."""
    shown = list(hints)
    while len(shown) > keep_last and sum(width_of(k + a) + 3 for k, a in shown) > width + 1:
        del shown[-keep_last - 1]
    line = Line()
    for key, action in shown:
        line.add(f"{'  ' if line.width else ' '}{key} ", look().accent).add(action)
    return line
