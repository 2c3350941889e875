"""The column of the pieces that one cycle makes: whether it counts, and its values."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.readers.time_columns import TimeColumn
from ils_tui.io.tables.roles import CAVITIES, QUANTITY
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import NumberParser, is_blank
from ils_tui.io.tables.values.units import PIECES
from ils_tui.io.tables.values.words import phrase_of
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ONE


def settle_cavities(assigner: RoleAssigner, work: TimeColumn | None) -> None:
    """Keep the role only if `work`, the column of times or rates, counts cycles."""
    roles = assigner.table.roles
    if CAVITIES not in roles:
        return
    if QUANTITY not in roles:
        assigner.leave_out(CAVITIES, "the times are those of whole jobs")
    elif assigner.is_guessed(CAVITIES) and not (work and counts_cycles(work)):
        remedy = f"if they do, pass {assigner.flag_for(CAVITIES, roles[CAVITIES])}"
        assigner.leave_out(CAVITIES, f"the times or rates do not count cycles; {remedy}")


def counts_cycles(work: TimeColumn, title: str = "") -> bool:
    """Return whether its heading, its unit or a title above it speaks of cycles."""
    counted = work.unit.counted if work.unit else ""
    text = f"{phrase_of(work.heading.text)} {phrase_of(title)} {counted}"
    return any(word in text for word in vocabulary.CYCLE) and counted not in PIECES


def read_cavities(table: Table, column: int, numbers: NumberParser) -> list[Fraction]:
    """Return each row's pieces per cycle, and 1 for a blank cell."""

    def parse(cell: Cell) -> Fraction:
        count = ONE if is_blank(cell) else numbers.leading_number(cell)
        if count <= 0:
            raise BadValue(f"a cycle makes {cell_text(cell)} pieces", "write a positive number")
        return count

    cavities = table.read(column, parse)
    blanks = table.rows_with(column, set(filter(is_blank, table.distinct(column))))
    table.note_rows(blanks, "took one piece for each cycle in {}", column)
    return cavities
