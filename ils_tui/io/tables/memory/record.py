"""What an instance remembers after an import."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ils_tui.io.tables.importer import ImportResult, import_tables
from ils_tui.io.tables.memory import observations
from ils_tui.io.tables.memory.references import references_of
from ils_tui.io.tables.memory.stored import ImportMemory
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.roles import JOBS, PROCESSORS
from ils_tui.io.tables.settings import (
    REMEMBERED_KEYS,
    Settings,
    flags_of,
    parse_settings,
    settings_by_role,
    with_flags,
)
from ils_tui.io.tables.sources.books import Book, Workbook
from ils_tui.io.tables.structure.column_references import column_reference
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.model.fields.declarations import IMPORT
from ils_tui.model.instance import Instance
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import BadValue

MOST_VALUES_REMEMBERED = 50
"""A column with more, such as the customers, has new values every day."""


def import_and_remember(
    book: Book, settings: Settings, checkpoint: Checkpoint = no_checkpoint
) -> ImportResult:
    """Import the book as a new instance, which remembers how. An error is in the outcome."""
    options = parse_settings(settings)
    if options.forget:
        raise BadValue("--forget is for --into: a new instance remembers nothing", "leave it out")
    outcome = import_tables(book, options, checkpoint)
    if outcome.instance is not None:
        memory = memory_after(outcome, book, settings, ImportMemory())
        if is_worth_keeping(memory):
            outcome.instance = with_memory(outcome.instance, memory)
    return outcome


def with_memory(instance: Instance, memory: ImportMemory) -> Instance:
    return instance.with_import_settings(IMPORT.read(memory.as_mapping(), instance))


def is_worth_keeping(memory: ImportMemory) -> bool:
    """Return False for a plain table, whose instance an earlier release can then open."""
    needs_memory = memory.settings or memory.from_table or "first_in_dates" in memory.found
    return bool(needs_memory)


def memory_after(
    outcome: ImportResult, book: Book, settings: Settings, earlier: ImportMemory
) -> ImportMemory:
    """Return the memory of an import that succeeded with these settings."""
    table = outcome.tables[JOBS]
    kept = with_flags({}, _lasting_flags(outcome, book, settings))
    given_columns = settings_by_role(kept, "columns")
    headings = observations.headings_by_role(table)

    found = dict(earlier.found)
    for key, shown in observations.shown_settings(table).items():
        if len(shown) == 1:
            (found[key],) = shown
        elif shown:
            found.pop(key, None)
    return ImportMemory(
        settings=kept,
        found={key: text for key, text in found.items() if key not in kept},
        found_columns={key: text for key, text in headings.items() if key not in given_columns},
        left_out=tuple(_values_left_out(table, kept, earlier)),
        from_table=outcome.fields,
    )


def _lasting_flags(outcome: ImportResult, book: Book, settings: Settings) -> Iterator[ImportFlag]:
    """Yield the flags that can apply to the next table, with names in place of numbers."""
    tables = dict(outcome.tables)
    if PROCESSORS in tables and tables[PROCESSORS].grid.file != book.name:
        del tables[PROCESSORS]  # no path is remembered, and so nothing about another file
    remembered = {key: setting for key, setting in settings.items() if key in REMEMBERED_KEYS}
    for flag in flags_of(remembered):
        references = references_of(flag, tables)
        if references is None:
            if lasting := _lasting_form(flag, tables, book):
                yield lasting
        elif (value := references.by_heading()) is not None:
            yield flag._replace(value=value)
        else:
            outcome.memory_notices.append(
                f"{flag} is not remembered: no heading can name its column."
            )


def _lasting_form(flag: ImportFlag, tables: Mapping[str, Table], book: Book) -> ImportFlag | None:
    """Return a flag that names no column as it is remembered, or None if it is not."""
    match flag.name:
        case "--sheet" | "--processors":
            table = tables.get(JOBS if flag.name == "--sheet" else PROCESSORS)
            if table is not None and table.grid.sheet:
                return flag._replace(value=table.grid.sheet)
            return flag if flag.name == "--processors" and not flag.value else None
        case "--processor-column":
            return None
        case "--column-unit":
            role, _, _ = (flag.value or "").partition("=")
            return flag if role in observations.headings_by_role(tables[JOBS]) else None
        case "--encoding" | "--delimiter" if isinstance(book, Workbook):
            return None
    return flag


def _values_left_out(
    table: Table, settings: Settings, earlier: ImportMemory
) -> Iterator[RowCondition]:
    """Yield, for each column on which `where` lists what to take, the other values seen so far."""
    wanted = [each for each in parse_settings(settings).where if not each.is_negated]
    seen_before = observations.values_by_column(table, earlier.left_out)
    for column, listed in observations.values_by_column(table, wanted).items():
        values = [value for value in seen_before.get(column, []) if value not in listed]
        values += observations.unlisted_values(table, column, listed + values)
        if 0 < len(values) <= MOST_VALUES_REMEMBERED:
            yield RowCondition(column_reference(table.headings, column), tuple(values))
