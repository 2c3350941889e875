"""A file that cannot be read as an instance, with its error."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ils_tui.core.errors import InputError
from ils_tui.files.source import Source, read_source
from ils_tui.files.storage import file_stamp


class BrokenFile(NamedTuple):
    path: Path
    error: InputError
    source: Source | None
    """None if the file is not even text."""
    lines: list[str]
    """With their line ends."""
    stamp: object

    @classmethod
    def examine(cls, path: Path, error: InputError, encoding: str | None) -> BrokenFile:
        source, stamp = None, file_stamp(path)
        with suppress(InputError):
            source = read_source(path, encoding) if path.is_file() else None
        lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", source.text) if source else []
        return cls(path, error, source, lines, stamp)

    @property
    def line_index(self) -> int | None:
        return min(self.error.line, len(self.lines)) - 1 if self.error.line and self.lines else None
