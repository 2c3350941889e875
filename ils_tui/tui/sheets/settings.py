"""The instance's name, unit and α, and the setup formula."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.core.errors import BadValue
from ils_tui.core.fields import FORMULA_FIELDS, INSTANCE_FIELDS
from ils_tui.core.instance import Instance
from ils_tui.editing.history import Edit
from ils_tui.tui.sheets import moments
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, Showing, shown
from ils_tui.tui.sheets.setups import SetupSheet, in_section

_SETTINGS = INSTANCE_FIELDS | FORMULA_FIELDS
_START = INSTANCE_FIELDS["start"]
_HOW_TO_START = "Type one such as 2027-01-04 06:00."
_WANTED_BY = {"start": {"release", "due", "free", "down"}, "objective": {"due"}}
"""These settings have a row as soon as one of those keys is in use."""


class SettingSheet(SetupSheet):
    TITLE = "Instance"
    HINTS = [("x", "clear")]
    HOME = (0, 1)
    FIRST_COLUMN = 1

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        keys = self.shown_keys(_SETTINGS)
        keys += [key for key, users in _WANTED_BY.items() if users & {*instance.later_keys}]
        self._fields = [field for key, field in _SETTINGS.items() if key in keys]

    @property
    def size(self) -> Position:
        return len(self._fields), 2

    def column(self, column: int, room: int) -> Column:
        labels = 18 if self.processor is None else min(room // 2, 32)
        return Column("Value", min(room - labels, 60)) if column else Column("Setting", labels)

    def cell(self, row: int, column: int) -> Cell:
        field = self._fields[row]
        if not column:
            if self.processor is None or field.key in INSTANCE_FIELDS:
                return Cell(field.title, "label")
            return Cell(
                f"{field.title} on {self.instance.processors[self.processor].name}", "label"
            )
        if field is _START and self.instance.start is not None:
            return Cell(moments.with_year(self.instance.start))
        return shown(field.shown(self._owner(row), self.instance, 0), self.text_to_edit(row, 1))

    def _owner(self, row: int) -> object:
        return self.instance if self._fields[row].key in INSTANCE_FIELDS else self.setups

    def text_to_edit(self, row: int, column: int) -> str:
        field = self._fields[row]
        value = field.value_of(self._owner(row))
        return "" if value == field.default else field.text(value, self.instance)

    def describe(self, row: int, column: int) -> str:
        if self._fields[row] is not _START:
            return self._fields[row].help
        if self.instance.start is None:
            return f"{_START.help} {_HOW_TO_START}"
        return f"Time 0 is {moments.in_words(self.instance.start, self.instance)}."

    def understood(self, change: Change) -> str:
        if self._fields[change[0]] is not _START:
            return ""
        try:
            start = _START.typed(change[2], self.instance)
        except BadValue:
            start = None
        return f"Read as {moments.in_words(start, self.instance)}." if start else _HOW_TO_START

    def remark_on(self, change: Change) -> str:
        is_new = self._fields[change[0]] is _START and self.instance.start is None
        remark = "Release and Due, under Jobs, now take dates. Shifts go under Calendars."
        hidden = " v shows them." * (not self.showing.everything)
        return (remark + hidden) * (is_new and bool(change[2].strip()))

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        edits: list[Edit] = []
        for row, _, text in changes:
            edit = ["set_setting", self._fields[row].key, text]
            edits.append(edit if edit[1] in INSTANCE_FIELDS else in_section(self, edit))
        return ["apply_all", edits]
