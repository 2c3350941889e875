"""What a person can say about the tables, on the command line or in the app."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import GeneralProcessor, parse_name
from ils_tui.core.limits import MAX_PROCESSORS
from ils_tui.core.numbers import parse_positive
from ils_tui.importing.tables.vocabulary import JOB_HEADINGS, PROCESSOR_HEADINGS
from ils_tui.importing.values.units import Unit, parse_unit

TIMES = "times"
"""The role of several columns, one for each processor."""
JOB_ROLES = (*JOB_HEADINGS, TIMES)
PROCESSOR_ROLES = tuple(PROCESSOR_HEADINGS)
UNIT_ROLES = ("time", TIMES, "setup", "release", "due", "rate", "free", "changeovers")
DECIMAL_MARKS = {"comma": ",", "point": "."}


@dataclass(frozen=True)
class ImportOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """From a role to a heading, or to a column's number. An empty heading leaves the role out."""
    processor_columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Unit] = field(default_factory=dict)
    """By role. They override the headings."""
    sheet: str | None = None
    processors: str | None = None
    """A count, names, a file or a sheet. None looks among the sheets, and empty text does not."""
    changeovers: str | None = None
    """A file or a sheet, likewise."""
    speeds: Mapping[str, Fraction] = field(default_factory=dict)
    general: tuple[GeneralProcessor, ...] = ()
    start: date | None = None
    day_first: bool | None = None
    skip_hidden: bool = False
    delimiter: str | None = None
    decimal_mark: str | None = None
    name: str | None = None
    unit: str | None = None


def parse_columns(texts: Iterable[str], roles: Collection[str] = JOB_ROLES) -> dict[str, str]:
    return _by_role(texts, roles, "HEADING", "name a column")


def parse_units(texts: Iterable[str]) -> dict[str, Unit]:
    given = _by_role(texts, UNIT_ROLES, "UNIT", "give a column's unit")
    return {role: parse_unit(text) for role, text in given.items()}


def _by_role(texts: Iterable[str], roles: Collection[str], what: str, does: str) -> dict[str, str]:
    given = {}
    for text in texts:
        role, equals, value = text.partition("=")
        role = role.strip().casefold()
        if not equals or role not in roles:
            remedy = f"write ROLE={what}, with a role from {', '.join(roles)}"
            raise BadValue(f"{quoted(text)} does not {does}", remedy)
        given[role] = value.strip()
    return given


def lists_processors(text: str) -> bool:
    """Whether it is a count or names, not a file's name."""
    return bool(re.fullmatch(r"[-+\d.]+|[^/]*[,=].*", text.strip()))


def parse_speeds(texts: Iterable[str]) -> dict[str, Fraction]:
    speeds = {}
    for text in texts:
        group, equals, speed = text.rpartition("=")
        if not equals:
            raise BadValue(f"{quoted(text)} does not give a speed", "write GROUP=SPEED")
        speeds[group.strip()] = parse_positive(speed, "the speed")
    return speeds


def parse_general(text: str) -> tuple[GeneralProcessor, ...]:
    """A count, or `Spare A, Spare B=1.5`."""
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
    if not (processors := parse_general(text)):
        raise BadValue("there must be a processor", "give a count of 1 or more")
    return processors
