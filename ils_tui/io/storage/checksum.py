"""The checksum by which an exported workbook is known to be untouched.

It is the comment of the zip archive, which is its last bytes. A program that saves the workbook
either drops the comment, or changes the bytes that it sums up.
"""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

_LABEL = b"ils-tui sha256:"
_COMMENT_SIZE = len(_LABEL) + 64
_LENGTH_SIZE = 2  # the comment's length stands before it


def with_checksum(archive: bytes) -> bytes:
    """Return the archive, which has no comment yet, with its checksum."""
    contents = archive[:-_LENGTH_SIZE] + _COMMENT_SIZE.to_bytes(_LENGTH_SIZE, "little")
    return contents + _comment_for(contents)


def is_untouched_export(path: Path) -> bool:
    """Return whether the file ends with the checksum of the rest of it."""
    try:
        with open(path, "rb") as file:
            size = file.seek(-_COMMENT_SIZE, os.SEEK_END)
            comment = file.read()
            file.seek(0)
            return comment.startswith(_LABEL) and comment == _comment_for(file.read(size))
    except OSError:  # also if the file is shorter than a comment
        return False


def _comment_for(contents: bytes) -> bytes:
    return _LABEL + hashlib.sha256(contents).hexdigest().encode()
