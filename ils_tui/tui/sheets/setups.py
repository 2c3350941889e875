"""The grids of setups: from the row's family or job to the column's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import START_NAME
from ils_tui.core.numbers import short, spell
from ils_tui.core.setups import setup_between
from ils_tui.editing.history import Edit
from ils_tui.editing.jobs import refuse_beside_matrix
from ils_tui.editing.setups import table_families
from ils_tui.report.why import setup_origin
from ils_tui.tui.line import width_of
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, RowEdit, Sheet

_MARKS = {"own": "o", "family": "f", "formula": "c"}


def _grid_column(name: str, room: int) -> Column:
    return Column(name, max(9, min(width_of(name) + 3, room // 5)), is_number=True)


class FamilySheet(Sheet):
    TITLE = "Families"
    HINTS = [("x", "clear"), ("a", "add family"), ("d", "clear family")]
    HOME = (0, 1)
    NO_ROW_EDITS = "families stand in the order of their jobs"

    @cached_property
    def names(self) -> list[str]:
        """`start` first. A row's name is names[row], and a column's names[column]."""
        return list(dict.fromkeys([START_NAME, *self._in_use, *table_families(self.instance)]))

    @cached_property
    def _in_use(self) -> dict[str, None]:
        return dict.fromkeys(self.instance.families_in_use())

    @property
    def size(self) -> Position:
        return len(self.names), len(self.names)

    def column(self, column: int, room: int) -> Column:
        return (
            _grid_column(self.names[column], room)
            if column
            else Column("from ↓  to →", max(15, room // 6))
        )

    def cell(self, row: int, column: int) -> Cell:
        before, setups = self.names[row], self.instance.setups
        if not column:
            return Cell(before, "label" if not row or before in self._in_use else "default")
        if (time := setups.families.get(before, {}).get(self.names[column])) is not None:
            return Cell(spell(time))
        if setups.factor or setups.matrix:
            return Cell("varies", "default")
        return Cell(short(setups.constant), "default", "c" if setups.constant else "")

    def describe(self, row: int, column: int) -> str:
        before, after, setups = self.names[row], self.names[column], self.instance.setups
        if setups.matrix is not None:
            return "The matrix under Pairs gives every setup, so families have no effect."
        if not column:
            unused = " No job has it now." * (before not in self._in_use)
            return (
                f"Enter renames the family {before}.{unused}"
                if row
                else "A processor's first setup is from start."
            )
        if self.cell(row, column).kind == "given":
            return f"{before} → {after} takes this long, unless an own setup or a pair applies."
        formula = f"constant {short(setups.constant)} + factor {short(setups.factor)} × time"
        return f"{before} → {after} is not listed, so it is {formula}."

    def text_to_edit(self, row: int, column: int) -> str:
        if not column and not row:
            raise BadValue("start is the state before a first job", "edit the times to its right")
        if column:
            refuse_beside_matrix(self.instance.setups)
        cell = self.cell(row, column)
        return cell.text if cell.kind == "given" or not column else ""

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        names = self.names
        times = [(names[row], names[column], text) for row, column, text in changes if column]
        renames = [
            ["rename_family", names[row], text]
            for row, column, text in changes
            if not column and text.strip() != names[row] and self.text_to_edit(row, column)
        ]
        return ["apply_all", [*[["set_family_setups", times]] * bool(times), *renames]]

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        yield 0, self.names[row]

    def delete(self, row: int) -> RowEdit:
        name = self.names[row]
        return RowEdit(
            ["delete_family", name], row, f"Cleared the changeovers of {name}; u undoes."
        )


class PairSheet(Sheet):
    """Row 0 is from `start`. Row r is from job r − 1, and column c is to job c − 1."""

    TITLE = "Pairs"
    HINTS = [("x", "clear"), ("M", "matrix or pairs")]
    HOME = (0, 1)
    FIRST_COLUMN = 1
    NO_ROW_EDITS = "this grid has a row and a column for each job, which you change under Jobs"

    @property
    def size(self) -> Position:
        return self.instance.job_count + 1, self.instance.job_count + 1

    def column(self, column: int, room: int) -> Column:
        if not column:
            return Column("from ↓  to →", max(15, room // 6))
        return _grid_column(self.instance.job_name(column - 1), room)

    def cell(self, row: int, column: int) -> Cell:
        instance = self.instance
        if not column:
            group = instance.group_of(row - 1) if row else None
            return Cell(instance.job_name(row - 1), "label", group=group)
        if row == column:
            return Cell("–", "default")
        time, source = setup_between(instance, row - 1, column - 1)
        if source in ("pair", "matrix"):
            return Cell(spell(time))
        return Cell(short(time), "default", _MARKS.get(source, ""))

    def describe(self, row: int, column: int) -> str:
        if row == column:
            return "A job never follows itself."
        pair = " → ".join(self.instance.job_name(job - 1) for job in (row, column))
        legend = " Marks: o own, f family, c constant and factor." * (
            not self.instance.setups.matrix
        )
        return f"{pair}: {setup_origin(self.instance, row - 1, column - 1)}{legend}"

    def text_to_edit(self, row: int, column: int) -> str:
        if row == column:
            raise BadValue("a job never follows itself", "choose another cell")
        cell = self.cell(row, column)
        return cell.text if cell.kind == "given" else ""

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        return ["set_pair_setups", [(r - 1, c - 1, text) for r, c, text in changes if r != c]]

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        yield 0, self.instance.job_name(row - 1)

    def find(self, text: str, start: Position) -> Position | None:
        """Goes to the job's row and to the column beside its own, to have both in view."""
        found = super().find(text, start)
        return found and (found[0], found[0] + 1 if found[0] + 1 < self.size[1] else found[0] - 1)
