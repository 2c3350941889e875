"""The groups with their own processors, and the general-purpose processors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from ils_tui.core.errors import BadValue
from ils_tui.core.numbers import spell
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
    shown,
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
    FIELDS = ("name", "processor", "speed")

    @property
    def size(self) -> Position:
        return self.count, 4

    def column(self, column: int, room: int) -> Column:
        heading = ("Group", "Its processor", "Speed", "Jobs")[column]
        return Column(heading, min(room, 100) * (3, 3, 2, 1)[column] // 9, column > 1)

    def cell(self, row: int, column: int) -> Cell:
        group = self.instance.groups[row]
        return (
            shown(self.instance.group_names[row], group.name)._replace(group=row),
            shown(self.instance.processors[row].name, group.processor),
            shown(spell(group.speed), group.speed != 1),
            Cell(f"{len(group.jobs):,}", "default"),
        )[column]

    def describe(self, row: int, column: int) -> str:
        group, processor = self.instance.group_names[row], self.instance.processors[row].name
        return (
            f"{group} is also the family of its jobs that name no other.",
            f"{processor} is special-purpose: it runs only the jobs of {group}.",
            f"A job's time on {processor} is divided by this speed; its setup is not.",
            f"The number of jobs in {group}.",
        )[column]


class GeneralSheet(_ProcessorSheet):
    TITLE = "General"
    KIND = "general"
    FIELDS = ("name", "speed")

    @property
    def size(self) -> Position:
        return max(1, self.count), 2

    def column(self, column: int, room: int) -> Column:
        return (
            Column("Speed", 16, True)
            if column
            else Column("General-purpose processor", min(room - 16, 36))
        )

    def cell(self, row: int, column: int) -> Cell:
        if not self.count:
            return Cell("" if column else "none: press a", "default")
        general, name = (
            self.instance.general[row],
            self.instance.processors[len(self.instance.groups) + row].name,
        )
        return (
            shown(spell(general.speed), general.speed != 1) if column else shown(name, general.name)
        )

    def describe(self, row: int, column: int) -> str:
        if column:
            return "The paper's theorems need speed 1 here. The guarantee holds for any speed."
        return "A general-purpose processor may run the jobs of any group."
