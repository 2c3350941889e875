"""The reader of CSV and TSV files, as people save them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress, islice, zip_longest
from unicodedata import normalize

from ils_tui.io.source import Source
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.sources.grid import MAX_CELLS, CellGrid
from ils_tui.io.yaml.events import with_plain_spaces
from ils_tui.util.errors import InputError, quoted

DELIMITERS = ("\t", ";", ",", "|")  # on a tie the first wins: it leaves decimal commas alone

_SEPARATOR_HINT = re.compile(r'"?sep=([^\r\n])"?\r?\n', re.IGNORECASE)
_NUMBER = re.compile(r"[\d.,:]+")
_END_MARK = "\uffff"
_MARKUP_STARTS = ("<html", "<?xml", "<!doctype", "<table")
_HEAD_CHARACTERS = 500_000


@dataclass
class _TextGrid(CellGrid):
    """The grid of a text file, whose messages name a line and a character."""

    text: str = ""
    reading_notices: list[str] = field(default_factory=list)

    def place(self, line: int, column: int) -> str:
        return f"{self.file}:{line}:{self._position(line, column)}"

    def error(self, line: int, column: int, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.file, line, self._position(line, column))

    def _position(self, line: int, column: int) -> int:
        """Return the number of the character at which the cell begins in its line."""
        if not column:
            return 1
        text = next(islice(io.StringIO(self.text, newline=""), line - 1, None), "")
        unquoted = re.sub(r'"[^"]*"', lambda found: "x" * len(found.group()), text)
        before = unquoted.split(self.delimiter)[:column]
        return min(sum(map(len, before)) + len(before), len(text.rstrip())) + 1

    def check_header(self, row: int, width: int) -> None:
        """Refuse a row with too many cells. Most often a decimal comma has cut a number."""
        rows_below = range(row + 1, len(self.lines))
        long_rows: list[int] = []
        for cells in self.columns[width:]:
            filled_rows = compress(rows_below, cells[row + 1 :])
            long_rows += islice(filled_rows, 1)
        if long_rows:
            first = min(long_rows)
            problem = f"this row has {len(self.texts(first))} cells, but the header names {width}"
            remedy = f"name every column, and quote values that hold {quoted(self.delimiter or '')}"
            raise self.error(self.lines[first], width, problem, remedy)

    def notices(self) -> list[str]:
        return self.reading_notices


class DelimitedText:
    """The text of a CSV file, which can be cut into cells at each of its possible delimiters."""

    def __init__(self, source: Source, delimiter: str | None = None) -> None:
        self._source = source
        self._text = normalize("NFC", with_plain_spaces(source.text)).rstrip("\x1a")
        if not self._text.strip():
            raise source.error(0, "the file is empty", "give a header row and one row a job")
        if self._text.lstrip()[:14].lower().startswith(_MARKUP_STARTS):
            remedy = "open it in a spreadsheet program, and save it as .xlsx"
            raise source.error(0, "this is HTML or XML, not a table", remedy)

        hint = _SEPARATOR_HINT.match(self._text)
        self._has_hint = hint is not None
        if hint and hint[1] == '"':
            problem = "a quote cannot part the cells"
            remedy = "write sep=; or delete this line"
            raise source.error(hint.start(1), problem, remedy)
        if hint and not delimiter:
            delimiter = hint[1]
        self.delimiters = (delimiter,) if delimiter else DELIMITERS

    def head(self, delimiter: str, count: int) -> Iterator[tuple[int, list[str]]]:
        """Yield the first rows with their lines, as far as they can be read."""
        rows = ((line, _trim_row(raw)) for line, raw in self._rows(delimiter, strict=False))
        filled = ((line, cells) for line, cells in rows if cells and not _is_comment(cells))
        return islice(filled, count)

    def grid(self, delimiter: str) -> CellGrid:
        """Return the whole text cut at this delimiter, without empty rows and comments."""
        name = self._source.name
        grid = _TextGrid(name, [], [], delimiter=delimiter, text=self._text)
        grid.reading_notices += self._source.notices

        rows = []
        comment_lines = []
        width = 0
        has_quotes = '"' in self._text
        text_lines = list(io.StringIO(self._text, newline="")) if has_quotes else []
        for line, raw in self._rows(delimiter, strict=True):
            if has_quotes and raw and text_lines[line - 1].count('"') % 2:
                _refuse_joined_rows(grid, raw, line, text_lines, width)
            if not raw or not raw[-1].strip():
                raw = _trim_row(raw)
            if _is_comment(raw):
                comment_lines.append(line)
            elif raw:
                rows.append(raw)
                grid.lines.append(line)
                width = max(width, len(raw))
        if width * len(rows) > MAX_CELLS:
            problem = f"the table has more than the limit of {MAX_CELLS:,} cells"
            raise InputError(problem, "delete the columns that are not needed", name)

        for cells in zip_longest(*rows, fillvalue=""):
            column: list[Cell] = list(map(str.strip, cells))
            grid.columns.append(column)
        if comment_lines:
            text = f"left out {grid.spell_lines(comment_lines)}, marked as a comment by '#'"
            grid.reading_notices.append(f"{grid.place(comment_lines[0], 0)}: {text}")
        if has_quotes:
            _check_quotes(grid, delimiter)
        return grid

    def _rows(self, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
        """Yield each row with the line on which it starts.

        Unless `strict`, only the start of the text is read, and a bad row ends it silently.
        """
        text = self._text if strict else self._text[:_HEAD_CHARACTERS]
        # An open quote swallows the rest of the file, and with it this last line.
        stream = io.StringIO(f"{text}\n{_END_MARK}", newline="")
        reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for raw in reader:
                if raw and raw[-1].endswith(_END_MARK):
                    if raw != [_END_MARK]:
                        raise csv.Error("a quote is never closed")
                    return
                if line > 1 or not self._has_hint:
                    yield line, raw
                line = reader.line_num + 1
        except csv.Error as error:
            if strict:
                problem = f"this row cannot be read ({error})"
                raise InputError(problem, "check its quotes", self._source.name, line, 1) from None


def _trim_row(raw: list[str]) -> list[str]:
    """Return the cells stripped, and without the empty ones at the end."""
    cells = [cell.strip() for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].lstrip().startswith("# ")


def _refuse_joined_rows(
    grid: _TextGrid, raw: list[str], line: int, text_lines: list[str], width: int
) -> None:
    """Refuse a quoted cell whose first two lines are each a whole row, as with ditto marks."""
    column = next((each for each, cell in enumerate(raw) if re.search("[\r\n]", cell)), None)
    if column is None:
        return
    first, second = (
        [part.strip() for part in text.split(grid.delimiter)]
        for text in text_lines[line - 1 : line + 1]
    )
    if min(len(first), len(second)) < max(width - 1, 2):
        return
    has_numbers_alike = any(
        _NUMBER.fullmatch(one) and _NUMBER.fullmatch(other) for one, other in zip(first, second)
    )
    if has_numbers_alike or ('"' in first and '"' in second):
        last_line = line + len(re.findall(r"\r\n?|\n", raw[column]))
        problem = f"a quote opens here, and swallows the rows to line {last_line}"
        remedy = "close the quote, or remove it; for a ditto mark, write the value"
        raise grid.error(line, column, problem, remedy)


def _check_quotes(grid: _TextGrid, delimiter: str) -> None:
    """Refuse or note cells that span lines. A stray quote joins all rows down to the next."""
    doubtful_lines = set()
    for column, cells in enumerate(grid.columns):
        for row, cell in enumerate(map(str, cells)):
            if ("\n" not in cell and "\r" not in cell) or delimiter not in cell:
                continue
            line = grid.lines[row]
            later_lines = cell.splitlines()[1:]
            if _holds_row(later_lines, grid, row, delimiter):
                last_line = line + len(later_lines)
                problem = f"a quote opens here, and swallows the rows to line {last_line}"
                raise grid.error(line, column, problem, "close the quote, or remove it")
            doubtful_lines.add(line)
    if lines := sorted(doubtful_lines):
        grid.reading_notices.append(
            f"{grid.place(lines[0], 0)}: a quoted cell runs over several lines, and was read as "
            f"one ({grid.spell_lines(lines)}); if they are rows, remove the stray quote"
        )


def _holds_row(texts: list[str], grid: _TextGrid, row: int, delimiter: str) -> bool:
    """Return whether a text is as wide as the grid, and has numbers where `row` has them."""
    cells = grid.texts(row)
    number_columns = [column for column, cell in enumerate(cells) if _NUMBER.fullmatch(cell)]
    if not number_columns:
        return False
    for text in texts:
        parts = text.split(delimiter)
        if len(parts) != len(grid.columns):
            continue
        if all(_NUMBER.fullmatch(parts[column].strip()) for column in number_columns):
            return True
    return False
