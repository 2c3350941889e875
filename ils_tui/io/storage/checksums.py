"""A last line by which an exported text file shows that nobody has changed it since."""

from __future__ import annotations

import re
from zlib import crc32

_CHECKSUM_LINE = re.compile(rb"^.{1,5}Exported by ils-tui, checksum ([0-9a-f]{8}).{0,4}\n\Z", re.M)
_LONGEST_LINE = 100


def with_checksum(data: bytes, comment: str) -> bytes:
    """Return the lines with a last one that has their checksum. `comment` is like `% {}`."""
    line = comment.format(f"Exported by ils-tui, checksum {crc32(data):08x}")
    return data + f"{line}\n".encode()


def has_true_checksum(data: bytes) -> bool:
    """Return whether the data is just as `with_checksum` gave it."""
    match = _CHECKSUM_LINE.search(data, max(0, len(data) - _LONGEST_LINE))
    return match is not None and int(match[1], 16) == crc32(data[: match.start()])
