"""The parts of settings that are remembered or dropped one by one, and the columns they name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ils_tui.io.tables.readers.info_columns import info_references
from ils_tui.io.tables.roles import TIME
from ils_tui.io.tables.settings import (
    ALL_COLUMNS,
    OPTIONS_BY_KEY,
    ImportOption,
    Settings,
    SettingShape,
    condition_of,
    condition_setting,
)
from ils_tui.io.tables.structure.column_references import column_reference, find_column, heading_key
from ils_tui.io.tables.structure.table import Table


class SettingEntry(NamedTuple):
    """What one flag says: a whole setting, or one role's part of it, or one item of its list."""

    option: ImportOption
    value: Any
    role: str = ""

    def __str__(self) -> str:
        """Return the flag that says it."""
        (flag,) = self.option.flags(settings_of([self])[self.option.key])
        return str(flag)

    @property
    def topic(self) -> tuple[str, str]:
        """What it is about. An entry that is given replaces those remembered on its topic."""
        if self.option.shape is SettingShape.CONDITIONS:
            return self.option.key, heading_key(condition_of(self.value).column)
        return self.option.key, TIME.key if self.option.lists(self.role) else self.role

    def references(self, table: Table) -> Sequence[str]:
        """Return the headings or numbers in it, if its option names columns."""
        if self.option.shape is SettingShape.CONDITIONS:
            return [condition_of(self.value).column]
        if self.option.shape is SettingShape.HEADINGS:
            return [] if self.value == ALL_COLUMNS else info_references(table, self.value)
        if self.option.lists(self.role):
            return list(self.value)
        return [self.value] if self.value else []

    def columns(self, table: Table) -> list[int | None]:
        return [find_column(table.headings, text) for text in self.references(table)]

    def missing(self, table: Table) -> list[str]:
        """Return the references that are not, word for word, the heading of just one column."""
        return [text for text in self.references(table) if not _has_heading(table, text)]

    def by_heading(self, table: Table) -> SettingEntry | None:
        """Return it with each column's heading as its reference, or None if one has none."""
        headings = []
        for column in self.columns(table):
            if column is None or column_reference(table.headings, column) == f"#{column + 1}":
                return None
            headings.append(column_reference(table.headings, column))
        if not headings:
            return self
        if self.option.shape is SettingShape.CONDITIONS:
            condition = condition_of(self.value)._replace(column=headings[0])
            return self._replace(value=condition_setting(condition))
        return self._replace(value=headings[0] if isinstance(self.value, str) else tuple(headings))


def entries_of(settings: Settings) -> list[SettingEntry]:
    """Split the settings into their entries."""
    entries = []
    for key, setting in settings.items():
        option = OPTIONS_BY_KEY[key]
        if option.shape is SettingShape.BY_ROLE:
            entries += [SettingEntry(option, value, role) for role, value in setting.items()]
        elif option.shape.repeats:
            entries += [SettingEntry(option, item) for item in setting]
        else:
            entries.append(SettingEntry(option, setting))
    return entries


def settings_of(entries: Iterable[SettingEntry]) -> Settings:
    """Join the entries into settings. Of two for one role or one text, the later wins."""
    settings: dict[str, Any] = {}
    for option, value, role in entries:
        if option.shape is SettingShape.BY_ROLE:
            settings.setdefault(option.key, {})[role] = value
        elif option.shape.repeats:
            settings[option.key] = (*settings.get(option.key, ()), value)
        else:
            settings[option.key] = value
    return settings


def _has_heading(table: Table, text: str) -> bool:
    """Return whether a column is headed just so. One with another unit, or a new twin, is not."""
    column = find_column(table.headings, text)
    if column is None:
        return False
    return heading_key(column_reference(table.headings, column)) == heading_key(text)
