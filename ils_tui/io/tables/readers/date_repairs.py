"""Repairs to a column of dates before it is read: placeholders, and swapped days and months."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date

from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.values.amounts import is_amount, is_blank
from ils_tui.io.tables.values.dates import is_date, shows_order, with_day_and_month_swapped
from ils_tui.io.tables.values.names import is_placeholder
from ils_tui.util.errors import quoted

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_NO_DATE = re.compile(
    r"(?:0001|1753|1899|1900|2099|2999|9999)(?:0101|123[01])|9{8}|(?:31\D12|12\D31)\D99"
)
_ZEROS = re.compile(r"0[-0./: ]*")
_YEARS_TO_NO_DATE = 50


def clear_placeholders(table: Table, column: int) -> None:
    """Empty the cells such as `TBD`, which stand for a date that is not known yet."""
    cells = [cell for cell in table.distinct(column) if not is_amount(cell) and not is_blank(cell)]
    _clear_dates(table, column, {cell for cell in cells if is_placeholder(cell_text(cell))})


def mend_dates(table: Table, column: int, start: date, are_swapped: bool | None) -> None:
    """Empty the cells that stand for no date, and settle whether day and month are swapped."""
    # The rows that were left out are evidence too.
    cells = dict.fromkeys([*table.distinct(column), *table.original_cells(column)])
    has_dates = any(is_date(cell) and not _ZEROS.fullmatch(cell_text(cell)) for cell in cells)
    no_dates = {cell for cell in cells if _means_no_date(cell_text(cell), start, has_dates)}
    _clear_dates(table, column, no_dates)
    texts = [cell for cell in cells if isinstance(cell, str) and cell not in no_dates]
    _swap_dates_back(table, column, texts, are_swapped)


def _means_no_date(text: str, start: date, is_among_dates: bool) -> bool:
    """Return whether the text is like 1900-01-01, 9999-12-31, 00.00.0000, or 0 among dates."""
    if _ZEROS.fullmatch(text):
        return is_among_dates or (len(text) >= 8 and ":" not in text)
    year = _YEAR.search(text)
    is_remote = year is not None and abs(int(year[0]) - start.year) > _YEARS_TO_NO_DATE
    return (is_remote and is_date(text)) or bool(_NO_DATE.fullmatch(text))


def _clear_dates(table: Table, column: int, no_dates: set[Cell]) -> None:
    empty = {cell: "" for cell in table.distinct(column) if cell in no_dates}
    if empty:
        texts = quoted_list([cell_text(cell) for cell in empty], 3)
        text = f"in {{}}, took {texts} under {table.label(column)} to mean that there is no date"
        table.note_rows(table.rows_with(column, empty), text, column)
        _replace_cells(table, column, empty)


def _swap_dates_back(table: Table, column: int, texts: list[str], are_swapped: bool | None) -> None:
    """Ask about real dates up to the 12th beside dates after it that were left as text.

    A spreadsheet does that to a list whose day and month are not in the order that it expects.
    """
    typed = [text for text in texts if shows_order(text) is not None]
    if not typed or not all(map(shows_order, typed)):
        return
    stored = [text for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]
    swapped = {text: with_day_and_month_swapped(text) for text in stored}
    present = table.distinct(column)
    changed: dict[Cell, str] = {
        old: new for old, new in swapped.items() if new and new != old and old in present
    }
    if None in swapped.values() or not changed or are_swapped is False:
        return

    old, new = next(iter(changed.items()))
    if are_swapped is None:
        problem = (
            f"the spreadsheet may have swapped day and month in {table.label(column)}: "
            f"its dates go up to the 12th, and {quoted(typed[0])} is left as text"
        )
        readings = [
            reading(f"this date is {new}", "--swap-day-month"),
            reading(f"it is {old}", "--keep-day-month"),
        ]
        raise table.question(table.first_row_with(column, old), column, problem, readings)
    text = f"in {{}}, swapped day and month back, so that {old} is {new}"
    table.note_rows(table.rows_with(column, changed), text, column)
    _replace_cells(table, column, changed)


def _replace_cells(table: Table, column: int, changes: Mapping[Cell, Cell]) -> None:
    table.replace(column, [changes.get(cell, cell) for cell in table.columns[column]])
