"""A file that cannot be read as an instance."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ils_tui.io.source import Source, read_source
from ils_tui.io.storage.safe_write import file_stamp
from ils_tui.util.errors import InputError

_AFTER_LINE_END = r"(?<=\n)|(?<=\r)(?!\n)"


class BrokenFile(NamedTuple):
    """A file that cannot be read as an instance, with its error and as much text as there is."""

    path: Path
    error: InputError
    source: Source | None
    """The decoded text; None if the file is not even text."""
    lines: list[str]
    """The lines of the text, with their line ends."""
    stamp: object
    """The file's stamp when it was read, to tell whether it has changed since."""

    @classmethod
    def read(cls, path: Path, error: InputError, encoding: str | None) -> BrokenFile:
        stamp = file_stamp(path)
        source = None
        if path.is_file():
            with suppress(InputError):
                source = read_source(path, encoding)
        lines = re.split(_AFTER_LINE_END, source.text) if source else []
        return cls(path, error, source, lines, stamp)

    @property
    def error_line_index(self) -> int | None:
        """The index in `lines` of the line at fault, if there is one."""
        if not self.error.line or not self.lines:
            return None
        return min(self.error.line, len(self.lines)) - 1
