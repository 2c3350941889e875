"""What an instance remembers after an import."""

from __future__ import annotations

from collections.abc import Iterator

from ils_tui.io.tables.importer import ImportResult, import_tables
from ils_tui.io.tables.memory import observations
from ils_tui.io.tables.memory.entries import SettingEntry, entries_of, settings_of
from ils_tui.io.tables.memory.stored import ImportMemory
from ils_tui.io.tables.roles import JOBS, PRODUCTS, RATES, STATUS
from ils_tui.io.tables.settings import (
    FORGET_ALL,
    OptionScope,
    Settings,
    parse_settings,
)
from ils_tui.io.tables.sources.books import Book, Workbook
from ils_tui.io.tables.structure.column_references import column_reference
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.io.tables.values.dates import is_date
from ils_tui.io.tables.values.units import is_physical_unit
from ils_tui.model.fields.declarations import IMPORT
from ils_tui.model.instance import Instance
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

MOST_VALUES_REMEMBERED = 50
"""A column with more, such as the customers, has new values every day."""


def import_and_remember(
    book: Book, settings: Settings, checkpoint: Checkpoint = no_checkpoint
) -> ImportResult:
    """Import the book as a new instance, which remembers how. An error is in the outcome."""
    options = parse_settings(settings)
    outcome = import_tables(book, options, checkpoint)
    if outcome.instance is not None and FORGET_ALL not in options.forget:
        memory = memory_after(outcome, book, settings, ImportMemory()).without(options.forget)
        if is_worth_keeping(memory):
            outcome.instance = with_memory(outcome.instance, memory)
    return outcome


def with_memory(instance: Instance, memory: ImportMemory) -> Instance:
    return instance.with_import_settings(IMPORT.read(memory.as_mapping(), instance))


def is_worth_keeping(memory: ImportMemory) -> bool:
    """Return False for a plain table, whose instance an earlier release can then open."""
    has_local_forms = "date_order" in memory.found or memory.found.get("decimal") == "comma"
    return bool(memory.settings or memory.imported_fields or has_local_forms)


def memory_after(
    outcome: ImportResult, book: Book, settings: Settings, earlier: ImportMemory
) -> ImportMemory:
    """Return the memory of an import that succeeded with these settings."""
    table = outcome.tables[JOBS]
    if outcome.arithmetic is None:  # a list without an open order shows nothing
        return earlier
    kept = settings_of(_entries_to_remember(outcome, book, settings))
    found = dict(earlier.found)
    for key, shown in observations.shown_settings(table).items():
        if len(shown) == 1:
            (found[key],) = shown
        elif shown:
            found.pop(key, None)
    found = {key: setting for key, setting in found.items() if key not in kept}
    found["columns"] = observations.headings_by_role(table)
    other_values = tuple(_other_values(table, kept, earlier))
    counted = outcome.arithmetic.counted
    unit = counted if is_physical_unit(counted) else earlier.quantity_unit
    return ImportMemory(kept, found, other_values, outcome.info_keys, unit)


def _entries_to_remember(
    outcome: ImportResult, book: Book, settings: Settings
) -> Iterator[SettingEntry]:
    """Yield the entries that can apply to the next table, with names in place of numbers."""
    # No path is remembered, and so nothing about another file.
    tables = {
        kind: table
        for kind, table in outcome.tables.items()
        if kind == JOBS or table.grid.file == book.name
    }
    roles = set(observations.headings_by_role(tables[JOBS]))
    for kind in tables.keys() & {PRODUCTS, RATES}:
        roles.update(role.key for role, _ in tables[kind].roles.items())
    for entry in entries_of(settings):
        option = entry.option
        if option.scope is not OptionScope.TABLE:
            continue
        if option.sheet_of:
            table = tables.get(option.sheet_of)
            if table is not None and table.grid.sheet:
                yield entry._replace(value=table.grid.sheet)
            elif option.may_be_empty and not entry.value:
                yield entry
        elif option.columns_of:
            if option.columns_of not in tables:
                continue
            if named := entry.by_heading(tables[option.columns_of]):
                yield named
            else:
                notice = f"{entry} is not remembered: no heading can name its column."
                outcome.memory_notices.append(notice)
        elif entry.role:
            if entry.role in roles:
                yield entry
        elif not (option.is_for_text and isinstance(book, Workbook)):
            yield entry


def _other_values(
    table: Table, settings: Settings, earlier: ImportMemory
) -> Iterator[RowCondition]:
    """Yield the values seen so far that `where` does not list, where a new one would matter."""
    conditions = parse_settings(settings).where
    wanted = observations.values_by_column(table, (c for c in conditions if not c.is_negated))
    seen_before = observations.values_by_column(table, earlier.other_values)
    for column, listed in observations.values_by_column(table, conditions).items():
        values = [value for value in seen_before.get(column, []) if value not in listed]
        values += observations.unlisted_values(table, column, listed + values)
        is_status = column in table.roles.columns_of(STATUS)
        if is_status and column in wanted:  # each day brings other dates under `Completed`
            values = [value for value in values if not is_date(value)]
        if values and (is_status or (column in wanted and len(values) <= MOST_VALUES_REMEMBERED)):
            yield RowCondition(column_reference(table.headings, column), tuple(values))
