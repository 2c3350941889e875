"""A file of tables: CSV text, or a workbook with its sheets."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import NamedTuple

from ils_tui.io.source import STDIN, Source, decode, is_workbook, read_bytes
from ils_tui.io.tables.sources.extraction import TOO_LARGE, Worksheet, serve
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import BadValue, InputError, did_you_mean, quoted

_MOST_NAMES_LISTED = 8


class Workbook(NamedTuple):
    """The sheets of an .xlsx, .xls or .ods file."""

    name: str
    sheets: list[Worksheet]

    def find(self, name: str) -> Worksheet | None:
        """Return the sheet of this name, in any letter case, or None. An exact match wins."""
        matches = [sheet for sheet in self.sheets if _name_key(sheet.name) == _name_key(name)]
        for sheet in matches:
            if sheet.name == name:
                return sheet
        return matches[0] if matches else None

    def sheet(self, name: str) -> Worksheet:
        """Return the sheet of this name, or else of this number, or raise InputError."""
        numbered = {str(number): sheet for number, sheet in enumerate(self.sheets, 1)}
        sheet = self.find(name) or numbered.get(name)
        if sheet is None:
            names = [sheet.name for sheet in self.sheets]
            listed = ", ".join(map(quoted, names[:_MOST_NAMES_LISTED]))
            remedy = did_you_mean(name, names, f"it has {listed}")
            raise InputError(f"there is no sheet {quoted(name)}", remedy, self.name)
        return sheet


Book = Source | Workbook
"""A file of tables: the text of a CSV file, or a workbook."""


def read_book(
    path: str | os.PathLike[str],
    encoding: str | None = None,
    checkpoint: Checkpoint = no_checkpoint,
    legacy_encoding: str | None = None,
) -> Book:
    """Read a workbook or a text. The contents tell which, since many an .xls file is text.

    `legacy_encoding` is for a text that is not UTF-8, if no `encoding` is given.
    """
    name = os.fspath(path)
    data = read_bytes(name)
    if name == STDIN:
        name = "<stdin>"
    if is_workbook(data):
        return Workbook(name, _extract_sheets(name, data, checkpoint))
    if legacy_encoding and not encoding:
        try:
            data.decode()
        except UnicodeDecodeError:
            encoding = legacy_encoding
    return decode(data, name, encoding, guess_encoding=True)


def _name_key(name: str) -> str:
    return name.strip().casefold()


def _extract_sheets(name: str, data: bytes, checkpoint: Checkpoint) -> list[Worksheet]:
    """Return the workbook's sheets, which a worker process reads."""
    script = f"import sys; sys.path[:] = sys.argv[1:]; import {serve.__module__} as m; m.serve()"
    with subprocess.Popen(
        [sys.executable, "-S", "-c", script, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C is for the parent to handle
    ) as worker:
        try:
            assert worker.stdin is not None
            with suppress(BrokenPipeError), worker.stdin as pipe:
                pipe.write(pickle.dumps((name, data)))
            worker.stdin = None  # or `communicate` would flush the closed pipe
            output = None
            while output is None:
                checkpoint()
                with suppress(subprocess.TimeoutExpired):
                    output, _ = worker.communicate(timeout=0.1)
        finally:
            worker.kill()

    if worker.returncode:
        raise InputError(*TOO_LARGE, name)
    answer: list[Worksheet] | BadValue = pickle.loads(output)
    if isinstance(answer, BadValue):
        raise InputError(answer.problem, answer.remedy, name)
    return answer
