"""The line of tabs above a table."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.tui.line import Line
from ils_tui.tui.look import CURSOR, PLAIN, look

_REVEAL = len(" v more")


class TableTabs:
    """Short of room, it drops the row's number, then closes up, then scrolls."""

    def __init__(self, titles: Sequence[str], current: int, width: int) -> None:
        self._titles, self._current, self._width = titles, current, width
        self._gap = 2 if 1 + sum(len(title) + 2 for title in titles) + _REVEAL <= width else 1
        first = 0
        while first < current and self._end_of(titles[first : current + 1]) > width:
            first += 1
        self._shown = range(first, len(titles))

    def _end_of(self, titles: Sequence[str]) -> int:
        return 3 - self._gap + sum(len(title) + self._gap for title in titles)

    def line(self, reveal: str, row: int, rows: int) -> Line:
        line = Line("‹" if self._shown[0] else " ", look().accent if self._shown[0] else PLAIN)
        for at in self._shown:
            is_current = at == self._current
            # Closed up, two tabs share the space between them, and the current one takes it.
            before = self._gap == 2 or is_current or at == self._shown[0]
            after = self._gap == 2 or at + 1 != self._current
            line.add(" " * before + self._titles[at] + " " * after, CURSOR if is_current else PLAIN)
        if line.width + _REVEAL <= self._width:
            line.add(" v ", look().accent).add(reveal, look().muted)
        if line.width + len(f" row {rows:,}/{rows:,} ") <= self._width:
            position = f"row {row + 1:,}/{rows:,} "
            line.pad(self._width - len(position)).add(position, look().muted)
        return line

    def at(self, x: int) -> int | None:
        """The tab in that screen column. The one after the last is the reveal key."""
        left = 1
        for at in self._shown:
            right = left + len(self._titles[at]) + self._gap
            if left <= x < right:
                return at
            left = right
        return len(self._titles) if left <= x <= left + _REVEAL else None
