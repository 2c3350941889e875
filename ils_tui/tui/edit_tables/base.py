"""The base class of the Edit view's tables, and the values that pass between it and the view.

A table never changes the instance. It turns keys and typed text into edits, which the view applies.
"""

from __future__ import annotations

import csv
import io
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import ClassVar, Literal, NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.editing.history import Edit
from ils_tui.model.fields.kinds import Field
from ils_tui.model.instance import Instance
from ils_tui.tui.line import width_of
from ils_tui.util.errors import BadValue

Position = tuple[int, int]
"""A row and a column."""
CellChange = tuple[int, int, str]
"""A row, a column and the text typed there."""
PastedBlock = list[list[str]]
"""The texts of pasted cells, row by row. The rows may differ in length."""

_SAMPLED_ROWS = 60
_PADDING = 2


class EditColumn(NamedTuple):
    """The heading and layout of one column."""

    heading: str
    width: int
    is_number: bool = False
    takes_lists: bool = False
    """Its text may be far longer than what it shows, so its editor takes the rest of the row."""


class EditCell(NamedTuple):
    """What one cell shows."""

    text: str
    kind: Literal["given", "default", "label"] = "given"
    """Whether the instance gives the value, it follows from others, or the cell names its row."""
    mark: str = ""
    """One character after the value, such as a letter for where it comes from."""
    group: int | None = None
    """The group whose colour marks the cell."""


class RowEdit(NamedTuple):
    """An edit made by a key on a row, with where the cursor goes and what to tell the user."""

    edit: Edit
    row: int
    remark: str = ""


class MultiCellEdit(NamedTuple):
    """The edit that a list or a matrix of numbers makes, and how the text was understood."""

    edit: Edit
    summary: str
    """It follows the words `Read as`, as in `3 jobs of L1, with the times 6, 4, 5`."""


class RowOutcome(NamedTuple):
    """A sentence on what becomes of a row's job in the present schedule."""

    text: str = ""
    is_bad: bool = False


class Choices(NamedTuple):
    """The texts from which a cell's value is picked."""

    title: str
    details: Mapping[str, str]
    """Each text, with a few words to show beside it."""
    may_be_empty: bool = True


class DisplayOptions(NamedTuple):
    """The user's choices of what the tables show."""

    show_all: bool = False
    """Whether to show even the tables and columns that the instance does not use."""
    processor: int | None = None
    """The processor whose setups are shown, or None for the shared ones."""
    info_key: str = ""
    """The key of `info` whose grid of changes is shown."""


class EditTable(ABC):
    """One table of the Edit view, over one instance.

    Cells are worked out when they are drawn, so a large instance costs nothing extra. The methods
    that make edits raise BadValue to refuse one.
    """

    TITLE: ClassVar[str]
    HINTS: ClassVar[list[tuple[str, str]]] = [("a", "add"), ("d", "delete"), ("J K", "move")]
    """The keys for the key bar, each with what it does."""
    URGENT_HINTS: ClassVar[int] = 2
    """So many hints come before undo and save, where the key bar is short of room."""
    HOME: ClassVar[Position] = (0, 0)
    FIRST_COLUMN: ClassVar[int] = 0
    """Columns before this one are labels that the cursor skips."""
    NUMBERED: ClassVar[bool] = False
    """Whether the rows are numbered on the screen."""
    NO_ROW_EDITS: ClassVar[str] = "this table's rows are fixed"
    """The reason to give for refusing to add, copy, delete or move a row."""
    IS_FOR_PLANTS_ONLY: ClassVar[bool] = False
    """Whether a file of the paper's model has no tab for it, even if the user asks for all."""

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        self.instance = instance
        self.options = options
        self.keys: list[str] = []
        """The key of each column's field, in a table whose columns are fields."""
        self.name_prompt = ""
        """The question for a new row's name, in a table that adds its rows by `add_named`."""
        self.timeline: Timeline | None = None
        """The present schedule, once there is one."""
        self.in_view = range(0)
        """The rows on the screen, which the grid keeps up to date."""
        self._widest_cell: dict[int, int] = {}
        self._last_measured_rows: dict[int, range] = {}

    # The layout.

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        """Return whether the instance has anything for this table, which then gets a tab."""
        return True

    @property
    def tab(self) -> type[EditTable]:
        """The class of the table whose tab stands for this one. Esc leads back to that."""
        return type(self)

    @property
    @abstractmethod
    def size(self) -> Position:
        """The numbers of rows and of columns."""

    @property
    def row_count(self) -> int:
        rows, _ = self.size
        return rows

    @property
    def column_count(self) -> int:
        _, columns = self.size
        return columns

    @property
    def home(self) -> Position:
        """Where the cursor starts."""
        return self.HOME

    @property
    def fixed_columns(self) -> int:
        """The number of columns that stay in view while the others scroll."""
        return 1

    @abstractmethod
    def column(self, column: int, room: int) -> EditColumn:
        """Return the column's layout in a table that is `room` characters wide."""

    def fit_column(
        self, column: int, heading: str, least: int, most: int, is_number: bool = False
    ) -> EditColumn:
        """Return a column as wide as its cells need, from `least` to `most` characters."""
        needed = self._measure_column(column) + _PADDING
        width = max(least, len(heading) + _PADDING, min(needed, most))
        return EditColumn(heading, width, is_number)

    def _measure_column(self, column: int) -> int:
        """Return the width of the widest cell in a sample, and in all rows that were in view."""
        if self._last_measured_rows.get(column) != self.in_view:
            rows = set(self.in_view)
            if column not in self._last_measured_rows:
                stride = 1 + self.row_count // _SAMPLED_ROWS
                rows.update(range(0, self.row_count, stride))
            widths = [_cell_width(self.cell(row, column)) for row in rows]
            self._widest_cell[column] = max([self._widest_cell.get(column, 0), *widths])
            self._last_measured_rows[column] = self.in_view
        return self._widest_cell[column]

    def visible_keys(self, fields: Mapping[str, Field]) -> list[str]:
        """Return the keys of the fields that the instance uses, or all if the user asks."""
        show_all = self.options.show_all
        return [key for key, field in fields.items() if show_all or field.is_used(self.instance)]

    def shows_field_for(self, records: Mapping[str, object]) -> bool:
        """Return whether to show the field that names these resources or crews."""
        return bool(records) or (self.options.show_all and self.instance.is_plant)

    # What the cells show and mean.

    @abstractmethod
    def cell(self, row: int, column: int) -> EditCell: ...

    @abstractmethod
    def describe(self, row: int, column: int) -> str:
        """Return what the cell means, and where its value comes from."""

    def banner(self) -> str:
        """Return a line to stand above the table, or nothing if it needs none."""
        return ""

    def outcome(self, row: int) -> RowOutcome:
        return RowOutcome()

    def job_at(self, row: int) -> int | None:
        """Return the row's job, which the chart marks."""
        return None

    def processor_at(self, row: int, column: int) -> int | None:
        """Return the processor that the cell is about."""
        return None

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        """Yield each column that a search looks at in this row, with the text to search."""
        for column in range(self.column_count):
            yield column, self.cell(row, column).text

    def find(self, text: str, start: Position) -> Position | None:
        """Return the next cell after `start` that holds the text, going round at the end."""
        folded = text.casefold()
        start_row, start_column = start
        rows = self.row_count
        for offset in range(rows + 1):
            row = (start_row + offset) % rows
            for column, content in self.searchable_cells(row):
                if folded in content.casefold() and (offset > 0 or column > start_column):
                    return row, max(column, self.FIRST_COLUMN)
        return None

    # Typing and pasting.

    def text_to_edit(self, row: int, column: int) -> str:
        """Return the text that the cell's editor starts with. Raise BadValue if it has none."""
        return self.cell(row, column).text

    def choices(self, row: int, column: int) -> Choices | None:
        """Return what the cell's value is picked from, or None if it is typed."""
        return None

    def holds_number(self, row: int, column: int) -> bool:
        """Return whether the cell takes a number, so that a digit may open it."""
        return self.column(column, room=0).is_number

    def typing_preview(self, change: CellChange) -> str:
        """Return how the text would be read, to show while it is typed."""
        return ""

    def read_list_or_matrix(self, change: CellChange) -> MultiCellEdit | None:
        """Return what a list or a matrix of numbers does, or None if the text is neither."""
        return None

    @abstractmethod
    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        """Return the one edit that makes all the changes."""

    def row_after_change(self, change: CellChange) -> int:
        """Return where a row will stand once one of its cells has changed."""
        row, _, _ = change
        return row

    def change_remark(self, change: CellChange) -> str:
        """Return what the change does besides filling its cell, or a warning about it."""
        return ""

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Return the edit that pastes the block with its top left corner in this cell."""
        width = block_width(block)
        if row + len(block) > self.row_count or column + width > self.column_count:
            problem = f"a block of {len(block)} × {width} cells does not fit from here"
            raise BadValue(problem, "add rows first, or start further up or to the left")
        return self.set_cells(block_changes(row, column, block))

    def paste_remark(self, row: int, column: int, block: PastedBlock) -> str:
        """Return any warning about the values of a pasted block."""
        return ""

    # The keys that act on a whole row.

    def add(self, row: int) -> RowEdit:
        raise self._fixed_rows_error()

    def add_named(self, text: str) -> RowEdit:
        raise self._fixed_rows_error()

    def duplicate(self, row: int) -> RowEdit:
        raise self._fixed_rows_error()

    def delete(self, row: int) -> RowEdit:
        raise self._fixed_rows_error()

    def move(self, row: int, by: int) -> RowEdit | None:
        """Return the edit that moves the row up (-1) or down (1), or None at the end."""
        raise self._fixed_rows_error()

    def _fixed_rows_error(self) -> BadValue:
        return BadValue(self.NO_ROW_EDITS, "press Tab for another table")


def _cell_width(cell: EditCell) -> int:
    """Return the width of the text, and of the group's mark if there is one."""
    width = width_of(cell.text)
    return width if cell.group is None else width + 1


def field_cell(field: Field, record: object, instance: Instance, row: int) -> EditCell:
    """Return the cell for one field of a record."""
    text = field.cell_text(record, instance, row)
    is_default = text and field.value_of(record) == field.default
    return EditCell(text, "default" if is_default else "given")


def placeholder_cell(column: int, text: str = "none: press a") -> EditCell:
    """Return a cell of the one row that an empty table has, which tells how to add a row."""
    return EditCell(text if column == 0 else "", "default")


def grid_column(name: str, room: int) -> EditColumn:
    """Return a column of numbers under the name of a job, a family or a processor."""
    return EditColumn(name, max(9, min(width_of(name) + 3, room // 5)), is_number=True)


def parse_pasted_block(text: str) -> PastedBlock:
    """Split text as a spreadsheet copies it: tabs between cells, quotes around a line break."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error as error:
        problem = f"the pasted text is not a block of cells ({error})"
        raise BadValue(problem, "copy it again") from None
    while rows and not any(rows[-1]):
        rows.pop()
    return [row or [""] for row in rows]


def block_width(block: PastedBlock) -> int:
    return max(len(cells) for cells in block)


def block_changes(top: int, left: int, block: PastedBlock) -> list[CellChange]:
    """Return a change for each cell of a block whose top left corner is at this position."""
    changes = []
    for row, cells in enumerate(block, top):
        for column, text in enumerate(cells, left):
            changes.append((row, column, text))
    return changes


def texts_by_row(changes: Iterable[CellChange]) -> dict[int, dict[int, str]]:
    """Return the changes' texts by row, and then by column."""
    rows: dict[int, dict[int, str]] = {}
    for row, column, text in changes:
        rows.setdefault(row, {})[column] = text
    return rows


@contextmanager
def in_pasted_row(index: int) -> Iterator[None]:
    """Make any mistake name this row of the pasted block."""
    try:
        yield
    except BadValue as error:
        raise BadValue(f"pasted row {index + 1}: {error.problem}", error.remedy) from None


def pasted_cell_error(error: BadValue, index: int, heading: str) -> BadValue:
    """Return the mistake, naming this row of the pasted block and the column's heading."""
    return BadValue(f"pasted row {index + 1}, {heading}: {error.problem}", error.remedy)
