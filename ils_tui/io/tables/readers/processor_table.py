"""The reader of a table with one row a processor."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers.arithmetic import Factor, efficiency_factor, product
from ils_tui.io.tables.readers.percentages import PercentageColumn, read_efficiencies
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter, rate_column
from ils_tui.io.tables.roles import (
    FAMILIES,
    FAMILY_TICKS,
    FREE,
    LAST,
    PROCESSOR_EFFICIENCY,
    PROCESSOR_NAME,
    PROCESSOR_RATE,
    PROCESSOR_SPEED,
    PROCESSORS,
    SHIFTS,
    Role,
    choosable_roles,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.companions import join_units
from ils_tui.io.tables.structure.dittos import repeat_worded_cells
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, is_per_piece
from ils_tui.io.tables.structure.role_assigner import RoleAssigner, likely_roles
from ils_tui.io.tables.structure.table import Table, quoted_list, text_of
from ils_tui.io.tables.structure.totals import drop_notes, drop_totals
from ils_tui.io.tables.values.amounts import NumberParser, is_blank, is_plain_number
from ils_tui.io.tables.values.names import KnownNames, means_any, split_unknown
from ils_tui.io.tables.values.shifts import is_always, is_shift, parse_shifts, shift_warning
from ils_tui.io.tables.values.words import phrase_of, words_of
from ils_tui.io.tables.vocabulary import HOURS_AVAILABLE, YES
from ils_tui.model.calendar.shifts import Shift
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_PROCESSORS
from ils_tui.model.names import parse_name
from ils_tui.model.parts import GeneralProcessor
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE

MATCHER = HeadingMatcher(choosable_roles(PROCESSORS))

LARGEST_FACTOR = 5
"""A speed up to this is a factor such as 0.8. A larger one is a percentage or a rate."""

AllowedFamilies = Collection[str] | None
"""The families that one processor may run. None is all of them."""
Calendars = dict[str, tuple[Shift, ...]]


class ProcessorList(NamedTuple):
    """The general-purpose processors of an import, with what their table says of them."""

    processors: tuple[GeneralProcessor, ...]
    families: Sequence[AllowedFamilies] = ()
    """There is an entry for each processor, or none if the table does not restrict them."""
    calendars: Calendars = {}
    speed_factors: Sequence[Factor] = ()
    """The columns of which the speeds are the products."""
    efficiencies: Sequence[Fraction] = ()
    """They are part of the speeds, and also divide times by processor."""


def score_header(headings: Sequence[Heading], options: ImportOptions) -> int:
    """Return how much a row looks like the header of a table of processors."""
    roles = likely_roles(headings, MATCHER, options.processor_columns)
    return len(roles) + 1 if PROCESSOR_NAME in roles else len(roles)


class ProcessorTableReader:
    """Reads a table of processors.

    Making it assigns the roles and reads the names. An import then calls `settle` and `read`. A
    merge, which keeps its processors, calls `read_families` instead.
    """

    def __init__(self, table: Table, options: ImportOptions) -> None:
        self.table = table
        self._options = options
        given = options.processor_columns
        self._assigner = RoleAssigner(table, MATCHER, given, "--processor-column", options.units)
        self._assign_roles()
        repeat_worded_cells(table)

        numeric = [column for role, column in table.roles.items() if role.value.is_numeric]
        self._numbers = table.number_parser(numeric, options.decimal_mark)
        drop_notes(table, self._speed_columns())
        drop_totals(table, self._speed_columns(), self._numbers)
        self.names = self._read_names()
        self.rates: TimeColumn | None = None
        """After `settle`, the column of rates, if the jobs need it."""
        self.free: TimeColumn | None = None
        """After `settle`, the column of the moments from which the processors are free."""

    def _assign_roles(self) -> None:
        table = self.table
        assigner = self._assigner
        if PROCESSOR_NAME not in table.roles:
            headings = assigner.some_headings
            problem = f"no column of processors' names was recognised among {headings}"
            raise table.error(None, 0, problem, "head it 'name', or pass --processor-column name=1")
        if len(table.headings) == 1 and not MATCHER.match(table.headings[0]):
            table.note(f"took this row for the header, so {table.label(0)} is no processor")
        lacks_rates = not self.has_rates or assigner.is_doubtful(PROCESSOR_RATE)
        if lacks_rates and not assigner.is_given(PROCESSOR_RATE):
            cycle_times = [
                column
                for column, heading in enumerate(table.headings)
                if is_per_piece(heading)
                and not evidence.unit_objection(table, column, PROCESSOR_RATE)
            ]
            if len(cycle_times) == 1:
                table.roles.assign(PROCESSOR_RATE, cycle_times[0])
                assigner.check_values(PROCESSOR_RATE)
        join_units(table, table.roles.columns_of(PROCESSOR_RATE))
        if self._options.start is None:  # without dates, a note such as `Days` does no harm
            assigner.check_values(SHIFTS, is_shift)
        if assigner.is_doubtful(FREE):
            self._settle_free()

    def _settle_free(self) -> None:
        """Tell the hours that a processor has from the moment at which it is free, if possible."""
        table = self.table
        column = table.roles[FREE]
        outside_brackets, _, _ = table.headings[column].text.partition("(")
        if " ".join(words_of(outside_brackets)[:2]) in HOURS_AVAILABLE:
            self._assigner.leave_out_doubtful(FREE, "it says how long each can work, not from when")
        elif any(cell_text(cell) == "0" for cell in table.distinct(column)):
            self._assigner.confirm(FREE)

    def _speed_columns(self) -> list[int]:
        return self.table.roles.columns_of(PROCESSOR_SPEED, PROCESSOR_RATE)

    @property
    def has_rates(self) -> bool:
        """Whether it has rates, or speeds that could serve as rates."""
        return bool(self._speed_columns())

    @property
    def rates_suffice(self) -> bool:
        """Whether a quantity needs nothing more to give a time."""
        return PROCESSOR_RATE in self.table.roles or self._has_speeds_like_rates()

    @property
    def has_doubtful_rates(self) -> bool:
        """Whether its column of rates may mean something else, as a bare `Rate` may."""
        return self._assigner.is_doubtful(PROCESSOR_RATE)

    def _has_speeds_like_rates(self) -> bool:
        """Return whether it has speeds that are too large to be factors."""
        table = self.table
        column = table.roles.get(PROCESSOR_SPEED)
        if column is None or evidence.mentions_percent(table.headings[column].text):
            return False
        if not all(map(is_plain_number, evidence.sample(table, column))):
            return False
        speeds = read_speeds(table, column, self._numbers)
        return any(speed and speed > LARGEST_FACTOR for speed in speeds)

    def _read_names(self) -> list[str]:
        table = self.table
        column = table.roles[PROCESSOR_NAME]
        if not 0 < len(table) <= MAX_PROCESSORS:
            problem = f"the table has {len(table):,} processors"
            raise table.error(None, 0, problem, f"give from 1 to {MAX_PROCESSORS:,}, one a row")
        names: dict[str, None] = {}
        for row, name in enumerate(table.read(column, lambda cell: parse_name(text_of(cell)))):
            if name is None:
                raise table.error(row, column, "this processor has no name", "give it one")
            if name in names:
                problem = f"the processor name {quoted(name)} is used twice"
                raise table.error(row, column, problem, "give each processor one row")
            names[name] = None
        return list(names)

    def named_families(self) -> set[str]:
        """Return the families that its lists name, before those of the jobs are known."""
        if FAMILIES not in self.table.roles:
            return set()
        texts = [text_of(cell) for cell in self.table.distinct(self.table.roles[FAMILIES])]
        return {name for names in split_unknown(texts, are_lists=True).values() for name in names}

    def find_needed_rates(self) -> None:
        """For jobs that have only quantities, look further for rates if it seems to have none."""
        if not self.rates_suffice:
            self._assigner.fill_needed_role(PROCESSOR_RATE)
        if not self.has_rates:
            self._assigner.ask_about_resemblance(PROCESSOR_RATE)

    def settle(self, jobs_need_rates: bool) -> None:
        """Decide whether the rates are used, and set `rates` and `free`."""
        table = self.table
        roles = table.roles
        if jobs_need_rates:
            if PROCESSOR_RATE not in roles:
                roles.reassign(PROCESSOR_SPEED, PROCESSOR_RATE)
            if not self._has_speeds_like_rates():  # nothing else could be the rate
                self._assigner.confirm(PROCESSOR_RATE)
            self.rates = rate_column(table, PROCESSOR_RATE, self._numbers, self._options)
            label = self.rates.label
            table.note(f"{label} became each processor's speed, and the quantity each job's time")
        elif PROCESSOR_RATE in roles:
            self._assigner.leave_out(PROCESSOR_RATE, "the jobs' own table says how long they take")
        if FREE in roles:
            self.free = TimeColumn(table, roles[FREE], FREE, self._numbers, self._options)
        self._assigner.ask_about_doubts()

    def read(
        self, converter: TimeConverter, in_use: Collection[str], families: KnownNames
    ) -> ProcessorList:
        """Return the processors. `in_use` are the jobs' families, and `families` resolves them."""
        table = self.table
        roles = table.roles
        factors = self._speed_factors(converter)
        efficiencies = []
        if PROCESSOR_EFFICIENCY in roles:
            column = roles[PROCESSOR_EFFICIENCY]
            efficiencies = read_efficiencies(table, column, self._numbers)
            factors.append(efficiency_factor(efficiencies, divides=False))
            table.note(f"multiplied each processor's speed by {table.label(column)}", column=column)
        values: dict[str, list[Any]] = {"name": list(self.names), "speed": product(factors)}
        if self.free:
            values["free"] = converter.moments(self.free)
        if LAST in roles:
            values["last"] = table.read(roles[LAST], lambda cell: _parse_last(cell, families))
        calendars: Calendars = {}
        if SHIFTS in roles:
            values["calendar"] = self._read_calendars(roles[SHIFTS], calendars)
        allowed = self._read_allowed_families(in_use, families)
        self._assigner.report()

        processors = (GeneralProcessor(**dict(zip(values, row))) for row in zip(*values.values()))
        return ProcessorList(tuple(processors), allowed, calendars, factors, efficiencies)

    def _speed_factors(self, converter: TimeConverter) -> list[Factor]:
        table = self.table
        speeds = [ONE] * len(table)
        if PROCESSOR_SPEED in table.roles:
            given = read_speeds(table, table.roles[PROCESSOR_SPEED], self._numbers)
            speeds = [speed or ONE for speed in given]
        factors = [Factor(speeds, "speed {}", shows_one=False)]
        if self.rates:
            factors.insert(0, converter.rate_factor(self.rates, self._numbers, divides=False))
        return factors

    def calendars(self) -> Calendars:
        """Return the calendars that its shifts give."""
        calendars: Calendars = {}
        if SHIFTS in self.table.roles:
            column = self.table.roles[SHIFTS]
            self.table.parse(column, lambda cell: self._calendar_name(cell, calendars))
        return calendars

    def unread_rates(self) -> TimeColumn | None:
        """Return its column of rates for a merge, which needs only to know what they count."""
        index = self.table.roles.first_column(PROCESSOR_RATE, PROCESSOR_SPEED)
        if index is None:
            return None
        return TimeColumn(self.table, index, PROCESSOR_RATE, self._numbers, self._options)

    def read_efficiencies(self) -> list[Fraction]:
        """Return each processor's efficiency, or nothing if there is no such column."""
        column = self.table.roles.get(PROCESSOR_EFFICIENCY)
        return [] if column is None else read_efficiencies(self.table, column, self._numbers)

    def read_families(
        self, in_use: Collection[str], families: KnownNames, reason: str, used: Sequence[Role]
    ) -> list[AllowedFamilies]:
        """Return the families that each may run. Columns not `used` are left out for `reason`."""
        allowed = self._read_allowed_families(in_use, families)
        kept = (PROCESSOR_NAME, FAMILIES, FAMILY_TICKS, *used)
        others = [role for role, _ in self.table.roles.items() if role not in kept]
        self._assigner.leave_out_all(others, reason)
        self._assigner.ask_about_doubts()
        self._assigner.report()
        return allowed

    def _read_calendars(self, column: int, calendars: Calendars) -> list[str | None]:
        """Return the name of each processor's calendar, and add those to `calendars`."""
        table = self.table
        names = table.read(column, lambda cell: self._calendar_name(cell, calendars))
        for cell in table.distinct(column):
            if warning := shift_warning(cell):
                table.note_rows(table.rows_with(column, {cell}), warning, column)
        return names

    def _calendar_name(self, cell: Cell, calendars: Calendars) -> str | None:
        if cell == "" or is_always(cell):
            return None
        if is_blank(cell):
            problem = f"{quoted(cell_text(cell))} may mean that it never works, or always"
            raise BadValue(problem, "write its shifts or 24/7, or take the row out")
        shifts = parse_shifts(cell_text(cell))
        if self._options.start is None:
            problem = "shifts need the plan's start, to tell the day of the week"
            raise BadValue(problem, "pass --start DATE")
        same = (name for name, others in calendars.items() if others == shifts)
        name = next(same, f"shifts {len(calendars) + 1}")
        calendars[name] = shifts
        return name

    def _read_allowed_families(
        self, in_use: Collection[str], families: KnownNames
    ) -> list[AllowedFamilies]:
        table = self.table
        if FAMILIES not in table.roles:
            return self._read_ticked_families(families)
        column = table.roles[FAMILIES]
        allowed = table.read(column, lambda cell: _parse_families(cell, families))

        empty = table.rows_with(column, {""})
        table.note_rows(empty, "no family is listed in {}, so any may run there", column)
        listed = {name for names in allowed for name in names or ()}
        if unknown := sorted(listed.difference(in_use)):
            text = f"{table.label(column)} lists {quoted_list(unknown, 8)}, which no job has"
            table.note(text, column=column)
        return allowed

    def _read_ticked_families(self, families: KnownNames) -> list[AllowedFamilies]:
        """Read a column for each family, with a tick where it may run. Empty if there is none."""
        table = self.table
        columns = [
            column
            for column in table.unused_columns()
            if families.has(table.headings[column].text) and evidence.holds_ticks(table, column)
        ]
        if not columns:
            return []
        allowed: list[set[str]] = [set() for _ in table.lines]
        for column in columns:
            evidence.refuse_misfit(table, column, evidence.is_yes_or_no, "yes or no")
            table.check_kept_rows()
            table.roles.assign(FAMILY_TICKS, column)
            family = families.resolve(table.headings[column].text)
            for row, cell in enumerate(table.columns[column]):
                if phrase_of(cell_text(cell)) in YES:
                    allowed[row].add(family)
        return list(allowed)


def read_speeds(table: Table, column: int, numbers: NumberParser) -> list[Fraction | None]:
    """Return each row's speed, or None for an empty cell."""

    def parse(cell: Cell) -> Fraction | None:
        if cell == "":
            return None
        speed, word = numbers.number_and_word(cell)
        if speed <= 0 or word not in ("", "x", "×"):
            raise BadValue(f"the speed is {quoted(cell_text(cell))}", "write a positive number")
        return speed

    speeds = table.parse(column, parse)
    if evidence.mentions_percent(table.headings[column].text):
        percentages = PercentageColumn(table, column, numbers, LARGEST_FACTOR)
        percentages.note_scale()
        speeds |= {
            cell: percentages.share(cell) for cell in filter(percentages.is_in_hundredths, speeds)
        }
    return table.per_row(column, speeds)


def _parse_families(cell: Cell, families: KnownNames) -> AllowedFamilies:
    text = text_of(cell)
    if not families.has(text):
        if text == "" or means_any(text):
            return None
        if is_blank(cell):
            return ()
    return set(families.split(text))


def _parse_last(cell: Cell, families: KnownNames) -> str | None:
    """Return the family that a processor is set up for, or None if it is for none."""
    text = text_of(cell)
    if not families.has(text) and (is_blank(cell) or text.casefold() == "start"):
        return None
    assert LAST.field is not None
    name: str | None = LAST.field.parse_typed(families.resolve(text), Instance(()))
    return name
