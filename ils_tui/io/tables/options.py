"""What a person can say about the tables, on the command line or in the app."""

from __future__ import annotations

import csv
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from io import StringIO
from unicodedata import normalize

from ils_tui.io.tables.roles import CHANGEOVERS, JOBS, PROCESSORS, choosable_roles, roles_with_units
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.io.tables.values.shifts import is_always, parse_shifts
from ils_tui.io.tables.values.units import Unit, parse_unit
from ils_tui.model.calendar.shifts import Shift
from ils_tui.model.fields.resource_fields import parse_whole_number
from ils_tui.model.limits import MAX_PROCESSORS
from ils_tui.model.names import parse_name
from ils_tui.model.parts import GeneralProcessor
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import parse_positive

DECIMAL_MARKS = {"comma": ",", "point": "."}
EVERY_COLUMN = "*"


@dataclass(frozen=True)
class ImportOptions:
    """The choices for one import. Whatever they leave open is found from the tables.

    `settings` declares the flag, the key and the row in the preview's form of each.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    """From a role's key to a heading or a column's number. Empty text leaves the role out.

    The columns of `times` are a list, as `split_list` reads it.
    """
    processor_columns: Mapping[str, str] = field(default_factory=dict)
    """The same, for the table of processors."""
    units: Mapping[str, Unit] = field(default_factory=dict)
    """From a role's key to the unit of its column. They override the headings."""
    sheet: str | None = None
    """The sheet of jobs."""
    processors: str | None = None
    """A count, names, a file or a sheet. None looks among the sheets, and empty text does not."""
    changeovers: str | None = None
    """A file or a sheet. None looks among the sheets, and empty text does not."""
    speeds: Mapping[str, Fraction] = field(default_factory=dict)
    """By the name of a group, or of a processor."""
    general: tuple[GeneralProcessor, ...] = ()
    """General-purpose processors to add to those of the tables."""
    start: date | None = None
    day_first: bool | None = None
    skip_hidden: bool = False
    delimiter: str | None = None
    decimal_mark: str | None = None
    name: str | None = None
    unit: str | None = None
    """The unit that all times are converted into."""
    encoding: str | None = None
    """That of every text file."""
    forget: frozenset[str] = frozenset()
    """The keys of an instance's memory that are not to be used, or not to be made."""
    where: tuple[RowCondition, ...] = ()
    """The conditions that a row of jobs must meet."""
    skip_untimed: bool = False
    """Whether to leave out the rows that have no time."""
    day_hours: Fraction | None = None
    """The hours of work in a day, for times in days."""
    dates_swapped: bool | None = None
    """Whether a spreadsheet has swapped day and month in the dates that it stored as such."""
    info: tuple[str, ...] | None = None
    """The columns to keep as `info`, or just `*` for all. None chooses by itself."""
    products: str | None = None
    rates: str | None = None
    holidays: str | None = None
    """Each of these three names a sheet or a file, as `changeovers` does."""
    product_columns: Mapping[str, str] = field(default_factory=dict)
    rate_columns: Mapping[str, str] = field(default_factory=dict)
    """Each of these two gives its table's columns their roles, as `processor_columns` does."""
    takes_tools: bool | None = None
    """Whether a column of tools gives resources. None is yes, unless an old instance has none."""
    tools: str | None = None
    crew: str | None = None
    """Each of these two names the sheet or the file that counts the tools, or the setters."""
    tool_counts: Mapping[str, int] = field(default_factory=dict)
    setters: int | None = None
    setter_shifts: tuple[Shift, ...] | None = None
    """There are none if the setters work at all hours."""


def column_keys(table: str) -> list[str]:
    """Return the keys of the roles that a flag can give to a column of this kind of table."""
    return [role.key for role in choosable_roles(table)]


def unit_keys() -> list[str]:
    """Return the keys of the roles that a flag can give a unit."""
    keys: list[str] = []
    for table in (JOBS, PROCESSORS, CHANGEOVERS):
        keys += [role.key for role in roles_with_units(table) if role.key not in keys]
    return keys


def parse_columns(texts: Iterable[str], table: str = JOBS) -> dict[str, str]:
    """Parse texts such as `time=Laufzeit`."""
    return _parse_by_role(texts, column_keys(table), "HEADING", "name a column")


def parse_units(texts: Iterable[str]) -> dict[str, Unit]:
    """Parse texts such as `time=min`."""
    given = _parse_by_role(texts, unit_keys(), "UNIT", "give a column's unit")
    return {key: parse_unit(text) for key, text in given.items()}


def _parse_by_role(
    texts: Iterable[str], keys: Collection[str], placeholder: str, purpose: str
) -> dict[str, str]:
    given = {}
    for text in texts:
        key, equals, value = text.partition("=")
        key = key.strip().casefold()
        if not equals or key not in keys:
            remedy = f"write ROLE={placeholder}, with a role from {', '.join(keys)}"
            raise BadValue(f"{quoted(text)} does not {purpose}", remedy)
        given[key] = value.strip()
    return given


def split_list(text: str) -> tuple[str, ...]:
    """Parse headings with commas between. One that has a comma stands in double quotes."""
    try:
        (items,) = csv.reader([" ".join(text.splitlines())], skipinitialspace=True)
    except csv.Error:
        raise BadValue(f"{quoted(text)} is not a list", "write HEADING,HEADING") from None
    return tuple(item.strip() for item in items if item.strip())


def join_list(items: Iterable[str]) -> str:
    """Return the text that `split_list` parses to the items."""
    line = StringIO()
    csv.writer(line, lineterminator="").writerow(items)
    return line.getvalue()


def lists_processors(text: str) -> bool:
    """Return whether the text is a count or a list of names, and not the name of a file."""
    return bool(re.fullmatch(r"[-+\d.]+|[^/]*[,=].*", text.strip()))


def parse_day_hours(text: str) -> Fraction:
    """Parse the hours in a working day, such as `7.5`."""
    hours = parse_positive(text, "the length of a day")
    if hours > 24:
        raise BadValue(f"a day cannot have {text} hours", "give 24 or fewer")
    return hours


def parse_speeds(texts: Iterable[str]) -> dict[str, Fraction]:
    """Parse texts such as `cotton=1.6`."""
    speeds = {}
    for text in texts:
        group, equals, speed = text.rpartition("=")
        if not equals:
            raise BadValue(f"{quoted(text)} does not give a speed", "write GROUP=SPEED")
        speeds[group.strip()] = parse_positive(speed, "the speed")
    return speeds


def parse_count(text: str) -> int:
    """Parse how many tools or setters there are."""
    plain = re.sub(r",00?$", "", normalize("NFKC", text).strip())
    return parse_whole_number(plain, "the count", least=1)


def parse_tool_counts(texts: Iterable[str]) -> dict[str, int]:
    """Parse texts such as `T101=2`."""
    counts = {}
    for text in texts:
        tool, equals, count = text.rpartition("=")
        if not equals:
            raise BadValue(f"{quoted(text)} does not give a count", "write TOOL=COUNT")
        counts[tool.strip()] = parse_count(count)
    return counts


def parse_setter_shifts(text: str) -> tuple[Shift, ...]:
    return () if is_always(text) else parse_shifts(text)


def parse_general(text: str) -> tuple[GeneralProcessor, ...]:
    """Parse a count of processors, or names and speeds as in `Spare A, Spare B=1.5`."""
    text = text.strip() or "0"
    if text.isdecimal():
        if len(text) > 9 or int(text) >= MAX_PROCESSORS:
            raise BadValue(f"the limit is {MAX_PROCESSORS:,} processors", "give fewer")
        return (GeneralProcessor(),) * int(text)
    processors = []
    for item in text.split(","):
        name, _, speed = item.partition("=")
        if not any(map(str.isalpha, name)):  # most likely -1, 2.5 or a decimal comma
            remedy = "give a whole count, or names such as 'A,B=1.5' with decimal points"
            raise BadValue(f"{quoted(item)} is not a processor's name", remedy)
        processors.append(
            GeneralProcessor(parse_name(name), parse_positive(speed or "1", "the speed"))
        )
    return tuple(processors)


def parse_processors(text: str) -> tuple[GeneralProcessor, ...]:
    """Parse the same as `parse_general`, but there must be at least one."""
    processors = parse_general(text)
    if not processors:
        raise BadValue("there must be a processor", "give a count of 1 or more")
    return processors
