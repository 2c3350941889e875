"""The search for subtotals that no word gives away, such as `Week 2` or a pivot table's `North`.

They are found by cutting the whole table into blocks that each add up.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from math import isclose

from ils_tui.io.tables.roles import JOB_NAME
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.structure.totals import name_pattern, rough_size
from ils_tui.io.tables.values.amounts import NumberParser

_LONGEST_BLOCK = 1000

_SizeOfRow = Callable[[int], float]


def drop_subtotals(table: Table, amount_columns: Sequence[int], numbers: NumberParser) -> None:
    """Drop or note the subtotals in the first of the columns. Other totals must be gone."""
    if not amount_columns or JOB_NAME not in table.roles:
        return
    cells = table.columns[amount_columns[0]]

    @cache
    def size_of_cell(cell: Cell) -> float:
        return rough_size(cell, numbers)

    for find in (_sums_after_blocks, _sums_before_blocks):
        rows = find(lambda row: size_of_cell(cells[row]), len(table))
        # One such block is common by chance, as are pairs of equal rows.
        if len(rows) > 1 and len(table) - 2 * len(rows) > 1:
            if _stand_out(table, rows):
                table.drop(rows, "taken for subtotals, as each is the sum of the rows beside it")
            else:
                text = "kept {}, though each is the sum of the rows beside it"
                table.note_rows(rows, f"{text}; if they are subtotals, delete them")
            return


def _sums_after_blocks(size: _SizeOfRow, row_count: int) -> list[int]:
    """Return the rows that each end a block with its sum, if they cut up the whole table."""
    rows = []
    first = 0
    while first < row_count:
        total = 0.0
        end = None
        for row in range(first, min(first + _LONGEST_BLOCK - 1, row_count)):
            if total > 0 and isclose(size(row), total):
                end = row  # the last one counts: an earlier one is a job that happens to be a sum
            total += size(row)
        if end is None:
            return []
        rows.append(end)
        first = end + 1
    return rows


def _sums_before_blocks(size: _SizeOfRow, row_count: int) -> list[int]:
    """Return the rows that each begin a block with its sum, if they cut up the whole table."""
    rows = []
    expected = total = 0.0
    for row in range(row_count):
        if isclose(total, expected):
            rows.append(row)
            expected = size(row)
            total = 0.0
        else:
            total += size(row)
            if total > expected and not isclose(total, expected):
                return []
    return rows if isclose(total, expected) else []


def _stand_out(table: Table, rows: Sequence[int]) -> bool:
    """Return whether their names, or their empty cells, set them apart from every job."""
    looks = [
        (name_pattern(name), *(cell == "" for cell in cells))
        for name, *cells in zip(table.columns[table.roles[JOB_NAME]], *table.columns)
    ]
    chosen = set(rows)
    their_looks = {looks[row] for row in rows}
    other_looks = {look for row, look in enumerate(looks) if row not in chosen}
    # Where names are free text, any few rows differ from the rest.
    return other_looks.isdisjoint(their_looks) and 1 in (len(other_looks), len(their_looks))
