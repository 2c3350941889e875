"""The model of a handout. All its strings are plain text, which each format escapes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class ColumnHeading(NamedTuple):
    """A column's heading. A symbol is one of the paper's, such as Q1, and is set as mathematics."""

    text: str
    is_symbol: bool = False


class HandoutTable(NamedTuple):
    """A table. Its first column tells the rows apart."""

    headings: Sequence[ColumnHeading]
    rows: Sequence[Sequence[str]]
    blank_from: int | None = None
    """The first row that is printed blank, but for its first cell. Its text sizes the blanks."""

    def is_blank(self, row: int) -> bool:
        """Return whether the row with this index is left for the student to fill in."""
        return self.blank_from is not None and row >= self.blank_from


class HandoutSection(NamedTuple):
    """A titled part of a handout: paragraphs, then a numbered list, then tables."""

    title: str
    paragraphs: Sequence[str] = ()
    numbered: Sequence[str] = ()
    tables: Sequence[HandoutTable] = ()


class Handout(NamedTuple):
    """A document to print."""

    title: str
    subtitle: str
    sections: Sequence[HandoutSection]
