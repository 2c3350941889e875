"""Companion columns: those that complete another column.

A companion gives the other's unit row by row, its minutes, its time of day, or more machines that
may run the job. It is joined to the cells that it completes, which are then read like any others.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from ils_tui.io.tables.roles import (
    GROUP_PROCESSOR,
    MINUTES,
    ONLY,
    OTHER_MACHINE,
    TIME_OF_DAY,
    UNIT,
    Role,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.evidence import is_yes, is_yes_or_no, mostly_fits, refuse_misfit
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import exact_text, is_amount, is_blank, is_plain_number
from ils_tui.io.tables.values.dates import is_date
from ils_tui.io.tables.values.names import means_any
from ils_tui.io.tables.values.units import HOUR, MINUTE, extract_unit, is_quantity_unit
from ils_tui.io.tables.values.words import fold, word_set, words_of

_UNIT_WORDS = word_set(
    "unit units uom um measure einheit zeiteinheit mengeneinheit me eh unité unités unidad "
    "unidades unità udm 单位 时间单位 單位 単位"
)
_CLOCK_WORDS = word_set("time uhrzeit zeit heure hora ora 时间 时刻")
_CLOCK_TIME = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
_UNDER_SIXTY = re.compile(r"[0-5]?\d")


def join_units(
    table: Table,
    time_columns: Sequence[int],
    quantity_column: int | None = None,
    fixed_columns: Sequence[int] = (),
) -> None:
    """Join each column of units to the times or the quantities that it serves.

    Units of time serve the columns to their left that lack one, or else the next such column.
    `fixed_columns` have a role that must stay, and are not taken for units.
    """
    lacking = sorted(each for each in time_columns if table.headings[each].unit.seconds is None)
    for column, heading in enumerate(table.headings):
        is_headed_otherwise = bool(heading.text) and _UNIT_WORDS.isdisjoint(words_of(heading.text))
        if column in time_columns or column in fixed_columns or is_headed_otherwise:
            continue
        # A number names no unit, and a column without a heading may hold a million of them.
        texts = [cell_text(cell) for cell in table.distinct(column) if not is_plain_number(cell)]
        has_quantity = quantity_column is not None
        if lacking and _are_units_of_time(texts, may_be_metres=has_quantity):
            served = [other for other in lacking if other < column] or lacking[:1]
            lacking = lacking[len(served) :]
        elif (
            quantity_column is not None
            and quantity_column != column
            and any(map(is_quantity_unit, texts))
        ):
            served = [quantity_column]
            quantity_column = None
        else:
            continue
        for other in served:
            _join(table, other, column, _with_unit)
        labels = " and ".join(map(table.label, served))
        _assign_companion(table, column, UNIT, f"the unit of {labels}")


def _are_units_of_time(texts: list[str], may_be_metres: bool) -> bool:
    spellings = set(map(fold, texts))
    if may_be_metres:
        spellings.discard("m")
    has_time = any(map(_is_unit_of_time, spellings))
    return has_time and not any(map(is_quantity_unit, spellings - {"m"}))


def _is_unit_of_time(text: str) -> bool:
    unit, other_words = extract_unit(text, alone=True)
    return unit.seconds is not None and not other_words


def _with_unit(cell: Cell, unit: Cell) -> Cell:
    if is_blank(unit) or not is_plain_number(cell):
        return cell
    return f"{exact_text(cell)} {cell_text(unit)}"


def join_minutes(table: Table, column: int) -> None:
    """Join `hours` and `minutes` that stand side by side, unless they say the same twice."""
    neighbour = column + 1
    if neighbour not in table.unused_columns():
        return
    hours = table.headings[column]
    minutes = table.headings[neighbour]
    if hours.unit.seconds != HOUR or minutes.unit.seconds != MINUTE:
        return
    if minutes.words and minutes.words != hours.words:
        return
    has_whole_hours = _holds_only(table, column, _is_whole_or_no_number)
    if has_whole_hours and mostly_fits(table, neighbour, _is_minutes):
        refuse_misfit(table, neighbour, _is_minutes, "a number of minutes under 60")
        _join(table, column, neighbour, _with_minutes)
        _assign_companion(table, neighbour, MINUTES, f"the minutes of {table.label(column)}")


def _is_whole_or_no_number(text: str) -> bool:
    # A word such as `tbd` may stand in a row that is left out.
    return text.isdecimal() or not is_amount(text)


def _is_minutes(cell: Cell) -> bool:
    return bool(_UNDER_SIXTY.fullmatch(cell_text(cell)))


def _is_time_of_day(cell: Cell) -> bool:
    return bool(_CLOCK_TIME.fullmatch(cell_text(cell)))


def _with_minutes(hours: Cell, minutes: Cell) -> Cell:
    if not is_blank(hours) and not is_amount(hours):
        return hours
    # A bad cell of minutes is refused in its own column.
    return f"{cell_text(hours) or 0} h {cell_text(minutes) if _is_minutes(minutes) else 0} min"


def join_time_of_day(table: Table, column: int) -> None:
    """Join a column such as `Due time` to the `Due date` before it."""
    neighbour = column + 1
    if neighbour not in table.unused_columns():
        return
    words = set(table.headings[neighbour].words)
    date_words = set(table.headings[column].words)
    is_headed_so = bool(words & _CLOCK_WORDS) and words - _CLOCK_WORDS <= date_words
    if (
        is_headed_so
        and mostly_fits(table, neighbour, _is_time_of_day)
        and _holds_only(table, column, lambda text: ":" not in _day_of(text))
        and mostly_fits(table, column, is_date)
    ):
        refuse_misfit(table, neighbour, _is_time_of_day, "a time of day")
        _join(
            table,
            column,
            neighbour,
            lambda day, time: f"{_day_of(day)} {cell_text(time)}".strip(),
        )
        description = f"the time of day of {table.label(column)}"
        _assign_companion(table, neighbour, TIME_OF_DAY, description)


def _day_of(cell: Cell) -> str:
    """Return a date without the midnight that its format may show."""
    return _MIDNIGHT.sub("", cell_text(cell))


def join_ticks(table: Table, columns: Sequence[int]) -> None:
    """Join columns of ticks, each headed by a machine, into one column of lists of machines."""
    for column in columns:
        refuse_misfit(table, column, is_yes_or_no, "yes or no")
        name = table.headings[column].text
        names = {cell: _name_if_ticked(name, cell) for cell in table.distinct(column)}
        table.replace(column, table.per_row(column, names))
    join_alternatives(table, columns)
    unticked = table.rows_with(columns[0], {""})
    table.note_rows(unticked, "no machine is ticked in {}, so any may run the job", columns[0])


def _name_if_ticked(name: str, cell: Cell) -> Cell:
    return name if is_yes(cell) else ""


def join_alternatives(table: Table, columns: Sequence[int]) -> None:
    """Join columns that each name a machine into the first, which then lists them."""
    first, *others = columns
    table.roles.discard(GROUP_PROCESSOR)
    table.roles.assign(ONLY, first)
    for column in others:
        _join(table, first, column, _as_list)
        table.roles.assign(OTHER_MACHINE, column)
    text = f"took {table.labels(columns)} as the machines of which one runs each job"
    table.note(text, column=first)


def _as_list(machines: Cell, other: Cell) -> Cell:
    if is_blank(other):
        return machines
    if is_blank(machines) or means_any(cell_text(other)):
        return other
    return f"{cell_text(machines)};{cell_text(other)}"


def _holds_only(table: Table, column: int, fits: Callable[[str], object]) -> bool:
    """Return whether the column has cells that are not blank, and all of those fit."""
    texts = [cell_text(cell) for cell in table.distinct(column) if not is_blank(cell)]
    return bool(texts) and all(map(fits, texts))


def _join(table: Table, column: int, companion: int, join: Callable[[Cell, Cell], Cell]) -> None:
    pairs = list(zip(table.columns[column], table.columns[companion]))
    joined = {pair: "" if pair == ("", "") else join(*pair) for pair in set(pairs)}
    table.replace(column, [joined[pair] for pair in pairs])


def _assign_companion(table: Table, column: int, role: Role, description: str) -> None:
    table.roles.clear_column(column)
    table.roles.assign(role, column)
    table.note(f"took {table.label(column)} as {description}", column=column)
