"""The instance's name, unit and α, and the setup formula."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.core.fields import FORMULA_FIELDS, INSTANCE_FIELDS
from ils_tui.core.instance import Instance
from ils_tui.editing.history import Edit
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, Showing, shown
from ils_tui.tui.sheets.setups import SetupSheet, in_section

_SETTINGS = INSTANCE_FIELDS | FORMULA_FIELDS


class SettingSheet(SetupSheet):
    TITLE = "Instance"
    HINTS = [("x", "clear")]
    HOME = (0, 1)
    FIRST_COLUMN = 1

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        self._fields = [_SETTINGS[key] for key in self.shown_keys(_SETTINGS)]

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
        return shown(field.shown(self._owner(row), self.instance, 0), self.text_to_edit(row, 1))

    def _owner(self, row: int) -> object:
        return self.instance if self._fields[row].key in INSTANCE_FIELDS else self.setups

    def text_to_edit(self, row: int, column: int) -> str:
        field = self._fields[row]
        value = field.value_of(self._owner(row))
        return "" if value == field.default else field.text(value, self.instance)

    def describe(self, row: int, column: int) -> str:
        return self._fields[row].help

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        edits: list[Edit] = []
        for row, _, text in changes:
            edit = ["set_setting", self._fields[row].key, text]
            edits.append(edit if edit[1] in INSTANCE_FIELDS else in_section(self, edit))
        return ["apply_all", edits]
