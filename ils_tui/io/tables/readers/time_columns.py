"""Columns of durations, moments and rates, and their conversion into the instance's one unit."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers import plausibility
from ils_tui.io.tables.readers.arithmetic import Factor
from ils_tui.io.tables.readers.date_repairs import clear_placeholders, mend_dates
from ils_tui.io.tables.readers.working_days import WHOLE_DAY, day_readings
from ils_tui.io.tables.roles import DUE, DURATION, MOMENT, RELEASE, TIME, TIMES, Role, UnitKind
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.headings import Heading, is_per_piece
from ils_tui.io.tables.structure.own_exports import is_own_csv, is_own_sheet
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import (
    Duration,
    NumberParser,
    is_amount,
    is_blank,
    unpack_clock_time,
)
from ils_tui.io.tables.values.dates import DateParser, is_date
from ils_tui.io.tables.values.units import (
    DAY,
    HOUR,
    MINUTE,
    NO_UNIT,
    SECOND,
    UNIT_NAMES,
    WEEK,
    WORKING_DAYS_IN_WEEK,
    Unit,
    conversion_factor,
    extract_unit,
    is_physical_unit,
    working_seconds,
)
from ils_tui.io.tables.values.words import fold, word_set, words_of
from ils_tui.io.tables.vocabulary import NOT_MACHINES, UNEVEN_PERIODS
from ils_tui.model.calendar.clock import Moment, seconds_per
from ils_tui.model.names import parse_label
from ils_tui.util.errors import BadValue, InputError, quoted
from ils_tui.util.numbers import ONE, format_for_file

_SHEETS_DAY_ZERO = date(1899, 12, 30)
_DAYS_NEAR_START = 1000
_DAY_AND_MONTH = re.compile(r"[0-3]?\d/[0-3]?\d|[0-3]?\d\.(?:0[1-9]|1[0-2])|\d\d?[./]20\d\d")
_CALENDAR_WEEK = word_set("kw cw wk week woche kalenderwoche semaine semana settimana 周")


class TimeColumn:
    """A column of durations, moments or rates, in the units that its heading and cells give."""

    def __init__(
        self, table: Table, index: int, role: Role, numbers: NumberParser, options: ImportOptions
    ) -> None:
        self.table = table
        self.index = index
        self.role = role
        self._numbers = numbers
        self._options = options
        self.is_unit_given = role.key in options.units
        self.unit = options.units.get(role.key) or self.heading.unit
        """The unit of the column as a whole. A cell may name its own."""
        self.hint = ""
        """The title or note that gave the unit, if no heading did."""

        hint = table.unit_hint()
        if hint and self.unit.seconds is None:
            self.hint = hint.text
            self.unit = self.unit._replace(
                seconds=hint.unit.seconds,
                is_clock=hint.unit.is_clock,
                clock_mark=hint.unit.clock_mark,
            )
        if role in (DUE, RELEASE):
            clear_placeholders(table, index)
        if role.value is MOMENT and options.start is not None:
            mend_dates(table, index, options.start, options.dates_swapped)
        mark = self.unit.clock_mark
        if mark != ":":
            cells = table.read(index, lambda cell: unpack_clock_time(cell, mark, role.key))
            table.replace(index, cells)
            self.note(f"read {self.label} as {self.unit}, not as decimals")

    @property
    def heading(self) -> Heading:
        return self.table.headings[self.index]

    @property
    def label(self) -> str:
        return self.table.label(self.index)

    @property
    def cells(self) -> Collection[Cell]:
        """Its distinct cells."""
        return self.table.distinct(self.index)

    @property
    def day_hours(self) -> Fraction | None:
        """The hours in one of its days, if given. A moment counts days of the calendar."""
        return None if self.role.value is MOMENT else self._options.day_hours

    @property
    def unit_remedy(self) -> str:
        return f"pass --column-unit {self.role.key}=UNIT"

    def note(self, text: str) -> None:
        self.table.note(text, column=self.index)

    def error(self, problem: str, remedy: str, cell: Cell | None = None) -> InputError:
        """Return an error that names the first such cell, or else the heading."""
        row = None if cell is None else self.table.first_row_with(self.index, cell)
        return self.table.error(row, self.index, problem, remedy)

    def parse(self, cell: Cell) -> Duration:
        """Return the cell's duration, not yet converted, or raise BadValue."""
        clock_seconds = self.unit.seconds
        if not clock_seconds and seconds_per(self._options.unit) == HOUR:
            clock_seconds = HOUR
        try:
            return self._numbers.duration(cell, clock_seconds, self.day_hours)
        except BadValue as error:
            error.remedy = error.remedy.replace("ROLE", self.role.key)
            raise

    @cached_property
    def durations(self) -> dict[Cell, Duration]:
        """The cells that hold a duration. What the others mean is for each role's reader to say."""
        durations = {}
        may_hold_dates = self.role.value is MOMENT
        for cell in self.cells:
            if cell == "" or (may_hold_dates and is_date(cell)):
                continue
            try:
                durations[cell] = self.parse(cell)
            except BadValue:
                continue
        return durations

    def cell_units(self) -> list[Unit]:
        """Return the units that cells name for themselves."""
        return list(dict.fromkeys(unit for _, unit in self.durations.values() if unit))

    def unitless_cells(self) -> list[Cell]:
        """Return the cells that hold a number other than 0, and no unit."""
        return [cell for cell, (amount, unit) in self.durations.items() if amount and not unit]

    def quantity_unit(self) -> str:
        """Return what its times per piece or its rates count, such as `kg`. They must agree."""
        by_cell = {cell: _unit_in(cell).counted for cell in self.cells}
        first = self.unit.counted or next(filter(None, by_cell.values()), "")
        for cell, counted in by_cell.items():
            is_physical = is_physical_unit(counted) or is_physical_unit(first)
            if is_physical and conversion_factor(counted, first) != 1:
                problem = f"{quoted(cell_text(cell))} counts {quoted(counted)}, but others "
                raise self.error(
                    problem + quoted(first), "count one thing in the whole column", cell
                )
        return first

    @property
    def seconds(self) -> int | None:
        """The seconds in the unit that suits the column best, or None if it names no unit."""
        sizes = {unit.seconds for unit in self.cell_units() if unit.seconds}
        if self.unit.seconds not in (None, *UNIT_NAMES):  # such as 1/100 h, or the 8 h of pcs/8h
            return HOUR
        if self.unit.seconds:
            return self.unit.seconds
        if len(sizes) < 2:
            return next(iter(sizes), None)
        return HOUR if max(sizes) >= HOUR else MINUTE


def rate_column(
    table: Table,
    role: Role,
    numbers: NumberParser,
    options: ImportOptions,
    index: int | None = None,
) -> TimeColumn:
    """Return a column of rates. If only its cells name a unit, the first one is taken."""
    column = TimeColumn(
        table, table.roles[role] if index is None else index, role, numbers, options
    )
    if column.hint:  # it tells of times, not of rates
        column.unit = NO_UNIT
        column.hint = ""
    units = [_unit_in(cell) for cell in column.cells if cell != ""]
    if column.unit == NO_UNIT and units and all(unit.is_rate for unit in units):
        column.unit = units[0]
    return column


class TimeConverter:
    """Chooses the instance's unit of time, and converts each column into it.

    `columns` are all those that hold times. With `has_work_column`, the first of them says how
    long the jobs take, and the others follow its unit where they name none. `working_days` are the
    hours in a day of each of the processors' calendars.

    Attributes:
        label: The name of the chosen unit, if it has one.
        seconds: Its length, if that is known.
    """

    def __init__(
        self,
        columns: Sequence[TimeColumn],
        options: ImportOptions,
        has_work_column: bool = True,
        working_days: Sequence[Fraction] = (),
    ) -> None:
        self._working_days = working_days
        self._options = options
        self._work = columns[0] if has_work_column else None
        self._first_with_unit = next((column for column in columns if column.seconds), None)
        self.label = options.unit or self._label_from_remark()
        self.seconds = _seconds_in(self.label)
        if self._first_with_unit and self.label is None:
            self.seconds = self._first_with_unit.seconds
            self.label = _unit_spelling(self._first_with_unit)
            if self.seconds in (DAY, WEEK) and options.day_hours not in (None, WHOLE_DAY):
                self.seconds = HOUR  # an instance's own day has 24 hours
                self.label = UNIT_NAMES[HOUR]
        elif self._first_with_unit and self.seconds is None:
            self._keep_as_label(columns, self._first_with_unit)
        if self._work and options.start is not None and seconds_per(self.label) is None:
            self._rename_for_dates(self._work)

    def _label_from_remark(self) -> str | None:
        """Return the `shifts` of a heading `Time (shifts)`."""
        work = self._work
        if work is None or work.role is not TIME or work.seconds:
            return None
        remark = work.heading.remark
        return parse_label(remark) if NOT_MACHINES.isdisjoint(words_of(remark)) else None

    def _keep_as_label(self, columns: Sequence[TimeColumn], first: TimeColumn) -> None:
        """Keep the times as they are, since nothing can be converted into a unit like `shifts`."""
        label = quoted(self.label or "")
        have_one_unit = all(column.seconds in (None, first.seconds) for column in columns)
        if not self._options.unit or not have_one_unit:
            key = columns[0].role.key
            remedy = f"pass --unit h, and --column-unit {key}=UNIT if no heading tells"
            raise first.error(f"{first.label} cannot be converted into {label}", remedy)
        self.seconds = first.seconds
        first.table.note(f"the times are as in the table; {label} is only their label")

    def _rename_for_dates(self, work: TimeColumn) -> None:
        """Give the unit a name that an instance with dates understands."""
        if self.seconds is None or self.seconds not in (SECOND, MINUTE, HOUR, DAY):
            found = f"the unit is {quoted(self.label)}" if self.label else "no unit is named"
            problem = f"dates need times in s, min, h or d, but {found}"
            raise work.error(problem, "pass --unit h, or another of those")
        self.label = UNIT_NAMES[self.seconds]

    def _factor(self, column: TimeColumn, seconds: int | None) -> Fraction:
        """Return what converts the column's amounts in a unit of so many seconds."""
        if not seconds or not self.seconds:
            return ONE
        is_work_in_days = seconds in (DAY, WEEK) and column.role.value is not MOMENT
        is_settled = column.day_hours or (column.is_unit_given and column.unit.is_rate)
        # A column that names no unit is in the instance's own, and leaves nothing to ask.
        if is_work_in_days and self._working_days and not is_settled and column.seconds:
            problem = f"{column.label} counts days or weeks, which may be working days or 24 hours"
            raise column.table.question(
                None, column.index, problem, day_readings(self._working_days)
            )
        return working_seconds(seconds, column.day_hours) / self.seconds

    def _note_length_of_day(self, column: TimeColumn) -> None:
        hours = format_for_file(column.day_hours or WHOLE_DAY)
        days = 7 if column.day_hours in (None, WHOLE_DAY) else WORKING_DAYS_IN_WEEK
        text = f"took a day as {hours} hours of work, and a week as {days} days, in {column.label}"
        if column.day_hours is None:
            text += "; for working days, pass --hours-per-day 8, or the like"
        column.note(text)

    def time_factor(self, column: TimeColumn, times: Sequence[Fraction | None]) -> Factor:
        """Return the converted times as a factor that is worded in the column's own unit."""
        seconds = column.table.units[column.index].seconds
        is_converted = self._factor(column, seconds) != 1 and not column.cell_units()
        if seconds is None or seconds not in UNIT_NAMES or not is_converted:
            return Factor(times, f"{{}} {self.label or ''}")
        wording = f"{{}} {UNIT_NAMES[seconds]}"
        if working_seconds(seconds, column.day_hours) != seconds:
            hours = working_seconds(seconds, column.day_hours) / HOUR
            wording += f" of {format_for_file(hours)} h"
        return Factor(times, wording, scale=1 / self._factor(column, seconds))

    def rate_factor(self, column: TimeColumn, numbers: NumberParser, divides: bool) -> Factor:
        """Return the column's rates as a factor that is worded in its own unit."""
        rates = self.rates(column, numbers)
        unit = column.table.units[column.index]
        counted = unit.counted or "pcs"
        if unit.is_rate and unit.seconds is not None and unit.seconds in UNIT_NAMES:
            wording = f"{{}} {counted}/{UNIT_NAMES[unit.seconds]}"
            return Factor(rates, wording, divides, self._factor(column, unit.seconds))
        wording = f"{{}} {counted}/{self.label}" if self.label else "rate {}"
        return Factor(rates, wording, divides)

    def durations(self, column: TimeColumn) -> dict[Cell, Fraction]:
        """Convert the cells that hold a duration. A time for many pieces becomes that of one."""
        seconds = self._seconds_of_unitless_cells(column)
        column.table.units[column.index] = column.unit._replace(seconds=seconds)
        cell_units = column.cell_units()
        if not column.unit.is_clock and any(unit.is_clock for unit in cell_units):
            _note_first_clock_time(column)
        other_sizes = {seconds, *(unit.seconds for unit in cell_units)} - {self.seconds}
        if column.role.value is DURATION and self.seconds and other_sizes & {DAY, WEEK}:
            self._note_length_of_day(column)
        if column.unit.is_rate:
            return self._times_from_rates(column)
        if column.unit.pieces and column.role.unit is UnitKind.TIME:
            column.note(f"took {column.label} once for each job, not for each piece")

        pieces = column.unit.pieces or ONE
        factors: dict[Unit | None, Fraction] = {None: self._factor(column, seconds) / pieces}
        for cell_unit in cell_units:
            factors[cell_unit] = self._factor(column, cell_unit.seconds) / (
                cell_unit.pieces or pieces
            )
        return {
            cell: amount if factors[unit] == 1 else amount * factors[unit]
            for cell, (amount, unit) in column.durations.items()
        }

    def _seconds_of_unitless_cells(self, column: TimeColumn) -> int | None:
        """Return the seconds in the unit of the column's plain numbers, and note any guess."""
        if column.unit.seconds:
            if column.hint:
                text = f"took {column.label} as {column.unit}, from {quoted(column.hint)}"
                column.table.note(text)
            elif column.heading.remark and column.role is not TIMES and not column.is_unit_given:
                column.note(f"took {column.label} as plain {column.unit}")
            return column.unit.seconds

        unitless = column.unitless_cells()
        has_cell_units = bool(column.cell_units())
        if unitless and has_cell_units and not self._options.unit:
            problem = (
                f"{quoted(cell_text(unitless[0]))} has no unit, though other cells here have one"
            )
            raise column.error(problem, f"add it, or {column.unit_remedy}", unitless[0])
        seconds = self.seconds
        if self._work and self._work.unit.seconds and not has_cell_units:
            seconds = self._work.unit.seconds
        if unitless and seconds and self._first_with_unit:
            unit = UNIT_NAMES.get(seconds, self.label)
            text = f"{column.label} names no unit, and was taken as {unit}"
            column.note(f"{text}; if not, {column.unit_remedy}")
        return seconds

    def _times_from_rates(self, column: TimeColumn) -> dict[Cell, Fraction]:
        """Return the time for one piece at each rate. A rate of 0 stays 0."""
        if column.role.unit is not UnitKind.WORK or column.cell_units():
            problem = f"{column.label} is headed as a rate, but holds times"
            raise column.error(problem, column.unit_remedy)
        factor = self._factor(column, column.unit.seconds) / column.unit.lot_size
        return {
            cell: factor / rate if rate else rate for cell, (rate, _) in column.durations.items()
        }

    def rates(
        self, column: TimeColumn, numbers: NumberParser, may_be_empty: bool = False
    ) -> list[Fraction | None]:
        """Return each row's rate, in pieces for each of the chosen units of time."""
        if column.unit.pieces or (not column.is_unit_given and is_per_piece(column.heading)):
            parse = self._parser_of_cycle_times(column)
        else:
            parse = self._parser_of_rates(column, numbers)
        return column.table.read(
            column.index, lambda cell: None if may_be_empty and cell == "" else parse(cell)
        )

    def _parser_of_rates(
        self, column: TimeColumn, numbers: NumberParser
    ) -> Callable[[Cell], Fraction]:
        if not column.unit.seconds:
            _refuse_unknown_period(column)
            filled = (cell for cell in column.cells if not is_blank(cell))
            if self.label and any(map(_has_no_letters, filled)):
                text = f"{column.label} names no unit, and was taken as pieces per {self.label}"
                column.note(f"{text}; if not, pass --column-unit rate=pcs/UNIT")
        elif column.unit.seconds in (DAY, WEEK):
            self._note_length_of_day(column)
        seconds = column.unit.seconds or self.seconds
        column.table.units[column.index] = column.unit._replace(seconds=seconds, is_rate=True)

        def parse(cell: Cell) -> Fraction:
            number, word = numbers.number_and_word(cell)
            cell_unit, _ = extract_unit(word, alone=True)
            if word and not cell_unit.is_rate:
                raise BadValue(
                    f"{quoted(cell_text(cell))} is not a rate", "write one such as 120/h"
                )
            if number <= 0:
                raise BadValue(f"the rate is {cell_text(cell)}", "write a positive number")
            lot_size = cell_unit.lot_size if word else column.unit.lot_size
            return number * lot_size / self._factor(column, cell_unit.seconds or seconds)

        return parse

    def _parser_of_cycle_times(self, column: TimeColumn) -> Callable[[Cell], Fraction]:
        """Return what gives the rate for a cycle time, where more is slower."""
        times = self.durations(column)
        column.note(f"took {column.label} as a time per piece, and worked out the rate")

        def parse(cell: Cell) -> Fraction:
            cycle_time = times[cell] if cell in times else column.parse(cell).amount
            if cycle_time <= 0:
                raise BadValue(f"the time is {cell_text(cell)}", "write a positive number")
            return 1 / cycle_time

        return parse

    def moments(self, column: TimeColumn) -> list[Moment | None]:
        """Return each row's date, or its time from the start, or None for a blank cell."""
        table = column.table
        start = self._options.start
        start_day = start.date() if isinstance(start, datetime) else start
        cells = list(column.cells)
        if self._options.day_first is None:  # rows that were left out may show the order too
            cells = list(dict.fromkeys(cells + table.original_cells(column.index)))
        dates = DateParser(cells, self._options.day_first, start_day or date.min)
        offsets = self.durations(column)
        is_headed_week = not _CALENDAR_WEEK.isdisjoint(words_of(column.heading.text))
        may_be_weeks = is_headed_week and not column.is_unit_given

        def parse(cell: Cell) -> Moment | None:
            if cell in offsets:
                if start_day:
                    _refuse_possible_date(column, cell, start_day, may_be_weeks)
                return offsets[cell]
            if is_blank(cell):
                return None
            if is_amount(cell) and not is_date(cell):
                return column.parse(cell).amount
            if start_day is None and is_date(cell):
                problem = f"{quoted(cell_text(cell))} is a date, but the plan has no start"
                raise BadValue(problem, "pass --start DATE")
            return dates.parse(cell)

        moments = table.parse(column.index, parse)
        if not offsets:
            table.units[column.index] = Unit(spelling="date")
        self._note_date_guesses(column, dates)
        _note_numbers_among_dates(column)
        if start_day:
            plausibility.note_remote_dates(table, column.index, moments, start_day)

        if column.role is DUE:
            moments |= _midnights_as_days(column, moments)
        return table.per_row(column.index, moments)

    def _note_date_guesses(self, column: TimeColumn, dates: DateParser) -> None:
        guesses = []
        evidence = dates.evidence
        given_order = self._options.day_first
        order_matters = dates.needed_order or given_order is not None
        if evidence and order_matters and evidence.is_day_first != given_order:
            first = "day" if evidence.is_day_first else "month"
            guesses.append(f"with the {first} first, as {quoted(evidence.text)} shows")
        if dates.has_short_years:
            guesses.append("with 20 before a year of two digits")
        if dates.lacks_years:
            guesses.append("as near the start where it names no year")
        if guesses:
            column.note(f"read {column.label} {', and '.join(guesses)}")


def _unit_in(cell: Cell) -> Unit:
    """Return the unit that follows the cell's number."""
    word = cell.lstrip("0123456789.,' ") if isinstance(cell, str) else ""
    if not word:
        return NO_UNIT
    unit, _ = extract_unit(word, alone=True)
    return unit


def _has_no_letters(cell: Cell) -> bool:
    return not re.search(r"[^\W\d]", cell_text(cell))


def _midnights_as_days(column: TimeColumn, dues: Mapping[Cell, Moment | None]) -> dict[Cell, date]:
    """Return, for each cell at 00:00 that stands for the end of a day, that day.

    Other programs write 00:00 after a date that has no time. In our own exports it is exact.
    """
    table = column.table
    days = {
        cell: due.date()
        for cell, due in dues.items()
        if isinstance(due, datetime) and due.time() == time()
    }
    if is_own_csv(table):
        return {cell: day - timedelta(days=1) for cell, day in days.items() if day > date.min}
    due_count = sum(due is not None for due in dues.values())
    if not days or len(days) < due_count or is_own_sheet(table):
        return {}
    table.note(f"all of {column.label} is at 00:00, so each is due by the end of its day")
    return days


def _note_first_clock_time(column: TimeColumn) -> None:
    for cell, (_, unit) in column.durations.items():
        if unit and unit.is_clock:
            row = column.table.first_row_with(column.index, cell)
            column.table.note_rows([row], f"read {quoted(cell_text(cell))} as {unit}", column.index)
            return


def _note_numbers_among_dates(column: TimeColumn) -> None:
    """Note plain numbers in a column of dates: the `4.3` beside `4.3.` has lost its dot."""
    numbers = column.unitless_cells()
    if numbers and any(map(is_date, column.cells)):
        text = "a number stands among the dates in {}, and was taken as a time from the start"
        example = f"if {quoted(cell_text(numbers[0]))} is a date, write it in full"
        rows = column.table.rows_with(column.index, set(numbers))
        column.table.note_rows(rows, f"{text}; {example}", column.index)


def _refuse_unknown_period(column: TimeColumn) -> None:
    """Refuse a rate that is per something of unknown length, such as a shift."""
    heading = column.heading
    if re.search(r"/|\bper\b", heading.remark):
        culprit = quoted(heading.remark)
    elif UNEVEN_PERIODS.intersection(words_of(heading.text)):
        culprit = column.label
    else:
        return
    problem = f"{culprit} is not a rate for a known unit of time"
    raise column.error(problem, "pass --column-unit rate=pcs/8h, or the like")


def _refuse_possible_date(column: TimeColumn, cell: Cell, start: date, may_be_weeks: bool) -> None:
    """Refuse a number that may be meant as a date, and not as a time from the start."""
    amount, unit = column.durations[cell]
    if unit is not None:
        return
    is_unitless = column.unit.seconds is None or bool(column.hint)
    # A date that has lost its format is a count of days since 1900.
    if is_unitless and abs(amount - (start - _SHEETS_DAY_ZERO).days) < _DAYS_NEAR_START:
        remedy = f"format the cells as dates, or {column.unit_remedy}"
        raise BadValue(f"{cell_text(cell)} may be a date that has lost its format", remedy)
    if may_be_weeks:
        flag = f"--column-unit {column.role.key}=weeks"
        remedy = f"write dates, or for weeks from the start pass {flag}"
        raise BadValue(f"{cell_text(cell)} may be a week of the calendar", remedy)
    if is_unitless and isinstance(cell, str) and _DAY_AND_MONTH.fullmatch(cell):
        remedy = f"write the whole date, or {column.unit_remedy}"
        raise BadValue(f"{quoted(cell)} may be a date or a number", remedy)


def _seconds_in(label: str | None) -> int | None:
    """Return the seconds in the unit that the label names, if it is a plain unit of time."""
    unit, other_words = extract_unit(label or "", alone=True)
    return None if other_words or unit.is_rate or unit.pieces else unit.seconds


def _unit_spelling(column: TimeColumn) -> str:
    """Return the column's unit as its heading spells it, if an instance file understands that."""
    heading = column.heading
    words = re.findall(r"[^\W_]+", heading.text)
    word: str = next((word for word in words if fold(word) == column.unit.spelling), "")
    if word and heading.words and seconds_per(word) == column.seconds:
        return word
    return UNIT_NAMES.get(column.seconds or 0, f"{column.seconds} s")
