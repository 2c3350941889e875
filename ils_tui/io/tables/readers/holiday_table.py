"""The reader of a table of holidays: a column of dates, or one of first and one of last days."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, time

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers import plausibility
from ils_tui.io.tables.readers.date_repairs import mend_dates
from ils_tui.io.tables.readers.machine_columns import is_machine_heading, role_by_trade
from ils_tui.io.tables.roles import FIRST_DAY, LAST_DAY
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.headings import Heading
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.structure.totals import drop_notes
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.dates import DateParser, is_date
from ils_tui.io.tables.values.names import names_no_machine
from ils_tui.io.tables.values.words import words_of
from ils_tui.model.calendar.clock import Span
from ils_tui.util.errors import BadValue, quoted

_RANGE = re.compile(r" - |\s*[–—~至]\s*| (?:to|until|bis|au|al) ", re.IGNORECASE)
_WITHOUT = "or pass --holidays ''"


def score_header(headings: Sequence[Heading]) -> int:
    """Return how much a row looks like the header. Without one, the first row of dates wins."""
    if any(is_date(heading.text) for heading in headings):
        return 0
    words = vocabulary.DATING | vocabulary.FROM | vocabulary.UNTIL
    return int(any(words.intersection(words_of(heading.text)) for heading in headings))


def read_holidays(table: Table, options: ImportOptions) -> tuple[Span, ...]:
    """Return the holidays, each as its first and its last day."""
    start = options.start
    if start is None:
        raise table.error(None, 0, "holidays need the plan's start", "pass --start DATE")
    if any(is_date(heading.text) for heading in table.headings):
        table.take_header_as_row()
    if not table.lines:
        return ()
    columns = _assign_date_columns(table)
    drop_notes(table, columns)
    _drop_rows_of_machines(table)
    _refuse_ticks(table)

    start_day = start.date() if isinstance(start, datetime) else start
    for column in columns:
        mend_dates(table, column, start, options.dates_swapped)
    cells = [cell for column in columns for cell in table.distinct(column)]
    texts = [part for cell in cells for part in _RANGE.split(cell_text(cell))]
    dates = DateParser(texts, options.day_first, start_day)

    def parse(cell: Cell) -> list[date]:
        parts = [] if is_blank(cell) else _RANGE.split(cell_text(cell), maxsplit=1)
        return [_whole_day(dates.parse(part), part) for part in parts]

    days_by_column = []
    for column in columns:
        days = table.parse(column, parse)
        firsts = {cell: each[0] for cell, each in days.items() if each}
        plausibility.note_remote_dates(table, column, firsts, start_day)
        days_by_column.append(table.per_row(column, days))
    if dates.lacks_years:
        table.note("took a holiday that names no year as that day once, near the start")

    spans = []
    for row, (first, *others) in enumerate(zip(*days_by_column)):
        last = (others[0] if others else None) or first
        if not first:
            raise table.error(row, columns[0], "this holiday has no date", "give it one")
        if last[-1] < first[0]:
            problem = "this holiday ends before it begins"
            raise table.error(row, columns[-1], problem, "check its dates")
        spans.append(Span(first[0], last[-1]))
    return tuple(dict.fromkeys(spans))


def _assign_date_columns(table: Table) -> list[int]:
    """Return the column of the first days, and then that of the last days if there is one."""
    columns = [
        each for each in table.unused_columns() if evidence.mostly_fits(table, each, is_date)
    ]
    if not columns:
        problem = "no column of dates was recognised among the holidays"
        raise table.error(None, 0, problem, f"write dates such as 2027-05-06, {_WITHOUT}")
    ends = [each for each in columns if vocabulary.UNTIL & set(words_of(table.headings[each].text))]
    columns.sort(key=ends.__contains__)
    if len(columns) > 1 and columns[1:] != ends[:1]:
        problem = f"{table.labels(columns)} all hold dates"
        raise table.error(None, columns[1], problem, "keep one, or head two 'from' and 'to'")
    for role, column in zip((FIRST_DAY, LAST_DAY), columns):
        table.roles.assign(role, column)
    return columns


def _drop_rows_of_machines(table: Table) -> None:
    for column in table.unused_columns():
        heading = table.headings[column]
        if is_machine_heading(heading) or role_by_trade(heading):
            named = {cell for cell in table.distinct(column) if not names_no_machine(text_of(cell))}
            reason = "as a holiday closes the whole plant; a machine's own goes under its 'down'"
            table.drop(table.rows_with(column, named), reason)


def _refuse_ticks(table: Table) -> None:
    """Refuse a calendar that lists working days too, and marks which are which."""
    for column in table.unused_columns():
        marks = {evidence.is_yes(cell) for cell in table.distinct(column)}
        is_count = evidence.holds_numbers(table, column) and 0 not in table.distinct(column)
        if len(marks) > 1 and not is_count and evidence.holds_ticks(table, column):
            problem = f"{table.label(column)} may say that only some of these days are holidays"
            raise table.error(None, column, problem, f"list only those that are, {_WITHOUT}")


def _whole_day(moment: date, text: str) -> date:
    if not isinstance(moment, datetime):
        return moment
    if moment.time() != time():
        problem = f"a holiday is a whole day, but {quoted(text)} has a time"
        raise BadValue(problem, "write a date alone; part of a day goes under 'down'")
    return moment.date()
