"""The worker process that turns a workbook into grids.

A small file can ask the library for any amount of memory, and the library then aborts. In a
process of its own, with limits, that is only a refusal.
"""

from __future__ import annotations

import gc
import io
import pickle
import re
import resource
import sys
from contextlib import suppress
from itertools import compress, repeat
from operator import ne, or_
from typing import Any, NamedTuple
from zipfile import ZipFile

from ils_tui.io.tables.sources.cells import Cell, address, as_cell
from ils_tui.io.tables.sources.extras import Extras
from ils_tui.io.tables.sources.grid import MAX_CELLS, CellGrid, MergedRange
from ils_tui.util.errors import BadValue

MAX_UNPACKED_BYTES = 400 * 2**20
_RESOURCE_LIMITS = {
    resource.RLIMIT_AS: 1500 * 2**20,
    resource.RLIMIT_CPU: 60,
    resource.RLIMIT_CORE: 0,
}
_ZIP_SIGNATURE = b"PK"
_SAVE_AGAIN = "open it in a spreadsheet program, and save it as .xlsx"

TOO_LARGE = (
    "the workbook is too large or too damaged to read",
    "copy the tables into a new workbook, or save them as CSV",
)
_LOCKED = "the workbook is locked with a password", "save a copy without the password"


class Refusal(NamedTuple):
    """The reason why a sheet cannot be read, as the arguments of an InputError."""

    problem: str
    remedy: str
    place: str


class Worksheet(NamedTuple):
    """One sheet of a workbook."""

    name: str
    is_hidden: bool
    grid: CellGrid
    refusal: Refusal | None = None
    """Why its cells could not be read, if they could not."""


def serve() -> None:
    """Read a pickled name and contents from stdin, and write the sheets or a BadValue."""
    _limit_resources()
    gc.disable()

    answer: list[Worksheet] | BadValue
    try:
        answer = _read_sheets(*pickle.load(sys.stdin.buffer))
    except BadValue as error:
        answer = error
    except MemoryError:
        answer = BadValue(*TOO_LARGE)
    except BaseException as error:  # the library's panics are not Exceptions
        cause = str(error)[:80] or type(error).__name__
        answer = BadValue(f"the workbook is damaged, or is not a workbook ({cause})", _SAVE_AGAIN)
        if "password" in cause.lower() or "encrypted" in cause.lower():
            answer = BadValue(*_LOCKED)
    pickle.dump(answer, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)


def _limit_resources() -> None:
    for kind, limit in _RESOURCE_LIMITS.items():
        with suppress(ValueError, OSError):  # a lower limit is in force, or there are none
            current, _ = resource.getrlimit(kind)
            if not 0 <= current <= limit:
                resource.setrlimit(kind, (limit, limit))


def _read_sheets(file: str, data: bytes) -> list[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    extras, reads_all_at_once = _read_extras(data)
    if reads_all_at_once:
        for name, sheet_extras in extras.items():
            if refusal := _size_refusal(file, name, sheet_extras):
                cell = f"{name}!{address(sheet_extras.farthest)}"
                raise BadValue(f"{refusal.problem} ({cell})", refusal.remedy)
    else:
        from ils_tui.io.tables.sources import xlsx

        data = xlsx.with_readable_errors(data, extras)

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for metadata in book.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        name = metadata.name
        grid = CellGrid(file, [], [], name)
        sheet_extras = extras.get(name, Extras())
        refusal = _size_refusal(file, name, sheet_extras)
        if refusal is None:
            _fill_grid(grid, book.get_sheet_by_name(name).to_python(False), sheet_extras)
        is_hidden = metadata.visible != SheetVisibleEnum.Visible
        sheets.append(Worksheet(name, is_hidden, grid, refusal))
    return sheets


def _read_extras(data: bytes) -> tuple[dict[str, Extras], bool]:
    """Return each sheet's extras, and whether the library reads all sheets on opening."""
    if not data.startswith(_ZIP_SIGNATURE):
        from ils_tui.io.tables.sources import xls

        if "EncryptedPackage".encode("utf-16-le") in data:
            raise BadValue(*_LOCKED)
        return xls.read_extras(data), True

    archive = ZipFile(io.BytesIO(data))
    names = archive.namelist()
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        mebibytes = MAX_UNPACKED_BYTES // 2**20
        problem = f"unpacked, the workbook is larger than the limit of {mebibytes} MiB"
        _, remedy = TOO_LARGE
        raise BadValue(problem, remedy)
    if "xl/workbook.bin" in names:
        raise BadValue("a binary workbook (.xlsb) cannot be imported", _SAVE_AGAIN)
    if "META-INF/manifest.xml" not in names:
        from ils_tui.io.tables.sources import xlsx

        return xlsx.read_extras(archive), False
    from ils_tui.io.tables.sources import ods

    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise BadValue(*_LOCKED)
    return ods.read_extras(archive), True


def _size_refusal(file: str, sheet: str, extras: Extras) -> Refusal | None:
    if extras.area <= MAX_CELLS:
        return None
    return Refusal(
        f"a cell so far out makes the sheet larger than the limit of {MAX_CELLS:,} cells",
        "delete it, or copy the table into a new workbook",
        f"{file}:{sheet}!{address(extras.farthest)}",
    )


def _fill_grid(grid: CellGrid, rows: list[list[Any]], extras: Extras) -> None:
    """Fill the grid with the rows that hold something, as the sheet shows them."""
    height = max([len(rows), *(row + 1 for row, _ in extras.errors)])
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in extras.errors)])
    if height * width > MAX_CELLS:
        raise MemoryError

    columns = [_as_cells(values) for values in zip(*rows)]
    rows.clear()  # to free the memory
    columns += [[] for _ in range(width - len(columns))]
    for cells in columns:
        cells += [""] * (height - len(cells))

    for (row, column), number_format in extras.formats.items():
        if row < height and column < width:
            columns[column][row] = number_format.apply(columns[column][row])
    for (row, column), text in extras.errors.items():
        columns[column][row] = text

    # A row that only a merged cell reaches into counts as empty.
    is_filled = _filled_rows(columns, height)
    grid.merges = _spread_merged_cells(columns, height, extras)
    grid.lines = list(compress(range(1, height + 1), is_filled))
    if not all(is_filled):
        columns = [list(compress(cells, is_filled)) for cells in columns]
    grid.columns = columns
    grid.hidden = frozenset(row + 1 for row in extras.hidden_rows if row < height)
    grid.hidden_columns = frozenset(
        column for column in extras.hidden_columns if column < width and any(columns[column])
    )
    for row, column in extras.struck_cells:
        grid.struck.setdefault(row + 1, set()).add(column)


def _filled_rows(columns: list[list[Cell]], height: int) -> list[bool]:
    """Return, for each row, whether any of its cells holds something."""
    is_filled = [False] * height
    for cells in columns:
        if not all(is_filled) and cells.count("") < height:
            # Maps are quicker than a loop, and this looks at every cell of the sheet.
            is_filled = list(map(or_, is_filled, map(ne, cells, repeat(""))))
    return is_filled


def _spread_merged_cells(
    columns: list[list[Cell]], height: int, extras: Extras
) -> list[MergedRange]:
    """Copy each merged value down its rows, and a number across too. Return the ranges."""
    width = len(columns)
    merges = []
    for (top, left), (bottom, right) in extras.merges:
        if top >= height or left >= width or columns[left][top] == "":
            continue
        cell = columns[left][top]
        bottom = min(bottom, height - 1)
        right = min(right, width - 1)
        merges.append(MergedRange(top + 1, left, bottom + 1, right))
        for column in range(left, right + 1):
            value = cell if column == left or isinstance(cell, float) else ""
            columns[column][top : bottom + 1] = [value] * (bottom + 1 - top)
    return merges


def _as_cells(values: tuple[Any, ...]) -> list[Cell]:
    """Return a column's values as cells, converting each distinct value only once."""
    kinds = set(map(type, values))
    if bool in kinds:  # as a key, True is 1
        return list(map(as_cell, values))
    if kinds == {str} and len(set(values[-100:])) == 100:  # names, which are all different
        whole = "\n".join(values)
        if whole.isascii() and not re.search(r"PT\d+H", whole):
            return list(map(str.strip, values))
    cells = {value: as_cell(value) for value in set(values)}
    return [cells[value] for value in values]
