"""One line of styled text. Nothing here parses markup, so users' text stays text."""

from __future__ import annotations

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from ils_tui.tui.look import BOLD, PLAIN, look, terminal_text

KeyHint = tuple[str, str]
"""A key, and what it does."""

_LEAST_WRAP_WIDTH = 4


class Line:
    """One line of styled text, built from left to right. Its `width` is in terminal cells."""

    def __init__(self, text: str = "", style: Style = PLAIN) -> None:
        self.segments: list[Segment] = []
        self.width = 0
        self.add(text, style)

    def add(self, text: str, style: Style = PLAIN) -> Line:
        if text:
            text = terminal_text(text)
            self.width += _cell_count(text)
            if self.segments and self.segments[-1].style is style:
                text = self.segments.pop().text + text
            self.segments.append(Segment(text, style))
        return self

    def extend(self, other: Line) -> Line:
        for segment in other.segments:
            self.add(segment.text, segment.style or PLAIN)
        return self

    def pad(self, width: int) -> Line:
        """Add spaces until the line is this wide."""
        return self.add(" " * (width - self.width))

    def to_strip(self, width: int) -> Strip:
        """Return the line as Textual draws it, cut or padded to this width."""
        return Strip(self.segments, self.width).adjust_cell_length(width, PLAIN)


def _cell_count(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def width_of(text: str) -> int:
    """Return how many cells the text takes on this terminal."""
    return _cell_count(terminal_text(text))


def crop(text: str, width: int) -> str:
    """Cut the text to at most `width` cells. A cut is marked, so a number never seems smaller."""
    text = terminal_text(text)
    if _cell_count(text) <= width:
        return text
    if width <= 0:
        return ""
    ellipsis = "~" if look().ascii_only else "…"
    return set_cell_size(text, width - 1) + ellipsis


def fit(text: str, width: int, right: bool = False) -> str:
    """Cut or pad the text to exactly `width` cells, aligned to the left or to the `right`."""
    text = crop(text, width)
    padding = " " * (width - _cell_count(text))
    return padding + text if right else text + padding


def wrap(text: str, width: int) -> list[str]:
    """Break the text into lines, at spaces where it can. There is always at least one line."""
    width = max(width, _LEAST_WRAP_WIDTH)
    lines: list[str] = []
    used = 0
    for word in terminal_text(text).split(" "):
        pieces = chop_cells(word, width) if cell_len(word) > width else [word]
        for piece in pieces:
            size = cell_len(piece)
            if lines and used + 1 + size <= width:
                lines[-1] += f" {piece}"
                used += 1 + size
            else:
                lines.append(piece)
                used = size
    return lines


def paragraph(text: str, width: int, style: Style = PLAIN, lead: Line | None = None) -> list[Line]:
    """Return wrapped text. Its first line continues `lead`, and the others are indented as far."""
    lead = lead or Line(" ")
    indent = lead.width
    first, *rest = wrap(text, width - indent - 1)
    return [lead.add(first, style), *(Line(" " * indent).add(line, style) for line in rest)]


def title_line(title: str, width: int, note: str = "") -> Line:
    """Return a panel's top edge. The note, on the right, is left out if both do not fit."""
    line = Line("─ ", look().muted).add(crop(title, width - 5), BOLD)
    tail = f" {note} ─" if note and line.width + width_of(note) + 5 <= width else ""
    return line.add(" " + "─" * (width - line.width - 1 - width_of(tail)) + tail, look().muted)


def key_hints(hints: list[KeyHint], width: int, keep_last: int = 0) -> Line:
    """Return a line with as many hints as fit. The last `keep_last` are never dropped."""
    kept = list(hints)
    while len(kept) > keep_last and _hints_width(kept) > width:
        del kept[-keep_last - 1]

    line = Line()
    for key, action in kept:
        gap = "  " if line.width else " "
        line.add(f"{gap}{key} ", look().accent).add(action)
    return line


def _hints_width(hints: list[KeyHint]) -> int:
    return sum(width_of(key + action) + 3 for key, action in hints) - 1
