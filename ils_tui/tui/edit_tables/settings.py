"""The Instance table of the Edit view."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.editing.history import Edit
from ils_tui.model.fields.declarations import (
    CREW,
    INSTANCE_FIELDS,
    SETUP_CREW_FIELDS,
    SETUP_FORMULA_FIELDS,
)
from ils_tui.model.instance import Instance
from ils_tui.tui.edit_tables.base import (
    CellChange,
    Choices,
    DisplayOptions,
    EditCell,
    EditColumn,
    Position,
)
from ils_tui.tui.edit_tables.moments import moment_in_words, start_cell_text
from ils_tui.tui.edit_tables.setups import SetupsEditTable, edit_in_chosen_section
from ils_tui.util.errors import BadValue

_LABEL, _VALUE = range(2)
_SECTION_FIELDS = SETUP_FORMULA_FIELDS | SETUP_CREW_FIELDS
_SETTINGS = INSTANCE_FIELDS | _SECTION_FIELDS
_START = INSTANCE_FIELDS["start"]
_HOW_TO_TYPE_START = "Type one such as 2027-01-04 06:00."
_RELATED_KEYS = {"start": {"release", "due", "free", "down"}, "objective": {"due"}}
"""These settings have a row as soon as one of their related keys is in use."""


class SettingsEditTable(SetupsEditTable):
    """The table with a row for each setting of the instance, and each term of the setup formula."""

    TITLE = "Instance"
    HINTS = [("x", "clear")]
    HOME = (0, _VALUE)
    FIRST_COLUMN = _VALUE

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options)
        visible = set(self.visible_keys(_SETTINGS)) - {CREW.key}
        if self.shows_field_for(instance.crews):
            visible.add(CREW.key)
        for key, related_keys in _RELATED_KEYS.items():
            if not related_keys.isdisjoint(instance.later_keys):
                visible.add(key)
        self._fields = [field for key, field in _SETTINGS.items() if key in visible]

    @property
    def size(self) -> Position:
        return len(self._fields), 2

    def column(self, column: int, room: int) -> EditColumn:
        label_width = 18 if self.processor is None else min(room // 2, 32)
        if column == _LABEL:
            return EditColumn("Setting", label_width)
        return EditColumn("Value", min(room - label_width, 60))

    def _is_of_section(self, row: int) -> bool:
        return self._fields[row].key in _SECTION_FIELDS

    def _record(self, row: int) -> object:
        return self.setups if self._is_of_section(row) else self.instance

    def cell(self, row: int, column: int) -> EditCell:
        field = self._fields[row]
        if column == _LABEL:
            label = field.title
            if self.processor is not None and self._is_of_section(row):
                label += f" on {self.instance.processors[self.processor].name}"
            return EditCell(label, "label")
        if field is _START and self.instance.start is not None:
            return EditCell(start_cell_text(self.instance.start))
        text = field.cell_text(self._record(row), self.instance, 0)
        return EditCell(text, "given" if self.text_to_edit(row, _VALUE) else "default")

    def describe(self, row: int, column: int) -> str:
        field = self._fields[row]
        if field is not _START:
            return field.help
        if self.instance.start is None:
            return f"{field.help} {_HOW_TO_TYPE_START}"
        return f"Time 0 is {moment_in_words(self.instance.start, self.instance)}."

    def text_to_edit(self, row: int, column: int) -> str:
        field = self._fields[row]
        value = field.value_of(self._record(row))
        return "" if value == field.default else field.typed_text(value, self.instance)

    def choices(self, row: int, column: int) -> Choices | None:
        if self._fields[row] is not CREW:
            return None
        if not self.instance.crews:
            raise BadValue("there are no crews yet", "add one under Crews")
        return Choices(CREW.title, dict.fromkeys(self.instance.crews, ""))

    def holds_number(self, row: int, column: int) -> bool:
        return self._fields[row].is_number

    def typing_preview(self, change: CellChange) -> str:
        row, _, text = change
        if self._fields[row] is not _START:
            return ""
        try:
            start = _START.parse_typed(text, self.instance)
        except BadValue:
            start = None
        if start is None:
            return _HOW_TO_TYPE_START
        return f"Read as {moment_in_words(start, self.instance)}."

    def change_remark(self, change: CellChange) -> str:
        row, _, text = change
        is_first_start = self._fields[row] is _START and self.instance.start is None
        if not is_first_start or not text.strip():
            return ""
        remark = "Release and Due, under Jobs, now take dates. Shifts go under Calendars."
        return remark if self.options.show_all else f"{remark} v shows them."

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        edits: list[Edit] = []
        for row, _, text in changes:
            edit = ["set_setting", self._fields[row].key, text]
            edits.append(edit_in_chosen_section(self, edit) if self._is_of_section(row) else edit)
        return ["apply_all", edits]
