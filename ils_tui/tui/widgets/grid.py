"""The table of the Edit view."""

from __future__ import annotations

from textual import events
from textual.geometry import Region
from textual.message import Message

from ils_tui.report import readable
from ils_tui.tui.edit_tables.base import EditColumn, EditTable, Position
from ils_tui.tui.line import Line, crop, fit, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, LATE_MARK, PLAIN, look
from ils_tui.tui.widgets.lines import Lines, keep_in_view

_LEAST_LIST_EDITOR_WIDTH = 40
_WHEEL_ROWS = 3


class EditGrid(Lines):
    """A table with a cursor. It asks its table only for the cells in view."""

    class Clicked(Message):
        """The mouse has chosen a cell. A click on the cursor's cell `opens` it."""

        def __init__(self, position: Position, opens: bool) -> None:
            super().__init__()
            self.position = position
            self.opens = opens

    def __init__(self, table: EditTable) -> None:
        super().__init__()
        self.table = table
        self.cursor = table.home
        self.problem = ""
        """A message to show next to the cursor's row."""
        self._top = 0
        self._left = 1
        """The first of the columns in view that scroll."""
        self._fixed_count = 1
        self._columns: dict[int, EditColumn] = {}
        """The columns in view, by their index."""
        self._gutter = 0
        """The width of the rows' numbers."""

    @property
    def cursor_row(self) -> int:
        return self.cursor[0]

    @property
    def cursor_column(self) -> int:
        return self.cursor[1]

    @property
    def row_count(self) -> int:
        return self.table.size[0]

    @property
    def column_count(self) -> int:
        return self.table.size[1]

    @property
    def page_rows(self) -> int:
        return max(1, self.size.height - 2)

    def reset_column_scroll(self) -> None:
        """Scroll to the left, as another table must not inherit how far this one has scrolled."""
        self._left = 1

    def clamp_cursor(self) -> None:
        """Bring the cursor back within the table."""
        row = max(0, min(self.cursor_row, self.row_count - 1))
        column = min(max(self.table.FIRST_COLUMN, self.cursor_column), self.column_count - 1)
        self.cursor = (row, column)

    def editor_region(self) -> Region:
        """Return where to put the editor of the cursor's cell. A list gets more room."""
        x = self._gutter + sum(
            column.width for index, column in self._columns.items() if index < self.cursor_column
        )
        column = self._columns.get(self.cursor_column, EditColumn("", 9))
        width = column.width
        if column.takes_lists:
            x = max(0, min(x, self.size.width - _LEAST_LIST_EDITOR_WIDTH))
            width = max(width, self.size.width - x)
        return Region(x, 1 + self.cursor_row - self._top, width, 1)

    def draw(self, width: int, height: int) -> list[Line]:
        count = self.row_count
        self._top = keep_in_view(self._top, self.cursor_row, max(1, height - 1), count)
        self._gutter = len(str(count)) + 2 if self.table.NUMBERED else 0
        self.table.in_view = range(self._top, min(count, self._top + height - 1))
        self._choose_columns(width - self._gutter - 1)

        lines = [self._heading_line(), *map(self._row_line, self.table.in_view)]
        if self.problem:
            self._overlay_problem(lines, width, height)
        return lines

    def _overlay_problem(self, lines: list[Line], width: int, height: int) -> None:
        """Put the problem over the lines below the cursor or, short of room, those above it."""
        lead = Line(" " * self._gutter + " ! ", look().bad)
        box = paragraph(self.problem, width, look().bad, lead)
        first = self.cursor_row - self._top + 2
        if first + len(box) > height:
            first = max(0, first - 1 - len(box))
        lines += [Line()] * (first + len(box) - len(lines))
        lines[first : first + len(box)] = box

    def _choose_columns(self, room: int) -> None:
        """Choose the columns in view: the fixed ones, the cursor's, and as many more as fit."""
        table = self.table
        cursor = self.cursor_column
        fixed = {index: table.column(index, room) for index in range(table.fixed_columns)}
        if sum(column.width for column in fixed.values()) > room * 2 // 3:
            fixed = {0: fixed[0]}
        self._fixed_count = len(fixed)
        fixed_width = sum(column.width for column in fixed.values())

        # Walk left from the cursor, to scroll no further than it takes to show it.
        first = max(cursor, self._fixed_count)
        used = fixed_width + (0 if cursor in fixed else table.column(cursor, room).width)
        leftmost = max(self._left, self._fixed_count)
        while first > leftmost and used + table.column(first - 1, room).width <= room:
            first -= 1
            used += table.column(first, room).width
        self._left = first

        self._columns = fixed
        used = fixed_width
        for index in range(first, self.column_count):
            column = table.column(index, room)
            used += column.width
            if used > room and index > cursor:
                break
            self._columns[index] = column

    def _heading_line(self) -> Line:
        line = Line(" " * self._gutter)
        is_scrolled = self._left > self._fixed_count
        for index, (heading, width, is_number, _) in self._columns.items():
            line.add("‹" if is_scrolled and index == self._left else " ", look().accent)
            style = look().accent if index == self.cursor_column else BOLD
            line.add(fit(heading, width - 2, is_number), style).add(" ")
        if max(self._columns) < self.column_count - 1:
            line.add("›", look().accent)
        return line

    def _row_line(self, row: int) -> Line:
        number = f"{row + 1:>{self._gutter - 1}} " if self._gutter else ""
        line = Line(number, look().accent if row == self.cursor_row else look().muted)
        for column in self._columns:
            self._add_cell(line, row, column)
        return line

    def _add_cell(self, line: Line, row: int, column: int) -> None:
        _, width, is_number, _ = self._columns[column]
        text, kind, mark, group = self.table.cell(row, column)
        if is_number and self.table.instance.is_plant:  # the cell's editor has the exact value
            text = readable.without_fractions(text, self.table.instance)
        if (row, column) == self.cursor:
            style = CURSOR
        elif kind == "label":
            style = look().accent if row == self.cursor_row else BOLD
        else:
            style = look().muted if kind == "default" else PLAIN

        text_width = width - 2
        if group is not None and look().is_coloured:
            line.add(" ", look().group_bar(group))
            text_width -= 1
        line.add(" ", style)

        if mark == LATE_MARK:  # beside its date, however wide the column
            gap = " " if width_of(text) < width - 2 else ""
            marked = crop(text, width - 2) + gap + mark
            line.add(fit(marked, width - 1), style if style is CURSOR else look().bad)
        else:
            line.add(fit(text, text_width, is_number) + (mark or " "), style)

    def on_click(self, event: events.Click) -> None:
        row = self._top + event.y - 1
        if event.y == 0 or row >= self.row_count:
            return
        x = self._gutter
        for index, column in self._columns.items():
            if x <= event.x < x + column.width:
                self.post_message(self.Clicked((row, index), opens=(row, index) == self.cursor))
            x += column.width

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._scroll_rows(_WHEEL_ROWS)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._scroll_rows(-_WHEEL_ROWS)

    def _scroll_rows(self, rows: int) -> None:
        self._top += rows
        self.post_message(self.Clicked((self.cursor_row + rows, self.cursor_column), opens=False))
