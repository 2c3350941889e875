"""What a table of jobs showed by itself, once it has been read."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from itertools import islice

from ils_tui.io.tables.options import DECIMAL_MARKS
from ils_tui.io.tables.roles import JOBS, MOMENT, TIMES, choosable_roles
from ils_tui.io.tables.settings import DAY_FIRST, MONTH_FIRST
from ils_tui.io.tables.structure.column_references import column_reference, find_column
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.amounts import NumberParser
from ils_tui.io.tables.values.conditions import RowCondition, comparable
from ils_tui.io.tables.values.dates import DateParser

_NUMBERS_SAMPLED = 2000


def shown_settings(table: Table) -> dict[str, set[str]]:
    """Return the date orders and the decimal marks that its cells show, by the options' keys."""
    orders = set()
    numbers: list[str] = []
    for role, column in table.roles.items():
        texts = (cell for cell in table.distinct(column) if isinstance(cell, str))
        if role.value is MOMENT:
            candidates = (text for text in texts if not text[:4].isdigit())
            if evidence := DateParser(candidates, None, date.min).evidence:
                orders.add(DAY_FIRST if evidence.is_day_first else MONTH_FIRST)
        elif role.value.is_numeric:
            numbers += islice(texts, _NUMBERS_SAMPLED)
    mark = NumberParser(numbers, None, None).decimal_mark
    marks = {name for name, each in DECIMAL_MARKS.items() if each == mark}
    return {"date_order": orders, "decimal": marks}


def headings_by_role(table: Table) -> dict[str, str | tuple[str, ...]]:
    """Return the heading of each role's column, as the setting `columns` has it."""
    headings: dict[str, str | tuple[str, ...]] = {}
    for role in choosable_roles(JOBS):
        columns = [each for each in table.roles.columns_of(role) if table.headings[each].text]
        texts = tuple(column_reference(table.headings, column) for column in columns)
        if texts:
            headings[role.key] = texts if role is TIMES else texts[0]
    return headings


def values_by_column(table: Table, conditions: Iterable[RowCondition]) -> dict[int, list[str]]:
    """Return the values that the conditions list for each of the table's columns."""
    values: dict[int, list[str]] = {}
    for condition in conditions:
        column = find_column(table.headings, condition.column)
        if column is not None:
            values.setdefault(column, []).extend(condition.values)
    return values


def unlisted_values(table: Table, column: int, listed: Iterable[str]) -> list[str]:
    """Return the column's other values, of the rows that were left out too."""
    listed = list(listed)
    known = {"", table.headings[column].text, ", ".join(listed), *listed}
    keys = set(map(comparable, known))
    texts = {comparable(text): text for text in map(text_of, table.original_cells(column))}
    return [text for key, text in texts.items() if key not in keys]
