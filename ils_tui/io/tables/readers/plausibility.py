"""Checks on whole columns, for values that can be read but are hard to believe.

`mend_dates` changes a column of dates before it is read. The others only give notices.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction

from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.values.dates import is_date, shows_order, with_day_and_month_swapped
from ils_tui.model.calendar.clock import Moment
from ils_tui.util.errors import did_you_mean, quoted

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_NO_DATE = re.compile(
    r"(?:0001|1753|1899|1900|2099|2999|9999)(?:0101|123[01])|9{8}|(?:31\D12|12\D31)\D99"
)
_ZEROS = re.compile(r"0[-0./: ]*")
_YEARS_TO_NO_DATE = 50
_YEARS_TO_DOUBT = 5
_ROWS_SAMPLED = 1000
_OUT_OF_SCALE = 50
"""Minutes among hours are 60 times too large."""
_ROWS_PER_LONE_MACHINE = 5


def mend_dates(table: Table, column: int, start: date, are_swapped: bool | None) -> None:
    """Empty the cells that stand for no date, and settle whether day and month are swapped."""
    # The rows that were left out are evidence too.
    cells = dict.fromkeys([*table.distinct(column), *table.original_cells(column)])
    has_dates = any(is_date(cell) and not _ZEROS.fullmatch(cell_text(cell)) for cell in cells)
    no_dates = {cell for cell in cells if _means_no_date(cell_text(cell), start, has_dates)}
    _clear_dates(table, column, no_dates)
    texts = [cell for cell in cells if isinstance(cell, str) and cell not in no_dates]
    _swap_dates_back(table, column, texts, are_swapped)


def _means_no_date(text: str, start: date, is_among_dates: bool) -> bool:
    """Return whether the text is like 1900-01-01, 9999-12-31, 00.00.0000, or 0 among dates."""
    if _ZEROS.fullmatch(text):
        return is_among_dates or (len(text) >= 8 and ":" not in text)
    year = _YEAR.search(text)
    is_remote = year is not None and abs(int(year[0]) - start.year) > _YEARS_TO_NO_DATE
    return (is_remote and is_date(text)) or bool(_NO_DATE.fullmatch(text))


def _clear_dates(table: Table, column: int, no_dates: set[Cell]) -> None:
    empty = {cell: "" for cell in table.distinct(column) if cell in no_dates}
    if empty:
        texts = quoted_list([cell_text(cell) for cell in empty], 3)
        text = f"in {{}}, took {texts} under {table.label(column)} to mean that there is no date"
        table.note_rows(table.rows_with(column, empty), text, column)
        _replace_cells(table, column, empty)


def _swap_dates_back(table: Table, column: int, texts: list[str], are_swapped: bool | None) -> None:
    """Ask about real dates up to the 12th beside dates after it that were left as text.

    A spreadsheet does that to a list whose day and month are not in the order that it expects.
    """
    typed = [text for text in texts if shows_order(text) is not None]
    if not typed or not all(map(shows_order, typed)):
        return
    stored = [text for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]
    swapped = {text: with_day_and_month_swapped(text) for text in stored}
    present = table.distinct(column)
    changed: dict[Cell, str] = {
        old: new for old, new in swapped.items() if new and new != old and old in present
    }
    if None in swapped.values() or not changed or are_swapped is False:
        return

    old, new = next(iter(changed.items()))
    if are_swapped is None:
        problem = (
            f"the spreadsheet may have swapped day and month in {table.label(column)}: "
            f"its dates go up to the 12th, and {quoted(typed[0])} is left as text"
        )
        readings = [
            reading(f"this date is {new}", "--swap-day-month"),
            reading(f"it is {old}", "--keep-day-month"),
        ]
        raise table.question(table.first_row_with(column, old), column, problem, readings)
    text = f"in {{}}, swapped day and month back, so that {old} is {new}"
    table.note_rows(table.rows_with(column, changed), text, column)
    _replace_cells(table, column, changed)


def _replace_cells(table: Table, column: int, changes: Mapping[Cell, Cell]) -> None:
    table.replace(column, [changes.get(cell, cell) for cell in table.columns[column]])


def note_remote_dates(
    table: Table, column: int, moments: Mapping[Cell, Moment | None], start: date
) -> None:
    """Note the dates that are years from the start, as one with a mistyped year is."""
    remote = [
        cell
        for cell, moment in moments.items()
        if isinstance(moment, date) and abs(moment.year - start.year) > _YEARS_TO_DOUBT
    ]
    if remote:
        text = f"{table.label(column)} is more than {_YEARS_TO_DOUBT} years from the start in {{}}"
        example = quoted(cell_text(remote[0]))
        table.note_rows(table.rows_with(column, set(remote)), f"{text}; check {example}", column)


def note_releases_after_dues(
    table: Table, columns: Sequence[int], releases: list[Moment | None], dues: list[Moment | None]
) -> None:
    """Note it if most jobs are released after they are due. `columns` are those two."""
    step = 1 + len(table) // _ROWS_SAMPLED
    verdicts = []
    for release, due in zip(releases[::step], dues[::step]):
        if isinstance(release, date) and isinstance(due, date):
            verdicts.append(release.toordinal() > due.toordinal())
        elif isinstance(release, Fraction) and isinstance(due, Fraction):
            verdicts.append(release > due)
    if 2 * sum(verdicts) > len(verdicts):
        release_label, due_label = map(table.label, columns)
        text = f"in most rows {release_label} is after {due_label}, so those jobs must be late"
        table.note(f"{text}; check that they are the release and the due date", column=columns[0])


def note_times_out_of_scale(table: Table, column: int, times: Sequence[Fraction | None]) -> None:
    """Note the few jobs that take many times as long as nearly all the others."""
    sample = sorted(float(time) for time in times[:: 1 + len(times) // _ROWS_SAMPLED] if time)
    if len(sample) < 3:
        return
    limit = _OUT_OF_SCALE * sample[9 * (len(sample) - 1) // 10]
    distinct = dict(zip(map(id, times), times))
    too_long = {key for key, time in distinct.items() if time and float(time) > limit}
    if too_long:
        rows = [row for row, time in enumerate(times) if id(time) in too_long]
        text = f"the work in {{}} is over {_OUT_OF_SCALE} times that of nearly every other job"
        table.note_rows(rows, f"{text}; check its number and its unit", column)


def note_lone_machines(table: Table, column: int, machines: Mapping[Cell, Sequence[str]]) -> None:
    """Note a machine that one row alone names, where the others are named often.

    `machines` has the names in each distinct cell.
    """
    counts = Counter[str]()
    first_cells: dict[str, Cell] = {}
    for cell, count in Counter(table.columns[column]).items():
        for name in machines[cell]:
            counts[name] += count
            first_cells.setdefault(name, cell)
    lone = [name for name, count in counts.items() if count == 1]
    usual = [name for name, count in counts.items() if count > 1]
    if len(lone) > len(usual) or _ROWS_PER_LONE_MACHINE * len(lone) > len(table):
        return
    for name in lone[:5]:
        hint = did_you_mean(name, usual, "check that it is one")
        row = table.first_row_with(column, first_cells[name])
        table.note_rows([row], f"only {{}} names the machine {quoted(name)}; {hint}", column)
