"""How a job's product, what is left of it and its `info` are laid out in a printed list."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from rich.cells import cell_len

from ils_tui.model.fields.declarations import DONE, PIN, PRODUCT, QUANTITY, USES
from ils_tui.model.fields.exports import ExtraColumn, extra_job_columns
from ils_tui.model.instance import Instance
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.hold_text import uses_text
from ils_tui.report.words import left_text
from ils_tui.util.errors import printable

LEFT_HEADING = "Left"

_INFO_WIDTH = 40  # letters, for all the columns of `info` together
_COLUMN_GAP = 2


class PrintedFields:
    """The jobs' extra fields, divided so that a list stays as narrow as a page.

    A job that has one of the `steps` shows only what it uses on that step's processor.

    Attributes:
        leading: The columns that follow the job's name: what to make, and how much.
        columns: The other declared fields, and the first keys of `info`.
        overflow: The keys of `info` that do not fit, and are printed as running text.
    """

    def __init__(self, instance: Instance, steps: Iterable[Step] = ()) -> None:
        self._instance = instance
        extras = {column.key: column for column in extra_job_columns(instance)}
        extras.pop(PIN.key, None)  # it is for the planner, and not for the floor
        if uses := extras.get(USES.key):
            texts = list(uses.values)
            for step in steps:
                texts[step.job] = uses_text(instance, step)
            extras[USES.key] = uses._replace(values=texts)
        self.leading = [extras.pop(key) for key in (PRODUCT.key, QUANTITY.key) if key in extras]
        if extras.pop(DONE.key, None):
            self.leading.append(_left_column(instance))

        self.columns: list[ExtraColumn] = []
        self.overflow: list[ExtraColumn] = []
        room = _INFO_WIDTH
        for column in extras.values():
            if column.is_info and room >= 0:
                room -= _width_of(column) + _COLUMN_GAP
            if column.is_info and room < 0:
                self.overflow.append(column)
            else:
                self.columns.append(column)

    def cell(self, column: ExtraColumn, job: int) -> str:
        value = column.values[job]
        if isinstance(value, Fraction):
            return readable.number(value, self._instance)
        return printable(value or "")

    def overflow_entries(self, job: int) -> list[str]:
        """Return the rest of the job's `info`, each as `key: text`."""
        return [
            f"{printable(column.title)}: {self.cell(column, job)}"
            for column in self.overflow
            if column.values[job] is not None
        ]


def info_heading(key: str, own_headings: Iterable[str]) -> str:
    """Return the heading for a key of `info`, which must not pass for one of the table's own."""
    is_taken = key.casefold() in map(str.casefold, own_headings)
    return printable(f"{key} (info)" if is_taken else key)


def _left_column(instance: Instance) -> ExtraColumn:
    values = [job.quantity_left or left_text(job, instance) or None for job in instance.jobs]
    return ExtraColumn("left", LEFT_HEADING, True, values)


def _width_of(column: ExtraColumn) -> int:
    texts = {column.title, *(value for value in column.values if isinstance(value, str))}
    return max(map(cell_len, texts))
