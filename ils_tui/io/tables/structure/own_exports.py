"""Recognises the schedules that we export ourselves, whose times of day are exact."""

from __future__ import annotations

from ils_tui.io.tables.sources.extraction import Worksheet
from ils_tui.io.tables.structure.table import Table

_WORKBOOK_HEADINGS = ("Job", "Work begins", "Ends")
_LIST_TEXTS = (("Changes", "Processor", "Change"), ("Setup starts", "Setup ends", "From", "To"))
_LIST_HEADER_ROWS = 3  # a title, a subtitle and the headings


def is_own_csv(table: Table) -> bool:
    """Return whether it is our CSV, which writes the end of a day as the next midnight."""
    return _has_headings(table, "begin_date", "end_date", "due_date", "lateness")


def is_own_sheet(table: Table) -> bool:
    """Return whether it is a sheet of our workbook, which writes the end of a day as its date."""
    return _has_headings(table, "Work begins", "Ends", "Due")


def is_own_export(table: Table) -> bool:
    """Return whether it is any of our schedules, whose processors and setups are only results."""
    headings = {heading.text.partition(" (")[0] for heading in table.headings}
    is_csv = headings.issuperset(("processor", "position", "end_exact"))
    return is_csv or headings.issuperset(_WORKBOOK_HEADINGS)


def is_own_schedule_sheet(sheet: Worksheet) -> bool:
    """Return whether it is the sheet of our workbook that has all the jobs."""
    headings = {str(cells[0]).partition(" (")[0] for cells in sheet.grid.columns if cells}
    return sheet.name == "Schedule" and headings.issuperset(_WORKBOOK_HEADINGS)


def is_own_list(sheet: Worksheet) -> bool:
    """Return whether it is our list of changes or of a crew's setups: results, not for import."""
    top_cells = (cell for cells in sheet.grid.columns for cell in cells[:_LIST_HEADER_ROWS])
    texts = {str(cell).partition(" (")[0] for cell in top_cells}  # without the unit
    return any(texts.issuperset(headings) for headings in _LIST_TEXTS)


def _has_headings(table: Table, *texts: str) -> bool:
    return {heading.text for heading in table.headings}.issuperset(texts)
