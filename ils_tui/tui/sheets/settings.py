"""The instance's name, unit and α, and the setup formula."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.core.fields import FORMULA_FIELDS, INSTANCE_FIELDS
from ils_tui.editing.history import Edit
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, Sheet, shown

_SETTINGS = (*INSTANCE_FIELDS.values(), *FORMULA_FIELDS.values())


class SettingSheet(Sheet):
    TITLE = "Instance"
    HINTS = [("x", "clear")]
    HOME = (0, 1)
    FIRST_COLUMN = 1

    @property
    def size(self) -> Position:
        return len(_SETTINGS), 2

    def column(self, column: int, room: int) -> Column:
        return Column("Value", min(room - 18, 60)) if column else Column("Setting", 18)

    def cell(self, row: int, column: int) -> Cell:
        field = _SETTINGS[row]
        if not column:
            return Cell(field.title, "label")
        return shown(field.shown(self._owner(row), self.instance, 0), self.text_to_edit(row, 1))

    def _owner(self, row: int) -> object:
        return self.instance if row < len(INSTANCE_FIELDS) else self.instance.setups

    def text_to_edit(self, row: int, column: int) -> str:
        field = _SETTINGS[row]
        value = field.value_of(self._owner(row))
        return "" if value == field.default else field.text(value, self.instance)

    def describe(self, row: int, column: int) -> str:
        return _SETTINGS[row].help

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        return [
            "apply_all",
            [["set_setting", _SETTINGS[row].key, text] for row, _, text in changes],
        ]
