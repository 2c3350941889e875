"""The filled rows of a CSV file or a sheet, kept a column at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from ils_tui.core.errors import InputError
from ils_tui.importing.sources.cells import Cell, address, column_letters, shown

MAX_CELLS = 20_000_000
"""In the rectangle that holds a table."""
_MOST_SPANS = 12


class Merge(NamedTuple):
    """Lines count from 1 and columns from 0. Both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """A *row* is a position in the columns; its *line* is the number that a person sees."""

    file: str
    columns: list[list[Cell]]
    lines: list[int]
    sheet: str | None = None
    merges: list[Merge] = field(default_factory=list)
    """A merged cell's value stands in each of its rows, and a number in each of its columns too."""
    hidden: frozenset[int] = frozenset()
    """Lines."""
    delimiter: str | None = None

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f"{self.file}:{self.sheet}"

    def texts(self, row: int) -> list[str]:
        """Without the empty cells at its end."""
        texts = [shown(column[row]) for column in self.columns]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def place(self, line: int, column: int) -> str:
        return f"{self.name}!{address((line - 1, column))}"

    def error(self, line: int, column: int, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.place(line, column))

    def column_name(self, column: int) -> str:
        return f"column {column + 1 if self.sheet is None else column_letters(column)}"

    def spell_lines(self, lines: Sequence[int]) -> str:
        """Such as `lines 4, 7-9`, from lines in rising order."""
        runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), _offset)]
        spans = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:_MOST_SPANS]]
        more = sum(map(len, runs[_MOST_SPANS:]))
        word = ("line" if self.sheet is None else "row") + "s" * (len(lines) > 1)
        return f"{word} {', '.join(spans)}" + f" and {more:,} more" * bool(more)

    def check_header(self, row: int, width: int) -> None:
        """Raises InputError if the rows below it were not cut into cells as they were meant."""

    def doubts(self) -> list[str]:
        """Notices on how the file was read."""
        return []


def _offset(numbered: tuple[int, int]) -> int:
    return numbered[1] - numbered[0]
