"""The worker process that turns a workbook into grids.

A small file can ask the library for any amount of memory, and the library then aborts. In a
process of its own, with limits, that is only a refusal.
"""

from __future__ import annotations

import gc
import io
import os
import pickle
import resource
import sys
from contextlib import suppress
from typing import NamedTuple
from zipfile import ZipFile

from ils_tui.io.tables.sources.cells import address
from ils_tui.io.tables.sources.contents import SheetContents
from ils_tui.io.tables.sources.grid import MAX_CELLS, CellGrid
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
    sys.stdout.flush()
    os._exit(0)  # without freeing every cell first


def _limit_resources() -> None:
    for kind, limit in _RESOURCE_LIMITS.items():
        with suppress(ValueError, OSError):  # a lower limit is in force, or there are none
            current, _ = resource.getrlimit(kind)
            if not 0 <= current <= limit:
                resource.setrlimit(kind, (limit, limit))


def _read_sheets(file: str, data: bytes) -> list[Worksheet]:
    return [_worksheet(file, contents) for contents in _read_contents(data)]


def _read_contents(data: bytes) -> list[SheetContents]:
    if not data.startswith(_ZIP_SIGNATURE):
        from ils_tui.io.tables.sources import xls

        if "EncryptedPackage".encode("utf-16-le") in data:
            raise BadValue(*_LOCKED)
        return xls.read_sheets(data)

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

        return xlsx.read_sheets(archive)
    from ils_tui.io.tables.sources import ods

    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise BadValue(*_LOCKED)
    return ods.read_sheets(archive)


def _worksheet(file: str, contents: SheetContents) -> Worksheet:
    name = contents.name
    if not contents.is_too_large:
        return Worksheet(name, contents.is_hidden, contents.grid(file))
    refusal = Refusal(
        f"a cell so far out makes the sheet larger than the limit of {MAX_CELLS:,} cells",
        "delete it, or copy the table into a new workbook",
        f"{file}:{name}!{address(contents.farthest)}",
    )
    return Worksheet(name, contents.is_hidden, CellGrid(file, [], [], name), refusal)
