"""The grids of setups: from the row's family or job to the column's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import START_NAME, Instance, Setups
from ils_tui.core.numbers import short, spell
from ils_tui.core.setups import setup_between
from ils_tui.editing.history import Edit
from ils_tui.editing.jobs import refuse_beside_matrix
from ils_tui.editing.setups import table_families
from ils_tui.report.why import setup_origin
from ils_tui.report.words import processor_names
from ils_tui.tui.line import width_of
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, RowEdit, Sheet

_MARKS = {"own": "o", "family": "f", "formula": "c"}


def _grid_column(name: str, room: int) -> Column:
    return Column(name, max(9, min(width_of(name) + 3, room // 5)), is_number=True)


def in_section(sheet: Sheet, edit: Edit) -> Edit:
    """The edit, made to the chosen processor's setups. Those become its own if they are not."""
    if (processor := sheet.showing.processor) is None:
        return edit
    if sheet.instance.processors[processor].setups is not None:
        return [*edit, processor]
    return ["apply_all", [["add_own_setups", processor], [*edit, processor]]]


class SetupSheet(Sheet):
    """It shows one setup section: the shared one, or that in force on the chosen processor."""

    @property
    def processor(self) -> int | None:
        return self.showing.processor

    @property
    def setups(self) -> Setups:
        return self.instance.setups_on(self.processor)

    def gained_setups(self, edited: Instance) -> str:
        """A remark, if an edit has given the chosen processor a section."""
        if self.processor is None or self.instance.processors[self.processor].setups is not None:
            return ""
        owner = edited.processors[self.processor]
        remark = f"{owner.name} now has setups of its own, copied from the shared ones."
        return remark * (owner.setups is not None)

    def banner(self) -> str:
        instance = self.instance
        if self.processor is not None:
            owner = instance.processors[self.processor]
            if owner.setups is None:
                return f"Setups of {owner.name}: the shared ones, until you edit them here"
            return f"Setups of {owner.name}: its own"
        users = [k for k, processor in enumerate(instance.processors) if processor.setups is None]
        if len(users) == len(instance.processors):
            is_asked = self.showing.everything or instance.plant_keys
            return "Shared setups, used by every processor" * bool(is_asked)
        return f"Shared setups, used by {processor_names(instance, users) or 'no processor'}"


class FamilySheet(SetupSheet):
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
        before, setups = self.names[row], self.setups
        if not column:
            return Cell(before, "label" if not row or before in self._in_use else "default")
        if (time := setups.families.get(before, {}).get(self.names[column])) is not None:
            return Cell(spell(time))
        if setups.factor or setups.matrix:
            return Cell("varies", "default")
        return Cell(short(setups.constant), "default", "c" if setups.constant else "")

    def describe(self, row: int, column: int) -> str:
        before, after, setups = self.names[row], self.names[column], self.setups
        if setups.matrix is not None:
            return "The matrix under Pairs gives every setup, so families have no effect."
        owner = None if self.processor is None else self.instance.processors[self.processor]
        if owner and owner.last and not row:
            return f"{owner.name} is set up for {owner.last}, so it starts from that row instead."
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
            refuse_beside_matrix(self.setups)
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
        setting = [in_section(self, ["set_family_setups", times])] * bool(times)
        return ["apply_all", [*setting, *renames]]

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        yield 0, self.names[row]

    def delete(self, row: int) -> RowEdit:
        name = self.names[row]
        remark = f"Cleared the changeovers of {name}; u undoes."
        return RowEdit(in_section(self, ["delete_family", name]), row, remark)


class PairSheet(SetupSheet):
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
        time, source = setup_between(instance, row - 1, column - 1, self.processor)
        if source in ("pair", "matrix"):
            return Cell(spell(time))
        return Cell(short(time), "default", _MARKS.get(source, ""))

    def describe(self, row: int, column: int) -> str:
        if row == column:
            return "A job never follows itself."
        pair = " → ".join(self.instance.job_name(job - 1) for job in (row, column))
        legend = " Marks: o own, f family, c constant and factor." * (not self.setups.matrix)
        origin = setup_origin(self.instance, row - 1, column - 1, self.processor)
        return f"{pair}: {origin}{self._never_used(row, column) or legend}"

    def _never_used(self, row: int, column: int) -> str:
        instance, processor = self.instance, self.processor
        for job in (at - 1 for at in (row, column) if at):
            if processor is not None and processor not in instance.processors_for(job):
                name = instance.processors[processor].name
                return f" It is never used: {name} may not run {instance.job_name(job)}."
        return ""

    def text_to_edit(self, row: int, column: int) -> str:
        if row == column:
            raise BadValue("a job never follows itself", "choose another cell")
        cell = self.cell(row, column)
        return cell.text if cell.kind == "given" else ""

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        pairs = [(row - 1, column - 1, text) for row, column, text in changes if row != column]
        return in_section(self, ["set_pair_setups", pairs])

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        yield 0, self.instance.job_name(row - 1)

    def find(self, text: str, start: Position) -> Position | None:
        """Goes to the job's row and to the column beside its own, to have both in view."""
        found = super().find(text, start)
        return found and (found[0], found[0] + 1 if found[0] + 1 < self.size[1] else found[0] - 1)
