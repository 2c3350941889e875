"""The groups with their own processors, and the general-purpose processors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import ClassVar

from ils_tui.core.clock import mistaken_date
from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Field
from ils_tui.core.fields import CALENDAR, DOWN, FIRST, FREE, GENERAL_FIELDS, GROUP_FIELDS, LAST
from ils_tui.core.instance import GeneralProcessor, Group, Instance
from ils_tui.editing.history import Edit
from ils_tui.report.words import listing, plural
from ils_tui.tui.sheets import moments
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

_TIMED_KEYS = {FREE.key, FIRST.key, CALENDAR.key, DOWN.key}
_SHOWN_SPANS = 4


class _ProcessorSheet(Sheet):
    HINTS = [*Sheet.HINTS, ("c", "copy row")]
    NUMBERED = True
    KIND: ClassVar[str]
    """The ending of this table's operations, as in add_group."""
    FIELDS: ClassVar[Mapping[str, Field]]
    PLURAL: ClassVar[str]

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        shown = {*self.shown_keys(self.FIELDS), *[CALENDAR.key] * bool(instance.calendars)}
        self.keys = [key for key in self.FIELDS if key in shown]
        self._is_timed = not _TIMED_KEYS.isdisjoint(shown)

    def _record(self, row: int) -> Group | GeneralProcessor:
        return self.instance.groups[row] if self.KIND == "group" else self.instance.general[row]

    def _fitted_column(self, column: int, room: int) -> Column:
        """Too many to share the width, so each takes what it needs and the table scrolls."""
        field = self.FIELDS[self.keys[column]]
        heading = "Processor" if self.KIND == "general" and not column else field.title
        least = moments.least_width(self.instance) if field is FREE else 7
        fitted = self.fitted(column, heading, least, max(28, room // 3), field.is_number)
        return fitted._replace(takes_lists=not field.is_number and field is not FREE)

    def _field_cell(self, row: int, column: int) -> Cell:
        instance, field, record = self.instance, self.FIELDS[self.keys[column]], self._record(row)
        if field is FREE:
            return Cell(moments.in_cell(record.free, instance))
        if field is DOWN:
            spans = record.down or ()
            texts = [moments.span_in_cell(span, instance) for span in spans[:_SHOWN_SPANS]]
            return Cell("; ".join(texts + ["…"] * (len(spans) > _SHOWN_SPANS)))
        return field_cell(field, record, instance, row)

    def _about_field(self, row: int, column: int) -> str:
        instance, field = self.instance, self.FIELDS[self.keys[column]]
        if not self.count or field.key not in _TIMED_KEYS:
            return field.help
        if field is FREE:
            if (free := self._record(row).free) is None:
                return f"It is free at once. {moments.how_to_type(instance)}"
            return f"It is busy until {moments.in_words(free, instance)}."
        if field is CALENDAR:
            names = listing(list(islice(instance.calendars, 4)), 4, " or ", len(instance.calendars))
            return f"{field.help} {f'Type {names}' if names else 'Add one under Calendars'}."
        return field.help + " Downtime has a row for each." * (field is DOWN)

    def understood(self, change: Change) -> str:
        row, column, text = change
        if self.keys[column] != FREE.key:
            return ""
        return moments.understood(FREE, text, self._record(row), self.instance)

    def remark_on(self, change: Change) -> str:
        doubt = self.keys[change[1]] == FREE.key and mistaken_date(change[2], self.instance.clock)
        return f"{doubt}." if doubt else ""

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        for column, text in super().searchable(row):
            is_field = self.count and column < len(self.keys)
            yield column, f"{text}\n{self.text_to_edit(row, column)}" if is_field else text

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
        record = self._record(self._existing(row))
        return self.FIELDS[self.keys[column]].shown(record, self.instance, row)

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
        if self._is_timed and column < len(self.keys):
            return self._fitted_column(column, room)
        if self._is_timed:
            return self.fitted(column, "Jobs", least=6, most=12, is_number=True)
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
        cell = self._field_cell(row, column)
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
        return about_this_group.get(self.keys[column]) or self._about_field(row, column)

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
        if self._is_timed:
            return self._fitted_column(column, room)
        field, others = GENERAL_FIELDS[self.keys[column]], 16 * (len(self.keys) - 1)
        return Column(
            field.title, 16 if column else max(8, min(room - others, 36)), field.is_number
        )

    def cell(self, row: int, column: int) -> Cell:
        if not self.count:
            return Cell("" if column else "none: press a", "default")
        return self._field_cell(row, column)

    def describe(self, row: int, column: int) -> str:
        return self._about_field(row, column)
