"""A table: the rows of a grid below its header, read a column at a time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple, TypeVar

from ils_tui.io.tables.questions import ImportQuestion, Reading
from ils_tui.io.tables.sources.cells import NOT_CALCULATED, Cell, cell_text
from ils_tui.io.tables.sources.grid import CellGrid
from ils_tui.io.tables.structure.column_roles import ColumnRoles
from ils_tui.io.tables.structure.header import Header
from ils_tui.io.tables.structure.headings import Heading
from ils_tui.io.tables.structure.left_out import Cause, RowCounts
from ils_tui.io.tables.values.amounts import NumberParser
from ils_tui.io.tables.values.units import NO_UNIT, Unit, extract_unit
from ils_tui.io.tables.vocabulary import ABOUT_TIMES
from ils_tui.util.errors import BadValue, InputError, quoted

Value = TypeVar("Value")

_ERROR = re.compile(
    r"#(?:N/A|NV|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR|VALORE|RIF)!|NAME\?)"
    r"|#{4,}|Err:\d{3}"
)
_UNIT_HINT = re.compile(r"[(\[](?P<bracketed>[^)\]]+)[)\]]|\b(?:in|en) (?P<word>\w+)", re.I)
_APOSTROPHE = re.compile(r"^'(?=[=+@-])")


class UnitHint(NamedTuple):
    """A unit of time that a text outside the header gives, and that text."""

    unit: Unit
    text: str


class _BadRows(NamedTuple):
    """The rows that have a bad cell in one column. `problems` is by their lines."""

    column: int
    problems: dict[int, str]
    remedy: str


class Table:
    """The headings and the body of a table, with the role of each column.

    A *row* is an index among the rows of the body that have not been dropped. Its *line* is the
    number that a person sees. Notices go to a list that all the tables of an import share.
    """

    def __init__(self, grid: CellGrid, header: Header, notices: list[str]) -> None:
        self.grid = grid
        self.notices = notices
        self.headings = header.headings
        self.header_line = grid.lines[header.first_row]
        self.roles = ColumnRoles()
        self.units: dict[int, Unit] = {}
        """The unit that each column was read in, for the preview."""
        self.columns = [cells[header.last_row + 1 :] for cells in grid.columns]
        self.lines = grid.lines[header.last_row + 1 :]
        self.remarks = [" ".join(grid.texts(row)) for row in range(header.first_row)]
        """The titles above the header, and later the notes that are dropped from the body."""
        self.name_column: int | None = None
        """The column whose heading says that it names the rows."""
        self._left_out = Counter[Cause]()
        self._header = header
        self._non_record_lines: set[int] = set()
        self._bad_rows: list[_BadRows] = []
        self._distinct: dict[int, dict[Cell, None]] = {}

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def row_counts(self) -> RowCounts:
        """How many rows it has now, and how many were dropped for each cause."""
        return RowCounts(len(self), dict(self._left_out))

    def drop_header_rows(self) -> None:
        """Account for what stands above the header, and drop the header's repeats."""
        grid = self.grid
        header = self._header
        self.notices += grid.notices()
        if self.remarks:
            lines = grid.lines[: header.first_row]
            title = quoted(self.remarks[0].strip())
            self.note(f"left out {grid.spell_lines(lines)}, above the header ({title})", lines[0])
        if header.has_units:
            self.note("left out this row, which gives units", grid.lines[header.last_row])
        self.drop(self._repeats_of_header(), "where the header is repeated")
        grid.check_header(header.last_row, header.width)

    def take_header_as_row(self) -> None:
        """Put the header back among the rows, for a table that turns out to have none."""
        row = self._header.first_row
        count = self._header.last_row + 1 - row
        self.columns = [
            whole[row : row + count] + cells
            for whole, cells in zip(self.grid.columns, self.columns)
        ]
        self.lines = self.grid.lines[row : row + count] + self.lines
        self.headings = [Heading("")] * len(self.headings)
        self._distinct = {}

    def drop_hidden_rows(self, skip_hidden: bool) -> None:
        """Drop the hidden and the struck-out rows, or else name them."""
        grid = self.grid
        if grid.hidden:
            hidden = [row for row, line in enumerate(self.lines) if line in grid.hidden]
            if skip_hidden:
                self.drop(hidden, "hidden in the sheet", Cause.HIDDEN)
            else:
                self.note_rows(hidden, "took the hidden {}; if not wanted, pass --skip-hidden")
        if grid.struck:
            struck = [row for row in range(len(self)) if self._is_struck(row)]
            if skip_hidden:
                self.drop(struck, "struck out in the sheet", Cause.STRUCK)
            else:
                self.note_rows(struck, "took the struck-out {}; if not wanted, pass --skip-hidden")

    def _is_struck(self, row: int) -> bool:
        """Return whether the row's name is struck out, or most of the cells that it shows are."""
        struck = self.grid.struck.get(self.lines[row])
        if not struck:
            return False
        filled = {column for column, cells in enumerate(self.columns) if cells[row] != ""}
        shown = filled - self.grid.hidden_columns
        return self.name_column in struck & shown or 2 * len(struck & shown) > len(shown)

    def note_hidden_and_struck_cells(self) -> None:
        """Name the hidden columns that have a role, and the single struck-out cells in any such."""
        grid = self.grid
        partly_struck = [
            row
            for row, line in enumerate(self.lines if grid.struck else ())
            if line in grid.struck and not self._is_struck(row)
        ]
        for column in sorted(self.roles.used_columns()):
            label = self.label(column)
            if column in grid.hidden_columns:
                text = f"took the hidden column {label}; if not wanted, pass --skip-hidden"
                self.note(text, column=column)
            rows = [
                row
                for row in partly_struck
                if column in grid.struck[self.lines[row]] and self.columns[column][row] != ""
            ]
            text = f"in {{}}, took the struck-out cell under {label}; if not wanted, clear it"
            self.note_rows(rows, text, column)

    def _repeats_of_header(self) -> list[int]:
        repeats = []
        for header_row in range(self._header.first_row, self._header.last_row + 1):
            texts = self.grid.texts(header_row)
            column = next(column for column, text in enumerate(texts) if text)
            rows = self.rows_with(column, {texts[column]})
            repeats += [row for row in rows if self.texts(row) == texts]
        return repeats

    def texts(self, row: int) -> list[str]:
        """Return the row's cells as text, without the empty ones at its end."""
        texts = [cell_text(cells[row]) for cells in self.columns]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def label(self, column: int) -> str:
        """Return what a message calls the column."""
        text = self.headings[column].text
        return quoted(text) if text else self.grid.column_name(column)

    def labels(self, columns: Iterable[int]) -> str:
        return ", ".join(map(self.label, columns))

    def unused_columns(self) -> list[int]:
        """Return the columns that have no role."""
        used = self.roles.used_columns()
        return [column for column in range(len(self.headings)) if column not in used]

    def distinct(self, column: int) -> Collection[Cell]:
        """Return the column's different cells, in order of first appearance."""
        if column not in self._distinct:
            self._distinct[column] = dict.fromkeys(self.columns[column])
        return self._distinct[column].keys()

    def original_cells(self, column: int) -> list[Cell]:
        """Return the column's different cells as they were before any was dropped or replaced.

        Those of rows that are no records, such as totals, are not among them.
        """
        first = self._header.last_row + 1
        cells = self.grid.columns[column][first:]
        if self._non_record_lines:
            is_record = [line not in self._non_record_lines for line in self.grid.lines[first:]]
            cells = list(compress(cells, is_record))
        return list(dict.fromkeys(cells))

    def is_filled(self, column: int) -> bool:
        """Return whether any cell of the column holds something."""
        return self.columns[column].count("") < len(self)

    def rows_with(self, column: int, cells: Collection[Cell]) -> list[int]:
        # This runs over whole columns many times, and is much faster than a comprehension.
        return list(compress(range(len(self)), map(cells.__contains__, self.columns[column])))

    def first_row_with(self, column: int, cell: Cell) -> int:
        return self.columns[column].index(cell)

    def replace(self, column: int, cells: list[Cell]) -> None:
        self.columns[column] = cells
        self._distinct.pop(column, None)

    def drop(self, rows: Iterable[int], reason: str, cause: Cause = Cause.NO_RECORD) -> None:
        """Take the rows out of the table, with a notice, and count them."""
        dropped = set(rows)
        if not dropped:
            return
        self._left_out[cause] += len(dropped)
        if cause is Cause.NO_RECORD:
            self._non_record_lines.update(self.lines[row] for row in dropped)
        self.note_rows(sorted(dropped), f"left out {{}}, {reason}")
        is_kept = [row not in dropped for row in range(len(self))]
        self.columns = [list(compress(cells, is_kept)) for cells in self.columns]
        self.lines = list(compress(self.lines, is_kept))
        self._distinct = {}

    def note(self, text: str, line: int | None = None, column: int = 0) -> None:
        """Add a notice about a cell. Without a line, it is the header's."""
        self.notices.append(f"{self.grid.place(line or self.header_line, column)}: {text}")

    def note_rows(self, rows: Sequence[int], text: str, column: int = 0) -> None:
        """Add a notice about the rows, if any. The text's first `{}` becomes their lines."""
        if lines := [self.lines[row] for row in rows]:
            self.note(text.replace("{}", self.grid.spell_lines(lines), 1), lines[0], column)

    def error(self, row: int | None, column: int, problem: str, remedy: str) -> InputError:
        """Return an error that names a cell. The row None is the header."""
        line = self.header_line if row is None else self.lines[row]
        if row is None and self.grid.skipped_columns:
            remedy += f" (--skip-hidden left out {self.grid.skipped_columns})"
        return self.grid.error(line, column, problem, remedy)

    def refuse_if_kept(self, column: int, problems: Mapping[Cell, str], remedy: str) -> None:
        """Mark the rows that have these cells, for `check_kept_rows`. They may yet be dropped."""
        cells = self.columns[column]
        by_line = {
            self.lines[row]: problems[cells[row]] for row in self.rows_with(column, problems)
        }
        self._bad_rows.append(_BadRows(column, by_line, remedy))

    def check_kept_rows(self) -> None:
        """Raise InputError if a row that `refuse_if_kept` marked is still there."""
        for column, problems, remedy in self._bad_rows:
            if lines := problems.keys() & self.lines:
                raise self.grid.error(min(lines), column, problems[min(lines)], remedy)

    def question(
        self, row: int | None, column: int, problem: str, readings: Iterable[Reading]
    ) -> ImportQuestion:
        """Return a question that names a cell. The row None is the header."""
        return ImportQuestion(problem, readings).at(self.error(row, column, problem, ""))

    def parse(self, column: int, parse: Callable[[Cell], Value]) -> dict[Cell, Value]:
        """Return the value of each distinct cell. An error names the first row that has it."""
        values = {}
        for cell in self.distinct(column):
            try:
                _refuse_error_cell(cell)
                values[cell] = parse(cell)
            except ImportQuestion as question:
                row = self.first_row_with(column, cell)
                raise self.question(row, column, question.problem, question.readings) from None
            except BadValue as error:
                row = self.first_row_with(column, cell)
                raise self.error(row, column, error.problem, error.remedy) from None
        return values

    def per_row(self, column: int, values: dict[Cell, Value]) -> list[Value]:
        """Return a value for each row, given one for each distinct cell."""
        return [values[cell] for cell in self.columns[column]]

    def read(self, column: int, parse: Callable[[Cell], Value]) -> list[Value]:
        """Return a value for each row. Each distinct cell is parsed only once."""
        return self.per_row(column, self.parse(column, parse))

    def number_parser(self, columns: Iterable[int], decimal_mark: str | None) -> NumberParser:
        """Return a parser that has learnt the decimal mark from these columns, if not given."""
        cells = {cell for column in columns for cell in self.distinct(column)}
        return NumberParser(cells, decimal_mark, self.grid.delimiter)

    def unit_hint(self) -> UnitHint | None:
        """Return the unit that a title, a note or the sheet's name gives for the table's times."""
        for text in (*self.remarks, self.grid.sheet or ""):
            if unit := _hinted_unit(text):
                return UnitHint(unit, text.strip())
        return None


def _hinted_unit(text: str) -> Unit | None:
    """Return the unit of a text such as `Orders (min)`, `Plan in hours` or `Setup minutes`."""
    for found in _UNIT_HINT.finditer(text[:500]):
        bracketed = found["bracketed"]
        unit, other_words = extract_unit(bracketed or found["word"], alone=bool(bracketed))
        if unit != NO_UNIT and not other_words and not unit.is_rate and unit.pieces is None:
            return unit

    unit, other_words = extract_unit(text[:500])
    is_plain_time = unit.seconds and not unit.is_rate and unit.pieces is None
    is_letter = len(unit.spelling) == 1 and unit.spelling.isascii() and ":" not in text
    # Neither `Orders by day` nor `Table D` gives one.
    if is_plain_time and not is_letter and other_words and ABOUT_TIMES.issuperset(other_words):
        return unit
    return None


def _refuse_error_cell(cell: Cell) -> None:
    if isinstance(cell, str) and cell[:1] in "#E":
        if cell == NOT_CALCULATED:
            remedy = "open the workbook in a spreadsheet program, recalculate it and save it"
            raise BadValue("this formula was saved without its value", remedy)
        if _ERROR.fullmatch(cell):
            raise BadValue(f"the cell shows the error {cell}", "mend its formula, or type a value")


def text_of(cell: Cell) -> str:
    """Return the cell's text, without the apostrophe that our exports put before a formula."""
    text = cell_text(cell)
    return _APOSTROPHE.sub("", text) if text[:1] == "'" else text


def quoted_list(names: Sequence[str], most: int) -> str:
    """Return the first few names for a notice, with `...` if there are more."""
    text = ", ".join(map(quoted, names[:most]))
    return f"{text}, ..." if len(names) > most else text
