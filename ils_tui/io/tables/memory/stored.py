"""The contents of an instance's key `import`, and their checks."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ils_tui.io.source import Source
from ils_tui.io.tables.settings import (
    FORGET_ALL,
    OPTIONS_BY_KEY,
    REMEMBERED_KEYS,
    ImportOption,
    Settings,
    SettingShape,
    settings_by_role,
    text_setting,
    with_flags,
)
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.io.yaml.events import TreePath, locate
from ils_tui.io.yaml.tree_values import TreeError
from ils_tui.model.fields.declarations import IMPORT
from ils_tui.model.instance import ImportSetting, Instance
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.frozen import FrozenDict

# The keys that are no options: they hold what the last table showed.
_FOUND = "found"
_FOUND_COLUMNS = "found_columns"
_LEFT_OUT = "left_out"
_FROM_TABLE = "from_table"
_FOUND_KEYS = ("first_in_dates", "decimal")


@dataclass(frozen=True)
class ImportMemory:
    """What was said about the last table, and what that table showed by itself."""

    settings: Settings = FrozenDict()
    """They apply as flags do, as long as they fit the table."""
    found: Mapping[str, str] = FrozenDict()
    """The settings that the cells showed. They only answer questions."""
    found_columns: Mapping[str, str] = FrozenDict()
    """By role, the heading of the column that got it without a flag."""
    left_out: tuple[RowCondition, ...] = ()
    """The values that `where` has left out so far, by which a new one is known."""
    from_table: tuple[str, ...] = ()
    """Which of `quantity`, `done` and the keys of `info` the table gave, and not a person."""

    @property
    def encoding(self) -> str | None:
        """The encoding of a text file that is not Unicode."""
        return text_setting(self.settings, "encoding")

    def heading_of(self, role_key: str) -> str | None:
        """Return the heading of the role's column in the last table, if it had one."""
        given = settings_by_role(self.settings, "columns")
        return given.get(role_key) or self.found_columns.get(role_key)

    def as_mapping(self) -> dict[str, Any]:
        """Return it as it stands in a file, with plain lists and dicts."""
        entries = {key: self.settings[key] for key in REMEMBERED_KEYS if key in self.settings}
        observed: dict[str, ImportSetting] = {
            _FOUND_COLUMNS: self.found_columns,
            _FOUND: self.found,
            _LEFT_OUT: tuple(map(str, self.left_out)),
            _FROM_TABLE: self.from_table,
        }
        entries |= {key: value for key, value in observed.items() if value}
        return {key: _plain(value) for key, value in entries.items()}


def _plain(setting: ImportSetting) -> Any:
    if isinstance(setting, str):
        return setting
    return dict(setting) if isinstance(setting, Mapping) else list(setting)


def read_memory(instance: Instance, source: Source, forget: Collection[str] = ()) -> ImportMemory:
    """Return what the instance remembers, but for the keys to forget.

    A mistake raises InputError, with its place in `source`.
    """
    entries = instance.import_settings or {}
    if FORGET_ALL in forget:
        from_table = entries.get(_FROM_TABLE)  # this is about the jobs, which are still there
        return ImportMemory(from_table=from_table if isinstance(from_table, tuple) else ())
    if "columns" in forget:
        forget = {*forget, _FOUND_COLUMNS}
    try:
        memory = _parse_memory({key: value for key, value in entries.items() if key not in forget})
    except TreeError as error:
        index = locate(source, (IMPORT.key, *error.path), error.at_key)
        remedy = f"{error.remedy} (or pass --forget {FORGET_ALL})"
        raise source.error(index, error.problem, remedy) from None
    found = {key: text for key, text in memory.found.items() if key not in forget}
    return replace(memory, found=found)


def _parse_memory(entries: Settings) -> ImportMemory:
    _check_keys(entries, (*REMEMBERED_KEYS, _FOUND, _FOUND_COLUMNS, _LEFT_OUT, _FROM_TABLE), ())
    settings = {
        key: _checked(OPTIONS_BY_KEY[key], entries[key], (key,))
        for key in REMEMBERED_KEYS
        if key in entries
    }

    found = entries.get(_FOUND, {})
    if not isinstance(found, Mapping):
        raise TreeError((_FOUND,), f"{quoted(_FOUND)} must be a mapping", "remove it")
    _check_keys(found, _FOUND_KEYS, (_FOUND,))
    for key, text in found.items():
        _checked(OPTIONS_BY_KEY[key], text, (_FOUND, key))

    columns = _checked(
        OPTIONS_BY_KEY["columns"], entries.get(_FOUND_COLUMNS, {}), (_FOUND_COLUMNS,)
    )
    assert isinstance(columns, Mapping)
    where = OPTIONS_BY_KEY["where"]
    left_out = where.value(_checked(where, entries.get(_LEFT_OUT, ()), (_LEFT_OUT,)))
    from_table = entries.get(_FROM_TABLE, ())
    if not isinstance(from_table, tuple):
        raise TreeError((_FROM_TABLE,), f"{quoted(_FROM_TABLE)} must be a list", "remove it")
    return ImportMemory(settings, found, columns, left_out, from_table)


def _check_keys(entries: Collection[str], known: Collection[str], path: TreePath) -> None:
    for key in entries:
        if key not in known:
            remedy = did_you_mean(key, known, f"the keys are {', '.join(known)}")
            problem = f"unknown key {quoted(key)} under {quoted(IMPORT.key)}"
            raise TreeError((*path, key), problem, remedy, at_key=True)


def _checked(option: ImportOption, setting: ImportSetting, path: TreePath) -> ImportSetting:
    """Return the setting in its usual form, or raise TreeError."""
    if option.shape is SettingShape.LIST and isinstance(setting, str):
        setting = (setting,)
    shape = SettingShape.TEXT
    if not isinstance(setting, str):
        shape = SettingShape.BY_ROLE if isinstance(setting, Mapping) else SettingShape.LIST
    if shape is not option.shape:
        problem = f"{quoted(str(path[-1]))} must be {option.shape.value}, but is {shape.value}"
        raise TreeError(path, problem, "mend it, or remove it")

    if isinstance(setting, str):
        _check_value(option, setting, path)
        return setting.casefold() if option.choices else setting
    places: list[str | int] = [*range(len(setting))]
    if isinstance(setting, Mapping):
        places = [*setting]
    for place, text in zip(places, option.texts(setting)):
        _check_value(option, (text,), (*path, place))
    return with_flags({}, option.flags(setting)).get(option.key, setting)


def _check_value(option: ImportOption, setting: ImportSetting, path: TreePath) -> None:
    try:
        option.value(setting)
    except BadValue as error:
        raise TreeError(path, error.problem, error.remedy) from None
