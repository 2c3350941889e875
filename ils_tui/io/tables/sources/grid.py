"""The filled rows of a CSV file or a sheet, kept a column at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

from ils_tui.io.tables.sources.cells import Cell, address, cell_text, column_letters
from ils_tui.util.errors import InputError

MAX_CELLS = 20_000_000
"""The most cells in the rectangle that holds a table."""
_MOST_SPANS = 12


class MergedRange(NamedTuple):
    """A rectangle of merged cells. Lines count from 1, columns from 0, and both ends are in it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class CellGrid:
    """The cells of one sheet or CSV file, without its empty rows.

    A *row* is a position in the columns. Its *line* is the number that a person sees.
    """

    file: str
    columns: list[list[Cell]]
    lines: list[int]
    sheet: str | None = None
    merges: list[MergedRange] = field(default_factory=list)
    """A merged cell's value stands in each of its rows, and a number in each of its columns too."""
    hidden: frozenset[int] = frozenset()
    """The lines that the sheet hides."""
    delimiter: str | None = None
    hidden_columns: frozenset[int] = frozenset()
    skipped_columns: str = ""
    """The names of the hidden columns that were emptied, for messages."""
    struck: dict[int, set[int]] = field(default_factory=dict)
    """The columns whose cells are struck out, by line. Some of those cells may be empty."""

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f"{self.file}:{self.sheet}"

    def texts(self, row: int) -> list[str]:
        """Return the row's cells as text, without the empty ones at its end."""
        texts = [cell_text(column[row]) for column in self.columns]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def without_hidden_columns(self) -> CellGrid:
        """Return a copy whose hidden columns are empty, so that the others keep their letters."""
        columns = list(self.columns)
        for column in self.hidden_columns:
            columns[column] = [""] * len(self.lines)
        is_filled = [cells.count("") < len(cells) for cells in zip(*columns)]
        return replace(
            self,
            columns=[list(compress(cells, is_filled)) for cells in columns],
            lines=list(compress(self.lines, is_filled)),
            hidden_columns=frozenset(),
            skipped_columns=", ".join(map(self.column_name, sorted(self.hidden_columns))),
        )

    def place(self, line: int, column: int) -> str:
        """Return what a message calls the cell, such as `book.xlsx:Jobs!B4`."""
        return f"{self.name}!{address((line - 1, column))}"

    def error(self, line: int, column: int, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.place(line, column))

    def column_name(self, column: int) -> str:
        return f"column {column + 1 if self.sheet is None else column_letters(column)}"

    def spell_lines(self, lines: Sequence[int]) -> str:
        """Return text such as `lines 4, 7-9`, from lines in rising order."""
        runs: list[range] = []
        for line in lines:
            if runs and runs[-1].stop == line:
                runs[-1] = range(runs[-1].start, line + 1)
            else:
                runs.append(range(line, line + 1))
        spans = [
            f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_SPANS]
        ]
        word = "line" if self.sheet is None else "row"
        if len(lines) > 1:
            word += "s"
        text = f"{word} {', '.join(spans)}"
        more = sum(map(len, runs[_MOST_SPANS:]))
        return f"{text} and {more:,} more" if more else text

    def check_header(self, row: int, width: int) -> None:
        """Raise InputError if the rows below it were not cut into cells as they were meant."""

    def notices(self) -> list[str]:
        """Return the notices on how the file was read."""
        return []
