"""What an import would take from each column, and what it would leave out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os.path import basename
from typing import Literal

from textual import events
from textual.binding import Binding
from textual.widget import Widget

from ils_tui.importing.importer import Reading
from ils_tui.importing.sources.cells import shown
from ils_tui.importing.tables.roles import CHANGEOVER_TIME, Role
from ils_tui.importing.tables.table import Table
from ils_tui.report.words import plural, size_of
from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.line import Line, fit, key_hints, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.widgets.lines import Lines, Pager

PreviewAction = Literal["import", "role", "unit", "sheet", "options"]

_MARGIN = 7
_WIDEST = 22
_ROLE_LINE, _UNIT_LINE = 3, 4
_ABOVE_ROWS = 5


@dataclass
class PreviewCursor:
    """It outlasts the dialog, which closes for each change."""

    table: str = ""
    column: int = 0
    first: int = 0


def role_of(table: Table, column: int) -> Role | None:
    """Returns the column's role, or the first if it has two."""
    return next(iter(table.roles.roles_at(column)), None)


def _role_label(role: Role | None) -> str:
    if role is None:
        return "left out"
    return "setup" if role is CHANGEOVER_TIME else role.key


class ImportPreview(Dialog[PreviewAction]):
    CSS = "ImportPreview .box { width: 140; height: 100%; max-height: 44; }"
    BINDINGS = [
        Binding("enter", "wish('import')", show=False),
        Binding("r,space", "wish('role')", show=False),
        Binding("u", "wish('unit')", show=False),
        Binding("s", "wish('sheet')", show=False),
        Binding("o", "wish('options')", show=False),
        Binding("right,l", "move(1)", show=False),
        Binding("left,h", "move(-1)", show=False),
        Binding("home", "move(-99999)", show=False),
        Binding("end", "move(99999)", show=False),
        Binding("tab", "turn(1)", show=False, priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        Binding("down,j", "lines(1)", show=False),
        Binding("up,k", "lines(-1)", show=False),
        Binding("pagedown", "lines(6)", show=False),
        Binding("pageup", "lines(-6)", show=False),
    ]

    def __init__(
        self,
        title: str,
        reading: Reading,
        problem: str,
        notices: Sequence[str],
        cursor: PreviewCursor,
        has_sheets: bool,
    ) -> None:
        super().__init__(title)
        self._reading, self._problem, self._notices = reading, problem, notices
        self._cursor, self._has_sheets = cursor, has_sheets
        if cursor.table not in reading.tables:
            cursor.table = next(iter(reading.tables), "")
        self._grid = Lines(self._grid_lines)
        self._pager = Pager(self._outcome, more_key="↓")
        self._edges: list[int] = []
        self._tab_edges: list[int] = []
        self._rows = 4

    def body(self) -> Iterable[Widget]:
        self._fit(self.app.size.height)
        return self._grid, self._pager, Lines(self._keys, id="keys")

    def on_resize(self, event: events.Resize) -> None:
        self._fit(event.size.height)

    def _fit(self, height: int) -> None:
        self._rows = max(1, min(10, height // 3 - 4))
        self._grid.styles.height = _ABOVE_ROWS + self._rows if self._table is not None else 0

    @property
    def _table(self) -> Table | None:
        return self._reading.tables.get(self._cursor.table)

    def _grid_lines(self, width: int, height: int) -> list[Line]:
        if (table := self._table) is None:
            return []
        cursor, count = self._cursor, len(table.headings)
        cursor.column = max(0, min(cursor.column, count - 1))
        cursor.first = max(min(cursor.first, cursor.column), cursor.column - width // 4)
        room = width - _MARGIN - 1
        while cursor.first < cursor.column and room < sum(
            self._width(table, at) + 1 for at in range(cursor.first, cursor.column + 1)
        ):
            cursor.first += 1
        labels = ["", "role", "unit", *map(str, table.lines[: self._rows])]
        lines = [Line(fit(label, _MARGIN - 1, right=True) + " ", look().muted) for label in labels]
        self._edges = []
        for at in range(cursor.first, count):
            size = min(self._width(table, at), width - 1 - lines[0].width)
            if size < min(6, self._width(table, at)):
                break
            is_used = bool(role_of(table, at))
            for number, (line, text) in enumerate(zip(lines, self._texts(table, at))):
                style = (BOLD, look().accent, PLAIN)[min(number, 2)] if is_used else look().muted
                line.add(fit(text, size), CURSOR if at == cursor.column and number < 2 else style)
                line.add(" ")
            self._edges.append(lines[0].width)
        more = count - cursor.first - len(self._edges)
        note = f"‹ {cursor.first} more " * bool(cursor.first) + f" {more} more ›" * bool(more)
        origin = f"sheet {table.grid.sheet}" if table.grid.sheet else basename(table.grid.file)
        below = Line("   " + fit(origin, width - 4 - width_of(note)) + note, look().muted)
        return [self._tabs(), below, *lines]

    def _tabs(self) -> Line:
        line, self._tab_edges = Line(), []
        for kind, table in self._reading.tables.items():
            is_shown = kind == self._cursor.table
            line.add(" ▶" if is_shown else "  ", look().accent)
            line.add(f" {kind.capitalize()}", BOLD if is_shown else PLAIN)

            line.add(f" ({plural(len(table), 'row')})", look().muted)
            self._tab_edges.append(line.width)
        return line

    def _texts(self, table: Table, at: int) -> list[str]:
        role = _role_label(role_of(table, at))
        cells = (" ".join(shown(cell)[:80].split()) for cell in table.columns[at][: self._rows])
        heading = " ".join(table.headings[at].text.split()) or table.grid.column_name(at)
        return [heading, role, str(table.units.get(at, "")), *cells]

    def _width(self, table: Table, at: int) -> int:
        return min(_WIDEST, 1 + max(map(width_of, self._texts(table, at))))

    def _outcome(self, width: int) -> tuple[str, list[Line]]:
        instance = self._reading.instance
        lines = paragraph(self._problem, width, look().bad, Line(" ! ", look().bad))
        lines = lines if self._problem else []
        for notice in self._notices:
            lines += paragraph(notice, width, lead=Line(" - ", look().muted))
        title = "This cannot be imported yet"
        if instance is not None:
            title = size_of(instance) + f", times in {instance.unit}" * bool(instance.unit)
        return title, lines or [Line(" Every cell is used.", look().muted)]

    def _keys(self, width: int, height: int) -> list[Line]:
        hints = [
            *[("Enter", "import")] * (not self._problem),
            *[("r", "role"), ("u", "unit")] * (self._table is not None),
            ("o", "options"),
            *[("Tab", "table")] * (len(self._reading.tables) > 1),
            *[("s", "sheet")] * self._has_sheets,
            *[("‹›", "column")] * (self._table is not None),
            ("Esc", "cancel"),
        ]
        return [key_hints(hints, width, keep_last=1)]

    def action_wish(self, wish: PreviewAction) -> None:
        if wish == "import" and self._problem:
            self.warn("Mend the problem first, or press Esc.")
        elif wish == "sheet" and not self._has_sheets:
            self.warn("This file has no sheets.")
        elif wish not in ("role", "unit") or self._table is not None:
            self.close(wish)

    def action_move(self, change: int) -> None:
        count = len(self._table.headings) if self._table is not None else 1
        self._cursor.column = max(0, min(self._cursor.column + change, count - 1))
        self._grid.redraw()

    def action_turn(self, change: int) -> None:
        if kinds := list(self._reading.tables):
            self._cursor.table = kinds[(kinds.index(self._cursor.table) + change) % len(kinds)]
            self.action_move(-self._cursor.column)

    def action_lines(self, lines: int) -> None:
        self._pager.scroll_lines(lines)

    def on_click(self, event: events.Click) -> None:
        line, x = self._grid.clicked_line(event), event.screen_x - self._grid.region.x
        passed = sum(x >= edge for edge in (self._edges if line else self._tab_edges))
        if line == 0 and passed < len(self._tab_edges):
            self.action_turn(passed - list(self._reading.tables).index(self._cursor.table))
        elif line > 1 and passed < len(self._edges):
            self.action_move(self._cursor.first + passed - self._cursor.column)
            if line in (_ROLE_LINE, _UNIT_LINE):
                self.action_wish("role" if line == _ROLE_LINE else "unit")
