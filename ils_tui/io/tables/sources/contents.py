"""What the reader of a type of workbook finds in one sheet, and the grid that this makes."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import compress, repeat
from operator import ne, or_

from ils_tui.io.tables.sources.cells import Cell, CellPosition
from ils_tui.io.tables.sources.grid import MAX_CELLS, CellGrid, MergedRange

_WIDEST_LIKELY_TABLE = 200


@dataclass
class SheetContents:
    """The cells of one sheet as it shows them, with what is merged, hidden or struck out."""

    name: str
    is_hidden: bool
    rows: list[int] = field(default_factory=list)
    """The sheet's row at each position in the columns, rising. Empty rows may be missing."""
    columns: list[list[Cell]] = field(default_factory=list)
    """A column may lack the empty cells at its end."""
    merges: list[tuple[CellPosition, CellPosition]] = field(default_factory=list)
    """The top left and the bottom right cell of each merged range."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_cells: set[CellPosition] = field(default_factory=set)
    lowest: CellPosition = (0, 0)
    rightmost: CellPosition = (0, 0)
    """The filled cells farthest out."""

    def add(self, row: int, column: int, cell: Cell) -> None:
        """Add a cell, in the last row so far or below it."""
        if not self.rows or self.rows[-1] != row:
            self.rows.append(row)
        position = len(self.rows) - 1
        if column < len(self.columns) and len(self.columns[column]) == position:
            self.columns[column].append(cell)  # the usual case, and much quicker
        else:
            self.put(position, column, cell)

    def put(self, position: int, column: int, cell: Cell) -> None:
        """Set the cell at this position in a column."""
        while len(self.columns) <= column:
            self.columns.append([])
        cells = self.columns[column]
        cells += [""] * (position + 1 - len(cells))
        cells[position] = cell

    def extend_to(self, cell: CellPosition) -> None:
        """Make the sheet's extent include this cell."""
        row, column = cell
        lowest_row, _ = self.lowest
        _, rightmost_column = self.rightmost
        if row >= lowest_row:
            self.lowest = cell
        if column >= rightmost_column:
            self.rightmost = cell

    @property
    def is_too_large(self) -> bool:
        """Whether the rectangle from A1 to the farthest row and column has too many cells."""
        row, _ = self.lowest
        _, column = self.rightmost
        return (row + 1) * (column + 1) > MAX_CELLS

    @property
    def farthest(self) -> CellPosition:
        """The cell that is most likely to have made the sheet too large."""
        _, column = self.rightmost
        return self.rightmost if column > _WIDEST_LIKELY_TABLE else self.lowest

    def grid(self, file: str) -> CellGrid:
        """Return the rows that hold something."""
        height = len(self.rows)
        for cells in self.columns:
            cells += [""] * (height - len(cells))
        # A row that only a merged cell reaches into counts as empty.
        is_filled = self._filled_rows()
        merges = self._spread_merged_cells()
        columns = self.columns
        if not all(is_filled):
            columns = [list(compress(cells, is_filled)) for cells in columns]
        lines = [row + 1 for row in compress(self.rows, is_filled)]

        grid = CellGrid(file, columns, lines, self.name, merges)
        grid.hidden = frozenset(row + 1 for row in self.hidden_rows).intersection(lines)
        grid.hidden_columns = frozenset(
            column
            for column, cells in enumerate(columns)
            if column in self.hidden_columns and cells.count("") < len(cells)
        )
        for row, column in self.struck_cells:
            grid.struck.setdefault(row + 1, set()).add(column)
        return grid

    def _filled_rows(self) -> list[bool]:
        """Return, for each row, whether any of its cells holds something."""
        is_filled = [False] * len(self.rows)
        for cells in self.columns:
            if not all(is_filled) and cells.count("") < len(cells):
                # Maps are quicker than a loop, and this looks at every cell of the sheet.
                is_filled = list(map(or_, is_filled, map(ne, cells, repeat(""))))
        return is_filled

    def _spread_merged_cells(self) -> list[MergedRange]:
        """Copy each merged value down its rows, and a number across too. Return the ranges."""
        width = len(self.columns)
        merges = []
        for (top, left), (bottom, right) in self.merges:
            start = bisect_left(self.rows, top)
            stop = bisect_right(self.rows, bottom)
            if start >= stop or self.rows[start] != top or left >= width:
                continue
            cell = self.columns[left][start]
            if cell == "":
                continue
            right = min(right, width - 1)
            merges.append(MergedRange(top + 1, left, min(bottom, self.rows[-1]) + 1, right))
            for column in range(left, right + 1):
                value = cell if column == left or isinstance(cell, float) else ""
                self.columns[column][start:stop] = [value] * (stop - start)
        return merges
