"""The kinds of field that hold text under keys: a job's `info` and the instance's `import`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from ils_tui.model.fields.kinds import (
    BadNestedValue,
    Field,
    FileValue,
    TextField,
    describe_value,
    mistakes_at,
    scalar_text,
)
from ils_tui.model.instance import ImportSetting, Instance
from ils_tui.model.limits import MAX_NAME_LENGTH
from ils_tui.model.names import parse_label
from ils_tui.model.parts import Job, Product
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import parse_number

Entry = TypeVar("Entry")

INFO_PREFIX = "info."
"""It stands before a key of `info` in an edit or a heading, so that the key is no other field's."""
HOURS_PER_DAY = "hours_per_day"
"""The key under `import` that holds a number."""


class InfoField(Field):
    """The field `info`: text under keys of the user's choice. Empty text is left out."""

    def parse(self, text: str, scope: Instance) -> Mapping[str, str] | None:
        """Read one entry, typed as `customer: North`."""
        key, _, value = text.partition(":")
        if not value.strip():
            raise BadValue(f"{quoted(text)} is not a key and its text", "write 'customer: North'")
        return self.read({key: value}, scope)

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """Add the typed entry to those that the job has."""
        added = self.parse_typed(text, scope)
        return {self.key: FrozenDict({**(record.info or {}), **added})} if added else {}

    def read(self, given: Any, scope: Instance) -> Mapping[str, str] | None:
        entries = mapping_entries(given, self.subject, "'info: {customer: North}'")
        if _is_clean(entries):
            return FrozenDict(entries) or None
        return read_mapping(entries, _read_label) or None

    def file_value(self, value: Mapping[str, str], scope: Instance) -> FileValue:
        return dict(value)


@dataclass(frozen=True, eq=False, kw_only=True)
class InfoEntryField(TextField):
    """One key of `info`, as a field of its own. Its title is that key."""

    def is_used(self, instance: Instance) -> bool:
        return self.title in instance.info_keys

    def value_of(self, record: Job | Product) -> str | None:
        return record.info.get(self.title) if record.info else None

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        info = dict(record.info or {})
        value = self.parse_typed(text, scope)
        is_inherited = isinstance(record, Job) and self.title not in info
        if is_inherited and value == scope.info_of(row).get(self.title):
            return {}  # committing the product's text as it is shown must not copy it to the job
        if value is None:
            info.pop(self.title, None)
        else:
            info[self.title] = value
        return {"info": FrozenDict(info) or None}


class ImportField(Field):
    """The instance's field `import`. It holds text, in lists and mappings, and one number.

    The text is kept with its spaces, since it may be a separator. The importer checks the rest.
    """

    def parse(self, text: str, scope: Instance) -> Any:
        return self.read(text, scope)

    def read(self, given: Any, scope: Instance) -> Mapping[str, ImportSetting] | None:
        entries = mapping_entries(given, self.subject, "'import: {sheet: Orders}', or remove it")
        settings = dict(read_mapping(entries, _read_import_setting))
        if isinstance(hours := settings.get(HOURS_PER_DAY), str):
            with suppress(BadValue):
                settings[HOURS_PER_DAY] = parse_number(hours)
        return FrozenDict(settings) or None

    def file_value(self, value: Mapping[str, ImportSetting], scope: Instance) -> FileValue:
        return {key: _import_setting_in_file(setting) for key, setting in value.items()}

    def value_of(self, record: Instance) -> Mapping[str, ImportSetting] | None:
        return record.import_settings

    def attributes(self, value: Any) -> dict[str, Any]:
        return {"import_settings": value}


def parse_key(text: str) -> str:
    """Return a key of a mapping without its surrounding space. Raise BadValue if it is blank."""
    key = parse_label(text)
    if key is None:
        raise BadValue("the key is empty", "give it a name")
    return key


def mapping_entries(given: Any, subject: str, example: str) -> dict[str, Any]:
    """Return what a file gives. Raise BadValue unless it is a mapping."""
    if not isinstance(given, dict):
        problem = f"{subject} must be a mapping, but is {describe_value(given)}"
        raise BadValue(problem, f"write {example}")
    return given


def _is_clean(entries: dict[str, Any]) -> bool:
    """Return whether every key and value can be kept as it is. This runs for each job."""
    for text in (*entries, *entries.values()):
        if type(text) is not str or not 0 < len(text) <= MAX_NAME_LENGTH or text != text.strip():
            return False
    return True


def read_mapping(
    entries: dict[str, Any],
    read_value: Callable[[Any], Entry | None],
    read_key: Callable[[str], str] = parse_key,
) -> Mapping[str, Entry]:
    """Return the entries in their order, without those that have no value."""
    values: dict[str, Entry | None] = {}
    for given_key, given in entries.items():
        with mistakes_at(given_key, at_key=True):
            key = read_key(given_key)
        if key in values:
            error = BadValue(f"the key {quoted(key)} is repeated", "keep only one of the two")
            raise BadNestedValue(error, given_key, at_key=True)
        with mistakes_at(given_key):
            values[key] = None if given is None else read_value(given)
    return FrozenDict((key, value) for key, value in values.items() if value is not None)


def _read_text(given: Any) -> str:
    return scalar_text(given, "this entry")


def _read_label(given: Any) -> str | None:
    return parse_label(_read_text(given))


def _read_import_setting(given: Any) -> ImportSetting:
    if isinstance(given, dict):
        return read_mapping(given, _read_import_setting)
    if not isinstance(given, list | tuple):
        return _read_text(given)
    items = []
    for position, item in enumerate(given):
        with mistakes_at(position):
            if item is None:
                raise BadValue("this entry is empty", "remove it, or write '' for empty text")
            items.append(_read_import_setting(item))
    return tuple(items)


def _import_setting_in_file(setting: ImportSetting) -> FileValue:
    if isinstance(setting, str | Fraction):
        return setting
    if isinstance(setting, tuple):
        return [_import_setting_in_file(item) for item in setting]
    return {key: _import_setting_in_file(item) for key, item in setting.items()}
