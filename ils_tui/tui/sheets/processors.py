"""The groups with their own processors, and the general-purpose processors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from ils_tui.core.errors import BadValue
from ils_tui.core.fields import GENERAL_FIELDS, GROUP_FIELDS
from ils_tui.editing.history import Edit
from ils_tui.report.words import plural
from ils_tui.tui.sheets.base import (
    Cell,
    Change,
    Column,
    Position,
    RowEdit,
    Sheet,
    block_changes,
    field_cell,
)


class _ProcessorSheet(Sheet):
    HINTS = [*Sheet.HINTS, ("c", "copy row")]
    NUMBERED = True
    KIND: ClassVar[str]
    """The ending of this table's operations, as in add_group."""
    FIELDS: ClassVar[tuple[str, ...]]

    @property
    def count(self) -> int:
        return len(self.instance.groups if self.KIND == "group" else self.instance.general)

    def _existing(self, row: int) -> int:
        if row >= self.count:
            raise BadValue("there are no general-purpose processors yet", "press a to add one")
        return row

    def text_to_edit(self, row: int, column: int) -> str:
        if column >= len(self.FIELDS):
            raise BadValue("this column only counts the jobs", "add or delete them under Jobs")
        return self.cell(self._existing(row), column).text

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        for row, column, _ in changes:
            self.text_to_edit(row, column)
        return self._edits(changes)

    def _edits(self, changes: Sequence[Change]) -> Edit:
        edits = [
            [f"set_{self.KIND}", row, self.FIELDS[column], text] for row, column, text in changes
        ]
        return ["apply_all", edits]

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        if column + max(map(len, block)) > len(self.FIELDS):
            raise BadValue("the block is too wide to fit from here", "start further to the left")
        adding = [[f"add_{self.KIND}", at] for at in range(self.count, row + len(block))]
        return ["apply_all", [*adding, self._edits(list(block_changes(row, column, block)))]]

    def add(self, row: int) -> RowEdit:
        position = min(row + 1, self.count)
        return RowEdit([f"add_{self.KIND}", position], position)

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit([f"duplicate_{self.KIND}", self._existing(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        jobs = len(self.instance.groups[row].jobs) if self.KIND == "group" else 0
        what = self.cell(row, 0).text + f" and its {plural(jobs, 'job')}" * bool(jobs)
        return RowEdit(
            [f"delete_{self.KIND}", self._existing(row)], row, f"Deleted {what}; u undoes."
        )

    def move(self, row: int, by: int) -> RowEdit | None:
        inside = 0 <= row + by < self.count
        return RowEdit([f"move_{self.KIND}", row, row + by], row + by) if inside else None


class GroupSheet(_ProcessorSheet):
    TITLE = "Groups"
    KIND = "group"
    FIELDS = tuple(GROUP_FIELDS)

    @property
    def size(self) -> Position:
        return self.count, len(self.FIELDS) + 1

    def column(self, column: int, room: int) -> Column:
        width = min(room, 100)
        if column == len(self.FIELDS):
            return Column("Jobs", width // 9, is_number=True)
        field = GROUP_FIELDS[self.FIELDS[column]]
        return Column(field.title, width * (2 if field.is_number else 3) // 9, field.is_number)

    def cell(self, row: int, column: int) -> Cell:
        group = self.instance.groups[row]
        if column == len(self.FIELDS):
            return Cell(f"{len(group.jobs):,}", "default")
        cell = field_cell(GROUP_FIELDS[self.FIELDS[column]], group, self.instance, row)
        return cell if column else cell._replace(group=row)

    def describe(self, row: int, column: int) -> str:
        group, processor = self.instance.group_names[row], self.instance.processors[row].name
        if column == len(self.FIELDS):
            return f"The number of jobs in {group}."
        about_this_group = {
            "name": f"{group} is also the family of its jobs that name no other.",
            "processor": f"{processor} is special-purpose: it runs only the jobs of {group}.",
            "speed": f"A job's time on {processor} is divided by this speed; its setup is not.",
        }
        return about_this_group.get(self.FIELDS[column]) or GROUP_FIELDS[self.FIELDS[column]].help


class GeneralSheet(_ProcessorSheet):
    TITLE = "General"
    KIND = "general"
    FIELDS = tuple(GENERAL_FIELDS)

    @property
    def size(self) -> Position:
        return max(1, self.count), len(self.FIELDS)

    def column(self, column: int, room: int) -> Column:
        field = GENERAL_FIELDS[self.FIELDS[column]]
        return Column(field.title, 16 if column else min(room - 16, 36), field.is_number)

    def cell(self, row: int, column: int) -> Cell:
        if not self.count:
            return Cell("" if column else "none: press a", "default")
        field = GENERAL_FIELDS[self.FIELDS[column]]
        return field_cell(field, self.instance.general[row], self.instance, row)

    def describe(self, row: int, column: int) -> str:
        return GENERAL_FIELDS[self.FIELDS[column]].help
