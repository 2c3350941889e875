"""The contents of an instance's key `import`, and their checks."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ils_tui.io.source import Source
from ils_tui.io.tables.roles import DONE, ORDERED, QUANTITY, REMAINING
from ils_tui.io.tables.settings import (
    ALL_COLUMNS,
    FORGET_ALL,
    OPTIONS_BY_KEY,
    REMEMBERED_KEYS,
    ImportOption,
    Settings,
    SettingShape,
    text_setting,
)
from ils_tui.io.tables.structure.headings import quantity_unit, read_heading
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.io.tables.values.units import is_physical_unit
from ils_tui.io.yaml.events import TreePath, locate
from ils_tui.io.yaml.tree_values import TreeError
from ils_tui.model.fields.declarations import IMPORT
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import format_for_file

_FOUND = "found"
_FOUND_SETTINGS = ("columns", "date_order", "decimal")
_INFO_KEYS = "info_keys"
_OTHER_VALUES = "other_values"
_QUANTITY_UNIT = "quantity_unit"


@dataclass(frozen=True)
class ImportMemory:
    """What was said about the last table, and what was found in it."""

    settings: Settings = field(default_factory=FrozenDict)
    """They apply as flags do, as long as they fit the table."""
    found: Settings = field(default_factory=FrozenDict)
    """The column of each role, and what the cells showed. These only answer questions."""
    other_values: tuple[RowCondition, ...] = ()
    """The values seen in filtered columns that `where` does not list. Any other value is new."""
    info_keys: tuple[str, ...] = ()
    """The keys of the jobs' `info` that the table gave."""
    quantity_unit: str = ""
    """The mass, length or volume that the file's quantities and rates count, if that is known."""
    forgotten_roles: frozenset[str] = frozenset()
    """The roles whose columns were forgotten. The jobs still have what those gave."""

    @property
    def encoding(self) -> str | None:
        """The encoding of a text file that is not Unicode."""
        return text_setting(self.settings, "encoding")

    @property
    def imported_fields(self) -> list[str]:
        """Which of `quantity`, `done` and the keys of `info` the table gave, and not a person."""
        roles = {*self.found.get("columns", ()), *self.forgotten_roles}
        keys = [INFO_PREFIX + key for key in self.info_keys]
        if roles & {QUANTITY.key, ORDERED.key}:
            keys.append(QUANTITY.key)
        if roles & {DONE.key, REMAINING.key}:
            keys.append(DONE.key)
        return keys

    def heading_of(self, role_key: str) -> Any:
        """Return the role's entry of `columns` for the last table, or None if it had no column."""
        given = self.settings.get("columns", {})
        return given.get(role_key) or self.found.get("columns", {}).get(role_key)

    def without(self, keys: Collection[str]) -> ImportMemory:
        """Return it without what was said or found about these options."""
        if FORGET_ALL in keys:
            keys = REMEMBERED_KEYS
        return replace(
            self,
            settings={key: each for key, each in self.settings.items() if key not in keys},
            found={key: each for key, each in self.found.items() if key not in keys},
            other_values=() if "where" in keys else self.other_values,
            forgotten_roles=frozenset(self.found.get("columns", ()) if "columns" in keys else ()),
        )

    def as_mapping(self) -> dict[str, Any]:
        """Return it as it stands in a file, with plain lists and dicts."""
        found = {key: self.found.get(key) for key in _FOUND_SETTINGS}
        found[_INFO_KEYS] = self.info_keys
        found[_OTHER_VALUES] = {each.column: each.values for each in self.other_values}
        if self.quantity_unit != _unit_in_heading(self.found):
            found[_QUANTITY_UNIT] = self.quantity_unit
        found = {key: value for key, value in found.items() if value}
        entries = {key: self.settings[key] for key in REMEMBERED_KEYS if key in self.settings}
        if found:
            entries[_FOUND] = found
        return {key: _plain(value) for key, value in entries.items()}


def _unit_in_heading(found: Settings) -> str:
    """Return the physical unit in the heading of the last table's quantities, if it had one."""
    unit = quantity_unit(read_heading(found.get("columns", {}).get(QUANTITY.key, "")))
    return unit if is_physical_unit(unit) else ""


def _plain(setting: Any) -> Any:
    if isinstance(setting, str):
        return setting
    if isinstance(setting, Mapping):
        return {key: _plain(item) for key, item in setting.items()}
    return [_plain(item) for item in setting]


def read_memory(instance: Instance, source: Source, forget: Collection[str] = ()) -> ImportMemory:
    """Return what the instance remembers, but for the keys to forget.

    A mistake raises InputError, with its place in `source`, unless it is forgotten.
    """
    entries = instance.import_settings or {}
    if FORGET_ALL in forget:
        with suppress(TreeError):
            return _parse_memory({_FOUND: entries.get(_FOUND, {})}).without(forget)
        return ImportMemory()
    try:
        memory = _parse_memory({key: value for key, value in entries.items() if key not in forget})
    except TreeError as error:
        index = locate(source, (IMPORT.key, *error.path), error.at_key)
        remedy = f"{error.remedy} (or pass --forget {FORGET_ALL})"
        raise source.error(index, error.problem, remedy) from None
    return memory.without(forget)


def _parse_memory(entries: Mapping[str, Any]) -> ImportMemory:
    _check_keys(entries, (*REMEMBERED_KEYS, _FOUND), ())
    settings = _settings(entries, REMEMBERED_KEYS, ())
    found = _mapping(entries.get(_FOUND, {}), (_FOUND,))
    _check_keys(found, (*_FOUND_SETTINGS, _INFO_KEYS, _OTHER_VALUES, _QUANTITY_UNIT), (_FOUND,))

    path = (_FOUND, _OTHER_VALUES)
    other_values = tuple(
        RowCondition(heading, _texts(values, (*path, heading)))
        for heading, values in _mapping(found.get(_OTHER_VALUES, {}), path).items()
    )
    info_keys = _texts(found.get(_INFO_KEYS, ()), (_FOUND, _INFO_KEYS))
    found_settings = _settings(found, _FOUND_SETTINGS, (_FOUND,))
    unit = _text(found.get(_QUANTITY_UNIT, ""), (_FOUND, _QUANTITY_UNIT))
    unit = unit or _unit_in_heading(found_settings)
    return ImportMemory(settings, found_settings, other_values, info_keys, unit)


def _check_keys(entries: Collection[str], known: Collection[str], path: TreePath) -> None:
    for key in entries:
        if key not in known:
            remedy = did_you_mean(key, known, f"the keys are {', '.join(known)}")
            problem = f"unknown key {quoted(key)} under {quoted(IMPORT.key)}"
            raise TreeError((*path, key), problem, remedy, at_key=True)


def _settings(entries: Mapping[str, Any], keys: Collection[str], path: TreePath) -> Settings:
    return {
        key: _setting(OPTIONS_BY_KEY[key], entries[key], (*path, key))
        for key in keys
        if key in entries
    }


def _setting(option: ImportOption, given: Any, path: TreePath) -> Any:
    """Return what the file gives as the option's setting, or raise TreeError."""
    match option.shape:
        case SettingShape.HEADINGS:
            return given if given == ALL_COLUMNS else _texts(given, path)
        case SettingShape.LIST:
            texts = _texts(given, path)
            _check_value(option, texts, path)
            return texts
        case SettingShape.CONDITIONS:
            if not isinstance(given, tuple):
                raise _wrong_shape(given, option.shape.value, path)
            return tuple(_condition(item, (*path, index)) for index, item in enumerate(given))
        case SettingShape.BY_ROLE:
            setting = {}
            for key, item in _mapping(given, path, option.shape.value).items():
                role = key.casefold()
                read = _texts if option.lists(role) else _text
                setting[role] = read(item, (*path, key))
                _check_value(option, {role: setting[role]}, (*path, key))
            return setting
    text = _text(given, path)
    _check_value(option, text, path)
    return text.casefold() if option.choices else text


def _condition(given: Any, path: TreePath) -> Mapping[str, Any]:
    operator = "not_in" if isinstance(given, Mapping) and "not_in" in given else "in"
    if not isinstance(given, Mapping) or set(given) != {"column", operator}:
        remedy = "write {column: Status, in: [Open, Released]}, or the same with not_in"
        raise TreeError(path, "this is not a condition", remedy)
    column = _text(given["column"], (*path, "column"))
    values = _texts(given[operator], (*path, operator))
    if not column or not values:
        raise TreeError(path, "this condition is empty", "give a column and values, or remove it")
    return FrozenDict({"column": column, operator: values})


def _mapping(given: Any, path: TreePath, wanted: str = "a mapping") -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise _wrong_shape(given, wanted, path)
    return given


def _texts(given: Any, path: TreePath) -> tuple[str, ...]:
    if not isinstance(given, tuple):
        raise _wrong_shape(given, "a list", path)
    return tuple(_text(item, (*path, index)) for index, item in enumerate(given))


def _text(given: Any, path: TreePath) -> str:
    if isinstance(given, Fraction):
        return format_for_file(given)
    if not isinstance(given, str):
        raise _wrong_shape(given, "a single value", path)
    return given


def _wrong_shape(given: Any, wanted: str, path: TreePath) -> TreeError:
    shape = "a single value"
    if isinstance(given, Mapping | tuple):
        shape = "a list" if isinstance(given, tuple) else "a mapping"
    subject = quoted(path[-1]) if isinstance(path[-1], str) else "this item"
    return TreeError(path, f"{subject} must be {wanted}, but is {shape}", "mend it, or remove it")


def _check_value(option: ImportOption, setting: Any, path: TreePath) -> None:
    try:
        option.value(setting)
    except BadValue as error:
        raise TreeError(path, error.problem, error.remedy) from None
