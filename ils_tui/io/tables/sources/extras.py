"""What a sheet shows but python-calamine, the library that reads its values, leaves out."""

from __future__ import annotations

from dataclasses import dataclass, field

from ils_tui.io.tables.sources.cells import CellPosition, NumberFormat

_WIDEST_LIKELY_TABLE = 200


@dataclass
class Extras:
    """The errors, number formats, merged cells, hidden rows and extent of one sheet.

    The library gives an error cell as an empty one.
    """

    errors: dict[CellPosition, str] = field(default_factory=dict)
    formats: dict[CellPosition, NumberFormat] = field(default_factory=dict)
    merges: list[tuple[CellPosition, CellPosition]] = field(default_factory=list)
    """The top left and the bottom right cell of each merged range."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_cells: set[CellPosition] = field(default_factory=set)
    lowest: CellPosition = (0, 0)
    rightmost: CellPosition = (0, 0)
    """The filled cells farthest out. The library sets memory aside for the whole rectangle."""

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
    def area(self) -> int:
        """The number of cells in the rectangle from A1 to the farthest row and column."""
        row, _ = self.lowest
        _, column = self.rightmost
        return (row + 1) * (column + 1)

    @property
    def farthest(self) -> CellPosition:
        """The cell that is most likely to have made the sheet too large."""
        _, column = self.rightmost
        return self.rightmost if column > _WIDEST_LIKELY_TABLE else self.lowest
