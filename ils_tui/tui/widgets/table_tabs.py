"""The line of tabs above a table."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.tui.line import Line
from ils_tui.tui.look import CURSOR, PLAIN, look

_REVEAL_WIDTH = len(" v more")
_MORE_TABS = "›"


class TableTabs:
    """The tabs of the Edit view's tables, laid out for one width.

    Short of room, the line drops the row's number, then closes up its tabs, and then scrolls.
    """

    def __init__(self, titles: Sequence[str], current: int, width: int) -> None:
        self._titles = titles
        self._current = current
        self._width = width
        roomy_width = 1 + sum(len(title) + 2 for title in titles) + _REVEAL_WIDTH
        self._gap = 2 if roomy_width <= width else 1
        room = width
        if self._width_of(titles) > width:
            room -= len(_MORE_TABS) + _REVEAL_WIDTH
        # The tab after the current one stays in view, so that Tab never leads to an unseen one.
        end = min(current + 2, len(titles))
        first = 0
        while first < current and self._width_of(titles[first:end]) > room:
            first += 1
        end = current + 1
        while end < len(titles) and self._width_of(titles[first : end + 1]) <= room:
            end += 1
        self._visible = range(first, end)

    def _width_of(self, titles: Sequence[str]) -> int:
        return 3 - self._gap + sum(len(title) + self._gap for title in titles)

    def line(self, reveal_hint: str, row: int, row_count: int) -> Line:
        """Return the tabs, what the key v would do, and the cursor's row."""
        line = Line("‹", look().accent) if self._visible.start else Line(" ")
        is_roomy = self._gap == 2
        for index in self._visible:
            # Closed up, two tabs share the space between them, and the current one takes it.
            is_current = index == self._current
            before = " " if is_roomy or is_current or index == self._visible.start else ""
            after = " " if is_roomy or index + 1 != self._current else ""
            line.add(before + self._titles[index] + after, CURSOR if is_current else PLAIN)
        if self._visible.stop < len(self._titles):
            line.add(_MORE_TABS, look().accent)

        if line.width + _REVEAL_WIDTH <= self._width:
            line.add(" v ", look().accent).add(reveal_hint, look().muted)
        if line.width + len(f" row {row_count:,}/{row_count:,} ") <= self._width:
            position = f"row {row + 1:,}/{row_count:,} "
            line.pad(self._width - len(position)).add(position, look().muted)
        return line

    def tab_at(self, x: int) -> int | None:
        """Return the tab in that screen column. The one after the last stands for the key v."""
        if x == 0 and self._visible.start:
            return self._visible.start - 1
        left = 1
        for index in self._visible:
            right = left + len(self._titles[index]) + self._gap
            if left <= x < right:
                return index
            left = right
        if self._visible.stop < len(self._titles) and left <= x <= left + 1:
            return self._visible.stop
        return len(self._titles) if left <= x <= left + _REVEAL_WIDTH else None
