"""The search for the file or sheet that holds each kind of table."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property

from ils_tui.io.source import STDIN
from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.kinds import KINDS
from ils_tui.io.tables.options import ImportOptions, lists_processors
from ils_tui.io.tables.questions import ImportQuestion, reading
from ils_tui.io.tables.roles import (
    CHANGEOVERS,
    JOBS,
    PROCESSORS,
    PRODUCTS,
    RATE,
    RATES,
    TIME,
)
from ils_tui.io.tables.sheet_kinds import (
    blocks_of,
    guess_kind,
    lists_changes,
    lists_rates_by_machine,
    may_hold,
    rate_columns_by_product,
)
from ils_tui.io.tables.sources.books import Book, Workbook
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.sources.delimited import DelimitedText
from ils_tui.io.tables.sources.extraction import Worksheet
from ils_tui.io.tables.sources.grid import CellGrid
from ils_tui.io.tables.structure.attributes import says_change
from ils_tui.io.tables.structure.header import HeaderScorer, choose_delimiter, find_header
from ils_tui.io.tables.structure.headings import JOB_MATCHER
from ils_tui.io.tables.structure.own_exports import is_own_list, is_own_schedule_sheet
from ils_tui.io.tables.structure.role_assigner import likely_roles
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.words import phrase_set, words_of
from ils_tui.util.errors import InputError, quoted
from ils_tui.util.frozen import FrozenDict

_CELLS_SAMPLED = 2000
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
        self._jobs: Table | None = None
        self._rates: Table | None = None
        """A table that was given or found as the processors, and holds rates by product."""

    def find_jobs(self) -> Table:
        self._jobs = self._read_table(self._book, JOBS, (), self._options.sheet)
        return self._jobs

    @cached_property
    def order_texts(self) -> frozenset[str]:
        """The texts in the first rows of the table of jobs, which must have been found."""
        assert self._jobs is not None
        cells = {cell for column in self._jobs.columns for cell in column[:_CELLS_SAMPLED]}
        return frozenset(map(cell_text, cells)) - {""}

    def find_processors(self) -> Table | None:
        """Return None if there is no table, or if the options give a count or names instead.

        A table of rates by machine and product that is given for them is kept for `find_products`.
        """
        given = self._options.processors
        if given and lists_processors(given) and not self._is_file_or_sheet(given):
            return None
        table = self.find(PROCESSORS)
        if table is None or self._jobs is None or self._options.rates is not None:
            return table
        grid = table.grid
        roles = likely_roles(self._jobs.headings, JOB_MATCHER, self._options.columns)
        gives_work = TIME in roles or RATE in roles
        across = [] if gives_work else rate_columns_by_product(grid, self.order_texts)
        if across:  # its other columns still say what they do of the processors
            self._tables.remove(table)
            others = [column for column in range(len(grid.columns)) if column not in across]
            side = next(filter(table.is_filled, others), 0)
            self._rates = self._table_of(
                _with_columns(grid, [side, *across]), RATES, self.order_texts
            )
            return self._table_of(_with_columns(grid, others), PROCESSORS, ())
        if not lists_rates_by_machine(grid):
            return table
        self._tables.remove(table)
        if grid.sheet:
            self._used_sheets[grid.file][grid.sheet] = RATES
        self._rates = self._table_of(grid, RATES, self.order_texts)
        return None

    @property
    def took_processors_as_rates(self) -> bool:
        return self._rates is not None

    @property
    def are_products_given(self) -> bool:
        """Whether a person has named a table of products or of rates."""
        return bool(self._options.products or self._options.rates or self._rates)

    def find_products(self) -> dict[str, Table]:
        """Return the tables of products and of rates that there are, by their kinds."""
        tables = {
            PRODUCTS: self.find(PRODUCTS, self.order_texts),
            RATES: self.find(RATES, self.order_texts) if self._rates is None else self._rates,
        }
        return {kind: table for kind, table in tables.items() if table is not None}

    def find_changes(self, names: Collection[str]) -> list[Table]:
        """Return every table of changeovers, as each may be about another side of the products."""
        tables = []
        for whole in self._whole_changeover_tables(names):
            blocks = blocks_of(whole.grid) if whole.grid.sheet else []
            if len(blocks) > 1:
                self._tables.remove(whole)
                tables += [self._table_of(block, CHANGEOVERS, names) for block in blocks]
            else:
                tables.append(whole)
        return tables

    def _whole_changeover_tables(self, names: Collection[str]) -> list[Table]:
        book = self._book
        if self._options.changeovers is not None or not isinstance(book, Workbook):
            table = self.find(CHANGEOVERS, names)
            return [] if table is None else [table]
        free = self._free_sheets(book)
        sheets = [sheet for sheet in free if self._kind_of(book, sheet) == CHANGEOVERS]
        others = [sheet for sheet in free if self._kind_of(book, sheet) in (None, JOBS)]
        sheets += [sheet for sheet in others if says_change(sheet.name) and lists_changes(sheet)]
        sheets = sheets or list(filter(lists_changes, others))
        return [self._read_table(book, CHANGEOVERS, names, sheet.name) for sheet in sheets]

    def find(self, kind: str, names: Collection[str] = ()) -> Table | None:
        """Return the table of this kind, if any. `names` help to find the header of a grid."""
        book = self._book
        given: str | None = getattr(self._options, KINDS[kind].option)
        if not given:
            if given is None and isinstance(book, Workbook) and self._candidates(book, kind):
                return self._read_table(book, kind, names)
            return None
        path = os.path.expanduser(given)
        _, extension = os.path.splitext(path)
        is_path = os.path.isfile(path) or given == STDIN or bool(extension) or "/" in path
        if isinstance(book, Workbook) and (self._is_sheet(given) or not is_path):
            return self._read_table(book, kind, names, given)
        return self._read_table(self._open_book(path), kind, names)

    def note(self, text: str) -> None:
        """Add a notice that is about no one table."""
        self._notices.append(f"{self._book.name}: {text}")

    def note_unused(self, kind: str, reason: str) -> None:
        """Say why each sheet that holds such a table is left out, unless a flag left it out."""
        if getattr(self._options, KINDS[kind].option) is None:
            self._notices += [
                f"{sheet}: left out, as {reason}" for sheet in self.unused_sheets(kind)
            ]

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

    def _read_table(
        self, book: Book, kind: str, names: Collection[str], sheet_name: str | None = None
    ) -> Table:
        if isinstance(book, Workbook):
            sheet = book.sheet(sheet_name) if sheet_name else self._choose_sheet(book, kind)
            grid = self._use_sheet(book, sheet, kind)
        elif sheet_name:
            problem = "this is a text file, which has no sheets"
            raise InputError(problem, "leave out --sheet", book.name)
        else:
            text = DelimitedText(book, self._options.delimiter if kind == JOBS else None)
            grid = text.grid(choose_delimiter(text, self._scorer(kind, names)))
        return self._table_of(grid, kind, names)

    def _scorer(self, kind: str, names: Collection[str]) -> HeaderScorer:
        return lambda headings: KINDS[kind].score_header(headings, self._options, names)

    def _table_of(self, grid: CellGrid, kind: str, names: Collection[str]) -> Table:
        if not grid.lines:
            raise grid.error(1, 0, "the table is empty", "give a header and the rows below it")
        table = Table(grid, find_header(grid, self._scorer(kind, names)), self._notices)
        if grid.struck:
            table.name_column = KINDS[kind].name_column(table.headings, self._options)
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
        sheets = self._candidates(book, kind)
        if kind == JOBS:  # a list of products and their times may be all that there is to make
            sheets = sheets or [
                each for each in free if self._kind_of(book, each) in (PRODUCTS, RATES)
            ]
            sheets = list(filter(is_own_schedule_sheet, free)) or sheets
        sheets = sheets or of_no_kind or free
        if len(sheets) == 1:
            return sheets[0]
        if not sheets:
            remedy = f"add one, or name a hidden one with {KINDS[kind].flag} NAME"
            raise InputError(f"the workbook shows no table of {kind}", remedy, book.name)
        names = ", ".join(quoted(sheet.name) for sheet in sheets[:_SHEETS_OFFERED])
        problem = f"the {kind} could be in any of the sheets {names}"
        error = InputError(problem, "keep only one in this file", book.name)
        if book is not self._book:  # no flag names a sheet of another file
            raise error
        readings = [
            reading(f"the {kind} are in {quoted(sheet.name)}", KINDS[kind].flag, sheet.name)
            for sheet in sheets[:_SHEETS_OFFERED]
        ]
        if kind != JOBS:
            readings.append(reading(f"no sheet has the {kind}", KINDS[kind].flag, ""))
        raise ImportQuestion(problem, readings).at(error)

    def _free_sheets(self, book: Workbook) -> list[Worksheet]:
        used = self._used_sheets.get(book.name, {})
        sheets = [sheet for sheet in _filled_sheets(book) if not is_own_list(sheet)]
        return [sheet for sheet in sheets if not sheet.is_hidden and sheet.name not in used]

    def _candidates(self, book: Workbook, kind: str) -> list[Worksheet]:
        """Return the free sheets of this kind. If any has a usual name, only those count."""
        sheets = [sheet for sheet in self._free_sheets(book) if self._kind_of(book, sheet) == kind]
        if not sheets and kind in (PRODUCTS, RATES):
            others = (None, JOBS, PROCESSORS)
            free = [each for each in self._free_sheets(book) if self._kind_of(book, each) in others]
            sheets = [
                each for each in free if each.grid.lines and may_hold(each, kind, self.order_texts)
            ]
        names = KINDS[kind].sheet_names
        if kind == PROCESSORS:  # by itself `Presses` says too little, as it may list their jobs
            names |= phrase_set(vocabulary.TRADE_MACHINES)
        named = [sheet for sheet in sheets if " ".join(words_of(sheet.name)) in names]
        return named or sheets

    def _kind_of(self, book: Workbook, sheet: Worksheet) -> str | None:
        key = (book.name, sheet.name)
        if key not in self._guessed_kinds:
            self._guessed_kinds[key] = guess_kind(sheet, self._options)
        return self._guessed_kinds[key]


def _with_columns(grid: CellGrid, kept: Collection[int]) -> CellGrid:
    """Return the grid with its other columns emptied."""
    empty: list[Cell] = [""] * len(grid.lines)
    columns = [cells if column in kept else empty for column, cells in enumerate(grid.columns)]
    return replace(grid, columns=columns)


def _filled_sheets(book: Workbook) -> list[Worksheet]:
    return [sheet for sheet in book.sheets if sheet.grid.lines or sheet.refusal]


def _sheet_label(sheet: Worksheet) -> str:
    return f"{quoted(sheet.name)} (hidden)" if sheet.is_hidden else quoted(sheet.name)
