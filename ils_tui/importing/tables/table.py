"""A grid from its header on, read a column at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import compress
from typing import TypeVar

from ils_tui.core.errors import BadValue, InputError, quoted
from ils_tui.importing.sources.cells import NOT_CALCULATED, UNREAD_DATE, Cell, shown
from ils_tui.importing.sources.grid import Grid
from ils_tui.importing.tables.header import Header
from ils_tui.importing.tables.vocabulary import ABOUT_TIMES
from ils_tui.importing.values.amounts import Numbers
from ils_tui.importing.values.units import NO_UNIT, Unit, take_unit

Result = TypeVar("Result")

_ERROR = re.compile(
    r"#(?:N/A|NV|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR|VALORE|RIF)!|NAME\?)"
    r"|#{4,}|Err:\d{3}"
)
_UNIT_HINT = re.compile(r"[(\[]([^)\]]+)[)\]]|\b(?:in|en) (\w+)", re.IGNORECASE)
_APOSTROPHE = re.compile(r"^'(?=[=+@-])")


class Table:
    """A *row* counts the rows of the body that are left. Notices go to a shared list."""

    def __init__(self, grid: Grid, header: Header, notices: list[str]) -> None:
        self.grid, self.notices = grid, notices
        self.headings = header.headings
        self.header_line = grid.lines[header.first]
        self.roles: dict[str, int] = {}
        self.units: dict[int, Unit] = {}
        """As each column was read, for the preview."""
        self.columns = [cells[header.last + 1 :] for cells in grid.columns]
        self.lines = grid.lines[header.last + 1 :]
        self.remarks = [" ".join(grid.texts(row)) for row in range(header.first)]
        self._header = header
        self._distinct: dict[int, dict[Cell, None]] = {}

    def tidy(self, skip_hidden: bool) -> None:
        """Accounts for what stands above the header, its repeats, and hidden rows."""
        grid, header = self.grid, self._header
        self.notices += grid.doubts()
        if self.remarks:
            lines, first = grid.lines[: header.first], quoted(self.remarks[0].strip())
            self.note(f"left out {grid.spell_lines(lines)}, above the header ({first})", lines[0])
        if header.has_units:
            self.note("left out this row, which gives units", grid.lines[header.last])
        repeats: list[int] = []
        for texts in map(grid.texts, range(header.first, header.last + 1)):
            at, first = next((at, text) for at, text in enumerate(texts) if text)
            rows = self.rows_with(at, {first})
            repeats += [row for row in rows if self.texts(row) == texts]
        self.drop(repeats, "where the header is repeated")
        grid.check_header(header.last, header.width)
        if grid.hidden and (hidden := [r for r, n in enumerate(self.lines) if n in grid.hidden]):
            if skip_hidden:
                self.drop(hidden, "hidden in the sheet")
            else:
                self.note_rows(hidden, "took the hidden {}; if not wanted, pass --skip-hidden")

    def __len__(self) -> int:
        return len(self.lines)

    def texts(self, row: int) -> list[str]:
        texts = [shown(cells[row]) for cells in self.columns]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def label(self, column: int) -> str:
        text = self.headings[column].text
        return quoted(text) if text else self.grid.column_name(column)

    def distinct(self, column: int) -> Collection[Cell]:
        """In order of first appearance."""
        if column not in self._distinct:
            self._distinct[column] = dict.fromkeys(self.columns[column])
        return self._distinct[column].keys()

    def is_filled(self, column: int) -> bool:
        return self.columns[column].count("") < len(self)

    def rows_with(self, column: int, cells: Collection[Cell]) -> list[int]:
        return list(compress(range(len(self)), map(cells.__contains__, self.columns[column])))

    def replace(self, column: int, cells: list[Cell]) -> None:
        self.columns[column] = cells
        self._distinct.pop(column, None)

    def drop(self, rows: Iterable[int], why: str) -> None:
        if dropped := set(rows):
            self.note_rows(sorted(dropped), f"left out {{}}, {why}")
            kept = [row not in dropped for row in range(len(self))]
            self.columns = [list(compress(cells, kept)) for cells in self.columns]
            self.lines = list(compress(self.lines, kept))
            self._distinct = {}

    def note(self, text: str, line: int | None = None, column: int = 0) -> None:
        self.notices.append(f"{self.grid.place(line or self.header_line, column)}: {text}")

    def note_rows(self, rows: Sequence[int], text: str, column: int = 0) -> None:
        """The first `{}` in the text stands for their lines."""
        if lines := [self.lines[row] for row in rows]:
            self.note(text.replace("{}", self.grid.spell_lines(lines), 1), lines[0], column)

    def error(self, row: int | None, column: int, problem: str, remedy: str) -> InputError:
        """None is the header."""
        line = self.header_line if row is None else self.lines[row]
        return self.grid.error(line, column, problem, remedy)

    def parse(self, column: int, parse: Callable[[Cell], Result]) -> dict[Cell, Result]:
        """What each distinct cell says."""
        values = {}
        for cell in self.distinct(column):
            try:
                check_cell(cell)
                values[cell] = parse(cell)
            except BadValue as error:
                row = self.columns[column].index(cell)
                raise self.error(row, column, error.problem, error.remedy) from None
        return values

    def spread(self, column: int, values: dict[Cell, Result]) -> list[Result]:
        return list(map(values.__getitem__, self.columns[column]))

    def read(self, column: int, parse: Callable[[Cell], Result]) -> list[Result]:
        return self.spread(column, self.parse(column, parse))

    def numbers(self, columns: Iterable[int], decimal_mark: str | None) -> Numbers:
        cells = {cell for column in columns for cell in self.distinct(column)}
        return Numbers(cells, decimal_mark, self.grid.delimiter)

    def hinted_unit(self, *more: str) -> tuple[Unit, str] | None:
        """From a title, a note or the sheet's name, such as `All times in minutes`."""
        for text in (*more, *self.remarks, self.grid.sheet or ""):
            for found in _UNIT_HINT.finditer(text[:500]):
                unit, rest = take_unit(found[1] or found[2], alone=bool(found[1]))
                if unit != NO_UNIT and not rest and not unit.is_rate and unit.pieces is None:
                    return unit, text.strip()
            unit, rest = take_unit(text[:500])
            is_plain = unit.seconds and not unit.is_rate and unit.pieces is None
            is_letter = len(unit.spelling) == 1 and unit.spelling.isascii() and ":" not in text
            # Neither `Orders by day` nor `Table D` gives one.
            if is_plain and not is_letter and rest and ABOUT_TIMES.issuperset(rest):
                return unit, text.strip()
        return None


def check_cell(cell: Cell) -> None:
    if isinstance(cell, str) and cell[:1] in "#E":
        if cell == NOT_CALCULATED:
            remedy = "open the workbook in a spreadsheet program, recalculate it and save it"
            raise BadValue("this formula was saved without its value", remedy)
        if cell == UNREAD_DATE:
            remedy = "give it a format such as yyyy-mm-dd or h:mm, or use Python 3.11 or later"
            raise BadValue("this East Asian date or time format cannot be read", remedy)
        if _ERROR.fullmatch(cell):
            raise BadValue(f"the cell shows the error {cell}", "mend its formula, or type a value")


def text_of(cell: Cell) -> str:
    """Our own export puts an apostrophe before a name that looks like a formula."""
    text = shown(cell)
    return _APOSTROPHE.sub("", text) if text[:1] == "'" else text
