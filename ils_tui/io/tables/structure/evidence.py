"""What a column's unit and cells show about a role that its heading suggests."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from unicodedata import category

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.roles import OtherUnit, Role
from ils_tui.io.tables.sources.cells import Cell, Money, cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import is_blank, is_plain_number
from ils_tui.io.tables.values.units import is_physical_unit
from ils_tui.io.tables.values.words import phrase_of, phrase_set, words_of
from ils_tui.util.errors import quoted

CellTest = Callable[[Cell], object]

_CELLS_SAMPLED = 200
_ROWS_SAMPLED = 2000


def sample(table: Table, column: int) -> list[Cell]:
    """Return the column's first distinct cells that are not blank."""
    filled = (cell for cell in table.distinct(column) if not is_blank(cell))
    return list(islice(filled, _CELLS_SAMPLED))


def other_unit_of(table: Table, column: int) -> OtherUnit | None:
    """Return the unit, other than one of time, in the heading or else in most of the cells."""
    heading = table.headings[column]
    # In `pcs/h at 85%`, the percentage is a remark.
    text = re.sub(r"\d ?%", "", heading.text) if heading.unit.seconds else heading.text
    if unit := _other_unit_in(text, heading.remark):
        return unit
    counts = Counter(map(_other_unit_of_cell, sample(table, column)))
    return max(counts, key=counts.__getitem__, default=None)


def _other_unit_of_cell(cell: Cell) -> OtherUnit | None:
    if isinstance(cell, Money):
        return OtherUnit.MONEY
    text = cell_text(cell)
    return _other_unit_in(text, text.lstrip("0123456789., "))


def _other_unit_in(text: str, unit_text: str) -> OtherUnit | None:
    words = words_of(text)
    has_currency_sign = any(category(letter) == "Sc" for letter in text[:200])
    if has_currency_sign or not vocabulary.MONEY.isdisjoint(words):
        return OtherUnit.MONEY
    if re.search("[%％‰]", text) or not vocabulary.PERCENT.isdisjoint(words):
        return OtherUnit.PERCENT
    return OtherUnit.PHYSICAL if is_physical_unit(unit_text) else None


def unit_objection(table: Table, column: int, role: Role) -> str | None:
    """Return why the column's unit rules the role out, if it does."""
    if not role.value.is_numeric:
        return None
    unit = other_unit_of(table, column)
    if unit is None or unit not in role.wrong_units:
        return None
    return f"it is {unit.value}, so it cannot have the role {role.key}"


def has_cell_that_fits(table: Table, column: int, fits: CellTest) -> bool:
    """Return whether any cell fits. One bad cell is a mistake, but a column of them is not."""
    cells = (cell for cell in table.distinct(column) if not is_blank(cell))
    # A cell such as #N/A keeps the column, so that reading it reports the error.
    return any(fits(cell) or str(cell).startswith("#") for cell in cells)


def mostly_fits(table: Table, column: int, fits: CellTest) -> bool:
    """Return whether at least half of the first rows that are not blank fit."""
    counts = Counter(table.columns[column][:_ROWS_SAMPLED])
    cells = sample(table, column)
    rows = {cell: counts[cell] or 1 for cell in cells}
    fitting = sum(rows[cell] for cell in cells if fits(cell))
    return bool(cells) and 2 * fitting >= sum(rows.values())


def refuse_misfit(table: Table, column: int, fits: CellTest, expected: str) -> None:
    """Raise InputError at the first cell that is neither blank nor what is `expected`."""
    for cell in table.distinct(column):
        if not is_blank(cell) and not fits(cell):
            problem = f"{quoted(cell_text(cell))} is not {expected}"
            remedy = f"write it like the other cells of {table.label(column)}"
            raise table.error(table.first_row_with(column, cell), column, problem, remedy)


def is_yes_or_no(cell: Cell) -> bool:
    phrase = phrase_of(cell_text(cell))
    return phrase in vocabulary.YES or phrase in vocabulary.NO


def holds_ticks(table: Table, column: int) -> bool:
    """Return whether the column says yes or no in most rows. An x counts, though it is blank."""
    counts = Counter(table.columns[column][:_ROWS_SAMPLED])
    del counts[""]
    marks = [
        cell for cell in islice(counts, _CELLS_SAMPLED) if is_yes_or_no(cell) or is_blank(cell)
    ]
    others = counts.keys() - marks
    # Beside a 2, a 1 is a number and no tick.
    if others and all(map(is_plain_number, others)):
        return False
    return 2 * sum(counts[cell] for cell in marks) >= counts.total()


def has_two_meanings(table: Table, column: int, role: Role) -> bool:
    """Return whether the heading may mean something else, and the cells are bare numbers."""
    heading = table.headings[column]
    phrases = {phrase_of(heading.text)}
    if heading.unit.seconds:
        phrases.add(" ".join(dict.fromkeys([*heading.words, "time"])))
    if phrases.isdisjoint(phrase_set(role.doubtful_headings)):
        return False
    return mostly_fits(table, column, is_plain_number)
