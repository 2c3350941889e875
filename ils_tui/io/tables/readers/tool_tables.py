"""The readers of a column of moulds or tools, and of the tables that count tools and setters."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import chain, compress
from typing import NamedTuple

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions, parse_count
from ils_tui.io.tables.roles import (
    CREW,
    FAMILY,
    INFO,
    SETTER_COUNT,
    SHIFTS,
    TOOL,
    TOOL_COUNT,
    TOOL_NAME,
    TOOLS,
)
from ils_tui.io.tables.sources.cells import Cell, Money
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher
from ils_tui.io.tables.structure.role_assigner import likely_roles
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.structure.totals import drop_notes, drop_totals
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.names import KnownNames, names_no_machine
from ils_tui.io.tables.values.shifts import is_always, parse_shifts
from ils_tui.io.tables.values.words import loose_spelling, phrase_of
from ils_tui.model.calendar.shifts import WEEK, Shift, week_from
from ils_tui.util.errors import BadValue, quoted

MATCHERS = {
    TOOLS: HeadingMatcher([TOOL_NAME, TOOL_COUNT]),
    CREW: HeadingMatcher([SETTER_COUNT, SHIFTS]),
}

_ONE_TOOL = HeadingMatcher([TOOL.with_only_headings(vocabulary.TOOL)])
_SEVERAL_TOOLS = HeadingMatcher([TOOL.with_only_headings(vocabulary.TOOLS)])
# A slash or a dash is rather part of a name, as in `T100/2`.
_BETWEEN_TOOLS = re.compile(r"[;,+|\r\n；，、]")
CONJUNCTION = re.compile(r"&| (?:and|und|et) ", re.IGNORECASE)
"""It may be part of a name, as in `Cut and form`."""
_NO = vocabulary.NO | {"no tool"}


class Setters(NamedTuple):
    """How many setters are at work at once, and when. None is what nobody has said."""

    count: int | None = None  # type: ignore[assignment]
    shifts: tuple[Shift, ...] | None = None
    """There are none if they work at all hours."""


def score_header(headings: Sequence[Heading], kind: str) -> int:
    return len(likely_roles(headings, MATCHERS[kind], {}))


def tool_columns(table: Table, given: Mapping[str, str], processors: KnownNames) -> list[int]:
    """Return the column that a person chose, or else those whose headings and cells name tools."""
    if TOOL.key in given:
        return table.roles.columns_of(TOOL)
    singular = _ONE_TOOL.candidates(table.headings).values()
    plural = _SEVERAL_TOOLS.candidates(table.headings).values()
    columns = [column for found in singular for column in found]
    # `No. of tools` counts them.
    columns += [
        each for found in plural for each in found if not evidence.holds_numbers(table, each)
    ]
    return [column for column in columns if _names_tools(table, column, processors)]


def _names_tools(table: Table, column: int, processors: KnownNames) -> bool:
    if column in table.grid.hidden_columns or set(table.roles.roles_at(column)) - {INFO, FAMILY}:
        return False
    cells = evidence.sample(table, column)
    if not cells or evidence.holds_ticks(table, column):
        return False
    if any(isinstance(cell, Money) or (isinstance(cell, float) and cell % 1) for cell in cells):
        return False
    if evidence.holds_numbers(table, column) and table.headings[column].remark:  # as in `Die (mm)`
        return False
    return not processors.has_all(map(text_of, cells))  # some trades call a machine a tool


def split_tools(text: str, known: KnownNames) -> list[str]:
    """Return the names of the tools in a cell's text. A known name is not cut."""
    pieces = [text] if known.has(text) else _BETWEEN_TOOLS.split(text)
    parts = (part for piece in pieces for part in _split_at_ampersands(piece, known))
    names = (" ".join(part.split()) for part in parts)
    return [name for name in names if not names_no_machine(name) and phrase_of(name) not in _NO]


def _split_at_ampersands(text: str, known: KnownNames) -> list[str]:
    """Cut `T1 & T2`, whose parts are numbered or known, but not `Cut & form`."""
    parts = text.split("&")
    are_tools = all(known.has(part) or re.search(r"\d", part) for part in parts)
    return parts if are_tools and not known.has(text) else [text]


def read_tool_counts(table: Table, options: ImportOptions) -> dict[str, int]:
    """Return how many there are of each tool. An empty cell is one."""
    _assign_roles(table, TOOLS, options)
    if TOOL_NAME not in table.roles or TOOL_COUNT not in table.roles:
        problem = "no columns of tools and their counts were recognised"
        raise table.error(None, 0, problem, "head them 'Tool' and 'Count', or pass --tools ''")
    _refuse_numbering(table, table.roles[TOOL_COUNT], "tool", "--tools ''")
    column = table.roles[TOOL_NAME]
    names = table.read(column, text_of)
    seen = set()
    for row, name in enumerate(names):
        if not name or loose_spelling(name) in seen:
            problem = f"{quoted(name)} is listed twice" if name else "this row names no tool"
            raise table.error(row, column, problem, "give each tool one row")
        seen.add(loose_spelling(name))
    return dict(zip(names, table.read(table.roles[TOOL_COUNT], _count_in)))


def read_setters(table: Table, options: ImportOptions) -> Setters:
    """Return the setters of all rows. Without a column of numbers, each row is one person.

    What the options say of their number or their shifts wins.
    """
    given = Setters(options.setters, options.setter_shifts)
    _assign_roles(table, CREW, options)
    others = list(filter(table.is_filled, table.unused_columns()))
    name_columns = [column for column in others if not evidence.holds_numbers(table, column)]
    has_only_names = len(others) == len(name_columns) == 1
    if not (table.lines and (table.roles.items() or has_only_names)):
        if given != Setters():
            return given
        problem = "no number of setters and no shifts were recognised"
        remedy = "head the columns 'Count' and 'Shifts', with a row below, or pass --crew ''"
        raise table.error(None, 0, problem, remedy)

    counts = [1] * len(table)
    if given.count is None and SETTER_COUNT in table.roles:
        column = table.roles[SETTER_COUNT]
        if name_columns or len(table.headings[column].words) > 1:
            _refuse_numbering(table, column, "setter", "--setters N")
        counts = table.read(column, _count_in)
    if SHIFTS not in table.roles:
        return Setters(given.count or sum(counts), given.shifts)
    if given.shifts is not None and len(table.distinct(table.roles[SHIFTS])) == 1:
        return Setters(sum(counts), given.shifts)

    calendars = _read_calendars(table, given.shifts)
    joined = tuple(dict.fromkeys(chain.from_iterable(calendars))) if all(calendars) else ()
    count = given.count or _count_at_work(table, counts, calendars)
    return Setters(count, joined if given.shifts is None else given.shifts)


def _read_calendars(table: Table, default: tuple[Shift, ...] | None) -> list[tuple[Shift, ...]]:
    """Return each row's shifts. An empty cell has the default, which it needs beside full ones."""
    column = table.roles[SHIFTS]
    calendars = table.read(column, _shifts_in)
    for row in table.rows_with(column, {""}):
        if default is None and any(calendars):
            raise table.error(row, column, "this row gives no shifts", "write them, or 24/7")
        calendars[row] = default or ()
    return calendars


def _count_at_work(table: Table, counts: list[int], calendars: list[tuple[Shift, ...]]) -> int:
    """Return how many setters are at work whenever any is, or refuse a number that varies."""
    weeks = [list(week_from(shifts, timedelta())) or [(timedelta(), WEEK)] for shifts in calendars]
    edges = {edge for week in weeks for span in week for edge in span}
    levels = set()
    for moment in edges:
        at_work = (any(begins <= moment < ends for begins, ends in week) for week in weeks)
        levels.add(sum(compress(counts, at_work)))
    levels.discard(0)
    if len(levels) > 1:
        problem = f"these shifts have from {min(levels)} to {max(levels)} setters at work at once"
        remedy = f"a crew has one number; pass it, as in --setters {min(levels)}"
        raise table.error(None, table.roles[SHIFTS], problem, remedy)
    return levels.pop()


def _refuse_numbering(table: Table, column: int, noun: str, flag: str) -> None:
    """Refuse a column of counts whose heading, such as `Number`, suits serial numbers as well."""
    last_word = table.headings[column].words[-1]
    if last_word in vocabulary.NUMBERING and not {*table.read(column, text_of)} <= {"", "1"}:
        problem = f"{table.label(column)} may be each {noun}'s own number, or how many there are"
        remedy = f"head it 'Count' if it says how many and 'Code' if not, or pass {flag}"
        raise table.error(None, column, problem, remedy)


def _assign_roles(table: Table, kind: str, options: ImportOptions) -> None:
    """Assign the roles by the headings, and drop the rows of notes and totals."""
    for role, columns in MATCHERS[kind].candidates(table.headings).items():
        if role is TOOL_COUNT or role is SETTER_COUNT:
            # Under `Setters` may stand their names.
            numeric = [column for column in columns if evidence.holds_numbers(table, column)]
            columns = numeric or [each for each in columns if not _may_name(table.headings[each])]
        if columns:
            table.roles.assign(role, columns[0])
    counts = table.roles.columns_of(TOOL_COUNT, SETTER_COUNT)
    if table.lines:
        drop_notes(table, counts)
        drop_totals(table, counts, table.number_parser(counts, options.decimal_mark))
    if unused := list(filter(table.is_filled, table.unused_columns())):
        table.note(f"left out {table.labels(unused)}", column=unused[0])


def _may_name(heading: Heading) -> bool:
    return " ".join(heading.words) in vocabulary.CREW_SHEETS


def _count_in(cell: Cell) -> int:
    return 1 if cell == "" else parse_count(text_of(cell))


def _shifts_in(cell: Cell) -> tuple[Shift, ...]:
    if cell == "" or is_always(cell):
        return ()
    if is_blank(cell):
        raise BadValue(f"{quoted(text_of(cell))} gives no shifts", "write them, or 24/7")
    return parse_shifts(text_of(cell))
