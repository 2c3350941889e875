"""The cells of a table. A cell is text, or a number that a workbook stored.

Dates, durations and errors are text in a spelling that leaves no doubt, so they are read just as
in a CSV file. A date has a time, if only `00:00`, where the sheet shows one. A date that is stored
as 0 is `1899-12-30`.
"""

from __future__ import annotations

from unicodedata import normalize

Cell = str | float
CellPosition = tuple[int, int]
"""A sheet's row and column, from 0."""

NOT_CALCULATED = "#NO-VALUE!"
"""Stands for a formula that was saved without its result."""

_HARD_SPACES = str.maketrans("\u00a0\u2007\u202f", "   ")


class Money(float):
    """A number that a workbook shows with a currency.

    It can be read wherever a number can, but it is evidence against a time, a rate or a quantity.
    """

    __slots__ = ("text",)
    text: str
    """The number with its currency, such as `$2.50`."""


def cell_text(cell: Cell) -> str:
    """Return the cell as text. A number has the 15 digits that a spreadsheet shows."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_letters(column: int) -> str:
    """Return a spreadsheet's name for the column: `A` for 0, and `AA` for 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def address(place: CellPosition) -> str:
    """Return text such as `B4`."""
    row, column = place
    return f"{column_letters(column)}{row + 1}"


def clean_text(text: str) -> str:
    """Return a workbook's text as a cell: trimmed, with ordinary spaces and composed letters."""
    if not text.isascii():
        text = normalize("NFC", text.translate(_HARD_SPACES))
    return text.strip()
