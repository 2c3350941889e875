"""The groups with their own processors, and the general-purpose processors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar

from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Field
from ils_tui.core.fields import GENERAL_FIELDS, GROUP_FIELDS, LAST
from ils_tui.core.instance import Instance
from ils_tui.editing.history import Edit
from ils_tui.report.words import plural
from ils_tui.tui.sheets.base import (
    Cell,
    Change,
    Column,
    Position,
    RowEdit,
    Sheet,
    Showing,
    block_changes,
    field_cell,
)
from ils_tui.tui.sheets.times import TimeSheet


class _ProcessorSheet(Sheet):
    HINTS = [*Sheet.HINTS, ("c", "copy row")]
    NUMBERED = True
    KIND: ClassVar[str]
    """The ending of this table's operations, as in add_group."""
    FIELDS: ClassVar[Mapping[str, Field]]
    PLURAL: ClassVar[str]

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        self.keys = self.shown_keys(self.FIELDS)

    @property
    def count(self) -> int:
        return len(self.instance.groups if self.KIND == "group" else self.instance.general)

    def processor_at(self, row: int, column: int) -> int | None:
        first = len(self.instance.groups) * (self.KIND == "general")
        return first + row if row < self.count else None

    def _existing(self, row: int) -> int:
        if row >= self.count:
            raise BadValue(f"there are no {self.PLURAL} yet", "press a to add one")
        return row

    def text_to_edit(self, row: int, column: int) -> str:
        if column >= len(self.keys):
            raise BadValue("this column only counts the jobs", "add or delete them under Jobs")
        return self.cell(self._existing(row), column).text

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        for row, column, _ in changes:
            self.text_to_edit(row, column)
        return self._edits(changes)

    def _edits(self, changes: Sequence[Change]) -> Edit:
        edits = [
            [f"set_{self.KIND}", row, self.keys[column], text] for row, column, text in changes
        ]
        return ["apply_all", edits]

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        if column + max(map(len, block)) > len(self.keys):
            raise BadValue("the block is too wide to fit from here", "start further to the left")
        adding = [[f"add_{self.KIND}", at] for at in range(self.count, row + len(block))]
        return ["apply_all", [*adding, self._edits(list(block_changes(row, column, block)))]]

    def add(self, row: int) -> RowEdit:
        position = min(row + 1, self.count)
        is_barred = self.KIND == "general" and TimeSheet.is_used(self.instance)
        remark = "Jobs that name their processors may not run on it; allow them under Times."
        return RowEdit([f"add_{self.KIND}", position], position, remark * is_barred)

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit([f"duplicate_{self.KIND}", self._existing(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        self._existing(row)
        jobs = len(self.instance.groups[row].jobs) if self.KIND == "group" else 0
        what = self.cell(row, 0).text + f" and its {plural(jobs, 'job')}" * bool(jobs)
        given = [group.processor for group in self.instance.groups]
        given += [processor.name for processor in self.instance.general]
        if None in given[(self.processor_at(row, 0) or 0) + 1 :]:
            what += ", so default names move up"
        return RowEdit([f"delete_{self.KIND}", row], row, f"Deleted {what}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        inside = 0 <= row + by < self.count
        return RowEdit([f"move_{self.KIND}", row, row + by], row + by) if inside else None


class GroupSheet(_ProcessorSheet):
    TITLE = "Groups"
    HINTS = [*_ProcessorSheet.HINTS, ("D", "dissolve")]
    KIND = "group"
    FIELDS = GROUP_FIELDS
    PLURAL = "groups"

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.groups)

    @property
    def size(self) -> Position:
        return max(1, self.count), len(self.keys) + 1

    def banner(self) -> str:
        text = "D dissolves a group: its processor turns general-purpose, and its jobs stay."
        return text * bool(self.count and self.showing.everything)

    def column(self, column: int, room: int) -> Column:
        fields = [GROUP_FIELDS[key] for key in self.keys]
        shares = [*(2 if field.is_number else 3 for field in fields), 1 + (LAST in fields)]
        width = min(room, 100) * shares[column] // sum(shares)
        if column == len(fields):
            return Column("Jobs", width, is_number=True)
        return Column(fields[column].title, width, fields[column].is_number)

    def cell(self, row: int, column: int) -> Cell:
        if not self.count:
            return Cell("" if column else "none: press a", "default")
        group = self.instance.groups[row]
        if column == len(self.keys):
            return Cell(f"{len(group.jobs):,}", "default")
        cell = field_cell(GROUP_FIELDS[self.keys[column]], group, self.instance, row)
        return cell if column else cell._replace(group=row)

    def describe(self, row: int, column: int) -> str:
        if not self.count:
            return "A group is a list of jobs with a processor of its own. None is needed."
        group, processor = self.instance.group_names[row], self.instance.processors[row].name
        if column == len(self.keys):
            return f"The number of jobs in {group}."
        about_this_group = {
            "name": f"{group} is also the family of its jobs that name no other.",
            "processor": f"{processor} is special-purpose: it runs only the jobs of {group}.",
            "speed": f"A job's time on {processor} is divided by this speed; its setup is not.",
        }
        return about_this_group.get(self.keys[column]) or GROUP_FIELDS[self.keys[column]].help

    def dissolve(self, row: int) -> RowEdit:
        name = self.instance.group_names[self._existing(row)]
        remark = f"Dissolved {name}: its processor is under General, and its jobs have no group."
        return RowEdit(["dissolve_group", row], row, remark)


class GeneralSheet(_ProcessorSheet):
    TITLE = "General"
    KIND = "general"
    FIELDS = GENERAL_FIELDS
    PLURAL = "general-purpose processors"

    @property
    def size(self) -> Position:
        return max(1, self.count), len(self.keys)

    def column(self, column: int, room: int) -> Column:
        field, others = GENERAL_FIELDS[self.keys[column]], 16 * (len(self.keys) - 1)
        return Column(
            field.title, 16 if column else max(8, min(room - others, 36)), field.is_number
        )

    def cell(self, row: int, column: int) -> Cell:
        if not self.count:
            return Cell("" if column else "none: press a", "default")
        field = GENERAL_FIELDS[self.keys[column]]
        return field_cell(field, self.instance.general[row], self.instance, row)

    def describe(self, row: int, column: int) -> str:
        return GENERAL_FIELDS[self.keys[column]].help
