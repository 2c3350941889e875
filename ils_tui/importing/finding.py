"""Which file or sheet holds the jobs, the processors and the changeovers."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from functools import partial

from ils_tui.core.errors import InputError, quoted
from ils_tui.core.frozen import FrozenDict
from ils_tui.files.source import STDIN
from ils_tui.importing.sources.books import Book, Workbook
from ils_tui.importing.sources.cells import shown
from ils_tui.importing.sources.delimited import Delimited
from ils_tui.importing.sources.extracting import Sheet
from ils_tui.importing.sources.grid import Grid
from ils_tui.importing.tables import changeover_table, job_columns, processor_table
from ils_tui.importing.tables.header import Rate, choose_delimiter, find_header
from ils_tui.importing.tables.options import ImportOptions, lists_processors
from ils_tui.importing.tables.roles import likely_roles
from ils_tui.importing.tables.table import Table
from ils_tui.importing.tables.vocabulary import SHEET_NAMES
from ils_tui.importing.values.amounts import is_amount
from ils_tui.importing.values.words import words_of

JOBS, PROCESSORS, CHANGEOVERS = SHEET_NAMES
_FLAGS = {JOBS: "--sheet", PROCESSORS: "--processors", CHANGEOVERS: "--changeovers"}


class Finder:
    def __init__(
        self,
        book: Book,
        options: ImportOptions,
        open_book: Callable[[str], Book],
        notices: list[str],
    ) -> None:
        self._book, self._options, self._open, self._notices = book, options, open_book, notices
        self._used: dict[str, dict[str, str]] = {}
        """For each workbook, what each sheet was taken for."""
        self._books: dict[str, Workbook] = {}
        self._kinds: dict[tuple[str, str], str | None] = {}

    def jobs(self) -> Table:
        rate = partial(job_columns.rate_header, options=self._options)
        return self._table(self._book, JOBS, rate, self._options.sheet)

    def processors(self) -> Table | None:
        wanted = self._options.processors
        if wanted and lists_processors(wanted) and not self._is_there(wanted):
            return None
        rate = partial(processor_table.rate_header, options=self._options)
        return self._other(wanted, PROCESSORS, rate)

    def changeovers(self, families: Collection[str]) -> Table | None:
        rate = partial(changeover_table.rate_header, families=families)
        return self._other(self._options.changeovers, CHANGEOVERS, rate)

    def places_of(self, kind: str) -> list[str]:
        """The unused sheets that hold such a table."""
        if not isinstance(self._book, Workbook):
            return []
        return [sheet.grid.name for sheet in self._candidates(self._book, kind)]

    def report(self, words: Mapping[str, str] = FrozenDict()) -> None:
        """`words` say what was taken from a kind of table, where it was not all of it."""
        for name, used in self._used.items():
            sheets = [s for s in self._books[name].sheets if s.grid.lines or s.refusal]
            others = [
                quoted(s.name) + " (hidden)" * s.is_hidden for s in sheets if s.name not in used
            ]
            if len(sheets) > 1:
                took = ", ".join(
                    f"{words.get(kind, kind)} from the sheet {quoted(sheet)}"
                    for sheet, kind in used.items()
                )
                left = f"; left out {', '.join(others)}" * bool(others)
                self._notices.insert(0, f"{name}: took {took}{left}")

    def _is_there(self, wanted: str) -> bool:
        return os.path.isfile(os.path.expanduser(wanted)) or self._is_sheet(wanted)

    def _is_sheet(self, wanted: str) -> bool:
        return isinstance(self._book, Workbook) and self._book.find(wanted) is not None

    def _other(self, wanted: str | None, kind: str, rate: Rate) -> Table | None:
        book = self._book
        if not wanted:
            if wanted is None and isinstance(book, Workbook) and self._candidates(book, kind):
                return self._table(book, kind, rate)
            return None
        path = os.path.expanduser(wanted)
        is_path = (
            os.path.isfile(path) or wanted == STDIN or os.path.splitext(path)[1] or "/" in path
        )
        if isinstance(book, Workbook) and (self._is_sheet(wanted) or not is_path):
            return self._table(book, kind, rate, wanted)
        return self._table(self._open(path), kind, rate)

    def _table(self, book: Book, kind: str, rate: Rate, sheet: str | None = None) -> Table:
        if isinstance(book, Workbook):
            grid = self._grid(book, kind, book.sheet(sheet) if sheet else self._choose(book, kind))
        elif sheet:
            raise InputError(
                "this is a text file, which has no sheets", "leave out --sheet", book.name
            )
        else:
            text = Delimited(book, self._options.delimiter if kind == JOBS else None)
            grid = text.grid(choose_delimiter(text, rate))
        if not grid.lines:
            raise grid.error(1, 0, "the table is empty", "give a header and the rows below it")
        return Table(grid, find_header(grid, rate), self._notices)

    def _grid(self, book: Workbook, kind: str, sheet: Sheet) -> Grid:
        if sheet.refusal:
            raise InputError(*sheet.refusal)
        self._books[book.name] = book
        self._used.setdefault(book.name, {})[sheet.name] = kind
        return sheet.grid

    def _choose(self, book: Workbook, kind: str) -> Sheet:
        sheets = self._candidates(book, kind)
        if not sheets:
            sheets = [s for s in self._free(book) if self._kind(book, s) is None] or self._free(
                book
            )
        if len(sheets) == 1:
            return sheets[0]
        if not sheets:
            remedy = f"add one, or name a hidden one with {_FLAGS[kind]} NAME"
            raise InputError(f"the workbook shows no table of {kind}", remedy, book.name)
        names = ", ".join(quoted(sheet.name) for sheet in sheets[:8])
        remedy = f"pass {_FLAGS[kind]} NAME" if book is self._book else "keep only one in this file"
        raise InputError(f"the {kind} could be in any of the sheets {names}", remedy, book.name)

    def _free(self, book: Workbook) -> list[Sheet]:
        taken = {*self._used.get(book.name, ())}
        return [
            sheet
            for sheet in book.sheets
            if (sheet.grid.lines or sheet.refusal)
            and not sheet.is_hidden
            and sheet.name not in taken
        ]

    def _candidates(self, book: Workbook, kind: str) -> list[Sheet]:
        sheets = [sheet for sheet in self._free(book) if self._kind(book, sheet) == kind]
        exact = [sheet for sheet in sheets if " ".join(words_of(sheet.name)) in SHEET_NAMES[kind]]
        return exact or sheets

    def _kind(self, book: Workbook, sheet: Sheet) -> str | None:
        if (key := (book.name, sheet.name)) not in self._kinds:
            self._kinds[key] = _kind_of(sheet, self._options)
        return self._kinds[key]


def _kind_of(sheet: Sheet, options: ImportOptions) -> str | None:
    """By its headings, and where they fit several kinds or none, by its name."""
    words, grid = words_of(sheet.name), sheet.grid
    named = [k for k in (CHANGEOVERS, JOBS, PROCESSORS) if not SHEET_NAMES[k].isdisjoint(words)]
    if not grid.lines:
        return named[0] if named else None
    table = _head(grid, partial(changeover_table.rate_header, families=()))
    fits = {CHANGEOVERS: changeover_table.is_list(table.headings) or _is_square(grid)}
    table = _head(grid, partial(job_columns.rate_header, options=options))
    jobs = likely_roles(table.headings, job_columns.VOCABULARY, options.columns)
    fits[JOBS] = bool({"time", "quantity"} & jobs.keys() or {"name", "due"} <= jobs.keys())
    table = _head(grid, partial(processor_table.rate_header, options=options))
    roles = likely_roles(table.headings, processor_table.VOCABULARY, options.processor_columns)
    is_machine = "processor" in jobs or "group" in jobs or bool(options.processor_columns)
    fits[PROCESSORS] = "name" in roles and (PROCESSORS in named or (is_machine and len(roles) > 1))
    if (
        fits[JOBS]
        and "name" not in jobs
        and "quantity" not in jobs
        and {"rate", "speed"} & {*roles}
    ):
        fits[JOBS] = not fits[PROCESSORS] or JOBS in named
    kinds = [kind for kind, is_fit in fits.items() if is_fit]
    return next((kind for kind in [*filter(fits.get, named), *kinds, *named]), None)


def _head(grid: Grid, rate: Rate) -> Table:
    head = Grid(
        grid.file, [cells[:60] for cells in grid.columns], grid.lines[:60], merges=grid.merges
    )
    return Table(head, find_header(head, rate), [])


def _is_square(grid: Grid) -> bool:
    """Whether some row's names come again down the side, with amounts beneath them."""
    for row in range(min(20, len(grid.lines) - 2)):
        texts = grid.texts(row)
        for side, cells in enumerate(grid.columns[:3]):
            below = {shown(cell) for cell in cells[row + 1 : row + 500]}
            tops = {text for text in texts[side + 1 :] if text}
            is_named = not all(map(is_amount, tops)) or (
                side < len(texts) and not is_amount(texts[side]) and tops == below - {""}
            )
            if len(tops & below) >= max(2, 0.6 * len(tops)) and is_named:
                return True
    return False
