"""The content of a file in SVG, Markdown or LaTeX that a person may go on to edit."""

from __future__ import annotations

from collections.abc import Iterable

from ils_tui.io.storage.checksums import text_with_checksum

_COMMENTS = {"markdown": "<!-- {} -->", "latex": "% {}", "svg": "<!-- {} -->"}


def ascii_markup(line: str) -> str:
    """Return a line of SVG or Markdown with a character reference for all that is not ASCII."""
    return line.encode("ascii", errors="xmlcharrefreplace").decode()


def document_bytes(lines: Iterable[str], file_format: str, ascii_only: bool) -> bytes:
    """Return a file's content, with the checksum that spares it a backup when it is replaced."""
    if ascii_only:
        lines = map(ascii_markup, lines)
    data = "".join(f"{line}\n" for line in lines).encode(errors="xmlcharrefreplace")
    if file_format == "markdown":
        data += b"\n"  # or the comment would count as a row of the last table
    return text_with_checksum(data, _COMMENTS[file_format])
