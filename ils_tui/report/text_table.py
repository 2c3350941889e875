"""A table as lines of plain text, for a terminal or a log."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.cells import cell_len


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yield the rows with their columns aligned. The last is not padded: it may be very long."""
    columns = list(zip(*rows))
    widths = [max(cell_len(cell) for cell in column) for column in columns[:-1]]
    for row in rows:
        padded = [cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths)]
        yield "  ".join([*padded, row[-1]]).rstrip()
