"""The instance's name, unit and α, and the setup formula."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.core.numbers import spell
from ils_tui.editing.history import Edit
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, Sheet, shown

_SETTINGS = (
    ("name", "Name", "", "The title in the app and in exports."),
    ("unit", "Unit of time", "", "Only a label, such as h or min."),
    (
        "alpha",
        "α",
        "the least α",
        "The theorems need every setup to be at most α × its job's time.",
    ),
    (
        "constant",
        "Setup constant",
        "0",
        "Where nothing else gives a setup, it is constant + factor × time.",
    ),
    (
        "factor",
        "Setup factor",
        "0",
        "Where nothing else gives a setup, it is constant + factor × time.",
    ),
)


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
        _, label, default, _ = _SETTINGS[row]
        text = self.text_to_edit(row, column)
        return shown(text or default, text) if column else Cell(label, "label")

    def text_to_edit(self, row: int, column: int) -> str:
        field = _SETTINGS[row][0]
        if field in ("constant", "factor"):
            value = getattr(self.instance.setups, field) or None
        else:
            value = getattr(self.instance, field)
        return "" if value is None else value if isinstance(value, str) else spell(value)

    def describe(self, row: int, column: int) -> str:
        return _SETTINGS[row][3]

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        return ["apply_all", [["set_setting", _SETTINGS[row][0], text] for row, _, text in changes]]
