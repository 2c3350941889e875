"""CSV and TSV as people save them: the delimiter, the header and the numbers."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from ils_tui.core.errors import BadValue, InputError, quoted
from ils_tui.files.events import parseable
from ils_tui.files.source import Source

DELIMITERS = ("\t", ";", ",", "|")  # on a tie the first wins: it leaves decimal commas alone

_SEPARATOR_HINT = re.compile(r'"?sep=([^\r\n])"?\r?\n', re.IGNORECASE)
_UNSURE = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_ROWS_SEARCHED = 50
_END = "\uffff"

Result = TypeVar("Result")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Table:
    """The rows from the header on. `rate` says how much a row looks like the header."""

    def __init__(
        self, source: Source, rate: Callable[[Row], int], delimiter: str | None = None
    ) -> None:
        self.source = source
        self._text = normalize("NFC", parseable(source.text)).rstrip("\x1a")
        if not self._text.strip():
            raise source.error(0, "the file is empty", "give a header row and one row a job")
        hint = _SEPARATOR_HINT.match(self._text)
        if hint and hint[1] == '"':
            problem, remedy = "a quote cannot part the cells", "write sep=; or delete this line"
            raise source.error(hint.start(1), problem, remedy)
        delimiters = [delimiter] if delimiter else [hint[1]] if hint else DELIMITERS
        candidates = (
            ((rate(row), len(row.cells) > 1, -row.line), row, choice)
            for choice in delimiters
            for row in islice(self._rows(choice, strict=False), bool(hint), _ROWS_SEARCHED)
        )
        empty = ((0, False, 0), Row(1, []), ",")
        _, self.header, self.delimiter = max(candidates, key=lambda c: c[0], default=empty)
        self._decimal_mark: str | None = None

    def body(self) -> Iterator[Row]:
        """Without empty rows, and without the header where a long export repeats it."""
        width = len(self.header.cells)
        for row in self._rows(self.delimiter, strict=True):
            if row.line <= self.header.line or row.cells == self.header.cells:
                continue
            if len(row.cells) > width:
                raise self.error(
                    row,
                    width,
                    f"this row has {len(row.cells)} cells, but the header names {width}",
                    f"name every column, and quote values that hold {quoted(self.delimiter)}",
                )
            yield row

    def _rows(self, delimiter: str, strict: bool) -> Iterator[Row]:
        # An open quote swallows the rest of the file, and with it this last line.
        text = io.StringIO(f"{self._text}\n{_END}", newline="")
        reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for raw in reader:
                if raw and raw[-1].endswith(_END):
                    if raw != [_END]:
                        raise csv.Error("a quote is never closed")
                    return
                cells = [cell.strip() for cell in raw]
                while cells and not cells[-1]:
                    cells.pop()
                if cells and not (cells[0].startswith("# ") and len(cells) == 1):
                    yield Row(line, cells)
                line = reader.line_num + 1
        except csv.Error as error:
            if strict:
                problem = f"this row cannot be read ({error})"
                raise InputError(problem, "check its quotes", self.source.name, line, 1) from None

    def error(self, row: Row, column: int, problem: str, remedy: str) -> InputError:
        line = next(islice(io.StringIO(self._text, newline=""), row.line - 1, None), "")
        unquoted = re.sub(r'"[^"]*"', lambda found: "x" * len(found.group()), line)
        before = unquoted.split(self.delimiter)[:column]
        position = min(sum(map(len, before)) + len(before), len(line.rstrip()))
        return InputError(problem, remedy, self.source.name, row.line, position + 1)

    def read(self, row: Row, column: int | None, parse: Callable[[str], Result]) -> Result:
        try:
            return parse(row.cell(column))
        except BadValue as error:
            raise self.error(row, column or 0, error.problem, error.remedy) from None

    def learn_decimal_mark(self, numbers: Iterable[str], given: str | None) -> None:
        """From the numbers that leave no doubt, such as 7,5, if they agree."""
        marks = {_certain_mark(number) for number in set(numbers)} - {None}
        self._decimal_mark = given or (marks.pop() if len(marks) == 1 else None)

    def number(self, row: Row, column: int | None, parse: Callable[[str], Fraction]) -> Fraction:
        return self.read(row, column, lambda text: parse(self._plain(text)))

    def _plain(self, text: str) -> str:
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            return text
        if _UNSURE.fullmatch(text):
            # Where commas part the cells, a point is a decimal point, as it is in YAML.
            mark = self._decimal_mark or ("." if self.delimiter == "," and "." in text else None)
            if mark is None:
                problem = (
                    f"{quoted(text)} is ambiguous: '{grouped[1]}' may mark thousands or decimals"
                )
                raise BadValue(problem, "pass --decimal comma or --decimal point")
            if mark == grouped[1]:
                return text.replace(",", ".")
        return text.replace(grouped[1], "").replace(",", ".")


def _certain_mark(number: str) -> str | None:
    if _UNSURE.fullmatch(number):
        return None
    if grouped := _GROUPED.fullmatch(number):
        return grouped[2] or {",": ".", ".": ","}.get(grouped[1])
    found = re.fullmatch(r"\d*([.,])\d+", number)
    return found[1] if found else None
