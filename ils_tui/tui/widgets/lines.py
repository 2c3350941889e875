"""A widget that draws whole lines, and sends the terminal only the parts that changed."""

from __future__ import annotations

from collections.abc import Callable

from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from ils_tui.tui.line import Line, title_line

Draw = Callable[[int, int], list[Line]]


class Lines(Widget):
    """Give it a function from its width and height to its lines, or override `draw`."""

    ALLOW_SELECT = False

    def __init__(self, draw: Draw | None = None, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._draw = draw
        self._strips: list[Strip] = []
        self._drawn_size = (0, 0)

    def draw(self, width: int, height: int) -> list[Line]:
        return self._draw(width, height) if self._draw else []

    def redraw(self) -> None:
        old, old_size = self._strips, self._drawn_size
        self._draw_strips()
        if self._drawn_size != old_size:
            self.refresh()
            return
        pairs = enumerate(zip(old, self._strips))
        if regions := [_changed(y, a, b) for y, (a, b) in pairs if list(a) != list(b)]:
            self.refresh(*regions)

    def clicked_line(self, event: events.Click) -> int:
        """Which of its lines a click that has bubbled up was on; -1 if none."""
        return (
            event.screen_y - self.region.y
            if self.region.contains_point(event.screen_offset)
            else -1
        )

    def _draw_strips(self) -> None:
        width, height = self._drawn_size = self.size
        lines = self.draw(width, height)[:height] if width and height else []
        self._strips = [line.to_strip(width) for line in lines + [Line()] * (height - len(lines))]

    def render_line(self, y: int) -> Strip:
        if self._drawn_size != self.size:
            self._draw_strips()
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)


def _changed(y: int, old: Strip, new: Strip) -> Region:
    """The span between the segments that both lines start with and end with."""
    before, after = list(old), list(new)
    margins = []
    for pairs in zip(before, after), zip(reversed(before), reversed(after)):
        cells = 0
        for one, other in pairs:
            if one != other:
                break
            cells += one.cell_length
        margins.append(cells)
    return Region(margins[0], y, max(1, new.cell_length - sum(margins)), 1)


class Pager(Lines):
    """A titled text that scrolls. `content` gives the title and the lines for a width."""

    def __init__(
        self,
        content: Callable[[int], tuple[str, list[Line]]],
        more: str = "PgDn",
        *,
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self._content = content
        self._more = more
        self.top = 0

    def draw(self, width: int, height: int) -> list[Line]:
        title, lines = self._content(width)
        self.top = max(0, min(self.top, len(lines) - (height - 1)))
        below = len(lines) - self.top - (height - 1)
        note = f"↓ {below} more: {self._more}" if below > 0 else "↑ PgUp" * bool(self.top)
        return [title_line(title, width, note), *lines[self.top :]]

    def scroll_lines(self, lines: int) -> None:
        self.top += lines
        self.redraw()

    def turn_page(self, pages: int) -> None:
        self.scroll_lines(pages * max(1, self.size.height - 2))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.scroll_lines(2)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.scroll_lines(-2)


def keep_in_view(top: int, row: int, rows: int, count: int) -> int:
    """The first visible row, moved as little as it takes to show `row`."""
    return max(0, min(max(top, row - rows + 1), row, count - rows))


def centred_top(row: int, rows: int, count: int) -> int:
    """The first of `rows` lines that have this one in their middle, as far as the ends allow."""
    return max(0, min(row - rows // 2, count - rows))
