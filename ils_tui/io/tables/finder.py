"""The search for the file or sheet that holds the jobs, the processors and the changeovers."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from functools import partial

from ils_tui.io.source import STDIN
from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions, lists_processors
from ils_tui.io.tables.questions import ImportQuestion, reading
from ils_tui.io.tables.readers import changeover_table, job_roles, processor_table
from ils_tui.io.tables.readers.machine_columns import role_by_trade
from ils_tui.io.tables.roles import (
    CHANGEOVERS,
    DUE,
    GROUP,
    GROUP_PROCESSOR,
    JOB_NAME,
    JOBS,
    PROCESSOR_NAME,
    PROCESSOR_RATE,
    PROCESSOR_SPEED,
    PROCESSORS,
    QUANTITY,
    TIME,
)
from ils_tui.io.tables.sources.books import Book, Workbook
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.sources.delimited import DelimitedText
from ils_tui.io.tables.sources.extraction import Worksheet
from ils_tui.io.tables.sources.grid import CellGrid
from ils_tui.io.tables.structure.header import HeaderScorer, choose_delimiter, find_header
from ils_tui.io.tables.structure.headings import JOB_MATCHER, Heading
from ils_tui.io.tables.structure.role_assigner import likely_roles
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.words import phrase_set, words_of
from ils_tui.util.errors import InputError, quoted
from ils_tui.util.frozen import FrozenDict

_FLAGS = {JOBS: "--sheet", PROCESSORS: "--processors", CHANGEOVERS: "--changeovers"}
_SHEET_NAMES = {
    CHANGEOVERS: vocabulary.CHANGEOVER_SHEETS,
    JOBS: vocabulary.JOB_SHEETS,
    PROCESSORS: vocabulary.PROCESSOR_SHEETS,
}
"""The usual names of each kind of sheet. Where a name suits several kinds, the first wins."""
_ROWS_SAMPLED = 60
_SHEETS_OFFERED = 8


class TableFinder:
    """Finds each kind of table: where the options say, or else among the book's sheets."""

    def __init__(
        self,
        book: Book,
        options: ImportOptions,
        open_book: Callable[[str], Book],
        notices: list[str],
    ) -> None:
        self._book = book
        self._options = options
        self._open_book = open_book
        self._notices = notices
        self._workbooks: dict[str, Workbook] = {}
        self._used_sheets: dict[str, dict[str, str]] = {}
        """For each workbook, the kind of table that each sheet was taken for."""
        self._guessed_kinds: dict[tuple[str, str], str | None] = {}
        self._tables: list[Table] = []

    def find_jobs(self) -> Table:
        scorer = partial(job_roles.score_header, options=self._options)
        return self._read_table(self._book, JOBS, scorer, self._options.sheet)

    def find_processors(self) -> Table | None:
        """Return None if there is no table, or if the options give a count or names instead."""
        given = self._options.processors
        if given and lists_processors(given) and not self._is_file_or_sheet(given):
            return None
        scorer = partial(processor_table.score_header, options=self._options)
        return self._find_optional(given, PROCESSORS, scorer)

    def find_changeovers(self, families: Collection[str]) -> Table | None:
        """Return the table, if any. `families` help to find the header of a grid."""
        scorer = partial(changeover_table.score_header, families=families)
        return self._find_optional(self._options.changeovers, CHANGEOVERS, scorer)

    def unused_sheets(self, kind: str) -> list[str]:
        """Return the file and name of each unused sheet that holds such a table."""
        if not isinstance(self._book, Workbook):
            return []
        return [sheet.grid.name for sheet in self._candidates(self._book, kind)]

    def report(self, descriptions: Mapping[str, str] = FrozenDict()) -> None:
        """Put first a notice of which sheets were taken, for each workbook that has several.

        `descriptions` say what was taken from a kind of table, where it was not all of it.
        """
        for table in self._tables:
            table.note_hidden_and_struck_cells()
        for name, used in self._used_sheets.items():
            sheets = _filled_sheets(self._workbooks[name])
            if len(sheets) < 2:
                continue
            taken = ", ".join(
                f"{descriptions.get(kind, kind)} from the sheet {quoted(sheet)}"
                for sheet, kind in used.items()
            )
            text = f"{name}: took {taken}"
            if others := [_sheet_label(sheet) for sheet in sheets if sheet.name not in used]:
                text += f"; left out {', '.join(others)}"
            self._notices.insert(0, text)

    def _is_file_or_sheet(self, name: str) -> bool:
        return os.path.isfile(os.path.expanduser(name)) or self._is_sheet(name)

    def _is_sheet(self, name: str) -> bool:
        return isinstance(self._book, Workbook) and self._book.find(name) is not None

    def _find_optional(self, given: str | None, kind: str, scorer: HeaderScorer) -> Table | None:
        book = self._book
        if not given:
            if given is None and isinstance(book, Workbook) and self._candidates(book, kind):
                return self._read_table(book, kind, scorer)
            return None
        path = os.path.expanduser(given)
        _, extension = os.path.splitext(path)
        is_path = os.path.isfile(path) or given == STDIN or bool(extension) or "/" in path
        if isinstance(book, Workbook) and (self._is_sheet(given) or not is_path):
            return self._read_table(book, kind, scorer, given)
        return self._read_table(self._open_book(path), kind, scorer)

    def _read_table(
        self, book: Book, kind: str, scorer: HeaderScorer, sheet_name: str | None = None
    ) -> Table:
        if isinstance(book, Workbook):
            sheet = book.sheet(sheet_name) if sheet_name else self._choose_sheet(book, kind)
            grid = self._use_sheet(book, sheet, kind)
        elif sheet_name:
            problem = "this is a text file, which has no sheets"
            raise InputError(problem, "leave out --sheet", book.name)
        else:
            text = DelimitedText(book, self._options.delimiter if kind == JOBS else None)
            grid = text.grid(choose_delimiter(text, scorer))
        if not grid.lines:
            raise grid.error(1, 0, "the table is empty", "give a header and the rows below it")
        table = Table(grid, find_header(grid, scorer), self._notices)
        if grid.struck:
            table.name_column = _name_column(table.headings, kind, self._options)
        self._tables.append(table)
        return table

    def _use_sheet(self, book: Workbook, sheet: Worksheet, kind: str) -> CellGrid:
        if sheet.refusal:
            raise InputError(*sheet.refusal)
        self._workbooks[book.name] = book
        self._used_sheets.setdefault(book.name, {})[sheet.name] = kind
        grid = sheet.grid
        if not (self._options.skip_hidden and grid.hidden_columns):
            return grid
        grid = grid.without_hidden_columns()
        self._notices.append(f"{grid.name}: left out {grid.skipped_columns}, hidden in the sheet")
        return grid

    def _choose_sheet(self, book: Workbook, kind: str) -> Worksheet:
        """Return the one sheet of this kind, or else the one of no kind, or else the only one."""
        free = self._free_sheets(book)
        of_no_kind = [sheet for sheet in free if self._kind_of(book, sheet) is None]
        sheets = self._candidates(book, kind) or of_no_kind or free
        if len(sheets) == 1:
            return sheets[0]
        if not sheets:
            remedy = f"add one, or name a hidden one with {_FLAGS[kind]} NAME"
            raise InputError(f"the workbook shows no table of {kind}", remedy, book.name)
        names = ", ".join(quoted(sheet.name) for sheet in sheets[:_SHEETS_OFFERED])
        problem = f"the {kind} could be in any of the sheets {names}"
        error = InputError(problem, "keep only one in this file", book.name)
        if book is not self._book:  # no flag names a sheet of another file
            raise error
        readings = [
            reading(f"the {kind} are in {quoted(sheet.name)}", _FLAGS[kind], sheet.name)
            for sheet in sheets[:_SHEETS_OFFERED]
        ]
        if kind != JOBS:
            readings.append(reading(f"no sheet has the {kind}", _FLAGS[kind], ""))
        raise ImportQuestion(problem, readings).at(error)

    def _free_sheets(self, book: Workbook) -> list[Worksheet]:
        used = self._used_sheets.get(book.name, {})
        sheets = _filled_sheets(book)
        return [sheet for sheet in sheets if not sheet.is_hidden and sheet.name not in used]

    def _candidates(self, book: Workbook, kind: str) -> list[Worksheet]:
        """Return the free sheets of this kind. If any has a usual name, only those count."""
        sheets = [sheet for sheet in self._free_sheets(book) if self._kind_of(book, sheet) == kind]
        names = _SHEET_NAMES[kind]
        if kind == PROCESSORS:  # by itself `Presses` says too little, as it may list their jobs
            names |= phrase_set(vocabulary.TRADE_MACHINES)
        named = [sheet for sheet in sheets if " ".join(words_of(sheet.name)) in names]
        return named or sheets

    def _kind_of(self, book: Workbook, sheet: Worksheet) -> str | None:
        key = (book.name, sheet.name)
        if key not in self._guessed_kinds:
            self._guessed_kinds[key] = _guess_kind(sheet, self._options)
        return self._guessed_kinds[key]


def _name_column(headings: list[Heading], kind: str, options: ImportOptions) -> int | None:
    if kind == JOBS:
        return likely_roles(headings, JOB_MATCHER, options.columns).get(JOB_NAME)
    if kind == PROCESSORS:
        roles = likely_roles(headings, processor_table.MATCHER, options.processor_columns)
        return roles.get(PROCESSOR_NAME)
    return None


def _filled_sheets(book: Workbook) -> list[Worksheet]:
    return [sheet for sheet in book.sheets if sheet.grid.lines or sheet.refusal]


def _sheet_label(sheet: Worksheet) -> str:
    return f"{quoted(sheet.name)} (hidden)" if sheet.is_hidden else quoted(sheet.name)


def _guess_kind(sheet: Worksheet, options: ImportOptions) -> str | None:
    """Return the sheet's kind by its headings, and where they fit several or none, by its name."""
    words = words_of(sheet.name)
    by_name = [kind for kind, names in _SHEET_NAMES.items() if not names.isdisjoint(words)]
    by_headings = _kinds_by_headings(sheet.grid, by_name, options) if sheet.grid.lines else []
    by_both = [kind for kind in by_name if kind in by_headings]
    return next(iter(by_both + by_headings + by_name), None)


def _kinds_by_headings(grid: CellGrid, by_name: list[str], options: ImportOptions) -> list[str]:
    """Return the kinds of table that the grid could be. `by_name` are those its name suggests."""
    headings = _headings_of(grid, partial(changeover_table.score_header, families=()))
    has_changeovers = changeover_table.is_list(headings) or _is_changeover_grid(grid)

    headings = _headings_of(grid, partial(job_roles.score_header, options=options))
    jobs = likely_roles(headings, JOB_MATCHER, options.columns)
    has_jobs = TIME in jobs or QUANTITY in jobs or (JOB_NAME in jobs and DUE in jobs)

    headings = _headings_of(grid, partial(processor_table.score_header, options=options))
    processors = likely_roles(headings, processor_table.MATCHER, options.processor_columns)
    names_machines = GROUP_PROCESSOR in jobs or GROUP in jobs or bool(options.processor_columns)
    names_machines |= any(map(role_by_trade, headings))
    has_processors = PROCESSOR_NAME in processors and (
        PROCESSORS in by_name or (names_machines and len(processors) > 1)
    )

    # Hours beside machines and their rates are not the times of jobs.
    has_rates = PROCESSOR_RATE in processors or PROCESSOR_SPEED in processors
    shows_jobs = JOB_NAME in jobs or QUANTITY in jobs or JOBS in by_name
    if has_processors and has_rates and not shows_jobs:
        has_jobs = False
    fits = {CHANGEOVERS: has_changeovers, JOBS: has_jobs, PROCESSORS: has_processors}
    return [kind for kind in fits if fits[kind]]


def _headings_of(grid: CellGrid, scorer: HeaderScorer) -> list[Heading]:
    columns = [cells[:_ROWS_SAMPLED] for cells in grid.columns]
    top = CellGrid(grid.file, columns, grid.lines[:_ROWS_SAMPLED], merges=grid.merges)
    return find_header(top, scorer).headings


def _is_changeover_grid(grid: CellGrid) -> bool:
    """Return whether some row's names come again down the side."""
    for row in range(min(20, len(grid.lines) - 2)):
        texts = grid.texts(row)
        for side, cells in enumerate(grid.columns[:3]):
            down = {cell_text(cell) for cell in cells[row + 1 : row + 500]}
            across = {text for text in texts[side + 1 :] if text}
            if len(across & down) < max(2, 0.6 * len(across)):
                continue
            # Numbers are names only if they are the same both ways, and the corner is no number.
            if not all(map(is_amount, across)):
                return True
            if not is_amount(texts[side]) and across == down - {""}:
                return True
    return False
