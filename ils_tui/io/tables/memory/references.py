"""The columns that flags name, and the headings by which they are remembered."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.readers.info_columns import EVERY_COLUMN
from ils_tui.io.tables.roles import JOBS, PROCESSORS, TIMES
from ils_tui.io.tables.structure.column_references import column_reference, find_column, heading_key
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.conditions import parse_condition


class ColumnReferences(NamedTuple):
    """The part of a flag's value that names columns, and the text around it."""

    table: Table
    texts: Sequence[str]
    before: str = ""
    after: str = ""
    is_list: bool = False

    def columns(self) -> list[int | None]:
        return [find_column(self.table.headings, text) for text in self.texts]

    def missing(self) -> list[str]:
        """Return those that are not, word for word, the heading of just one column."""
        return [text for text in self.texts if not has_heading(self.table, text)]

    def by_heading(self) -> str | None:
        """Return the flag's value with each column's heading, or None if one has none."""
        texts = []
        for column in self.columns():
            if column is None or not self.table.headings[column].text:
                return None
            text = column_reference(self.table.headings, column)
            if self.after and ("=" in text or text[-1] in "!<>"):
                return None  # it would be taken for a condition's operator
            texts.append(text.replace(",", "") if self.is_list else text)
        return self.before + ",".join(texts) + self.after


def references_of(flag: ImportFlag, tables: Mapping[str, Table]) -> ColumnReferences | None:
    """Return None if the flag is not about columns, or if its table was not found."""
    table = tables.get(PROCESSORS if flag.name == "--processor-column" else JOBS)
    value = flag.value or ""
    if table is None:
        return None
    if flag.name in ("--column", "--processor-column"):
        role, _, text = value.partition("=")
        if role == TIMES.key:
            return ColumnReferences(table, _items(text), f"{role}=", is_list=True)
        return ColumnReferences(table, [text] if text else [], f"{role}=")
    if flag.name == "--where":
        condition = parse_condition(value)
        return ColumnReferences(table, [condition.column], after=str(condition._replace(column="")))
    if flag.name == "--info" and value.strip() != EVERY_COLUMN:
        texts = [value] if has_heading(table, value) else _items(value)
        return ColumnReferences(table, texts, is_list=True)
    return None


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def has_heading(table: Table, text: str) -> bool:
    """Return whether a column is headed just so. One with another unit, or a new twin, is not."""
    column = find_column(table.headings, text)
    return column is not None and heading_key(
        column_reference(table.headings, column)
    ) == heading_key(text)
