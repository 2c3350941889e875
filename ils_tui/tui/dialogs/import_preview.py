"""The dialog that previews an import."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os.path import basename
from typing import Literal, NamedTuple

from rich.style import Style
from textual import events
from textual.binding import Binding
from textual.widget import Widget

from ils_tui.io.tables.importer import ImportResult
from ils_tui.io.tables.questions import ImportQuestion, Reading
from ils_tui.io.tables.roles import CHANGEOVER_TIME, Role
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.report.words import plural, size_text
from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.line import KeyHint, Line, fit, key_hints, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.widgets.lines import Lines, Pager

PreviewAction = Literal["import", "role", "unit", "sheet", "options"]

_LABEL_WIDTH = 7
_MOST_COLUMN_WIDTH = 22
_LEAST_COLUMN_WIDTH = 6
_ANSWERS_BELOW_ALL_ROWS = 4

# The lines of the grid, from its top.
_TAB_LINE = 0
_HEADING_LINE = 2
_ROLE_LINE = 3
_UNIT_LINE = 4
_LINES_ABOVE_ROWS = 5


@dataclass
class PreviewCursor:
    """Where the user is in the preview. It outlasts the dialog, which closes for each change."""

    table: str = ""
    column: int = 0
    first_visible: int = 0


class PreviewText(NamedTuple):
    """What the preview says below the rows, in this order."""

    problem: str
    """An error or a question, or else empty."""
    summary: Sequence[str]
    notices: Sequence[str]


def role_of(table: Table, column: int) -> Role | None:
    """Return the column's role, or the first if it has two."""
    return next(iter(table.roles.roles_at(column)), None)


def _role_label(role: Role | None) -> str:
    if role is None:
        return "left out"
    return "setup" if role is CHANGEOVER_TIME else role.key


class ImportPreview(Dialog[PreviewAction | Reading]):
    """What an import would take from each column, and what it would leave out.

    It closes with what the user wants to do next, or with their answer to its question.
    """

    CSS = "ImportPreview .box { width: 140; height: 100%; max-height: 44; }"
    BINDINGS = [
        Binding("enter", "request('import')", show=False),
        Binding("r,space", "request('role')", show=False),
        Binding("u", "request('unit')", show=False),
        Binding("s", "request('sheet')", show=False),
        Binding("o", "request('options')", show=False),
        Binding("right,l", "move(1)", show=False),
        Binding("left,h", "move(-1)", show=False),
        Binding("home", "move(-99999)", show=False),
        Binding("end", "move(99999)", show=False),
        Binding("tab", "table(1)", show=False, priority=True),
        Binding("shift+tab", "table(-1)", show=False, priority=True),
        Binding("down,j", "lines(1)", show=False),
        Binding("up,k", "lines(-1)", show=False),
        Binding("pagedown", "lines(6)", show=False),
        Binding("pageup", "lines(-6)", show=False),
        *(Binding(str(number), f"answer({number})", show=False) for number in range(1, 10)),
    ]

    def __init__(
        self,
        title: str,
        outcome: ImportResult,
        text: PreviewText,
        cursor: PreviewCursor,
        has_sheets: bool,
        enter_hint: str,
    ) -> None:
        super().__init__(title)
        self._enter_hint = enter_hint
        self._outcome = outcome
        self._problem = text.problem
        self._text = text
        error = outcome.error
        self._answers = error.readings if isinstance(error, ImportQuestion) else ()
        self._cursor = cursor
        self._has_sheets = has_sheets
        if cursor.table not in outcome.tables:
            cursor.table = next(iter(outcome.tables), "")
        self._grid = Lines(self._grid_lines)
        self._pager = Pager(self._summary, more_key="↓")
        self._column_edges: list[int] = []
        """The right edge of each column in view, for clicks."""
        self._tab_edges: list[int] = []
        self._row_count = 4

    def body(self) -> Iterable[Widget]:
        self._fit_to_height(self.app.size.height)
        return self._grid, self._pager, Lines(self._hint_line, id="keys")

    def on_resize(self, event: events.Resize) -> None:
        self._fit_to_height(event.size.height)

    def _fit_to_height(self, height: int) -> None:
        self._row_count = max(1, min(10, height // 3 - 4))
        if len(self._answers) > _ANSWERS_BELOW_ALL_ROWS:
            self._row_count = max(1, self._row_count - len(self._answers) + _ANSWERS_BELOW_ALL_ROWS)
        self._grid.styles.height = (
            _LINES_ABOVE_ROWS + self._row_count if self._table is not None else 0
        )

    @property
    def _table(self) -> Table | None:
        return self._outcome.tables.get(self._cursor.table)

    def _grid_lines(self, width: int, height: int) -> list[Line]:
        table = self._table
        if table is None:
            return []
        self._scroll_to_cursor(table, width)

        labels = ["", "role", "unit", *map(str, table.lines[: self._row_count])]
        lines = [
            Line(fit(text, _LABEL_WIDTH - 1, right=True) + " ", look().muted) for text in labels
        ]
        self._column_edges = []
        for column in range(self._cursor.first_visible, len(table.headings)):
            full_width = self._column_width(table, column)
            size = min(full_width, width - 1 - lines[0].width)
            if size < min(_LEAST_COLUMN_WIDTH, full_width):
                break
            styles = self._column_styles(table, column)
            for line, text, style in zip(lines, self._texts(table, column), styles):
                line.add(fit(text, size), style).add(" ")
            self._column_edges.append(lines[0].width)
        return [self._tab_line(width), self._origin_line(table, width), *lines]

    def _scroll_to_cursor(self, table: Table, width: int) -> None:
        cursor = self._cursor
        cursor.column = max(0, min(cursor.column, len(table.headings) - 1))
        room = width - _LABEL_WIDTH - 1

        def width_from(first: int) -> int:
            columns = range(first, cursor.column + 1)
            return sum(self._column_width(table, column) + 1 for column in columns)

        # A long jump need not measure the columns that cannot be in view.
        first = max(min(cursor.first_visible, cursor.column), cursor.column - width // 4)
        while first < cursor.column and width_from(first) > room:
            first += 1
        cursor.first_visible = first

    def _column_styles(self, table: Table, column: int) -> list[Style]:
        """Return the styles of a column's heading, its role, its unit and its cells."""
        if role_of(table, column):
            top = [BOLD, look().accent]
            below = PLAIN
        else:
            top = [look().muted, look().muted]
            below = look().muted
        if column == self._cursor.column:
            top = [CURSOR, CURSOR]
        return top + [below] * (1 + self._row_count)

    def _origin_line(self, table: Table, width: int) -> Line:
        """Return where the table comes from, and how many of its columns are out of view."""
        left = self._cursor.first_visible
        right = len(table.headings) - left - len(self._column_edges)
        note = f"‹ {left} more " if left else ""
        if right:
            note += f" {right} more ›"
        origin = f"sheet {table.grid.sheet}" if table.grid.sheet else basename(table.grid.file)
        return Line("   " + fit(origin, width - 4 - width_of(note)) + note, look().muted)

    def _tab_line(self, width: int) -> Line:
        """Return the tabs, with the count of every table's rows if there is room for that."""
        line = self._tabs(counts_all=True)
        return line if line.width <= width else self._tabs(counts_all=False)

    def _tabs(self, counts_all: bool) -> Line:
        line = Line()
        self._tab_edges = []
        for kind, table in self._outcome.tables.items():
            is_current = kind == self._cursor.table
            line.add(" ▶" if is_current else "  ", look().accent)
            line.add(f" {kind.capitalize()}", BOLD if is_current else PLAIN)
            if counts_all or is_current:
                line.add(f" ({plural(len(table), 'row')})", look().muted)
            self._tab_edges.append(line.width)
        return line

    def _texts(self, table: Table, column: int) -> list[str]:
        role = _role_label(role_of(table, column))
        cells = (
            " ".join(cell_text(cell)[:80].split())
            for cell in table.columns[column][: self._row_count]
        )
        heading = " ".join(table.headings[column].text.split()) or table.grid.column_name(column)
        return [heading, role, str(table.units.get(column, "")), *cells]

    def _column_width(self, table: Table, column: int) -> int:
        return min(_MOST_COLUMN_WIDTH, 1 + max(map(width_of, self._texts(table, column))))

    def _summary(self, width: int) -> tuple[str, list[Line]]:
        """Return the size of the instance as a title, and then the text."""
        lines = []
        if self._answers:
            lines += paragraph(self._problem, width, BOLD, Line(" ? ", look().accent))
            for number, answer in enumerate(self._answers, 1):
                lines += paragraph(
                    answer.sentence, width, lead=Line(f"   {number} ", look().accent)
                )
        elif self._problem:
            lines += paragraph(self._problem, width, look().bad, Line(" ! ", look().bad))
        for sentence in self._text.summary:
            lines += paragraph(sentence, width)
        for notice in self._text.notices:
            lines += paragraph(notice, width, lead=Line(" - ", look().muted))
        if not self._problem and not self._text.notices:
            lines.append(Line(" Every cell is used.", look().muted))

        instance = self._outcome.instance
        if self._answers:
            return "Which is right?", lines
        if instance is None:
            return "This cannot be imported yet", lines
        unit = f", times in {instance.unit}" if instance.unit else ""
        return size_text(instance) + unit, lines

    def _hint_line(self, width: int, height: int) -> list[Line]:
        hints: list[KeyHint] = []
        if self._answers:
            count = len(self._answers)
            hints.append(("1" if count == 1 else f"1-{count}", "answer"))
        elif not self._problem:
            hints.append(("Enter", self._enter_hint))
        if self._table is not None:
            hints += [("r", "role"), ("u", "unit")]
        hints.append(("o", "options"))
        if len(self._outcome.tables) > 1:
            hints.append(("Tab", "table"))
        if self._has_sheets:
            hints.append(("s", "sheet"))
        if self._table is not None:
            hints.append(("‹›", "column"))
        hints.append(("Esc", "cancel"))
        return [key_hints(hints, width, keep_last=1)]

    def action_request(self, action: PreviewAction) -> None:
        if action == "import" and self._answers:
            self.warn("Press the number of an answer first, or Esc.")
        elif action == "import" and self._problem:
            self.warn("Mend the problem first, or press Esc.")
        elif action == "sheet" and not self._has_sheets:
            self.warn("This file has no sheets.")
        elif action not in ("role", "unit") or self._table is not None:
            self.close(action)

    def action_answer(self, number: int) -> None:
        if number <= len(self._answers):
            self.close(self._answers[number - 1])

    def action_move(self, change: int) -> None:
        count = len(self._table.headings) if self._table is not None else 1
        self._cursor.column = max(0, min(self._cursor.column + change, count - 1))
        self._grid.redraw()

    def action_table(self, change: int) -> None:
        if kinds := list(self._outcome.tables):
            self._cursor.table = kinds[(kinds.index(self._cursor.table) + change) % len(kinds)]
            self.action_move(-self._cursor.column)

    def action_lines(self, lines: int) -> None:
        self._pager.scroll_lines(lines)

    def on_click(self, event: events.Click) -> None:
        line = self._grid.clicked_line(event)
        x = event.screen_x - self._grid.region.x
        tab = bisect_right(self._tab_edges, x)
        column = bisect_right(self._column_edges, x)
        if line == _TAB_LINE and tab < len(self._tab_edges):
            self.action_table(tab - list(self._outcome.tables).index(self._cursor.table))
        elif line >= _HEADING_LINE and column < len(self._column_edges):
            self.action_move(self._cursor.first_visible + column - self._cursor.column)
            if line == _ROLE_LINE:
                self.action_request("role")
            elif line == _UNIT_LINE:
                self.action_request("unit")
