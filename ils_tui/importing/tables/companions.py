"""Columns that complete another: its unit row by row, its minutes, its time of day, or more
machines that may run the job.

Each is joined to the cells that it completes, which are then read like any others.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.table import Table
from ils_tui.importing.tables.vocabulary import YES
from ils_tui.importing.values.amounts import exact_text, is_nothing
from ils_tui.importing.values.dates import is_date
from ils_tui.importing.values.lists import means_any
from ils_tui.importing.values.units import HOUR, MINUTE, is_counted, take_unit
from ils_tui.importing.values.words import fold, phrase_of, word_set, words_of

COMPANIONS = ("unit", "minutes", "clock", "machine")
"""Their roles."""

_UNIT_WORDS = word_set(
    "unit units uom um measure einheit zeiteinheit mengeneinheit me eh unité unités unidad "
    "unidades unità udm 单位 时间单位 單位 単位"
)
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,' /]*\d|\d+:\d\d")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_CLOCK_WORDS = word_set("time uhrzeit zeit heure hora ora 时间 时刻")


def join_units(
    table: Table, timed: Sequence[int], counted: int | None = None, named: Sequence[int] = ()
) -> None:
    """A column of units serves the columns to its left that lack one, or else the next one."""
    lacking = sorted(at for at in timed if table.headings[at].unit.seconds is None)
    for at, heading in enumerate(table.headings):
        if at in (*timed, *named) or (
            heading.text and _UNIT_WORDS.isdisjoint(words_of(heading.text))
        ):
            continue
        # A number names no unit, and a column without a heading may hold a million of them.
        texts = [cell for cell in table.distinct(at) if not _is_plain_number(cell)]
        cells = {fold(shown(cell)) for cell in texts}
        cells -= {"m"} if counted is not None else set()  # it may be metres
        if (
            lacking
            and any(map(_is_unit_of_time, cells))
            and not any(map(is_counted, cells - {"m"}))
        ):
            served = [other for other in lacking if other < at] or lacking[:1]
            lacking = lacking[len(served) :]
        elif counted not in (None, at) and any(is_counted(shown(cell)) for cell in texts):
            served, counted = [counted or 0], None
        else:
            continue
        for other in served:
            _join(table, other, at, _with_unit)
        _give_role(table, at, "unit", f"the unit of {' and '.join(map(table.label, served))}")


def join_minutes(table: Table, at: int) -> None:
    """`hours` and `minutes` side by side are one time, unless they say the same twice."""
    if at + 1 == len(table.headings) or at + 1 in table.roles.values():
        return
    one, other = table.headings[at : at + 2]
    if (one.unit.seconds, other.unit.seconds) != (HOUR, MINUTE) or other.words not in (
        (),
        one.words,
    ):
        return
    if _holds(table, at, str.isdecimal) and _holds(
        table, at + 1, re.compile(r"[0-5]?\d").fullmatch
    ):
        _join(table, at, at + 1, lambda h, m: f"{shown(h) or 0} h {shown(m) or 0} min")
        _give_role(table, at + 1, "minutes", f"the minutes of {table.label(at)}")


def join_time_of_day(table: Table, at: int) -> None:
    """`Due date` and then `Due time`."""
    if at + 1 == len(table.headings) or at + 1 in table.roles.values():
        return
    words = {*table.headings[at + 1].words}
    is_named = bool(words & _CLOCK_WORDS) and words - _CLOCK_WORDS <= {*table.headings[at].words}
    if (
        is_named
        and _holds(table, at + 1, _TIME_OF_DAY.fullmatch)
        and _holds(table, at, lambda text: is_date(text) and ":" not in text)
    ):
        _join(table, at, at + 1, lambda day, time: f"{shown(day)} {shown(time)}".strip())
        _give_role(table, at + 1, "clock", f"the time of day of {table.label(at)}")


def join_ticks(table: Table, columns: Sequence[int]) -> None:
    """Each column is headed by a machine."""
    for at in columns:
        name = table.headings[at].text
        table.replace(at, table.read(at, partial(_name_if_ticked, name)))
    join_alternatives(table, columns)
    blank = table.rows_with(columns[0], {""})
    table.note_rows(blank, "no machine is ticked in {}, so any may run the job", columns[0])


def _name_if_ticked(name: str, cell: Cell) -> Cell:
    return name if phrase_of(shown(cell)) in YES else ""


def join_alternatives(table: Table, columns: Sequence[int]) -> None:
    first, *others = columns
    for at in others:
        _join(table, first, at, _as_list)
    table.roles.pop("processor", None)
    table.roles |= {"only": first} | {f"machine:{at}": at for at in others}
    labels = ", ".join(map(table.label, columns))
    table.note(f"took {labels} as the machines of which one runs each job", column=first)


def _as_list(one: Cell, other: Cell) -> Cell:
    if is_nothing(other):
        return one
    return other if is_nothing(one) or means_any(shown(other)) else f"{shown(one)};{shown(other)}"


def _holds(table: Table, at: int, fits: Callable[[str], object]) -> bool:
    cells: Collection[Cell] = table.distinct(at)
    fitting = (fits(shown(cell)) for cell in cells if not is_nothing(cell))
    return not all(map(is_nothing, cells)) and all(fitting)


def _is_unit_of_time(text: str) -> bool:
    unit, rest = take_unit(text, alone=True)
    return unit.seconds is not None and not rest


def _is_plain_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_PLAIN_NUMBER.fullmatch(cell))


def _with_unit(cell: Cell, unit: Cell) -> Cell:
    if is_nothing(unit) or not _is_plain_number(cell):
        return cell
    return f"{exact_text(cell)} {shown(unit)}"


def _join(table: Table, at: int, other: int, join: Callable[[Cell, Cell], Cell]) -> None:
    pairs = list(zip(table.columns[at], table.columns[other]))
    joined = {pair: "" if pair == ("", "") else join(*pair) for pair in set(pairs)}
    table.replace(at, list(map(joined.__getitem__, pairs)))


def _give_role(table: Table, at: int, kind: str, what: str) -> None:
    for role in [role for role, column in table.roles.items() if column == at]:
        del table.roles[role]
    table.roles[f"{kind}:{at}"] = at
    table.note(f"took {table.label(at)} as {what}", column=at)
