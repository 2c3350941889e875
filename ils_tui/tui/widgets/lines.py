"""The widgets that the panels are built on: lines of text, and a page that scrolls."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from rich.segment import Segment
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from ils_tui.tui.line import Line, title_line
from ils_tui.tui.look import look

Draw = Callable[[int, int], list[Line]]


class Lines(Widget):
    """A widget that draws whole lines, and sends the terminal only the parts that changed.

    Give it a function from its width and height to its lines, or override `draw`.
    """

    ALLOW_SELECT = False

    def __init__(
        self, draw: Draw | None = None, *, id: str | None = None, classes: str | None = None
    ) -> None:
        super().__init__(id=id, classes=classes)
        self._draw = draw
        self._strips: list[Strip] = []
        self._drawn_size = (0, 0)

    def draw(self, width: int, height: int) -> list[Line]:
        return self._draw(width, height) if self._draw else []

    def redraw(self) -> None:
        old_strips = self._strips
        old_size = self._drawn_size
        self._draw_strips()
        if self._drawn_size != old_size:
            self.refresh()
            return
        regions = [
            _changed_region(y, old, new)
            for y, (old, new) in enumerate(zip(old_strips, self._strips))
            if list(old) != list(new)
        ]
        if regions:
            self.refresh(*regions)

    def clicked_line(self, event: events.Click) -> int:
        """Return which of its lines a click that has bubbled up was on, or -1 if on none."""
        if not self.region.contains_point(event.screen_offset):
            return -1
        return event.screen_y - self.region.y

    def _draw_strips(self) -> None:
        self._drawn_size = self.size
        width, height = self.size
        lines = self.draw(width, height)[:height] if width and height else []
        lines += [Line()] * (height - len(lines))
        self._strips = [line.to_strip(width) for line in lines]

    def render_line(self, y: int) -> Strip:
        if self._drawn_size != self.size:
            self._draw_strips()
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)


def _changed_region(y: int, old: Strip, new: Strip) -> Region:
    """Return the span between the segments that both lines start with and end with."""
    old_segments = list(old)
    new_segments = list(new)
    left = _common_cells(old_segments, new_segments)
    right = _common_cells(reversed(old_segments), reversed(new_segments))
    return Region(left, y, max(1, new.cell_length - left - right), 1)


def _common_cells(old: Iterable[Segment], new: Iterable[Segment]) -> int:
    """Return the width of the segments that both start with."""
    cells = 0
    for old_segment, new_segment in zip(old, new):
        if old_segment != new_segment:
            break
        cells += old_segment.cell_length
    return cells


class Pager(Lines):
    """A titled text that scrolls.

    `content` gives the title and the lines for a width. `more_key` names the key that shows more.
    """

    def __init__(
        self,
        content: Callable[[int], tuple[str, list[Line]]],
        more_key: str = "PgDn",
        *,
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self._content = content
        self._more_key = more_key
        self.top = 0

    def draw(self, width: int, height: int) -> list[Line]:
        title, lines = self._content(width)
        rows = height - 1
        self.top = max(0, min(self.top, len(lines) - rows))
        below = len(lines) - self.top - rows
        note = ""
        if below > 0:
            note = f"↓ {below} more: {self._more_key}"
        elif self.top:
            note = "↑ PgUp"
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


def divider_lines(width: int, height: int) -> list[Line]:
    """Return a vertical line, to stand between two titled panels."""
    return [Line("┬", look().muted), *[Line("│", look().muted)] * height]


def keep_in_view(top: int, row: int, rows: int, count: int) -> int:
    """Return the first visible row, moved from `top` as little as it takes to show `row`.

    There is room for `rows` of the `count` rows.
    """
    return max(0, min(max(top, row - rows + 1), row, count - rows))


def centred_top(row: int, rows: int, count: int) -> int:
    """Return the first visible row that puts `row` in the middle, as far as the ends allow."""
    return max(0, min(row - rows // 2, count - rows))
