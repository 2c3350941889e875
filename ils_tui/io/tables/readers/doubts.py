"""What the rest of a table of jobs shows about a column whose heading has two meanings."""

from __future__ import annotations

from fractions import Fraction
from math import isclose

from ils_tui.io.tables.roles import JOB_NAME
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.util.errors import BadValue

_ROWS_MULTIPLIED = 20
_ROWS_COMPARED = 2000


def product_column(table: Table, one: int, other: int, decimal_mark: str | None) -> int | None:
    """Return a third column that is the product of two, as an amount is of quantity and price."""
    parser = table.number_parser([one, other], decimal_mark)

    def numbers(column: int) -> list[Fraction | None]:
        values: list[Fraction | None] = []
        for cell in table.columns[column][:_ROWS_MULTIPLIED]:
            try:
                values.append(parser.leading_number(cell_text(cell).strip("$€£¥ ")))
            except BadValue:
                values.append(None)
        return values

    # A factor of 1 shows nothing: any copy of the other column is then the product.
    products = {
        row: first * second
        for row, (first, second) in enumerate(zip(numbers(one), numbers(other)))
        if first and second and 1 not in (first, second)
    }
    for column in table.unused_columns():
        values = numbers(column)
        if products and all(
            isclose(values[row] or 0, product, rel_tol=0.005) for row, product in products.items()
        ):
            return column
    return None


def numbers_order_lines(table: Table, column: int) -> bool:
    """Return whether the column counts the lines of each order, as 1, 2, 1 or 10, 20, 10 does.

    The orders may stand under any heading. Where each job has a name of its own, they come before
    their lines: a product or a customer further right may follow the machines by chance.
    """
    names = table.roles.columns_of(JOB_NAME)
    others = [each for each in table.unused_columns() if each != column]
    if names and len(table.distinct(names[0])) == len(table):
        others = [each for each in others if each < column]
    return any(_restarts_with(table, column, each) for each in names + others)


def _restarts_with(table: Table, column: int, order_column: int) -> bool:
    lines = [cell_text(cell) for cell in table.columns[column][:_ROWS_COMPARED]]
    lines_by_order: dict[str, list[int]] = {}
    for order, line in zip(table.columns[order_column], lines):
        if order != "" and line.isdecimal() and len(line) < 10:
            lines_by_order.setdefault(cell_text(order), []).append(int(line))
    orders = list(lines_by_order.values())
    if all(len(numbers) == 1 for numbers in orders):
        return False
    if len(orders) == 1 and JOB_NAME not in table.roles.roles_at(order_column):
        return False  # any column that has one value throughout would pass
    least = min(map(min, orders))
    from_the_least = sum(least in numbers for numbers in orders)
    has_repeats = any(len(set(numbers)) < len(numbers) for numbers in orders)
    return not has_repeats and 2 * from_the_least > len(orders)


def correspond(table: Table, one: int, other: int) -> bool:
    """Return whether each cell of one column goes with one cell of the other, and the reverse."""
    pairs = set(zip(table.columns[one], table.columns[other]))
    return len(pairs) == len(table.distinct(one)) == len(table.distinct(other))
