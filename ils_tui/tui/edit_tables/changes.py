"""The Changes table of the Edit view, and the grid from value to value that it opens for a key."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain

from ils_tui.editing.history import Edit
from ils_tui.editing.jobs import refuse_if_matrix
from ils_tui.editing.setups import change_as_table
from ils_tui.model.changes import ANY_VALUE, change_terms
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Change, Product
from ils_tui.report import readable
from ils_tui.report.words import plural
from ils_tui.tui.edit_tables.base import (
    CellChange,
    EditCell,
    EditColumn,
    EditTable,
    PastedBlock,
    Position,
    RowEdit,
    grid_column,
    placeholder_cell,
)
from ils_tui.tui.edit_tables.matrix_shapes import is_nothing
from ils_tui.tui.edit_tables.number_lists import looks_like_number
from ils_tui.tui.edit_tables.products import product_info_keys
from ils_tui.tui.edit_tables.setups import SetupsEditTable, edit_in_chosen_section, name_column
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import format_for_file

_LABEL, _ANY_CHANGE, _GRID = range(3)
_NO_VALUE = "(none)"

_Entry = tuple[str, str, str, str]
"""A key of `info`, the values before and after, and the text typed for that change."""


class _ChangesTable(SetupsEditTable):
    """A table over `changes`. A key's one time counts as its entry from `*` to `*`."""

    HOME = (0, 1)
    FIRST_COLUMN = 1

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        has_info = any(product.info for product in instance.products.values())
        return has_info or "setup.changes" in instance.plant_keys

    @property
    def _changes(self) -> Mapping[str, Change]:
        return self.setups.changes or {}

    def _entries(self, key: str) -> Mapping[str, Mapping[str, Fraction]]:
        return change_as_table(self._changes.get(key))

    def text_to_edit(self, row: int, column: int) -> str:
        refuse_if_matrix(self.setups)
        cell = self.cell(row, column)
        return cell.text if cell.kind == "given" else ""

    def _set_entries(self, entries: Sequence[_Entry]) -> Edit:
        """Return the edit for these entries. A key keeps its one time until it needs a table."""
        single_times = []
        in_tables = []
        for key, before, after, text in entries:
            has_table = isinstance(self._changes.get(key), Mapping)
            if before == after == ANY_VALUE and not has_table:
                single_times.append((key, None, None, text))
            elif text.strip() or after in self._entries(key).get(before, {}):
                in_tables.append((key, before, after, text))
        return edit_in_chosen_section(self, ["set_changes", [*single_times, *in_tables]])


class ChangesEditTable(_ChangesTable):
    """The table with a row for each key of the products' `info`, and what its change takes."""

    TITLE = "Changes"
    HINTS = [("x", "clear"), ("d", "clear row")]
    URGENT_HINTS = 1
    NO_ROW_EDITS = "this table has a row for each key of the products, which you add under Products"

    @cached_property
    def info_keys(self) -> list[str]:
        return list(dict.fromkeys([*product_info_keys(self.instance), *self._changes]))

    @property
    def size(self) -> Position:
        return max(1, len(self.info_keys)), 3

    def column(self, column: int, room: int) -> EditColumn:
        label = self.fit_column(_LABEL, "What changes", least=14, most=room // 3)
        any_change = EditColumn("Any change", 12, is_number=True)
        exceptions = EditColumn("From → to", max(12, room - label.width - any_change.width))
        return [label, any_change, exceptions][column]

    def _require_key(self, row: int) -> str:
        if not self.info_keys:
            raise BadValue("no product has a key yet", "add one under Products, in New key")
        return self.info_keys[row]

    def key_of_grid(self, row: int, column: int) -> str | None:
        """Return the key whose grid the cell opens, or None if it opens none."""
        return self.info_keys[row] if self.info_keys and column == _GRID else None

    def cell(self, row: int, column: int) -> EditCell:
        if not self.info_keys:
            return placeholder_cell(column, "none")
        key = self.info_keys[row]
        if column == _LABEL:
            return EditCell(key, "label")
        if column == _GRID:
            exceptions = self._exceptions(key)
            return EditCell(", ".join(exceptions)) if exceptions else EditCell("…", "default")
        time = self._entries(key).get(ANY_VALUE, {}).get(ANY_VALUE)
        return EditCell("0", "default") if time is None else EditCell(format_for_file(time))

    def _exceptions(self, key: str) -> list[str]:
        """Return a text for each of the key's entries, apart from that for any change."""
        texts = []
        for before, row in self._entries(key).items():
            for after, time in row.items():
                if not before == after == ANY_VALUE:
                    pair = f"{before or _NO_VALUE} → {after or _NO_VALUE}"
                    texts.append(f"{pair}: {readable.number(time, self.instance)}")
        return texts

    def describe(self, row: int, column: int) -> str:
        if not self.info_keys:
            return (
                "A changeover can be the sum of what changes, such as the mould and the colour. "
                "First give the products such keys, under Products."
            )
        key = self.info_keys[row]
        if column == _GRID:
            count = plural(len(self._exceptions(key)), "exception")
            return f"Enter opens the table from one {key} to another, which has {count}."
        return (
            f"What it takes when {key} differs between two products. "
            "A changeover is the sum over these rows."
        )

    def text_to_edit(self, row: int, column: int) -> str:
        self._require_key(row)
        return super().text_to_edit(row, column)

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        if any(column == _GRID for _, column, _ in changes):
            raise BadValue("this cell only lists a table", "press Enter to open that")
        entries = [(self._require_key(row), ANY_VALUE, ANY_VALUE, text) for row, _, text in changes]
        return self._set_entries(entries)

    def delete(self, row: int) -> RowEdit:
        key = self._require_key(row)
        edit = edit_in_chosen_section(self, ["set_changes", [(key, None, None, "")]])
        return RowEdit(edit, row, f"A change of {key} now takes no time; u undoes.")


class ChangeGridEditTable(_ChangesTable):
    """The grid of what it takes to change one key from the row's value to the column's."""

    TITLE = ChangesEditTable.TITLE
    HINTS = [("Esc", "back"), ("x", "clear")]
    NO_ROW_EDITS = "this grid has a row and a column for each value, which you set under Products"

    @property
    def tab(self) -> type[EditTable]:
        return ChangesEditTable

    @property
    def _key(self) -> str:
        return self.options.info_key

    @cached_property
    def _values(self) -> list[str]:
        """The value of each row, and of each column from 1 on. `*` comes first."""
        products = self.instance.products.values()
        of_products = [(product.info or {}).get(self._key, "") for product in products]
        entries = self._entries(self._key)
        return list(dict.fromkeys([ANY_VALUE, *of_products, *chain(entries, *entries.values())]))

    @property
    def size(self) -> Position:
        return len(self._values), len(self._values) + 1

    def banner(self) -> str:
        return f"Changes of {self._key}. {super().banner()}".rstrip()

    def column(self, column: int, room: int) -> EditColumn:
        if column == _LABEL:
            return name_column(room)
        return grid_column(self._values[column - 1] or _NO_VALUE, room)

    def _time(self, before: str, after: str) -> Fraction:
        """Return what the change takes, by whichever entry applies."""
        key = self._key
        changes = {key: self._entries(key)}
        [term] = change_terms(changes, Product(info={key: before}), Product(info={key: after}))
        return term.time

    def cell(self, row: int, column: int) -> EditCell:
        before = self._values[row]
        if column == _LABEL:
            return EditCell(before or _NO_VALUE, "label")
        after = self._values[column - 1]
        is_given = after in self._entries(self._key).get(before, {})
        text = format_for_file(self._time(before, after))
        return EditCell(text, "given" if is_given else "default")

    def describe(self, row: int, column: int) -> str:
        before = self._values[row]
        after = self._values[column - 1]
        time = readable.length(self._time(before, after), self.instance)
        change = f"From {self._in_words(before)} to {self._in_words(after)} takes {time}"
        if ANY_VALUE in (before, after):
            return f"{change}, where no closer entry applies. A row's * wins over a column's."
        if self.cell(row, column).kind == "given" or before == after:
            return f"{change}."
        return f"{change}, as it is not listed. The entries for * apply."

    def _in_words(self, value: str) -> str:
        if value == ANY_VALUE:
            return f"any {self._key}"
        return value or f"no {self._key}"

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        yield _LABEL, self._values[row]

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        values = self._values
        return self._set_entries(
            [self._entry(values[row], values[column - 1], text) for row, column, text in changes]
        )

    def _entry(self, before: str, after: str, text: str) -> _Entry:
        is_dash = before == after and is_nothing(text) and not looks_like_number(text.strip())
        return self._key, before, after, "" if is_dash else text

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Let headings and labels pick the cells, if the block has both."""
        if not self._has_labels(block):
            return super().paste(row, column, block)
        [_, *headings], *body = block
        entries = []
        for index, (label, *texts) in enumerate(body, 2):
            if not label.strip() or len(texts) > len(headings):
                problem = f"pasted row {index} lacks a label, or is longer than the headings"
                raise BadValue(problem, "label each row and each column with a value")
            for heading, text in zip(headings, texts):
                entries.append(self._entry(_value_of_label(label), _value_of_label(heading), text))
        return self._set_entries(entries)

    def _has_labels(self, block: PastedBlock) -> bool:
        corner, *headings = [cell.strip() for cell in block[0]]
        if len(block) < 2 or not headings or looks_like_number(corner):
            return False
        return all(headings) and all(map(self._may_be_label, headings))

    def _may_be_label(self, text: str) -> bool:
        return text in self._values or not looks_like_number(text)

    def paste_remark(self, row: int, column: int, block: PastedBlock) -> str:
        return "Its headings and labels chose the cells." if self._has_labels(block) else ""


def _value_of_label(label: str) -> str:
    return "" if label.strip() == _NO_VALUE else label.strip()
