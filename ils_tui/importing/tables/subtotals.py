"""Subtotals that no word gives away, such as `Week 2` or a pivot table's `North`.

They are known by cutting the whole table into blocks that each add up.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from math import isclose

from ils_tui.importing.sources.cells import Cell
from ils_tui.importing.tables.table import Table
from ils_tui.importing.tables.totals import shape_of, size_of
from ils_tui.importing.values.amounts import Numbers

_LONGEST_BLOCK = 1000

Size = Callable[[int], float]


def drop_subtotals(table: Table, amounts: Sequence[int], numbers: Numbers) -> None:
    """`amounts` are the columns that they may add up. The other totals are gone by now."""
    if not amounts or "name" not in table.roles:
        return
    cells = table.columns[amounts[0]]

    @cache
    def size(cell: Cell) -> float:
        return size_of(cell, numbers)

    for find in (_after_blocks, _before_blocks):
        rows = find(lambda row: size(cells[row]), len(table))
        # One such block is common by chance, as are pairs of equal rows.
        if len(rows) > 1 and len(table) - 2 * len(rows) > 1:
            if _stand_out(table, rows):
                table.drop(rows, "taken for subtotals, as each is the sum of the rows beside it")
            else:
                text = "kept {}, though each is the sum of the rows beside it"
                table.note_rows(rows, f"{text}; if they are subtotals, delete them")
            return


def _after_blocks(size: Size, count: int) -> list[int]:
    rows = [-1]
    while rows[-1] < count - 1:
        total, ends = 0.0, []
        for row in range(rows[-1] + 1, min(rows[-1] + _LONGEST_BLOCK, count)):
            ends += [row] * (total > 0 and isclose(size(row), total))
            total += size(row)
        if not ends:
            return []
        rows.append(ends[-1])  # an earlier one is a job that happens to be a sum
    return rows[1:]


def _before_blocks(size: Size, count: int) -> list[int]:
    rows, wanted, total = [], 0.0, 0.0
    for row in range(count):
        if isclose(total, wanted):
            rows.append(row)
            wanted, total = size(row), 0.0
        elif (total := total + size(row)) > wanted and not isclose(total, wanted):
            return []
    return rows if isclose(total, wanted) else []


def _stand_out(table: Table, rows: Sequence[int]) -> bool:
    """Whether their names, or the cells that they leave empty, set them apart from every job."""
    looks = [
        (shape_of(name), *(cell == "" for cell in cells))
        for name, *cells in zip(table.columns[table.roles["name"]], *table.columns)
    ]
    chosen = set(rows)
    others = {look for row, look in enumerate(looks) if row not in chosen}
    theirs = {looks[row] for row in rows}
    # Where names are free text, any few rows differ from the rest.
    return others.isdisjoint(theirs) and 1 in (len(others), len(theirs))
