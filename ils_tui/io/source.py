"""Reads a file and decodes it, remembering how to turn the text back into bytes."""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
from typing import NamedTuple

from ils_tui.model.limits import MAX_FILE_BYTES
from ils_tui.util.errors import InputError, quoted

STDIN = "-"
TABLE_EXTENSIONS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Pairs of Chinese, Japanese or Korean bytes that happen to be valid UTF-8 give these rare letters.
_DAMAGED = re.compile("[\ufffd\u01c0-\u02ff\u0460-\u058f\u0700-\u07ff]")
_TEXT_BYTES = bytes([9, 10, 12, 13, 27, *range(32, 256)])


class Source(NamedTuple):
    """A file's text and its encoding.

    The text is exactly as it is in the file, line ends included, less the byte-order mark.
    """

    text: str
    name: str = "<text>"
    encoding: str = "utf-8"
    has_bom: bool = False
    notices: tuple[str, ...] = ()

    def encode(self, text: str) -> bytes:
        """Return `text` as bytes in this file's encoding, with a byte-order mark if it had one."""
        if self.has_bom:
            text = "\ufeff" + text
        return text.encode(self.encoding)

    def position(self, index: int) -> tuple[int, int]:
        """Return the line and the column, both from 1, of the character at `index`."""
        before = self.text[:index].replace("\r\n", "\n").replace("\r", "\n")
        line = before.count("\n") + 1
        column = len(before) - before.rfind("\n")
        return line, column

    def error(self, index: int, problem: str, remedy: str) -> InputError:
        """Return an InputError that points at the character at `index`."""
        return InputError(problem, remedy, self.name, *self.position(index))

    def notice(self, index: int, text: str) -> str:
        """Return `text` after the file, line and column of the character at `index`."""
        line, column = self.position(index)
        return f"{self.name}:{line}:{column}: {text}"


def read_source(path: str | os.PathLike[str], encoding: str | None = None) -> Source:
    name = os.fspath(path)
    return decode(read_bytes(name), "<stdin>" if name == STDIN else name, encoding)


def read_bytes(name: str) -> bytes:
    """Read a file, or standard input for "-", within the size limit. May raise InputError."""
    try:
        if name == STDIN:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            status = os.stat(name)
            if stat.S_ISDIR(status.st_mode):
                raise InputError("this is a folder, not a file", "name a file inside it", name)
            if status.st_size > MAX_FILE_BYTES:
                raise _too_large_error(name)
            with open(name, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", "check the path", name) from None
    except OSError as error:
        problem = f"the file cannot be read ({error.strerror})"
        raise InputError(problem, "check its path and permissions", name) from None
    if len(data) > MAX_FILE_BYTES:
        raise _too_large_error(name)
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOK_SIGNATURES)


def decode(
    data: bytes, name: str, encoding: str | None = None, guess_encoding: bool = False
) -> Source:
    """Decode a file's bytes. May raise InputError.

    A byte-order mark decides; then `encoding`; then UTF-8, and last Windows-1252.
    With `guess_encoding`, the likeliest legacy encoding comes last instead. An instance file is
    never read so, because it must open the same way after every edit.
    """
    for bom, bom_encoding in _BYTE_ORDER_MARKS:
        if data.startswith(bom):
            return _decode_as(data[len(bom) :], Source("", name, bom_encoding, has_bom=True))

    encoding = _codec_name(encoding, name) if encoding else None
    if encoding in (None, "utf-16"):
        encoding = _utf16_without_bom(data) or encoding
    if encoding is None or not encoding.startswith(("utf-16", "utf-32")):
        _refuse_binary(data, name)
    if encoding:
        return _decode_as(data, Source("", name, encoding))

    try:
        return Source(data.decode(), name)
    except UnicodeDecodeError as error:
        if _is_mostly_utf8(data):
            return _decode_as(data, Source("", name))  # this raises, with the bad byte's position
        return _decode_legacy(data, name, error.start, guess_encoding)


def _is_mostly_utf8(data: bytes) -> bool:
    """Return whether most characters beyond ASCII are good UTF-8, as in a damaged UTF-8 file."""
    head = data[:1_000_000].decode(errors="replace")
    beyond_ascii = len(head) - len(head.encode("ascii", "ignore"))
    damaged = len(_DAMAGED.findall(head))
    return beyond_ascii - damaged > damaged


def _decode_legacy(data: bytes, name: str, first_bad_byte: int, guess_encoding: bool) -> Source:
    """Decode text that is not UTF-8, and add a notice that says how it was read."""
    from ils_tui.io.encoding_detection import WESTERN, likely_encoding

    likely = likely_encoding(data)
    used = likely if guess_encoding else WESTERN
    if used == likely:
        remedy = "if not, pass --encoding"
        source = _decode_as(data, Source("", name, used))
    else:
        remedy = f"it looks like {likely}, so pass --encoding {likely}"
        source = _decode_as(data, Source("", name, used), remedy)
    description = "Windows-1252" if used == WESTERN else f"{used}, the likeliest encoding"
    notice = f"the file is not UTF-8 and was read as {description}; {remedy}"
    return source._replace(notices=(source.notice(first_bad_byte, notice),))


def _codec_name(encoding: str, name: str) -> str:
    """Return Python's own name for an encoding. Raise InputError if there is no such one."""
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        remedy = "use one such as utf-8, cp1250 or shift_jis"
        raise InputError(f"there is no encoding {quoted(encoding)}", remedy, name) from None
    return codecs.lookup(encoding).name.removesuffix("-sig")


def _decode_as(data: bytes, source: Source, remedy: str = "") -> Source:
    """Return `source` with `data`, decoded in its encoding, as its text. May raise InputError."""
    try:
        return source._replace(text=data.decode(source.encoding))
    except UnicodeError as error:
        readable = data[: getattr(error, "start", 0)].decode(source.encoding, "replace")
        raise source._replace(text=readable).error(
            len(readable),
            f"the text is not valid in the encoding {source.encoding}",
            remedy or "save the file as UTF-8, or name its encoding with --encoding",
        ) from None


def _utf16_without_bom(data: bytes) -> str | None:
    """Return the kind of UTF-16 that the data looks like, if any.

    Mostly-ASCII text in UTF-16 has a zero in every other byte, and few in the rest.
    """
    head = data[:400]
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    pairs = len(head) // 2
    if odd_zeros > pairs / 2 and even_zeros <= pairs / 20:
        return "utf-16-le"
    if even_zeros > pairs / 2 and odd_zeros <= pairs / 20:
        return "utf-16-be"
    return None


def _refuse_binary(data: bytes, name: str) -> None:
    head = data[:4096]
    if is_workbook(head):
        problem = "this is a binary file, perhaps a spreadsheet"
        raise InputError(problem, "turn it into an instance with 'ils-tui import'", name, 1, 1)
    control_bytes = head.translate(None, _TEXT_BYTES)
    if b"\0" in head or len(control_bytes) > 2 + len(head) / 50:
        raise InputError("this is a binary file, not text", "choose a text file", name, 1, 1)


def _too_large_error(name: str) -> InputError:
    problem = f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
    return InputError(problem, "split it, or give setups by family", name, 1, 1)
