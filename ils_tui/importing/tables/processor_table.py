"""A table with one row a processor."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.fields import LAST
from ils_tui.core.instance import GeneralProcessor, Instance, parse_name
from ils_tui.core.limits import MAX_PROCESSORS
from ils_tui.core.numbers import ONE
from ils_tui.core.shifts import Shift
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.companions import join_units
from ils_tui.importing.tables.headings import Heading, Vocabulary, is_per_piece
from ils_tui.importing.tables.measures import Measures, Timed, rate_column
from ils_tui.importing.tables.options import ImportOptions
from ils_tui.importing.tables.roles import Roles, likely_roles
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.tables.totals import drop_notes, drop_totals
from ils_tui.importing.tables.vocabulary import NO, PROCESSOR_HEADINGS, YES
from ils_tui.importing.values.amounts import Numbers, is_amount, is_nothing
from ils_tui.importing.values.dates import is_date
from ils_tui.importing.values.lists import Known, means_any, split_unknown
from ils_tui.importing.values.shifts import doubt_about_shifts, is_always, is_shift, parse_shifts
from ils_tui.importing.values.words import phrase_of

VOCABULARY = Vocabulary(PROCESSOR_HEADINGS)

_PERCENT = re.compile("[%％]|percent|pct|prozent", re.IGNORECASE)
_MOST_AS_A_FACTOR = 5
"""A percentage that has lost its format is 0.8, not 80."""


class Plant(NamedTuple):
    processors: tuple[GeneralProcessor, ...]
    families: Sequence[Collection[str] | None] = ()
    """Those that each may run, if any is restricted. None is all."""
    calendars: dict[str, tuple[Shift, ...]] = {}


def rate_header(headings: Sequence[Heading], options: ImportOptions) -> int:
    roles = likely_roles(headings, VOCABULARY, options.processor_columns)
    return len(roles) + ("name" in roles)


class ProcessorTable:
    def __init__(self, table: Table, options: ImportOptions) -> None:
        self.table, self._options = table, options
        self._roles = roles = Roles(
            table, VOCABULARY, options.processor_columns, "--processor-column"
        )
        roles.check_given()
        if "name" not in table.roles:
            problem = f"no column of processors' names was recognised among {roles.listed}"
            raise table.error(None, 0, problem, "head it 'name', or pass --processor-column name=1")
        if len(table.headings) == 1 and not VOCABULARY.meaning(table.headings[0]):
            table.note(f"took this row for the header, so {table.label(0)} is no processor")
        if not self._columns("speed", "rate") and "rate" not in roles.given:
            cycles = [at for at, heading in enumerate(table.headings) if is_per_piece(heading)]
            table.roles |= {"rate": cycles[0]} if len(cycles) == 1 else {}
        for role in ("speed", "rate"):
            roles.keep_if(role, is_amount, "numbers")
        join_units(table, self._columns("rate"))
        roles.keep_if("shifts", is_shift, "shifts such as Mon-Fri 06:00-22:00")
        roles.keep_if("free", lambda cell: is_amount(cell) or is_date(cell), "dates or numbers")
        amounts = [table.roles[role] for role in ("speed", "rate") if role in table.roles]
        self._numbers = table.numbers(self._columns("speed", "rate", "free"), options.decimal_mark)
        drop_notes(table, amounts)
        drop_totals(table, amounts, self._numbers)
        self.names = self._names()
        self.rate: Timed | None = None
        self.free: Timed | None = None

    def _columns(self, *roles: str) -> list[int]:
        return [self.table.roles[role] for role in roles if role in self.table.roles]

    def _names(self) -> list[str]:
        table, at = self.table, self.table.roles["name"]
        if not 0 < len(table) <= MAX_PROCESSORS:
            problem = f"the table has {len(table):,} processors"
            raise table.error(None, 0, problem, f"give from 1 to {MAX_PROCESSORS:,}, one a row")
        names: dict[str, None] = {}
        for row, name in enumerate(table.read(at, lambda cell: parse_name(text_of(cell)))):
            if name is None:
                raise table.error(row, at, "this processor has no name", "give it one")
            if name in names:
                problem = f"the processor name {quoted(name)} is used twice"
                raise table.error(row, at, problem, "give each processor one row")
            names[name] = None
        return list(names)

    @property
    def has_rates(self) -> bool:
        return bool(self._columns("rate", "speed"))

    def named_families(self) -> set[str]:
        texts = [text_of(c) for at in self._columns("families") for c in self.table.distinct(at)]
        return {name for names in split_unknown(texts, True).values() for name in names}

    def settle(self, needs_rates: bool) -> list[Timed]:
        """Gives its columns that have a unit of time."""
        table, roles = self.table, self.table.roles
        if needs_rates and "rate" not in roles:
            roles["rate"] = roles.pop("speed")
        if needs_rates:
            self.rate = rate_column(table, self._numbers, self._options)
            label = table.label(roles["rate"])
            table.note(f"{label} became each processor's speed, and the quantity each job's time")
        elif "rate" in roles:
            self._roles.leave_out("rate", "the jobs' own table says how long they take")
        if "free" in roles:
            self.free = Timed(table, roles["free"], "free", self._numbers, self._options)
        self._roles.check_twins()
        return [column for column in (self.rate, self.free) if column]

    def read(self, measures: Measures, in_use: Collection[str], families: Known) -> Plant:
        table, roles = self.table, self.table.roles
        values: dict[str, list[Any]] = {"name": list(self.names)}
        if "speed" in roles:
            values["speed"] = [speed or ONE for speed in read_speeds(table, self._numbers)]
        if self.rate:
            rates = measures.rates(self.rate, self._numbers)
            values["speed"] = [a * b for a, b in zip(rates, values.get("speed", [1] * len(rates)))]
        if self.free:
            values["free"] = measures.moments(self.free)
        if "last" in roles:
            values["last"] = table.read(roles["last"], lambda cell: _last(cell, families))
        calendars: dict[str, tuple[Shift, ...]] = {}
        if "shifts" in roles:
            at = roles["shifts"]
            values["calendar"] = table.read(at, lambda cell: self._calendar(cell, calendars))
            for cell in table.distinct(at):
                if doubt := doubt_about_shifts(cell):
                    table.note_rows(table.rows_with(at, {cell}), doubt, at)
        allowed = self._allowed(in_use, families)
        self._roles.report()
        processors = (GeneralProcessor(**dict(zip(values, row))) for row in zip(*values.values()))
        return Plant(tuple(processors), allowed, calendars)

    def counted(self) -> Timed | None:
        """Its column of rates, to tell what they count, where the rates themselves are not read."""
        role = next((role for role in ("rate", "speed") if role in self.table.roles), None)
        if role is None:
            return None
        return Timed(self.table, self.table.roles[role], "rate", self._numbers, self._options)

    def read_families(
        self, in_use: Collection[str], families: Known, why: str
    ) -> list[Collection[str] | None]:
        """Those that each may run. `why` tells why the other columns are left out."""
        self._roles.check_twins()
        allowed = self._allowed(in_use, families)
        kept = ("name", "families")
        self._roles.leave_out_all([r for r in self.table.roles if not r.startswith(kept)], why)
        self._roles.report()
        return allowed

    def _calendar(self, cell: Cell, calendars: dict[str, tuple[Shift, ...]]) -> str | None:
        if cell == "" or is_always(cell):
            return None
        if is_nothing(cell):
            problem = f"{quoted(shown(cell))} may mean that it never works, or always"
            raise BadValue(problem, "write its shifts or 24/7, or take the row out")
        shifts = parse_shifts(shown(cell))
        if self._options.start is None:
            problem = "shifts need the plan's start, to tell the day of the week"
            raise BadValue(problem, "pass --start DATE")
        name = next((n for n, known in calendars.items() if known == shifts), None)
        name = name or f"shifts {len(calendars) + 1}"
        calendars[name] = shifts
        return name

    def _allowed(self, in_use: Collection[str], families: Known) -> list[Collection[str] | None]:
        table = self.table
        if "families" not in table.roles:
            return self._ticked(families)
        at = table.roles["families"]

        def listed(cell: Cell) -> Collection[str] | None:
            text = text_of(cell)
            if families.has(text) or not (is_nothing(cell) or means_any(text)):
                return set(families.split(text))
            return None if text == "" or means_any(text) else ()

        allowed = table.read(at, listed)
        table.note_rows(
            table.rows_with(at, {""}), "no family is listed in {}, so any may run there", at
        )
        if unknown := sorted({name for names in allowed for name in names or ()} - {*in_use}):
            names = ", ".join(map(quoted, unknown[:8])) + ", ..." * (len(unknown) > 8)
            table.note(f"{table.label(at)} lists {names}, which no job has", column=at)
        return allowed

    def _ticked(self, families: Known) -> list[Collection[str] | None]:
        """A column for each family, with a tick where it may run."""
        table = self.table
        free = (at for at in range(len(table.headings)) if at not in table.roles.values())
        ticks = {
            at: table.read(at, lambda cell: phrase_of(shown(cell)) in YES)
            for at in free
            if families.has(table.headings[at].text) and all(map(_is_tick, table.distinct(at)))
        }
        table.roles |= {f"families:{at}": at for at in ticks}
        names = {at: families.name(table.headings[at].text) for at in ticks}
        rows = range(len(table) if ticks else 0)
        return [{names[at] for at in ticks if ticks[at][row]} for row in rows]


def read_speeds(table: Table, numbers: Numbers) -> list[Fraction | None]:
    def speed(cell: Cell) -> Fraction | None:
        if cell == "":
            return None
        value, word = numbers.with_word(cell)
        if value <= 0 or word not in ("", "x", "×"):
            raise BadValue(f"the speed is {quoted(shown(cell))}", "write a positive number")
        return value

    at = table.roles["speed"]
    speeds = table.parse(at, speed)
    if _PERCENT.search(table.headings[at].text):
        plain = {cell: s for cell, s in speeds.items() if s and shown(cell)[-1].isdigit()}
        if max(plain.values(), default=0) > _MOST_AS_A_FACTOR:
            speeds |= {cell: value / 100 for cell, value in plain.items()}
        elif plain:
            table.note(f"took 1 in {table.label(at)} as 100%, since all are small", column=at)
    return table.spread(at, speeds)


def _last(cell: Cell, families: Known) -> str | None:
    text = text_of(cell)
    if not families.has(text) and (is_nothing(cell) or text.casefold() == "start"):
        return None
    name: str | None = LAST.typed(families.name(text), Instance(()))
    return name


def _is_tick(cell: Cell) -> bool:
    return is_nothing(cell) or phrase_of(shown(cell)) in YES | NO
