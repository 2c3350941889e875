"""The kinds of field that name processors: `only`, `pin`, `time` and `rate`.

A record holds the processors' numbers, and a file their names. In a cell, the values read
`Saw, Lathe` and `Saw: 4, Lathe: 7`. A name with a comma, a colon or a quotation mark in it goes
in double quotes, as in CSV.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ils_tui.model.fields.kinds import BadNestedValue, Field, FileValue, PositiveField, scalar_text
from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.model.parts import Job
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import format_for_file, parse_positive

_QUOTED = r'"(?P<quoted>(?:[^"]|"")*)"\s*'
_NAME = re.compile(rf"\s*(?:{_QUOTED}|(?P<bare>[^,]+))(?:,\s*|$)")
# A comma and digits at the end of a time are its decimals, as in `Saw: 2,5`.
_NAME_AND_TIME = re.compile(
    rf"\s*(?:{_QUOTED}|(?P<bare>[^,:]+)):(?P<time>[^,:]*(?:,\d+\s*(?=,|$))?)(?:,\s*|$)"
)
_CLOCK_TIME = re.compile(r"\s*[\d.,]+(:[\d.,]+)+\s*")
_WRITE_A_TIME = "write a number, or {Saw: 4, Lathe: 7}"

Times = Fraction | Mapping[int, Fraction]
"""A job's one time, or its duration on each processor by number."""


class OnlyField(Field):
    """The field `only`: the processors that may run a job, or make a product."""

    names_processors = True

    def parse(self, text: str, scope: Instance) -> tuple[int, ...]:
        return self.read(split_names(text, "Saw, Lathe"), scope)

    def read(self, given: Any, scope: Instance) -> tuple[int, ...]:
        if isinstance(given, dict):
            remedy = "write a list such as [Saw, Lathe]; times by processor go under 'time'"
            raise BadValue("'only' must be a list of processors, but is a mapping", remedy)
        names = given if isinstance(given, list) else [given]
        if not names:
            raise BadValue("'only' names no processor", "name one, or remove 'only'")
        return tuple(sorted(_processor_numbers(enumerate(names), scope)))

    def file_value(self, value: tuple[int, ...], scope: Instance) -> FileValue:
        return [scope.processors[number].name for number in value]

    def typed_text(self, value: tuple[int, ...] | None, scope: Instance) -> str:
        return ", ".join(_processor_text(number, scope) for number in value or ())

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        changes = super().typed_changes(text, record, scope, row)
        if not isinstance(record, Job):
            return changes
        if record.product and not record.only and changes[self.key] == record.eligible_processors:
            return {}  # committing the product's processors as shown must not copy them to the job
        check_eligibility(record._replace(**changes), scope, scope.group_of(row))
        return changes


class ProcessorNameField(Field):
    """A field that names one processor, as a job's `pin` and a tool's `at` do."""

    names_processors = True

    def parse(self, text: str, scope: Instance) -> int:
        return processor_number(scope, text)

    def file_value(self, value: int, scope: Instance) -> FileValue:
        return scope.processors[value].name


class ByProcessorField(PositiveField):
    """A field that holds one number, or one for each of some processors, as a `rate` does."""

    names_processors = True

    def parse(self, text: str, scope: Instance) -> Any:
        if ":" not in text or _CLOCK_TIME.fullmatch(text):
            return super().parse(text, scope)
        matches = split_entries(_NAME_AND_TIME, text, "Saw: 4, Lathe: 7")
        entries = [(_name_in(match), match["time"]) for match in matches]
        return _read_by_processor(entries, self.subject, scope)

    def read(self, given: Any, scope: Instance) -> Times:
        if isinstance(given, dict):
            return _read_by_processor(list(given.items()), self.subject, scope)
        if isinstance(given, list):
            raise BadValue(f"{self.subject} must be a single value, but is a list", _WRITE_A_TIME)
        return super().parse(scalar_text(given, self.subject), scope)

    def numbers_in(self, value: Times) -> Iterable[Fraction]:
        return value.values() if isinstance(value, Mapping) else [value]

    def file_value(self, value: Times, scope: Instance) -> FileValue:
        if not isinstance(value, Mapping):
            return value
        return {scope.processors[number].name: value[number] for number in sorted(value)}

    def typed_text(self, value: Times | None, scope: Instance) -> str:
        if not isinstance(value, Mapping):
            return super().typed_text(value, scope)
        return ", ".join(
            f"{_processor_text(number, scope)}: {format_for_file(duration)}"
            for number, duration in sorted(value.items())
        )


class TimeField(ByProcessorField):
    """A job's field `time`: one number, or a duration for each processor that may run the job.

    Its value is None for a job whose time follows from its quantity and its product.
    """

    def parse_typed(self, text: str, scope: Instance) -> Any:
        return self.parse(text, scope)  # it has no default

    def value_of(self, record: Job) -> Times | None:
        return None if record.has_derived_time else record.durations or record.time

    def attributes(self, value: Times) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            return {"time": value, "durations": None}
        return {"time": min(value.values()), "durations": value}

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        if (record.quantity is not None or record.product) and not text.strip():
            return {"durations": None, "has_derived_time": True}
        shown = self.typed_text(record.durations or record.time, scope)
        if record.has_derived_time and text.strip() == shown:
            return {}  # committing the time as it is shown must not cut its tie to the quantity
        changes = self.attributes(self.parse_typed(text, scope))
        changes["has_derived_time"] = None
        if changes["durations"]:
            changes["only"] = None  # the times now say who may run it
            check_eligibility(record._replace(**changes), scope, scope.group_of(row))
        return changes


class OtherGroupError(BadValue):
    """The mistake of a job that names the processor of a group that it is not in."""

    def __init__(self, name: str, group: str) -> None:
        super().__init__(
            f"{quoted(name)} runs only the jobs of the group {quoted(group)}",
            "move the job to that group, or make the processor general-purpose",
        )
        self.name = name


def check_eligibility(job: Job, scope: Instance, group: int) -> None:
    """Raise BadValue unless a job of this group may run on the processors that it names.

    The group of a job that has none is `len(scope.groups)`.
    """
    own_durations = None if job.has_derived_time else job.durations
    if job.only and own_durations:
        problem = "'only' cannot stand beside times by processor, which say who may run the job"
        raise BadValue(problem, "remove 'only', or give one time")
    for number in job.only or sorted(own_durations or ()):
        if number >= len(scope.groups):
            return  # the numbers rise, so all the rest are general-purpose too
        if number != group:
            raise OtherGroupError(scope.processors[number].name, scope.group_names[number])


def check_pin(job: Job, scope: Instance, group: int) -> None:
    """Raise BadValue if a job of this group is pinned to a processor that may not run it."""
    if job.pin is None or job.pin in (job.eligible_processors or scope.allowed_processors(group)):
        return
    problem = f"the job is pinned to {quoted(scope.processors[job.pin].name)}, which may not run it"
    raise BadValue(problem, "change or remove the pin, or let that processor run it")


def split_names(text: str, example: str) -> list[str]:
    """Return the names in a typed list. An error shows `example` as the right way to type one."""
    return [_name_in(match) for match in split_entries(_NAME, text, example)]


def quote_name(name: str) -> str:
    """Return the name as it must be typed in a list: in quotes, if it needs them."""
    if re.search('[,:"]', name) is None:
        return name
    escaped = name.replace('"', '""')
    return f'"{escaped}"'


def _processor_text(number: int, scope: Instance) -> str:
    return quote_name(scope.processors[number].name)


def split_entries(pattern: re.Pattern[str], text: str, example: str) -> Iterator[re.Match[str]]:
    """Yield one match after another, and raise BadValue unless they cover the whole text."""
    position = 0
    while position < len(text):
        match = pattern.match(text, position)
        if match is None:
            raise BadValue(f"{quoted(text[position:])} cannot be read", f"write '{example}'")
        yield match
        position = match.end()


def _name_in(match: re.Match[str]) -> str:
    return match["bare"] or match["quoted"].replace('""', '"')


# The next two functions run for each processor of each job, where `mistakes_at` would be slow.


def _processor_numbers(names: Iterable[tuple[str | int, Any]], scope: Instance) -> list[int]:
    """Return the numbers of the named processors. Each name comes after its position or key."""
    numbers: dict[int, None] = {}
    for part, given in names:
        try:
            name = scalar_text(given, "a processor's name")
            number = processor_number(scope, name)
            if number in numbers:
                raise BadValue(f"the processor {quoted(name)} is named twice", "keep only one")
        except BadValue as error:
            raise BadNestedValue(error, part, at_key=True) from None
        numbers[number] = None
    return list(numbers)


def _read_by_processor(
    entries: list[tuple[str, Any]], subject: str, scope: Instance
) -> Mapping[int, Fraction]:
    """Return times or rates by processor number, from pairs of a name and a value."""
    if not entries:
        raise BadValue(f"{subject} names no processor", _WRITE_A_TIME)
    numbers = _processor_numbers([(name, name) for name, _ in entries], scope)
    values = []
    for number, (name, given) in zip(numbers, entries):
        try:
            values.append((number, _parse_entry(scalar_text(given, subject), subject)))
        except BadValue as error:
            raise BadNestedValue(error, name) from None
    return FrozenDict(sorted(values))


@lru_cache(100_000)
def _parse_entry(text: str, subject: str) -> Fraction:
    """Return one object for equal spellings, which saves memory and is scaled only once."""
    if text in ("-", "x"):
        raise BadValue(f"{subject} {quoted(text)} is not a number", "leave the processor out")
    return parse_positive(text, subject)
