"""Brings every column of times, moments and rates into the one unit of the instance."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from fractions import Fraction
from functools import cached_property

from ils_tui.core.clock import Moment, seconds_per
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import parse_label
from ils_tui.core.numbers import ONE
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.headings import is_per_piece
from ils_tui.importing.tables.options import TIMES, ImportOptions
from ils_tui.importing.tables.table import Table
from ils_tui.importing.tables.vocabulary import NOT_MACHINES
from ils_tui.importing.values.amounts import Duration, Numbers, is_amount, is_nothing, unpacked
from ils_tui.importing.values.dates import Dates, is_date
from ils_tui.importing.values.units import (
    DAY,
    HOUR,
    MINUTE,
    NAMES,
    NO_UNIT,
    WEEK,
    Unit,
    is_measure,
    take_unit,
    things_in,
)
from ils_tui.importing.values.words import fold, word_set, words_of

_WORK = ("time", TIMES, "setup", "changeovers")
_SHEETS_DAY_ZERO = date(1899, 12, 30)
_DAY_AND_MONTH = re.compile(r"[0-3]?\d/[0-3]?\d|[0-3]?\d\.(?:0[1-9]|1[0-2])|\d\d?[./]20\d\d")
_CALENDAR_WEEK = word_set("kw cw wk week woche kalenderwoche semaine semana settimana 周")
_UNEVEN_PERIODS = word_set(
    "shift month year schicht monat jahr équipe mois turno mes año mese anno 班 月"
)


class Timed:
    """A column of durations, as its heading and its cells give them."""

    def __init__(
        self, table: Table, at: int, role: str, numbers: Numbers, options: ImportOptions
    ) -> None:
        self.table, self.at, self.role = table, at, role
        self.unit = options.units.get(role) or table.headings[at].unit
        self.hint = ""
        """The title or note that gave the unit, if no heading did."""
        self._numbers, self._options = numbers, options
        self.inherit(table.hinted_unit())
        if (mark := self.unit.mark) != ":":
            table.replace(at, table.read(at, lambda cell: unpacked(cell, mark, role)))
            table.note(f"read {table.label(at)} as {self.unit}, not as decimals", column=at)

    def inherit(self, hinted: tuple[Unit, str] | None) -> None:
        if hinted and self.unit.seconds is None:
            unit, self.hint = hinted
            self.unit = self.unit._replace(
                seconds=unit.seconds, is_clock=unit.is_clock, mark=unit.mark
            )

    def duration(self, cell: Cell) -> Duration:
        wants_hours = seconds_per(self._options.unit) == HOUR
        try:
            return self._numbers.duration(
                cell, self.unit.seconds or (HOUR if wants_hours else None)
            )
        except BadValue as error:
            raise BadValue(error.problem, error.remedy.replace("ROLE", self.role)) from None

    @cached_property
    def cells(self) -> dict[Cell, Duration]:
        """Those that hold a duration. What to make of the others is for each role to say."""
        cells = {}
        for cell in self.table.distinct(self.at):
            if cell != "" and not (self.role in ("release", "due", "free") and is_date(cell)):
                try:
                    cells[cell] = self.duration(cell)
                except BadValue:
                    continue
        return cells

    @property
    def own_units(self) -> list[Unit]:
        return list(dict.fromkeys(unit for _, unit in self.cells.values() if unit))

    @property
    def thing(self) -> str:
        """What a time per piece or a rate counts, such as `kg`."""
        things = {cell: _unit_in(cell).thing for cell in self.table.distinct(self.at)}
        first = self.unit.thing or next(filter(None, things.values()), "")
        for cell, thing in things.items():
            if (is_measure(thing) or is_measure(first)) and things_in(thing, first) != 1:
                problem = (
                    f"{quoted(shown(cell))} counts {quoted(thing)}, but others {quoted(first)}"
                )
                row = self.table.columns[self.at].index(cell)
                raise self.table.error(row, self.at, problem, "count one thing in the whole column")
        return first

    @property
    def seconds(self) -> int | None:
        """Of the unit that suits it best."""
        sizes = {unit.seconds for unit in self.own_units if unit.seconds}
        if self.unit.seconds not in (None, *NAMES):  # such as 1/100 h, or the 8 h of pcs/8h
            return HOUR
        if self.unit.seconds or len(sizes) < 2:
            return self.unit.seconds or next(iter(sizes), None)
        return HOUR if max(sizes) >= HOUR else MINUTE


class Measures:
    """`columns` are all that hold times. If one says how long jobs take, it is the first, and
    the others follow it."""

    def __init__(
        self, columns: Sequence[Timed], options: ImportOptions, has_lead: bool = True
    ) -> None:
        self._options = options
        self._lead = lead = columns[0] if has_lead else None
        self._named = next((column for column in columns if column.seconds), None)
        remark = lead.table.headings[lead.at].remark if lead and lead.role == "time" else ""
        is_label = lead and not lead.seconds and NOT_MACHINES.isdisjoint(words_of(remark))
        self.label = options.unit or (parse_label(remark) if is_label else None)
        self.seconds = _seconds_in(self.label)
        if self.label is None and self._named:
            self.seconds = self._named.seconds
            self.label = _spelling(self._named)
        elif self.seconds is None and self._named:
            self._keep_as_label(columns, self._named)
        if lead and options.start is not None and seconds_per(self.label) is None:
            if self.seconds not in (1, MINUTE, HOUR, 24 * HOUR):
                has = f"the unit is {quoted(self.label)}" if self.label else "no unit is named"
                problem = f"dates need times in s, min, h or d, but {has}"
                raise lead.table.error(None, lead.at, problem, "pass --unit h, or another of those")
            self.label = NAMES[self.seconds or 0]

    def _keep_as_label(self, columns: Sequence[Timed], named: Timed) -> None:
        """A unit such as `shifts` is only a label. Nothing can be converted into it."""
        label = quoted(self.label or "")
        if not self._options.unit or any(c.seconds not in (None, named.seconds) for c in columns):
            problem = f"{named.table.label(named.at)} cannot be converted into {label}"
            remedy = f"pass --unit h, and --column-unit {columns[0].role}=UNIT if no heading tells"
            raise named.table.error(None, named.at, problem, remedy)
        self.seconds = named.seconds
        named.table.note(f"the times are as in the table; {label} is only their label")

    def _bare_seconds(self, column: Timed) -> int | None:
        """The unit of the column's plain numbers."""
        table, at, lead = column.table, column.at, self._lead
        if column.unit.seconds:
            if column.hint:
                table.note(f"took {table.label(at)} as {column.unit}, from {quoted(column.hint)}")
            elif table.headings[at].remark and column.role not in (TIMES, *self._options.units):
                table.note(f"took {table.label(at)} as plain {column.unit}", column=at)
            return column.unit.seconds
        plain = [cell for cell, (amount, unit) in column.cells.items() if amount and not unit]
        remedy = f"pass --column-unit {column.role}=UNIT"
        if plain and column.own_units and not self._options.unit:
            problem = f"{quoted(shown(plain[0]))} has no unit, though other cells here have one"
            raise table.error(
                table.columns[at].index(plain[0]), at, problem, f"add it, or {remedy}"
            )
        seconds = (lead.unit.seconds if lead and not column.own_units else None) or self.seconds
        if plain and seconds and self._named:
            unit = NAMES.get(seconds, self.label)
            text = f"{table.label(at)} names no unit, and was taken as {unit}; if not, {remedy}"
            table.note(text, column=at)
        return seconds

    def durations(self, column: Timed) -> dict[Cell, Fraction]:
        """Of the cells that hold one. A time for several pieces becomes the time for one."""
        table, at = column.table, column.at
        seconds = self._bare_seconds(column)
        table.units[at] = column.unit._replace(seconds=seconds)
        if not column.unit.is_clock and any(unit.is_clock for unit in column.own_units):
            cell, (_, unit) = next(
                c for c in column.cells.items() if c[1].unit and c[1].unit.is_clock
            )
            table.note_rows(
                [table.columns[at].index(cell)], f"read {quoted(shown(cell))} as {unit}", at
            )
        sizes = {seconds, *(unit.seconds for unit in column.own_units)} - {None, self.seconds}
        if column.role in _WORK and self.seconds and sizes & {DAY, WEEK}:
            table.note(
                f"took a day as 24 hours, and a week as 7 days, in {table.label(at)}", column=at
            )
        if column.unit.is_rate:
            return self._times_at_rates(column)
        if column.unit.pieces and column.role not in ("time", TIMES, "rate"):
            table.note(f"took {table.label(at)} once for each job, not for each piece", column=at)
        factors = {
            unit: self._factor(unit.seconds if unit else seconds)
            / ((unit and unit.pieces) or column.unit.pieces or 1)
            for unit in (None, *column.own_units)
        }
        return {
            cell: amount if factors[unit] == 1 else amount * factors[unit]
            for cell, (amount, unit) in column.cells.items()
        }

    def _times_at_rates(self, column: Timed) -> dict[Cell, Fraction]:
        if column.role not in ("time", TIMES) or column.own_units:
            problem = f"{column.table.label(column.at)} is headed as a rate, but holds times"
            remedy = f"pass --column-unit {column.role}=UNIT"
            raise column.table.error(None, column.at, problem, remedy)
        factor = self._factor(column.unit.seconds) / column.unit.lot
        return {cell: rate and factor / rate for cell, (rate, _) in column.cells.items()}

    def _factor(self, seconds: int | None) -> Fraction:
        return Fraction(seconds, self.seconds) if seconds and self.seconds else ONE

    def rates(self, column: Timed, numbers: Numbers) -> list[Fraction]:
        """In pieces for each unit of time."""
        table, at = column.table, column.at
        remark = table.headings[at].remark
        is_headed_so = "rate" not in self._options.units and is_per_piece(table.headings[at])
        if column.unit.pieces or is_headed_so:
            return self._rates_at_times(column)
        is_per_unknown = re.search(r"/|\bper\b", remark)
        is_uneven = not _UNEVEN_PERIODS.isdisjoint(words_of(table.headings[at].text))
        if not column.unit.seconds and (is_per_unknown or is_uneven):
            said = quoted(remark) if is_per_unknown else table.label(at)
            problem = f"{said} is not a rate for a known unit of time"
            raise table.error(None, at, problem, "pass --column-unit rate=pcs/8h, or the like")
        seconds = column.unit.seconds or self.seconds
        is_bare = any(map(_is_plain, table.distinct(at))) and not column.unit.seconds
        if is_bare and self.label:
            text = f"{table.label(at)} names no unit, and was taken as pieces per {self.label}"
            table.note(f"{text}; if not, pass --column-unit rate=pcs/UNIT", column=at)
        if column.unit.seconds in (DAY, WEEK):
            text = f"took a day as 24 hours of work, and a week as 7 days, in {table.label(at)}"
            table.note(f"{text}; for 8 hours, pass --column-unit rate=pcs/8h", column=at)
        table.units[at] = column.unit._replace(seconds=seconds, is_rate=True)

        def rate(cell: Cell) -> Fraction:
            number, word = numbers.with_word(cell)
            own = take_unit(word, alone=True)[0]
            if word and not own.is_rate:
                raise BadValue(f"{quoted(shown(cell))} is not a rate", "write one such as 120/h")
            if number <= 0:
                raise BadValue(f"the rate is {shown(cell)}", "write a positive number")
            return (
                number * (own if word else column.unit).lot / self._factor(own.seconds or seconds)
            )

        return table.read(at, rate)

    def _rates_at_times(self, column: Timed) -> list[Fraction]:
        """From cycle times, where more is slower."""
        table, at = column.table, column.at
        times = self.durations(column)
        table.note(
            f"took {table.label(at)} as a time per piece, and worked out the rate", column=at
        )

        def rate(cell: Cell) -> Fraction:
            if (time := times[cell] if cell in times else column.duration(cell).amount) <= 0:
                raise BadValue(f"the time is {shown(cell)}", "write a positive number")
            return 1 / time

        return table.read(at, rate)

    def moments(self, column: Timed) -> list[Moment | None]:
        table, at, start = column.table, column.at, self._options.start
        day = start.date() if isinstance(start, datetime) else start
        dates = Dates(table.distinct(at), self._options.day_first, day or date.min)
        lengths = self.durations(column)
        is_week = not _CALENDAR_WEEK.isdisjoint(words_of(table.headings[at].text))
        is_week = is_week and column.role not in self._options.units

        def moment(cell: Cell) -> Moment | None:
            if cell in lengths:
                _check_not_a_date(column, cell, day, is_week)
                return lengths[cell]
            if is_nothing(cell):
                return None
            if is_amount(cell) and not is_date(cell):
                return column.duration(cell).amount
            if day is None and is_date(cell):
                problem = f"{quoted(shown(cell))} is a date, but the plan has no start"
                raise BadValue(problem, "pass --start DATE")
            return dates.parse(cell)

        values = table.parse(at, moment)
        if not lengths:
            table.units[at] = Unit(spelling="date")
        self._note_dates(column, dates)
        _note_numbers_among_dates(column)
        given = [value for value in values.values() if value is not None]
        if column.role == "due" and given and all(map(_is_midnight, given)):
            table.note(
                f"all of {table.label(at)} is at 00:00, so each is due by the end of its day"
            )
            values = {
                cell: v.date() if isinstance(v, datetime) else v for cell, v in values.items()
            }
        return table.spread(at, values)

    def _note_dates(self, column: Timed, dates: Dates) -> None:
        said = []
        if dates.proof and (dates.needed_order or self._options.day_first is not None):
            proof, is_day_first = dates.proof
            if is_day_first != self._options.day_first:
                first = "day" if is_day_first else "month"
                said.append(f"with the {first} first, as {quoted(proof)} shows")
        said += ["with 20 before a year of two digits"] * dates.has_short_years
        said += ["as near the start where it names no year"] * dates.lacks_years
        if said:
            label = column.table.label(column.at)
            column.table.note(f"read {label} {', and '.join(said)}", column=column.at)


def rate_column(table: Table, numbers: Numbers, options: ImportOptions) -> Timed:
    column = Timed(table, table.roles["rate"], "rate", numbers, options)
    units = list(map(_unit_in, table.distinct(column.at)))
    if column.hint:  # it tells of times, not of rates
        column.unit, column.hint = NO_UNIT, ""
    if column.unit == NO_UNIT and units and all(unit.is_rate for unit in units):
        column.unit = units[0]
    return column


def _unit_in(cell: Cell) -> Unit:
    if not isinstance(cell, str) or not (word := cell.lstrip("0123456789.,' ")):
        return NO_UNIT
    return take_unit(word, alone=True)[0]


def _is_plain(cell: Cell) -> bool:
    return not re.search(r"[^\W\d]", shown(cell))


def _is_midnight(moment: Moment) -> bool:
    return isinstance(moment, datetime) and moment.time() == time()


def _note_numbers_among_dates(column: Timed) -> None:
    """The `4.3` beside `4.3.` has lost its dot."""
    table, at = column.table, column.at
    bare = [cell for cell, (amount, unit) in column.cells.items() if amount and not unit]
    if bare and any(map(is_date, table.distinct(at))):
        text = "a number stands among the dates in {}, and was taken as a time from the start"
        example = f"if {quoted(shown(bare[0]))} is a date, write it in full"
        table.note_rows(table.rows_with(at, {*bare}), f"{text}; {example}", at)


def _check_not_a_date(column: Timed, cell: Cell, start: date | None, is_week: bool) -> None:
    """A date that has lost its format is a count of days since 1900."""
    amount, unit = column.cells[cell]
    is_bare = unit is None and (column.unit.seconds is None or bool(column.hint))
    if start and is_bare and abs(amount - (start - _SHEETS_DAY_ZERO).days) < 1000:
        remedy = f"format the cells as dates, or pass --column-unit {column.role}=UNIT"
        raise BadValue(f"{shown(cell)} may be a date that has lost its format", remedy)
    if start and is_week and unit is None:
        remedy = f"write dates, or for weeks from the start pass --column-unit {column.role}=weeks"
        raise BadValue(f"{shown(cell)} may be a week of the calendar", remedy)
    if start and is_bare and isinstance(cell, str) and _DAY_AND_MONTH.fullmatch(cell):
        remedy = f"write the whole date, or pass --column-unit {column.role}=UNIT"
        raise BadValue(f"{quoted(cell)} may be a date or a number", remedy)


def _seconds_in(label: str | None) -> int | None:
    unit, rest = take_unit(label or "", alone=True)
    return None if rest or unit.is_rate or unit.pieces else unit.seconds


def _spelling(column: Timed) -> str:
    """As the heading has it, if an instance file would understand that."""
    heading = column.table.headings[column.at]
    written = (w for w in re.findall(r"[^\W_]+", heading.text) if fold(w) == column.unit.spelling)
    word = next(written, None) if heading.words else None
    is_fit = word and seconds_per(word) == column.seconds
    return word if word and is_fit else NAMES.get(column.seconds or 0, f"{column.seconds} s")
