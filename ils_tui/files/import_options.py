"""What a person can say about a table of jobs, on the command line or in the app."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.fields import GROUP_FIELDS, JOB_FIELDS
from ils_tui.core.instance import GeneralProcessor, parse_name
from ils_tui.core.limits import MAX_PROCESSORS
from ils_tui.core.numbers import parse_positive
from ils_tui.files.source import Source

JOB_ROLES = {key: each for key, each in JOB_FIELDS.items() if each.headings}
GROUP_ROLES = {
    "group" if key == "name" else key: each for key, each in GROUP_FIELDS.items() if each.headings
}
ROLES = JOB_ROLES | GROUP_ROLES
"""What a column can give, by the name that `--column` takes."""
HEADINGS = {role: ROLES[role].headings for role in ("name", "time", "group", *ROLES)}

DECIMAL_MARKS = {"comma": ",", "point": "."}


@dataclass(frozen=True)
class ImportOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """From a role to a heading, or to a column's number. An empty heading leaves the role out."""
    speeds: Mapping[str, Fraction] = field(default_factory=dict)
    general: tuple[GeneralProcessor, ...] = ()
    changeovers: Source | None = None
    delimiter: str | None = None
    decimal_mark: str | None = None
    name: str | None = None
    unit: str | None = None


def parse_columns(texts: Iterable[str]) -> dict[str, str]:
    columns = {}
    for text in texts:
        role, equals, heading = text.partition("=")
        role = role.strip().casefold()
        if not equals or role not in HEADINGS:
            remedy = f"write ROLE=HEADING, with a role from {', '.join(HEADINGS)}"
            raise BadValue(f"{quoted(text)} does not name a column", remedy)
        columns[role] = heading.strip()
    return columns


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
