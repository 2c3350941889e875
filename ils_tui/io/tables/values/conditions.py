"""The parser of a condition on rows, such as `Status=Open,Released`."""

from __future__ import annotations

import csv
from io import StringIO
from typing import NamedTuple

from ils_tui.util.errors import BadValue, quoted


class RowCondition(NamedTuple):
    """A condition that a row must meet to be imported. Its text parses to it again."""

    column: str
    """A heading, or a column's number."""
    values: tuple[str, ...]
    """Empty text stands for an empty cell."""
    is_negated: bool = False
    """Whether the cell must have none of the values, instead of one of them."""

    def __str__(self) -> str:
        values = StringIO()
        if self.values != ("",):
            csv.writer(values).writerow(self.values)
        operator = "!=" if self.is_negated else "="
        return self.column + operator + values.getvalue().removesuffix("\r\n")


def parse_condition(text: str) -> RowCondition:
    """Parse `HEADING=A,B` or `HEADING!=A,B`. A value with a comma stands in double quotes."""
    before, equals, after = text.partition("=")
    column = before.removesuffix("!").strip()
    try:
        (values,) = csv.reader([after.removeprefix("=")], skipinitialspace=True)
    except csv.Error:
        equals = ""
    if not equals or not column or column[-1] in "<>":
        remedy = "write HEADING=VALUE or HEADING!=VALUE, as in 'Status=Open,Released'"
        raise BadValue(f"{quoted(text)} is not a condition", remedy)
    return RowCondition(column, tuple(map(str.strip, values or [""])), before.endswith("!"))


def comparable(text: str) -> str:
    """Return the form in which a condition's value and a cell are compared."""
    return " ".join(text.replace(",", ", ").casefold().split())
