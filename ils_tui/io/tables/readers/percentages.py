"""The reader of a column of percentages, which may write 85% as 85 or as 0.85."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import NumberParser, is_blank
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE

_LARGEST_EFFICIENCY = 2
"""No line runs at 2% or at 300%."""


class PercentageColumn:
    """Reads cells as shares of 1.

    The plain numbers of a column have one scale: they are shares if none is above `largest_share`,
    and otherwise hundredths. The rows that were left out count in deciding that.
    """

    def __init__(
        self, table: Table, column: int, numbers: NumberParser, largest_share: int
    ) -> None:
        self._table = table
        self._column = column
        self._numbers = numbers
        self._largest = max(map(self._plain_number, table.original_cells(column)), default=0)
        self.has_hundredths = self._largest > largest_share

    def _plain_number(self, cell: Cell) -> Fraction:
        try:
            return self._numbers.number(cell)
        except BadValue:
            return Fraction(0)

    def is_in_hundredths(self, cell: Cell) -> bool:
        """Return whether the cell is a plain number such as 85 for 85%."""
        return self.has_hundredths and cell_text(cell)[-1:].isdigit()

    def share(self, cell: Cell) -> Fraction:
        """Return 17/20 for 85%, and for whichever of 85 and 0.85 is the column's way."""
        if cell_text(cell).endswith("%"):
            return self._numbers.leading_number(cell)
        number = self._numbers.number(cell)
        return number / 100 if self.has_hundredths else number

    def note_scale(self) -> None:
        """Say so if plain numbers were taken as shares."""
        if self._largest and not self.has_hundredths:
            text = f"took 1 in {self._table.label(self._column)} as 100%, since all are small"
            self._table.note(text, column=self._column)


def read_efficiencies(table: Table, column: int, numbers: NumberParser) -> list[Fraction]:
    """Return each row's efficiency as a share, and 1 for a blank cell."""
    percentages = PercentageColumn(table, column, numbers, _LARGEST_EFFICIENCY)

    def parse(cell: Cell) -> Fraction:
        if is_blank(cell):
            return ONE
        number, word = numbers.number_and_word(cell)
        problem = f"the efficiency is {quoted(cell_text(cell))}"
        if number <= 0 or word:
            raise BadValue(problem, "write one such as 85%")
        if percentages.is_in_hundredths(cell) and number <= _LARGEST_EFFICIENCY:
            raise BadValue(f"{problem}, but others are like 85", "write them all in one way")
        return percentages.share(cell)

    return table.read(column, parse)
