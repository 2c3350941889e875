"""The kinds of field that name processors. A record holds their numbers, and a file their names.

Typed, they read `Saw, Lathe` and `Saw: 4, Lathe: 7`. A name with a comma, a colon or a quotation
mark in it goes in double quotes, as in CSV.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.field_kinds import BadPart, Field, Positive, Written, single
from ils_tui.core.frozen import FrozenDict
from ils_tui.core.instance import Instance, Job
from ils_tui.core.names import processor_number
from ils_tui.core.numbers import parse_positive, spell

_QUOTED = r'"(?P<quoted>(?:[^"]|"")*)"\s*'
_NAME = re.compile(rf"\s*(?:{_QUOTED}|(?P<bare>[^,]+))(?:,\s*|$)")
_NAME_AND_TIME = re.compile(
    rf"\s*(?:{_QUOTED}|(?P<bare>[^,:]+)):(?P<time>[^,:]*(?:,\d+\s*(?=,|$))?)(?:,\s*|$)"
)
_CLOCK = re.compile(r"\s*[\d.,]+(:[\d.,]+)+\s*")
_WRITE_A_TIME = "write a number, or {Saw: 4, Lathe: 7}"

Times = Fraction | Mapping[int, Fraction]


class Only(Field):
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
        return tuple(sorted(_numbers(enumerate(names), scope)))

    def written(self, value: tuple[int, ...], scope: Instance) -> Written:
        return [scope.processors[number].name for number in value]

    def text(self, value: tuple[int, ...] | None, scope: Instance) -> str:
        return ", ".join(_typed_name(number, scope) for number in value or ())

    def changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        changes = super().changes(text, record, scope, row)
        check_narrowing(record._replace(**changes), scope, scope.group_of(row))
        return changes


class Time(Positive):
    """One number, or a duration for each processor that may run the job."""

    names_processors = True

    def parse(self, text: str, scope: Instance) -> Any:
        if ":" not in text or _CLOCK.fullmatch(text):
            return super().parse(text, scope)
        entries = _entries(_NAME_AND_TIME, text, "Saw: 4, Lathe: 7")
        return _durations([(name, found["time"]) for name, found in entries], scope)

    def read(self, given: Any, scope: Instance) -> Times:
        if isinstance(given, dict):
            return _durations(list(given.items()), scope)
        if isinstance(given, list):
            raise BadValue("the time must be a single value, but is a list", _WRITE_A_TIME)
        return super().parse(single(given, self.subject), scope)

    def value_of(self, record: Job) -> Times:
        return record.durations or record.time

    def numbers_in(self, value: Times) -> Iterable[Fraction]:
        return value.values() if isinstance(value, Mapping) else [value]

    def attributes(self, value: Times) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            return {"time": value, "durations": None}
        return {"time": min(value.values()), "durations": value}

    def written(self, value: Times, scope: Instance) -> Written:
        if not isinstance(value, Mapping):
            return value
        return {scope.processors[number].name: value[number] for number in sorted(value)}

    def text(self, value: Times, scope: Instance) -> str:
        if not isinstance(value, Mapping):
            return spell(value)
        return ", ".join(f"{_typed_name(k, scope)}: {spell(value[k])}" for k in sorted(value))

    def changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        changes = super().changes(text, record, scope, row)
        if changes["durations"]:
            changes["only"] = None  # the times now say who may run it
            check_narrowing(record._replace(**changes), scope, scope.group_of(row))
        return changes


class OtherGroup(BadValue):
    """A job names the processor of a group that it is not in."""

    def __init__(self, name: str, group: str) -> None:
        super().__init__(
            f"{quoted(name)} runs only the jobs of the group {quoted(group)}",
            "move the job to that group, or make the processor general-purpose",
        )
        self.name = name


def check_narrowing(job: Job, scope: Instance, home: int) -> None:
    """Raises BadValue unless the processors that the job names suit the list `home`."""
    if job.only and job.durations:
        problem = "'only' cannot stand beside times by processor, which say who may run the job"
        raise BadValue(problem, "remove 'only', or give one time")
    for number in job.narrowed or ():
        if number >= len(scope.groups):
            return
        if number != home:
            raise OtherGroup(scope.processors[number].name, scope.group_names[number])


def _numbers(names: Iterable[tuple[str | int, Any]], scope: Instance) -> list[int]:
    """Each name comes with its place in the value."""
    numbers: dict[int, None] = {}
    for part, given in names:
        try:
            name = single(given, "a processor's name")
            number = processor_number(scope, name)
            if number in numbers:
                raise BadValue(f"the processor {quoted(name)} is named twice", "keep only one")
        except BadValue as error:
            raise BadPart(error, part, at_key=True) from None
        numbers[number] = None
    return list(numbers)


def _durations(entries: list[tuple[str, Any]], scope: Instance) -> Mapping[int, Fraction]:
    if not entries:
        raise BadValue("the time names no processor", _WRITE_A_TIME)
    durations = []
    for number, (name, given) in zip(_numbers(((n, n) for n, _ in entries), scope), entries):
        try:
            durations.append((number, _duration(single(given, "the time"))))
        except BadValue as error:
            raise BadPart(error, name) from None
    return FrozenDict(sorted(durations))


@lru_cache(100_000)
def _duration(text: str) -> Fraction:
    """Equal spellings give one object, which saves memory and is scaled once."""
    if text in ("-", "x"):
        raise BadValue(f"the time {quoted(text)} is not a number", "leave the processor out")
    return parse_positive(text, "the time")


def _entries(
    pattern: re.Pattern[str], text: str, example: str
) -> Iterator[tuple[str, re.Match[str]]]:
    position = 0
    while position < len(text):
        if (found := pattern.match(text, position)) is None:
            raise BadValue(f"{quoted(text[position:])} cannot be read", f"write '{example}'")
        yield found["bare"] or found["quoted"].replace('""', '"'), found
        position = found.end()


def split_names(text: str, example: str) -> list[str]:
    return [name for name, _ in _entries(_NAME, text, example)]


def _typed_name(number: int, scope: Instance) -> str:
    return typed_name(scope.processors[number].name)


def typed_name(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if re.search('[,:"]', name) else name
