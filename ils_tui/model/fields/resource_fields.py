"""The kinds of field that concern resources and crews: a `count`, `uses` and a section's `crew`.

In a cell, `uses` reads `T1, hands: 2, power: {Saw: 2, Lathe: 4}`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ils_tui.model.fields.eligibility_fields import quote_name, split_entries
from ils_tui.model.fields.kinds import Field, FileValue, mistakes_at, scalar_text
from ils_tui.model.instance import Instance
from ils_tui.model.names import parse_label, processor_number, require_new_name
from ils_tui.model.parts import Job, Uses
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import parse_number

NOTHING = "-"
"""What is typed for a job that uses nothing, whatever its product does."""

_NAME = r'(?:"(?P<quoted>(?:[^"]|"")*)"\s*|(?P<bare>[^,:"]+))'
_UNITS = r'(?::\s*(?:\{(?P<by_processor>(?:"[^"]*"|[^"}])*)\}\s*|(?P<units>[^,:]+)))?'
_ENTRY = re.compile(rf"\s*{_NAME}{_UNITS}(?:,\s*|$)")
_EXAMPLE = "T1, hands: 2"


class CountField(Field):
    """The field `count`: how many units a resource has, or how many members a crew."""

    is_number = True

    def parse(self, text: str, scope: Instance) -> int:
        return parse_whole_number(text, "the count", least=1)

    def parse_typed(self, text: str, scope: Instance) -> int:
        return self.parse(text, scope) if text.strip() else 1

    def file_value(self, value: int, scope: Instance) -> FileValue:
        return Fraction(value)


class CrewNameField(Field):
    """A setup section's field `crew`: the name of one of the instance's crews."""

    def is_used(self, instance: Instance) -> bool:
        return "setup.crew" in instance.later_keys

    def parse(self, text: str, scope: Instance) -> str | None:
        name = parse_label(text)
        if name is None or name in scope.crews:
            return name
        remedy = did_you_mean(name, scope.crews, "add it under 'crews'")
        raise BadValue(f"unknown crew {quoted(name)}", remedy)


class UsesField(Field):
    """The field `uses`: the units that a job holds of each resource, perhaps by processor."""

    def parse(self, text: str, scope: Instance) -> Uses:
        if text.strip() == NOTHING and NOTHING not in scope.resources:
            return FrozenDict()
        return _read_entries(_typed_entries(text), scope)

    def read(self, given: Any, scope: Instance) -> Uses:
        if isinstance(given, dict):
            return _read_entries(_mapping_entries(given), scope)
        if isinstance(given, list):
            uses: Uses = FrozenDict()
            for position, item in enumerate(given):
                if isinstance(item, dict):  # as in [T1, hands: 2]
                    with mistakes_at(position):
                        uses = _read_entries(_mapping_entries(item), scope, uses)
                else:
                    uses = _read_entries([(position, item, "1")], scope, uses)
            return uses
        return FrozenDict({_resource_name(given, scope): 1})

    def file_value(self, value: Uses, scope: Instance) -> FileValue:
        if all(units == 1 for units in value.values()):
            return list(value)
        return {name: units_in_file(units, scope) for name, units in value.items()}

    def typed_text(self, value: Uses | None, scope: Instance) -> str:
        if value is None:
            return ""
        return ", ".join(_entry_text(*entry, scope) for entry in value.items()) or NOTHING

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        value = self.parse_typed(text, scope)
        if isinstance(record, Job) and record.uses is None and value == scope.uses_of(row):
            return {}  # committing the product's resources as shown must not copy them to the job
        return self.attributes(value)


def parse_resource_name(text: str, taken: Mapping[str, object], noun: str) -> str:
    """Return the name for a new resource or crew. Raise BadValue if it is empty or taken."""
    return require_new_name(parse_label(text), taken, noun)


def units_in_file(units: int | Mapping[int, int], scope: Instance) -> FileValue:
    """Return one entry's value in `uses`, as a file holds it."""
    if isinstance(units, int):
        return Fraction(units)
    return {scope.processors[k].name: Fraction(number) for k, number in units.items()}


_Entries = list[tuple[str | int, Any, Any]]
"""Each entry's key or position, a name, and its units, as they were given."""


def _mapping_entries(given: dict[str, Any]) -> _Entries:
    return [(key, key, units) for key, units in given.items()]


def _typed_entries(text: str) -> _Entries:
    entries: _Entries = []
    for match in split_entries(_ENTRY, text.strip(), _EXAMPLE):
        name = match["bare"] or match["quoted"].replace('""', '"')
        units: Any = match["units"] or "1"
        if match["by_processor"] is not None:
            by_processor = _typed_entries(match["by_processor"])
            units = {key: number for _, key, number in by_processor}
            if len(units) < len(by_processor):
                raise BadValue(f"{quoted(name)} names a processor twice", "keep only one")
        entries.append((name, name, units))
    return entries


def _entry_text(name: str, units: int | Mapping[int, int], scope: Instance) -> str:
    if units == 1:
        return quote_name(name)
    if isinstance(units, int):
        return f"{quote_name(name)}: {units}"
    parts = (f"{quote_name(scope.processors[k].name)}: {number}" for k, number in units.items())
    return f"{quote_name(name)}: {{{', '.join(parts)}}}"


def _read_entries(entries: _Entries, scope: Instance, earlier: Uses | None = None) -> Uses:
    uses = dict(earlier or {})
    for place, given_name, units in entries:
        with mistakes_at(place, at_key=True):
            name = _resource_name(given_name, scope)
            if name in uses:
                raise BadValue(f"the resource {quoted(name)} is named twice", "give its units once")
        with mistakes_at(place):
            if isinstance(units, dict):
                uses[name] = _read_by_processor(units, scope)
            else:
                uses[name] = _read_units(units)
    return FrozenDict(uses)


def _read_by_processor(given: dict[str, Any], scope: Instance) -> Mapping[int, int]:
    by_processor: dict[int, int] = {}
    for name, units in given.items():
        with mistakes_at(name, at_key=True):
            processor = processor_number(scope, name)
            if processor in by_processor:
                raise BadValue(f"the processor {quoted(name)} is named twice", "keep only one")
        with mistakes_at(name):
            by_processor[processor] = _read_units(units)
    return FrozenDict(sorted(by_processor.items()))


def _resource_name(given: Any, scope: Instance) -> str:
    name = scalar_text(given, "a resource's name").strip()
    if name in scope.resources:
        return name
    remedy = did_you_mean(name, scope.resources, "add it under 'resources'")
    if name in scope.crews:
        remedy = "that is a crew, which only a setup section's 'crew' can name"
    raise BadValue(f"unknown resource {quoted(name)}", remedy)


def _read_units(given: Any) -> int:
    if given is None:
        raise BadValue("the number of units is empty", "write one, such as 1")
    return parse_whole_number(
        scalar_text(given, "the number of units"), "the number of units", least=0
    )


def parse_whole_number(text: str, subject: str, least: int) -> int:
    """Parse a count, or raise BadValue that calls it `subject`."""
    number = parse_number(text)
    if number.denominator != 1 or number < least:
        problem = f"{subject} must be a whole number of at least {least}, but is {quoted(text)}"
        raise BadValue(problem, "write one such as 1 or 2")
    return number.numerator
