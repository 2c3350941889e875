"""A table over one instance. Cells are worked out when they are drawn, so size costs nothing."""

from __future__ import annotations

import csv
import io
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import ClassVar, Literal, NamedTuple

from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Field
from ils_tui.core.instance import Instance
from ils_tui.core.timeline import Timeline
from ils_tui.editing.history import Edit
from ils_tui.tui.line import width_of

Position = tuple[int, int]
Change = tuple[int, int, str]
"""A row, a column and the text typed there."""

_SAMPLED_ROWS = 60


class Column(NamedTuple):
    heading: str
    width: int
    is_number: bool = False
    takes_lists: bool = False
    """Its text may be far longer than what it shows, so its editor takes the rest of the row."""


class Cell(NamedTuple):
    text: str
    kind: Literal["given", "default", "label"] = "given"
    mark: str = ""
    """One letter after the value, for where it comes from."""
    group: int | None = None


class RowEdit(NamedTuple):
    edit: Edit
    row: int
    """Where the cursor goes."""
    remark: str = ""


class Showing(NamedTuple):
    """What the user has chosen to see."""

    everything: bool = False
    """Even the tables and columns that the instance does not use."""
    processor: int | None = None
    """Whose setups; None for the shared ones."""


class Sheet(ABC):
    TITLE: ClassVar[str]
    HINTS: ClassVar[list[tuple[str, str]]] = [("a", "add"), ("d", "delete"), ("J K", "move")]
    URGENT_HINTS: ClassVar[int] = 2
    """So many of them come before undo and save, where the key bar is short of room."""
    HOME: ClassVar[Position] = (0, 0)
    FIRST_COLUMN: ClassVar[int] = 0
    """Columns before this one are labels that the cursor skips."""
    NUMBERED: ClassVar[bool] = False
    NO_ROW_EDITS: ClassVar[str] = "this table's rows are fixed"

    def __init__(self, instance: Instance, showing: Showing) -> None:
        self.instance = instance
        self.showing = showing
        self.keys: list[str] = []
        """For a table of fields, each column's."""
        self.timeline: Timeline | None = None
        """The present schedule, once there is one."""
        self.in_view = range(0)
        """The rows on the screen, which the grid keeps up to date."""
        self._widest: dict[int, int] = {}
        self._measured: dict[int, range] = {}

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        """Whether it is worth a tab."""
        return True

    def shown_keys(self, fields: Mapping[str, Field]) -> list[str]:
        everything = self.showing.everything
        return [key for key, field in fields.items() if everything or field.is_used(self.instance)]

    @property
    def home(self) -> Position:
        """Where the cursor starts."""
        return self.HOME

    @property
    def fixed_columns(self) -> int:
        """So many stay in view while the others scroll."""
        return 1

    def banner(self) -> str:
        """A line above the table, if it needs one."""
        return ""

    def job_at(self, row: int) -> int | None:
        """The job to mark in the chart."""
        return None

    def processor_at(self, row: int, column: int) -> int | None:
        """The processor that the cell is about."""
        return None

    @property
    @abstractmethod
    def size(self) -> Position:
        """Rows and columns."""

    @abstractmethod
    def column(self, column: int, room: int) -> Column:
        """`room` is the table's width."""

    def fitted(
        self, column: int, heading: str, least: int, most: int, is_number: bool = False
    ) -> Column:
        """As wide as a sample of its cells and all that have been in view, so size is no cost."""
        if self._measured.get(column) != self.in_view:
            rows, every = {*self.in_view}, range(self.size[0])
            if column not in self._measured:
                rows.update(every[:: 1 + len(every) // _SAMPLED_ROWS])
            cells = (self.cell(row, column) for row in rows)
            widths = [width_of(cell.text) + (cell.group is not None) for cell in cells]
            self._widest[column] = max([self._widest.get(column, 0), *widths])
            self._measured[column] = self.in_view
        width = max(least, len(heading) + 2, min(self._widest[column] + 2, most))
        return Column(heading, width, is_number)

    @abstractmethod
    def cell(self, row: int, column: int) -> Cell: ...

    @abstractmethod
    def describe(self, row: int, column: int) -> str:
        """What the cell means, and where its value comes from."""

    def understood(self, change: Change) -> str:
        """How the text would be read, while it is typed."""
        return ""

    def outcome(self, row: int) -> tuple[str, bool]:
        """What becomes of the row in the present schedule, and whether that is bad."""
        return "", False

    @abstractmethod
    def set_cells(self, changes: Sequence[Change]) -> Edit: ...

    def text_to_edit(self, row: int, column: int) -> str:
        """Raises BadValue if the cell takes no text."""
        return self.cell(row, column).text

    def row_after(self, change: Change) -> int:
        """Where a row will stand once one of its cells has changed."""
        return change[0]

    def remark_on(self, change: Change) -> str:
        """What the change does besides filling its cell."""
        return ""

    def remark_on_block(self, row: int, column: int, block: list[list[str]]) -> str:
        return ""

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        rows, columns = self.size
        width = max(map(len, block))
        if row + len(block) > rows or column + width > columns:
            problem = f"a block of {len(block)} × {width} cells does not fit from here"
            raise BadValue(problem, "add rows first, or start further up or to the left")
        return self.set_cells(list(block_changes(row, column, block)))

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        return ((column, self.cell(row, column).text) for column in range(self.size[1]))

    def find(self, text: str, start: Position) -> Position | None:
        """The next cell after `start` that holds the text, going round."""
        folded, rows = text.casefold(), self.size[0]
        for offset in range(rows + 1):
            row = (start[0] + offset) % rows
            for column, content in self.searchable(row):
                if folded in content.casefold() and (offset or column > start[1]):
                    return row, max(column, self.FIRST_COLUMN)
        return None

    def add(self, row: int) -> RowEdit:
        raise self._fixed()

    def duplicate(self, row: int) -> RowEdit:
        raise self._fixed()

    def delete(self, row: int) -> RowEdit:
        raise self._fixed()

    def move(self, row: int, by: int) -> RowEdit | None:
        """None at either end."""
        raise self._fixed()

    def _fixed(self) -> BadValue:
        return BadValue(self.NO_ROW_EDITS, "press Tab for another table")


def block_changes(row: int, column: int, block: list[list[str]]) -> Iterator[Change]:
    for down, cells in enumerate(block):
        for across, text in enumerate(cells):
            yield row + down, column + across, text


def by_row(changes: Iterable[Change]) -> dict[int, dict[int, str]]:
    rows: dict[int, dict[int, str]] = {}
    for row, column, text in changes:
        rows.setdefault(row, {})[column] = text
    return rows


@contextmanager
def in_pasted_row(down: int) -> Iterator[None]:
    try:
        yield
    except BadValue as error:
        raise BadValue(f"pasted row {down + 1}: {error.problem}", error.remedy) from None


def shown(text: str, is_given: object) -> Cell:
    return Cell(text, "given" if is_given else "default")


def field_cell(field: Field, record: object, instance: Instance, row: int) -> Cell:
    text = field.shown(record, instance, row)
    return shown(text, not text or field.value_of(record) != field.default)


def read_block(text: str) -> list[list[str]]:
    """Cells as a spreadsheet copies them: tabs between, and quotes around a line break."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error as error:
        raise BadValue(
            f"the pasted text is not a block of cells ({error})", "copy it again"
        ) from None
    while rows and not any(rows[-1]):
        rows.pop()
    return [row or [""] for row in rows]
