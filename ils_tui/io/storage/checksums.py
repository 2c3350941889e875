"""The checksum at the end of an export, which shows that nobody has changed the file since.

In a text file it is a comment on the last line. In a workbook it is the comment of the zip archive:
a program that saves the workbook either drops that, or changes the bytes that it sums up.
"""

from __future__ import annotations

import re
from pathlib import Path
from zlib import crc32

_CHECKSUM = re.compile(rb"Exported by ils-tui, checksum ([0-9a-f]{8}).{0,4}\n?\Z")
_LONGEST_ENDING = 100
_COMMENT_LENGTH_SIZE = 2  # in a zip archive, the comment's length stands before it


def text_with_checksum(data: bytes, comment: str) -> bytes:
    """Return the lines with a last one that has their checksum. `comment` is like `% {}`."""
    opening, _, closing = comment.partition("{}")
    contents = data + opening.encode()
    return contents + _checksum_of(contents) + f"{closing}\n".encode()


def archive_with_checksum(archive: bytes) -> bytes:
    """Return the zip archive, which has no comment yet, with its checksum."""
    length = len(_checksum_of(b"")).to_bytes(_COMMENT_LENGTH_SIZE, "little")
    contents = archive[:-_COMMENT_LENGTH_SIZE] + length
    return contents + _checksum_of(contents)


def is_untouched_export(path: Path) -> bool:
    """Return whether the file ends with the checksum of the rest of it."""
    try:
        data = path.read_bytes()
    except OSError:
        return False
    match = _CHECKSUM.search(data, max(0, len(data) - _LONGEST_ENDING))
    return match is not None and int(match[1], 16) == crc32(data[: match.start()])


def _checksum_of(contents: bytes) -> bytes:
    return f"Exported by ils-tui, checksum {crc32(contents):08x}".encode()
