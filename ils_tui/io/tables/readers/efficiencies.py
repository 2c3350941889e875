"""The reader of a column of efficiencies, in a table of jobs or of processors."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import NumberParser, is_blank
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE

_LARGEST_FACTOR = 2
"""A plain number above this is a percentage, since no line runs at 2% or at 300%."""


def read_efficiencies(table: Table, column: int, numbers: NumberParser) -> list[Fraction]:
    """Return 17/20 for each of 85%, 85 and 0.85, and 1 for a blank cell."""

    def parse(cell: Cell) -> Fraction:
        if is_blank(cell):
            return ONE
        number, word = numbers.number_and_word(cell)
        if number <= 0 or word:
            raise BadValue(f"the efficiency is {quoted(cell_text(cell))}", "write one such as 85%")
        is_plain = not cell_text(cell).endswith("%")
        return number / 100 if is_plain and number > _LARGEST_FACTOR else number

    return table.read(column, parse)
