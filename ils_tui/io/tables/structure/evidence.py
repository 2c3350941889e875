"""What a column's unit and cells show about a role that its heading suggests."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from math import isclose
from unicodedata import category

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.roles import OtherUnit, Role, is_number
from ils_tui.io.tables.sources.cells import Cell, Money, cell_text
from ils_tui.io.tables.structure.headings import is_per_piece
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.structure.totals import rough_size
from ils_tui.io.tables.values.amounts import NumberParser, is_blank, is_plain_number
from ils_tui.io.tables.values.units import is_physical_unit
from ils_tui.io.tables.values.words import phrase_of, phrase_set, words_of
from ils_tui.util.errors import quoted

CellTest = Callable[[Cell], object]

_CELLS_SAMPLED = 200
_ROWS_SAMPLED = 2000
_ROUNDING = 0.05
"""By this much, 0.3 h may differ from the minutes that it was rounded from."""
_PERCENT = re.compile(rf"[%％]|(?:{'|'.join(sorted(vocabulary.PERCENT))})\b", re.IGNORECASE)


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
    if mentions_percent(text) or "‰" in text:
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
    """Have the table refuse each cell that is neither blank nor `expected`, if its row stays."""
    problems = {
        cell: f"{quoted(cell_text(cell))} is not {expected}"
        for cell in table.distinct(column)
        if not is_blank(cell) and not fits(cell)
    }
    if problems:
        remedy = f"write it like the other cells of {table.label(column)}"
        table.refuse_if_kept(column, problems, remedy)


def share_of_numbers(table: Table, column: int) -> float:
    """Return the share of the column's first distinct cells that are numbers, blanks aside."""
    cells = sample(table, column)
    return sum(map(is_number, cells)) / max(len(cells), 1)


def holds_numbers(table: Table, column: int) -> bool:
    """Return whether most of the column's first distinct cells are numbers."""
    return share_of_numbers(table, column) > 0.5


def rough_numbers(table: Table, column: int) -> list[float]:
    """Return the size of the number in each of the first rows, and 0 where there is none."""
    numbers = NumberParser(sample(table, column), None, table.grid.delimiter)
    return [rough_size(cell, numbers) for cell in table.columns[column][:_CELLS_SAMPLED]]


def hold_same_values(table: Table, one: int, other: int) -> bool:
    """Return whether two columns say the same, if need be in two units of time."""
    one_unit, other_unit = (table.headings[column].unit for column in (one, other))
    if one_unit.seconds == other_unit.seconds or not (one_unit.seconds and other_unit.seconds):
        return table.columns[one] == table.columns[other]
    ratio = other_unit.seconds / one_unit.seconds
    pairs = zip(rough_numbers(table, one), rough_numbers(table, other))
    return all(isclose(first, second * ratio, rel_tol=_ROUNDING) for first, second in pairs)


def measure_of(table: Table, column: int) -> tuple[bool, bool, OtherUnit | None]:
    """Return what tells a date from a number, a piece's time from a job's, and kg from per cent.

    Two columns that differ in it complement each other, and do not compete.
    """
    heading = table.headings[column]
    return holds_numbers(table, column), is_per_piece(heading), other_unit_of(table, column)


def mentions_percent(text: str) -> bool:
    """Return whether a heading or a cell has the sign or a word for per cent."""
    return bool(_PERCENT.search(text) or _PERCENT.search(" ".join(words_of(text))))


def is_yes(cell: Cell) -> bool:
    return phrase_of(cell_text(cell)) in vocabulary.YES


def is_yes_or_no(cell: Cell) -> bool:
    return is_yes(cell) or phrase_of(cell_text(cell)) in vocabulary.NO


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
