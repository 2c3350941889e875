"""How a job's quantity, what is done and its `info` are laid out in a list that gets printed."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from rich.cells import cell_len

from ils_tui.model.fields.exports import ExtraColumn, extra_job_columns
from ils_tui.model.instance import Instance
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short

_INFO_WIDTH = 40  # letters, for all the columns of `info` together
_COLUMN_GAP = 2


class PrintedFields:
    """The jobs' extra fields, divided so that a list stays as narrow as a page.

    Attributes:
        columns: Those that get a column: the declared fields, and the first keys of `info`.
        overflow: The keys of `info` that do not fit, and are printed as running text.
    """

    def __init__(self, instance: Instance) -> None:
        self.columns: list[ExtraColumn] = []
        self.overflow: list[ExtraColumn] = []
        room = _INFO_WIDTH
        for column in extra_job_columns(instance):
            if column.is_info and room >= 0:
                room -= _width_of(column) + _COLUMN_GAP
            if column.is_info and room < 0:
                self.overflow.append(column)
            else:
                self.columns.append(column)

    def cells(self, job: int) -> list[str]:
        """Return the job's text for each of `columns`."""
        return [_cell_text(column, job) for column in self.columns]

    def overflow_entries(self, job: int) -> list[str]:
        """Return the rest of the job's `info`, each as `key: text`."""
        return [
            f"{printable(column.title)}: {_cell_text(column, job)}"
            for column in self.overflow
            if column.values[job] is not None
        ]


def info_heading(key: str, own_headings: Iterable[str]) -> str:
    """Return the heading for a key of `info`, which must not pass for one of the table's own."""
    is_taken = key.casefold() in map(str.casefold, own_headings)
    return printable(f"{key} (info)" if is_taken else key)


def _cell_text(column: ExtraColumn, job: int) -> str:
    value = column.values[job]
    return format_short(value) if isinstance(value, Fraction) else printable(value or "")


def _width_of(column: ExtraColumn) -> int:
    texts = {column.title, *(value for value in column.values if isinstance(value, str))}
    return max(map(cell_len, texts))
