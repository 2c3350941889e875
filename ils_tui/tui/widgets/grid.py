"""A table with a cursor. It asks its sheet only for the cells in view."""

from __future__ import annotations

from textual import events
from textual.geometry import Region
from textual.message import Message

from ils_tui.tui.line import Line, crop, fit, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, LATE_MARK, PLAIN, look
from ils_tui.tui.sheets.base import Column, Position, Sheet
from ils_tui.tui.widgets.lines import Lines, keep_in_view

_LEAST_LIST_EDITOR = 40


class SheetGrid(Lines):
    class Clicked(Message):
        def __init__(self, position: Position, opens: bool) -> None:
            super().__init__()
            self.position = position
            self.opens = opens

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet = sheet
        self.cursor = sheet.home
        self.problem = ""
        """Shown next to the cursor's row."""
        self._top, self._left, self._fixed = 0, 1, 1
        self._columns: dict[int, Column] = {}
        self._gutter = 0

    def scroll_back(self) -> None:
        """Another table must not inherit how far this one has scrolled."""
        self._left = 1

    def move_to(self, row: int, column: int) -> None:
        rows, columns = self.sheet.size
        self.cursor = (
            max(0, min(row, rows - 1)),
            min(max(self.sheet.FIRST_COLUMN, column), columns - 1),
        )

    @property
    def page(self) -> int:
        return max(1, self.size.height - 2)

    def cursor_region(self) -> Region:
        row, column = self.cursor
        x = self._gutter + sum(c.width for at, c in self._columns.items() if at < column)
        details = self._columns.get(column, Column("", 9))
        if details.takes_lists:
            x = max(0, min(x, self.size.width - _LEAST_LIST_EDITOR))
        width = max(details.width, (self.size.width - x) * details.takes_lists)
        return Region(x, 1 + row - self._top, width, 1)

    def draw(self, width: int, height: int) -> list[Line]:
        rows, (row, _) = self.sheet.size[0], self.cursor
        self._top = keep_in_view(self._top, row, max(1, height - 1), rows)
        self._gutter = (len(str(rows)) + 2) * self.sheet.NUMBERED
        self.sheet.in_view = range(self._top, min(rows, self._top + height - 1))
        self._choose_columns(width - self._gutter - 1)
        lines = [self._headings(width), *map(self._row, self.sheet.in_view)]
        if self.problem:
            box = paragraph(
                self.problem, width, look().bad, Line(" " * self._gutter + " ! ", look().bad)
            )
            at = row - self._top + 2
            at = at if at + len(box) <= height else max(0, at - 1 - len(box))
            lines += [Line()] * (at + len(box) - len(lines))
            lines[at : at + len(box)] = box
        return lines

    def _choose_columns(self, room: int) -> None:
        sheet, column = self.sheet, self.cursor[1]
        fixed = {at: sheet.column(at, room) for at in range(sheet.fixed_columns)}
        if sum(details.width for details in fixed.values()) > room * 2 // 3:
            fixed = {0: fixed[0]}
        self._fixed, taken = len(fixed), sum(details.width for details in fixed.values())
        # Walk left from the cursor, to scroll no further than it takes to show it.
        first = max(column, self._fixed)
        used = taken + (0 if column in fixed else sheet.column(column, room).width)
        leftmost = max(self._left, self._fixed)
        while first > leftmost and used + sheet.column(first - 1, room).width <= room:
            first -= 1
            used += sheet.column(first, room).width
        self._left = first
        self._columns, used = fixed, taken
        for at in range(first, sheet.size[1]):
            details = sheet.column(at, room)
            used += details.width
            if used > room and at > column:
                break
            self._columns[at] = details

    def _headings(self, width: int) -> Line:
        line = Line(" " * self._gutter)
        for at, (heading, size, is_number, _) in self._columns.items():
            line.add("‹" if at == self._left > self._fixed else " ", look().accent)
            line.add(
                fit(heading, size - 2, is_number), look().accent if at == self.cursor[1] else BOLD
            ).add(" ")
        return line.add("›" * (max(self._columns) < self.sheet.size[1] - 1), look().accent)

    def _row(self, row: int) -> Line:
        on_cursor = row == self.cursor[0]
        number = f"{row + 1:>{self._gutter - 1}} " if self._gutter else ""
        line = Line(number, look().accent if on_cursor else look().muted)
        for column, (_, size, is_number, _) in self._columns.items():
            text, kind, mark, group = self.sheet.cell(row, column)
            style = {"given": PLAIN, "default": look().muted, "label": BOLD}[kind]
            if on_cursor and column == self.cursor[1]:
                style = CURSOR
            elif on_cursor and kind == "label":
                style = look().accent
            swatch = group is not None and look().is_coloured
            line.add(" ", look().group_bar(group or 0) if swatch else style).add(
                " " * swatch, style
            )
            if mark == LATE_MARK:  # beside its date, however wide the column
                text = crop(text, size - 2) + " " * (width_of(text) < size - 2) + mark
                line.add(fit(text, size - 1), style if style is CURSOR else look().bad)
            else:
                line.add(fit(text, size - 2 - swatch, is_number) + (mark or " "), style)
        return line

    def on_click(self, event: events.Click) -> None:
        x, row = self._gutter, self._top + event.y - 1
        for column, details in self._columns.items():
            if x <= event.x < x + details.width and event.y and row < self.sheet.size[0]:
                self.post_message(self.Clicked((row, column), opens=(row, column) == self.cursor))
            x += details.width

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(3)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(-3)

    def _wheel(self, rows: int) -> None:
        self._top += rows
        self.post_message(self.Clicked((self.cursor[0] + rows, self.cursor[1]), opens=False))
