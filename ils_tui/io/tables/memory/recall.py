"""The replacement of an instance's jobs by a table that is read as the last one was.

The table is first read with all that is remembered. Whatever then turns out not to fit it is
dropped, with a notice, and the table is read again.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ils_tui.io.source import Source
from ils_tui.io.tables.memory import observations, record
from ils_tui.io.tables.memory.references import references_of
from ils_tui.io.tables.memory.stored import ImportMemory
from ils_tui.io.tables.merge.merger import MergeResult, merge_tables
from ils_tui.io.tables.questions import ImportFlag, ImportQuestion, reading
from ils_tui.io.tables.readers.statuses import is_closed
from ils_tui.io.tables.roles import INFO, JOBS, PROCESSORS, STATUS, TIME, TIMES
from ils_tui.io.tables.settings import (
    REMEMBERED_KEYS,
    Settings,
    SettingShape,
    flags_of,
    option_of,
    parse_settings,
    with_flags,
)
from ils_tui.io.tables.sources.books import Book, Workbook
from ils_tui.io.tables.structure.column_references import column_reference, find_column, heading_key
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.values.conditions import RowCondition
from ils_tui.model.instance import Instance
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import quoted

_VALUES_NAMED = 6
_SHOWN_WORDING = {
    "first_in_dates": "the dates now have the {} first",
    "decimal": "the numbers now have a decimal {}",
}


def merge_as_remembered(
    book: Book,
    given: Settings,
    memory: ImportMemory,
    instance: Instance,
    checkpoint: Checkpoint = no_checkpoint,
) -> MergeResult:
    """Replace the instance's jobs and its memory. What is given wins over what is remembered."""
    return _Recall(book, given, memory, instance, checkpoint).run()


class _Recall:
    """One merge, with the remembered flags that have not been found wrong so far."""

    def __init__(
        self,
        book: Book,
        given: Settings,
        memory: ImportMemory,
        instance: Instance,
        checkpoint: Checkpoint,
    ) -> None:
        self._book = book
        self._memory = memory
        self._instance = instance
        self._checkpoint = checkpoint
        self._given = flags_of(given)
        subjects = set(map(_subject, self._given))
        self._remembered = [
            flag for flag in flags_of(memory.settings) if _subject(flag) not in subjects
        ]
        self._answers: list[ImportFlag] = []
        """The answers that the last table has given to this one's questions."""
        self._notices: list[str] = []
        self._reported: set[str] = set()
        """The headings that a notice has said to be gone."""

    def run(self) -> MergeResult:
        self._drop(self._misfits_of_book())
        outcome = self._merge()
        while self._drop(self._misfits(outcome.tables)) or self._answer(outcome):
            outcome = self._merge()

        if JOBS in outcome.tables:
            self._note_changed_columns(outcome.tables[JOBS], outcome.error is None)
            self._check_new_values(outcome)
        if used := self._applied() + self._answers:
            self._notices.append(f"Remembered from the last import: {' '.join(map(str, used))}")
        outcome.memory_notices = self._notices
        outcome.settings = with_flags({}, self._applied() + self._given)
        if outcome.instance is not None:
            self._remember(outcome, outcome.instance)
        return outcome

    def _applied(self) -> list[ImportFlag]:
        """Return the remembered flags. An encoding waits for a file that is not Unicode."""
        book = self._book
        is_legacy = isinstance(book, Source) and not book.encoding.startswith("utf")
        return [flag for flag in self._remembered if is_legacy or flag.name != "--encoding"]

    def _merge(self) -> MergeResult:
        settings = with_flags({}, self._applied() + self._answers + self._given)
        options = parse_settings(settings)
        from_table = self._memory.from_table
        return merge_tables(self._book, options, self._instance, self._checkpoint, from_table)

    def _drop(self, misfits: Mapping[ImportFlag, str]) -> bool:
        """Forget the flags, and return whether there were any. Each has its cause, or no text."""
        for flag, cause in misfits.items():
            self._remembered = [each for each in self._remembered if each != flag]
            if cause:
                self._notices.append(f"The remembered {flag} is dropped, as {cause}.")
        return bool(misfits)

    def _misfits_of_book(self) -> dict[ImportFlag, str]:
        book = self._book
        misfits = {}
        for flag in self._remembered:
            names_sheet = flag.name in ("--sheet", "--processors") and flag.value
            if names_sheet and not (isinstance(book, Workbook) and book.find(flag.value or "")):
                misfits[flag] = "there is no such sheet now"
        return misfits

    def _misfits(self, tables: Mapping[str, Table]) -> dict[ImportFlag, str]:
        """Return the flags that fail the first check that any fails, as it may be the cause."""
        if JOBS not in tables:
            return {}
        checks = (self._wrong_delimiter, self._wrong_columns, self._wrong_units, self._wrong_forms)
        for check in checks:
            if misfits := dict(check(tables)):
                return misfits
        return {}

    def _named(self, name: str) -> list[ImportFlag]:
        return [flag for flag in self._remembered if flag.name == name]

    def _wrong_delimiter(self, tables: Mapping[str, Table]) -> Iterator[tuple[ImportFlag, str]]:
        if len(tables[JOBS].headings) == 1 and not tables[JOBS].roles.items():
            for flag in self._named("--delimiter"):
                yield flag, "it parts no columns now"

    def _wrong_columns(self, tables: Mapping[str, Table]) -> Iterator[tuple[ImportFlag, str]]:
        given_columns: set[tuple[str, int | None]] = set()
        for flag in self._given:
            if references := references_of(flag, tables):
                given_columns.update((flag.name, column) for column in references.columns())

        for flag in self._remembered:
            references = references_of(flag, tables)
            if references is None:
                if flag.name == "--processor-column" and PROCESSORS not in tables:
                    yield flag, "there is no table of processors now"
            elif missing := references.missing():
                self._reported.update(missing)
                names = quoted_list(missing, _VALUES_NAMED)
                yield flag, f"the column {names} is gone, renamed or there twice"
            elif any((flag.name, column) in given_columns for column in references.columns()):
                yield flag, ""  # a flag has said something else about that column

    def _wrong_units(self, tables: Mapping[str, Table]) -> Iterator[tuple[ImportFlag, str]]:
        """A unit was given for one column, and does not pass to another that takes its role."""
        headings = observations.headings_by_role(tables[JOBS])
        for flag in self._named("--column-unit"):
            role, _, _ = (flag.value or "").partition("=")
            before = self._memory.heading_of(role)
            if before and role in headings and heading_key(headings[role]) != heading_key(before):
                yield flag, f"it was for {quoted(before)}, and not for {quoted(headings[role])}"

    def _wrong_forms(self, tables: Mapping[str, Table]) -> Iterator[tuple[ImportFlag, str]]:
        for flag in self._remembered:
            if cause := _contradiction(flag, tables[JOBS]):
                yield flag, cause

    def _answer(self, outcome: MergeResult) -> bool:
        """Answer the outcome's question as the last table did by itself, if it did."""
        if not isinstance(outcome.error, ImportQuestion) or JOBS not in outcome.tables:
            return False
        found = flags_of({**self._memory.found, "columns": self._memory.found_columns})
        known = [
            flag
            for flag in found
            if flag not in self._answers and not _contradiction(flag, outcome.tables[JOBS])
        ]
        for each in outcome.error.readings:
            if all(flag in known for flag in each.flags):
                self._answers += each.flags
                return True
        return False

    def _note_changed_columns(self, table: Table, are_roles_settled: bool) -> None:
        """Note the columns that had a role without a flag, and are gone or have lost it."""
        headings = observations.headings_by_role(table)
        subjects = set(map(_subject, self._given))
        for role, before in self._memory.found_columns.items():
            if before in self._reported or _subject(ImportFlag("--column", f"{role}=")) in subjects:
                continue
            references = references_of(ImportFlag("--column", f"{role}={before}"), {JOBS: table})
            assert references is not None
            if missing := references.missing():
                fate = "is gone, renamed or there twice"
            elif are_roles_settled and role in headings and _has_no_role(table, before):
                fate = "has lost it"
            else:
                continue
            names = quoted_list(missing or [before], _VALUES_NAMED)
            text = f"The column {names}, which had the role {role}, {fate}"
            if role in headings:
                text += f"; now {quoted(headings[role])} has it"
            self._notices.append(f"{text}.")

    def _check_new_values(self, outcome: MergeResult) -> None:
        """Ask about a new status that a remembered filter leaves out, and note other new values."""
        table = outcome.tables[JOBS]
        conditions = parse_settings(with_flags({}, self._named("--where"))).where
        wanted = [each for each in conditions if not each.is_negated]
        barred = [each for each in conditions if each.is_negated]
        seen = observations.values_by_column(table, [*self._memory.left_out, *barred])
        for column, listed in observations.values_by_column(table, wanted).items():
            new = observations.unlisted_values(table, column, listed + seen.get(column, []))
            is_status = column in table.roles.columns_of(STATUS)
            if is_status:
                new = [value for value in new if not is_closed(value, False)]
            if not new or len(new) > record.MOST_VALUES_REMEMBERED:
                continue
            condition = RowCondition(column_reference(table.headings, column), tuple(listed))
            problem = (
                f"{table.label(column)} now also has {quoted_list(new, _VALUES_NAMED)}, "
                f"which the remembered filter {condition} leaves out"
            )
            if not is_status:
                self._notices.append(f"The column {problem}.")
                continue
            wider = condition._replace(values=(*listed, *new))
            readings = [
                reading("such orders are to be planned", "--where", str(wider)),
                reading("they are to be left out", "--where", str(condition)),
            ]
            outcome.error = table.question(None, column, problem, readings)
            outcome.instance = None

    def _remember(self, outcome: MergeResult, merged: Instance) -> None:
        """Add the new memory to the edit. What a table only showed does not change a file."""
        old = self._instance
        settings = with_flags({}, self._remembered + self._given)
        memory = record.memory_after(outcome, self._book, settings, self._memory)
        before = old.import_settings or {}
        said_before = {key: before[key] for key in REMEMBERED_KEYS if key in before}
        is_said_anew = memory.settings != said_before or "forget" in settings
        if not is_said_anew and memory.left_out == self._memory.left_out and merged == old:
            return
        if not record.is_worth_keeping(memory):
            memory = ImportMemory()
        outcome.instance = record.with_memory(merged, memory)
        if outcome.instance.import_settings != old.import_settings:
            outcome.edit = ["apply_all", [outcome.edit, ["set_import", memory.as_mapping()]]]


def _subject(flag: ImportFlag) -> tuple[str, str]:
    """Return what the flag is about. Of two flags about the same, only one can hold."""
    option = option_of(flag)
    if option.shape is SettingShape.TEXT:
        return option.key, ""
    subject, _, _ = (flag.value or "").partition("=")
    if flag.name == "--column" and subject == TIMES.key:
        subject = TIME.key
    return option.key, heading_key(subject.removesuffix("!"))


def _contradiction(flag: ImportFlag, table: Table) -> str | None:
    """Return how the table's cells contradict a date order or a decimal mark, if they do."""
    key = option_of(flag).key
    if key not in _SHOWN_WORDING:
        return None
    others = observations.shown_settings(table)[key] - {with_flags({}, [flag])[key]}
    return _SHOWN_WORDING[key].format(others.pop()) if others else None


def _has_no_role(table: Table, heading: str) -> bool:
    column = find_column(table.headings, heading)
    return column is not None and table.roles.roles_at(column) in ([], [INFO])
