"""The base class of the Edit tables whose rows are records that go by their names."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

from ils_tui.editing.history import Edit
from ils_tui.editing.names import COPY_SUFFIX, unused_name
from ils_tui.model.fields.kinds import Field
from ils_tui.model.instance import Instance
from ils_tui.model.names import find_name, parse_name
from ils_tui.report.words import plural
from ils_tui.tui.edit_tables.base import (
    CellChange,
    DisplayOptions,
    EditCell,
    EditColumn,
    EditTable,
    PastedBlock,
    Position,
    RowEdit,
    block_width,
    field_cell,
    in_pasted_row,
    pasted_cell_error,
    placeholder_cell,
)
from ils_tui.util.errors import BadValue, quoted

NAME_KEY = "name"
"""The key of the first column, which is not a field."""
USAGE_KEY = "jobs"
"""The key of the last column, which says what uses the record: usually a number of jobs."""

_RecordChange = tuple[str, str, str]
"""A record's name, a field's key, and the text typed for it."""


class RecordsEditTable(EditTable):
    """A table with a row for each named record: its name, its fields, and how many jobs use it.

    A subclass gives the records and their fields. For the `NOUN` product, the edits are
    `put_products`, `set_products`, `rename_product` and `delete_product`.
    """

    HINTS = [("a", "add"), ("d", "delete"), ("c", "copy row")]
    NUMBERED = True
    HOME = (0, 1)
    NOUN: ClassVar[str]
    """What one record is called, in messages and in the names of the operations."""
    INTRODUCTION: ClassVar[str]
    """A sentence on what the records are for, which the empty table shows."""

    def __init__(
        self,
        instance: Instance,
        options: DisplayOptions,
        records: Mapping[str, Any],
        fields: Iterable[Field],
    ) -> None:
        super().__init__(instance, options)
        self.records = records
        self.names = list(records)
        self.fields = {field.key: field for field in fields}
        self.keys = [NAME_KEY, *self.fields, USAGE_KEY]
        self.name_prompt = f"New {self.NOUN}"

    @abstractmethod
    def names_used_by_jobs(self) -> Iterable[str]:
        """Return each record's name once for every job that uses it."""

    @cached_property
    def job_counts(self) -> Counter[str]:
        return Counter(self.names_used_by_jobs())

    # The rows and columns.

    @property
    def size(self) -> Position:
        return max(1, len(self.names)), len(self.keys)

    def heading(self, key: str) -> str:
        if key == NAME_KEY:
            return self.NOUN.capitalize()
        return "Jobs" if key == USAGE_KEY else self.fields[key].title

    def column(self, column: int, room: int) -> EditColumn:
        key = self.keys[column]
        heading = self.heading(key)
        if key == USAGE_KEY:
            return self.fit_column(column, heading, least=6, most=12, is_number=True)
        if key == NAME_KEY:
            layout = self.fit_column(column, heading, least=10, most=room // 3)
        else:
            layout = self.fit_column(column, heading, 8, room // 3, self.fields[key].is_number)
        return layout._replace(takes_lists=not layout.is_number or self._names_processors(key))

    def _names_processors(self, key: str) -> bool:
        return key in self.fields and self.fields[key].names_processors

    def require_name(self, row: int) -> str:
        if not self.names:
            raise BadValue(f"there are no {self.NOUN}s yet", "press a to add one")
        return self.names[row]

    # What the cells show and mean.

    def cell(self, row: int, column: int) -> EditCell:
        if not self.names:
            return placeholder_cell(column)
        key = self.keys[column]
        name = self.names[row]
        if key == NAME_KEY:
            return EditCell(name)
        if key == USAGE_KEY:
            return EditCell(f"{self.job_counts[name]:,}", "default")
        return self.field_cell(row, self.fields[key])

    def field_cell(self, row: int, field: Field) -> EditCell:
        return field_cell(field, self.records[self.names[row]], self.instance, row)

    def describe(self, row: int, column: int) -> str:
        if not self.names:
            return f"{self.INTRODUCTION} Press a to add one, or paste rows."
        key = self.keys[column]
        name = self.names[row]
        if key in self.fields:
            return self.describe_field(name, self.fields[key])
        count = self.job_counts[name]
        use = f"{name} has {plural(count, 'job') if count else 'no jobs now'}."
        return f"{use} Enter renames it everywhere." if key == NAME_KEY else use

    def describe_field(self, name: str, field: Field) -> str:
        return field.help

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        for column, text in super().searchable_cells(row):
            if self.names and self.keys[column] != USAGE_KEY:
                yield column, text

    # Typing and pasting.

    def _require_editable(self, key: str) -> None:
        if key == USAGE_KEY:
            raise BadValue("this column only counts the jobs", "add or delete them under Jobs")

    def text_to_edit(self, row: int, column: int) -> str:
        self.require_name(row)
        self._require_editable(self.keys[column])
        return self.cell(row, column).text

    def _set_edit(self, changes: Sequence[_RecordChange]) -> Edit:
        return [f"set_{self.NOUN}s", changes]

    def _add_edit(self, names: Iterable[str]) -> Edit:
        return [f"put_{self.NOUN}s", {name: {} for name in names}]

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        values = []
        renames: list[Edit] = []
        for row, column, text in changes:
            name = self.require_name(row)
            key = self.keys[column]
            self._require_editable(key)
            if key != NAME_KEY:
                values.append((name, key, text))
            elif text.strip() != name:
                renames.append([f"rename_{self.NOUN}", name, self._parse_new_name(text)])
        # The values go first, since they refer to the records by their old names.
        return ["apply_all", [self._set_edit(values), *renames]]

    def _parse_name(self, text: str) -> str:
        name = parse_name(text)
        if name is None:
            raise BadValue(f"the {self.NOUN}'s name is empty", "type one")
        return name

    def _parse_new_name(self, text: str) -> str:
        name = self._parse_name(text)
        if name in self.records:
            raise BadValue(f"the {self.NOUN} {quoted(name)} exists already", "choose another name")
        return name

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Let a first column of names pick the records, and add those that are new."""
        keys, header_rows = self._pasted_keys(column, block)
        has_names = keys[0] == NAME_KEY
        if not has_names and row + len(block) > len(self.names):
            problem = f"a block of {plural(len(block), 'row')} does not fit from here"
            raise BadValue(problem, f"to add {self.NOUN}s, paste their names too")

        names: dict[str, None] = {}
        changes = []
        for index, cells in enumerate(block[header_rows:], header_rows):
            with in_pasted_row(index):
                name = self._parse_name(cells[0]) if has_names else self.names[row + index]
                if name in names:
                    raise BadValue(f"{quoted(name)} is given twice", "keep only one")
            names[name] = None
            for key, text in zip(keys, cells):
                if key in self.fields:
                    self._check_pasted_cell(key, text, index)
                    changes.append((name, key, text))
        new_names = [name for name in names if name not in self.records]
        return ["apply_all", [self._add_edit(new_names), self._set_edit(changes)]]

    def _pasted_keys(self, left: int, block: PastedBlock) -> tuple[list[str], int]:
        """Return the keys of the block's columns, and how many rows of headings it has."""
        width = block_width(block)
        headings = [self.heading(key) for key in self.keys]
        if find_name(headings, block[0][0].strip()) != 0:
            keys = self.keys[left : left + width]
            if len(keys) < width or USAGE_KEY in keys:
                raise BadValue("the block is too wide to fit from here", "give it headings")
            return keys, 0

        keys = []
        for heading in block[0] + [""] * (width - len(block[0])):
            column = find_name(headings, heading.strip())
            if column is None or self.keys[column] in keys:
                problem = f"the pasted heading {quoted(heading)} is unknown or repeated"
                raise BadValue(problem, f"use each of these once: {', '.join(headings)}")
            keys.append(self.keys[column])
        return keys, 1

    def _check_pasted_cell(self, key: str, text: str, index: int) -> None:
        try:
            self.fields[key].parse_typed(text, self.instance)
        except BadValue as error:
            raise pasted_cell_error(error, index, self.heading(key)) from None

    def paste_remark(self, row: int, column: int, block: PastedBlock) -> str:
        keys, header_rows = self._pasted_keys(column, block)
        if keys[0] != NAME_KEY:
            return ""
        names = [self._parse_name(cells[0]) for cells in block[header_rows:]]
        new_count = sum(name not in self.records for name in names)
        return f"They went by name, and made {plural(new_count, f'new {self.NOUN}')}."

    # The keys that act on a whole row. A new record goes after the others.

    def add_named(self, text: str) -> RowEdit:
        return RowEdit(self._add_edit([self._parse_new_name(text)]), len(self.names))

    def duplicate(self, row: int) -> RowEdit:
        name = unused_name(self.require_name(row), self.records, COPY_SUFFIX)
        cells = {key: self.field_cell(row, field) for key, field in self.fields.items()}
        changes = [(name, key, cell.text) for key, cell in cells.items() if cell.kind == "given"]
        edit = ["apply_all", [self._add_edit([name]), self._set_edit(changes)]]
        return RowEdit(edit, len(self.names), f"Added {name}. Enter on its name renames it.")

    def delete(self, row: int) -> RowEdit:
        name = self.require_name(row)
        return RowEdit([f"delete_{self.NOUN}", name], row, f"Deleted {name}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        raise BadValue(f"the order of the {self.NOUN}s does not matter", "press / to find one")
