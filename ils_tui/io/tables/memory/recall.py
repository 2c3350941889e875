"""The replacement of an instance's jobs by a table that is read as the last one was.

The table is first read with all that is remembered. Whatever then turns out not to fit it is
dropped, with a notice, and the table is read again.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ils_tui.io.source import Source
from ils_tui.io.tables.memory import observations, record
from ils_tui.io.tables.memory.entries import SettingEntry, entries_of, settings_of
from ils_tui.io.tables.memory.stored import ImportMemory
from ils_tui.io.tables.merge.merger import MergeResult, merge_tables
from ils_tui.io.tables.questions import ImportQuestion, reading
from ils_tui.io.tables.readers.statuses import ANY_LIST, is_closed
from ils_tui.io.tables.roles import INFO, JOBS, STATUS
from ils_tui.io.tables.settings import (
    REMEMBERED_KEYS,
    Settings,
    parse_settings,
    with_flags,
)
from ils_tui.io.tables.sources.books import Book, Workbook
from ils_tui.io.tables.structure.column_references import column_reference, find_column, heading_key
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.tools import is_overruled
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.io.tables.values.dates import is_date
from ils_tui.model.instance import Instance
from ils_tui.planning.update import ExpectedState
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

_Misfits = Iterator[tuple[SettingEntry, str]]
"""The remembered entries that do not fit the table, each with the cause."""

_VALUES_NAMED = 6
_SHOWN_WORDING = {
    "date_order": "the dates are now {}",
    "decimal": "the numbers now have a decimal {}",
}


def merge_as_remembered(
    book: Book,
    given: Settings,
    memory: ImportMemory,
    instance: Instance,
    checkpoint: Checkpoint = no_checkpoint,
    expected: ExpectedState | None = None,
) -> MergeResult:
    """Replace the instance's jobs and its memory. What is given wins over what is remembered."""
    return _Recall(book, given, memory, instance, checkpoint, expected).run()


class _Recall:
    """One merge, with the remembered entries that have not been found wrong so far."""

    def __init__(
        self,
        book: Book,
        given: Settings,
        memory: ImportMemory,
        instance: Instance,
        checkpoint: Checkpoint,
        expected: ExpectedState | None,
    ) -> None:
        self._expected = expected
        self._book = book
        self._memory = memory
        self._instance = instance
        self._checkpoint = checkpoint
        self._given = entries_of(given)
        self._given_topics = {entry.topic for entry in self._given}
        self._remembered = [
            entry for entry in entries_of(memory.settings) if entry.topic not in self._given_topics
        ]
        self._answers: list[SettingEntry] = []
        """The answers that the last table has given to this one's questions."""
        self._notices: list[str] = []
        self._reported: set[str] = set()
        """The headings that a notice has said to be gone."""

    def run(self) -> MergeResult:
        self._drop(dict(self._missing_sheets()))
        self._drop(dict(self._overruled_counts()))
        outcome = self._merge()
        while self._drop(self._misfits(outcome.tables)) or self._answer(outcome):
            outcome = self._merge()

        if JOBS in outcome.tables:
            self._note_changed_columns(outcome.tables[JOBS], outcome.error is None)
            self._check_new_values(outcome)
        if used := self._applied() + self._answers:
            self._notices.append(f"Remembered from the last import: {' '.join(map(str, used))}")
        outcome.memory_notices = self._notices
        outcome.settings = settings_of(self._applied() + self._given)
        if outcome.instance is not None:
            self._remember(outcome, outcome.instance)
        return outcome

    def _applied(self) -> list[SettingEntry]:
        """Return the remembered entries. An encoding waits for a file that is not Unicode."""
        book = self._book
        is_legacy = isinstance(book, Source) and not book.encoding.startswith("utf")
        return [each for each in self._remembered if is_legacy or each.option.key != "encoding"]

    def _merge(self) -> MergeResult:
        options = parse_settings(settings_of(self._applied() + self._answers + self._given))
        imported = self._memory.imported_fields
        return merge_tables(
            self._book,
            options,
            self._instance,
            self._checkpoint,
            imported,
            self._expected,
            self._memory.quantity_unit,
        )

    def _drop(self, misfits: Mapping[SettingEntry, str]) -> bool:
        """Forget the entries, and return whether there were any. Each has its cause, or no text."""
        for entry, cause in misfits.items():
            self._remembered = [each for each in self._remembered if each != entry]
            if cause:
                self._notices.append(f"The remembered {entry} is dropped, as {cause}.")
        return bool(misfits)

    def _missing_sheets(self) -> _Misfits:
        book = self._book
        for entry in self._remembered:
            names_sheet = entry.option.sheet_of and entry.value
            if names_sheet and not (isinstance(book, Workbook) and book.find(entry.value)):
                yield entry, "there is no such sheet now"

    def _overruled_counts(self) -> _Misfits:
        """The file holds the counts themselves, so a change that a person made there wins."""
        for entry in self._remembered:
            if is_overruled(parse_settings(settings_of([entry])), self._instance):
                yield entry, "the file now says otherwise"

    def _misfits(self, tables: Mapping[str, Table]) -> dict[SettingEntry, str]:
        """Return the entries that fail the first check that any fails, as it may be the cause."""
        if JOBS not in tables:
            return {}
        checks = (self._wrong_delimiter, self._wrong_columns, self._wrong_units, self._wrong_forms)
        for check in checks:
            if misfits := dict(check(tables)):
                return misfits
        return {}

    def _remembered_for(self, key: str) -> list[SettingEntry]:
        return [entry for entry in self._remembered if entry.option.key == key]

    def _wrong_delimiter(self, tables: Mapping[str, Table]) -> _Misfits:
        if len(tables[JOBS].headings) == 1 and not tables[JOBS].roles.items():
            for entry in self._remembered_for("delimiter"):
                yield entry, "it parts no columns now"

    def _wrong_columns(self, tables: Mapping[str, Table]) -> _Misfits:
        for entry in self._remembered:
            kind = entry.option.columns_of
            if kind is None:
                continue
            if kind not in tables:
                yield entry, f"there is no table of {kind} now"
            elif missing := entry.missing(tables[kind]):
                self._reported.update(missing)
                names = quoted_list(missing, _VALUES_NAMED)
                yield entry, f"the column {names} is gone, renamed or there twice"
            elif self._is_column_given(entry, tables[kind]):
                yield entry, ""

    def _is_column_given(self, entry: SettingEntry, table: Table) -> bool:
        """Return whether the same option now says something else about one of its columns."""
        columns = set(entry.columns(table))
        rivals = (each for each in self._given if each.option is entry.option)
        return any(columns.intersection(each.columns(table)) for each in rivals)

    def _wrong_units(self, tables: Mapping[str, Table]) -> _Misfits:
        """A unit was given for one column, and does not pass to another that takes its role."""
        headings = observations.headings_by_role(tables[JOBS])
        for entry in self._remembered_for("units"):
            before = _listed(self._memory.heading_of(entry.role))
            now = _listed(headings.get(entry.role))
            if before and now and set(map(heading_key, now)) != set(map(heading_key, before)):
                old = quoted_list(before, _VALUES_NAMED)
                yield entry, f"it was for {old}, and not for {quoted_list(now, _VALUES_NAMED)}"

    def _wrong_forms(self, tables: Mapping[str, Table]) -> _Misfits:
        for entry in self._remembered:
            if cause := _contradiction(entry, tables[JOBS]):
                yield entry, cause

    def _answer(self, outcome: MergeResult) -> bool:
        """Answer the outcome's question as the last table did by itself, if it did."""
        if not isinstance(outcome.error, ImportQuestion) or JOBS not in outcome.tables:
            return False
        table = outcome.tables[JOBS]
        known = [
            _comparable(entry, table)
            for entry in entries_of(self._memory.found)
            if entry.topic not in self._given_topics
            and not (entry.option.columns_of and entry.missing(table))
            and not _contradiction(entry, table)
        ]
        for each in outcome.error.readings:
            entries = entries_of(with_flags({}, each.flags))
            answers = [_comparable(entry, table) for entry in entries]
            if all(entry and entry in known and entry not in self._answers for entry in answers):
                self._answers += filter(None, answers)
                return True
        return False

    def _note_changed_columns(self, table: Table, are_roles_settled: bool) -> None:
        """Note the columns that had a role, and are gone or have lost it."""
        headings = observations.headings_by_role(table)
        settled = self._given_topics | {entry.topic for entry in self._remembered}
        for entry in entries_of({"columns": self._memory.found.get("columns", {})}):
            before = entry.references(table)
            if entry.topic in settled or self._reported.intersection(before):
                continue
            now = _listed(headings.get(entry.role))
            if names := entry.missing(table):
                fate = "is gone, renamed or there twice"
            elif are_roles_settled and now and (names := _without_role(table, before)):
                fate = "has lost it"
            else:
                continue
            text = f"The column {quoted_list(names, _VALUES_NAMED)}, "
            text += f"which had the role {entry.role}, {fate}"
            if now:
                text += f"; now {quoted_list(now, _VALUES_NAMED)} has it"
            self._notices.append(f"{text}.")

    def _check_new_values(self, outcome: MergeResult) -> None:
        """Ask about a new status under a remembered filter, and note other new values left out."""
        table = outcome.tables[JOBS]
        conditions = parse_settings(settings_of(self._remembered_for("where"))).where
        wanted = observations.values_by_column(table, (c for c in conditions if not c.is_negated))
        seen = observations.values_by_column(table, self._memory.other_values)
        for column, listed in observations.values_by_column(table, conditions).items():
            new = observations.unlisted_values(table, column, listed + seen.get(column, []))
            values = tuple(wanted.get(column, listed))
            reference = column_reference(table.headings, column, reserved="=!<>")
            condition = RowCondition(reference, values, column not in wanted)
            if column in table.roles.columns_of(STATUS):
                if question := _status_question(table, column, condition, new):
                    outcome.error = question
                    outcome.instance = None
            elif column in wanted and 0 < len(new) <= record.MOST_VALUES_REMEMBERED:
                self._notices.append(f"The column {_news(table, column, condition, new)}.")

    def _remember(self, outcome: MergeResult, merged: Instance) -> None:
        """Add the new memory to the edit. What a table only showed does not change a file."""
        old = self._instance
        settings = settings_of(self._remembered + self._given)
        memory = record.memory_after(outcome, self._book, settings, self._memory)
        if not record.is_worth_keeping(memory):
            memory = ImportMemory()
        new = record.with_memory(merged, memory)
        is_said_anew = _said(new) != _said(old) or "forget" in settings
        if not is_said_anew and memory.other_values == self._memory.other_values and merged == old:
            return
        outcome.instance = new
        if new.import_settings != old.import_settings:
            outcome.edit = ["apply_all", [outcome.edit, ["set_import", memory.as_mapping()]]]


def _said(instance: Instance) -> Settings:
    """Return the instance's remembered settings, without what was only found."""
    entries = instance.import_settings or {}
    return {key: entries[key] for key in REMEMBERED_KEYS if key in entries}


def _listed(headings: str | Sequence[str] | None) -> list[str]:
    """Return a role's one heading, or its several, as a list."""
    return [headings] if isinstance(headings, str) else list(headings or ())


def _comparable(entry: SettingEntry, table: Table) -> SettingEntry | None:
    """Return the entry in one spelling, as the table of jobs has its headings."""
    return entry.by_heading(table) if entry.option.columns_of == JOBS else entry


def _contradiction(entry: SettingEntry, table: Table) -> str | None:
    """Return how the table's cells contradict a date order or a decimal mark, if they do."""
    key = entry.option.key
    if key not in _SHOWN_WORDING:
        return None
    others = observations.shown_settings(table)[key] - {entry.value}
    return _SHOWN_WORDING[key].format(others.pop()) if others else None


def _without_role(table: Table, headings: Sequence[str]) -> list[str]:
    """Return the headings whose columns are unused, or only kept as `info`."""
    unused = {*table.unused_columns(), *table.roles.columns_of(INFO)}
    unused -= {column for role, column in table.roles.items() if role is not INFO}
    return [text for text in headings if find_column(table.headings, text) in unused]


def _news(table: Table, column: int, condition: RowCondition, new: Sequence[str]) -> str:
    """Return the words for a column's new values, and for what the filter does with them."""
    fate = "lets in" if condition.is_negated else "leaves out"
    return (
        f"{table.label(column)} now also has {quoted_list(new, _VALUES_NAMED)}, "
        f"which the remembered filter {condition} {fate}"
    )


def _status_question(
    table: Table, column: int, condition: RowCondition, new: Sequence[str]
) -> ImportQuestion | None:
    """Return the question about the new statuses with which the filter may do the wrong thing."""
    if condition.is_negated:
        doubtful = [value for value in new if is_closed(value) is None]
    else:
        doubtful = [value for value in new if not is_closed(value) and not is_date(value)]
    if not doubtful:
        return None
    longer = condition._replace(values=(*condition.values, *doubtful))
    taking = condition if condition.is_negated else longer
    leaving = longer if condition.is_negated else condition
    readings = [
        reading("such orders are to be planned", "--where", str(taking)),
        reading("they are to be left out", "--where", str(leaving)),
    ]
    problem = _news(table, column, condition, doubtful)
    if len(doubtful) > 1:
        problem += ANY_LIST
    return table.question(None, column, problem, readings)
