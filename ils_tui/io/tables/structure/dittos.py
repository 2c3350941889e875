"""The replacement of ditto marks by the cells that they repeat."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ils_tui.io.tables.roles import JOB_NAME, PROCESSOR_NAME
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.shifts import DAYS
from ils_tui.util.errors import quoted


def _in_any_case(words: Iterable[str]) -> set[str]:
    return {text for word in words for text in (word, word.capitalize(), word.upper())}


# Of two typed apostrophes, a spreadsheet keeps one.
_SIGNS = ('"', '""', "''", "'", "’’", "“", "”", "„", "″", "〃", "＂", ",,", "»")
_DASHED = {
    f"{dash}{space}{sign}{space}{dash}"
    for sign in (*_SIGNS, "//", "do")
    for dash in ("-", "--", "–", "—")
    for space in ("", " ")
}
_PHRASES = ("ditto", "dito", "dto.", "idem", "as above", "same as above", "wie oben", "同上")
_MARKS = {*_SIGNS, *_DASHED, *_in_any_case(_PHRASES), "do.", "Do."}
_WORDS = {*_in_any_case(["same"]), "do"}
"""These may also be a name, or a remark with a meaning of its own."""


def repeat_marked_cells(table: Table) -> None:
    """Replace the marks that can mean nothing else, in every column."""
    for column in range(len(table.columns)):
        _repeat(table, column, _MARKS)


def repeat_worded_cells(table: Table, processors: KnownNames | None = None) -> None:
    """Replace `same` and `do` in the columns that have a role, unless they name something."""
    words = {word for word in _WORDS if not (processors and processors.has(word))}
    naming = table.roles.columns_of(JOB_NAME, PROCESSOR_NAME)
    for column in sorted(table.roles.used_columns()):
        if column not in naming:
            _repeat(table, column, words)


def _repeat(table: Table, column: int, marks: Collection[str]) -> None:
    cells = list(table.columns[column])
    found = set[Cell](marks).intersection(cells)
    if found and _has_weekdays(table, column):
        found = {mark for mark in found if _as_weekday(mark) not in DAYS}
    if not found:
        return

    label = table.label(column)
    first = next(cell for cell in cells if cell != "")
    if first in found:  # It is a value here, as the sign for inches is.
        found.remove(first)
        text = f"in {{}}, kept {quoted(cell_text(first))} under {label}, as the column begins so"
        table.note_rows(table.rows_with(column, {first}), text, column)
    rows = table.rows_with(column, found)
    for row in rows:
        cells[row] = cells[row - 1] if row else ""
    table.replace(column, cells)
    examples = quoted_list(sorted(map(cell_text, found)), 3)
    text = f"in {{}}, took {examples} under {label} to repeat the cell above"
    table.note_rows(rows, text, column)


def _has_weekdays(table: Table, column: int) -> bool:
    """Return whether the column has days such as `Mi.`, among which `Do.` is Thursday."""
    return any(DAYS.get(_as_weekday(cell), "Thu") != "Thu" for cell in table.distinct(column))


def _as_weekday(cell: Cell) -> str:
    return cell_text(cell).rstrip(".").casefold()
