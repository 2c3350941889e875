"""A file's bytes as text, remembering how to turn the text back into bytes."""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
from typing import NamedTuple

from ils_tui.core.errors import InputError, quoted
from ils_tui.core.limits import MAX_FILE_BYTES

STDIN = "-"
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Pairs of Chinese, Japanese or Korean bytes that happen to be valid UTF-8 give these rare letters.
_DAMAGED = re.compile("[\ufffd\u01c0-\u02ff\u0460-\u058f\u0700-\u07ff]")
_TEXT_BYTES = bytes([9, 10, 12, 13, 27, *range(32, 256)])


class Source(NamedTuple):
    """Text exactly as it is in the file, line ends included, less the byte-order mark."""

    text: str
    name: str = "<text>"
    encoding: str = "utf-8"
    has_mark: bool = False
    notices: tuple[str, ...] = ()

    def encode(self, text: str) -> bytes:
        return ("\ufeff" * self.has_mark + text).encode(self.encoding)

    def position(self, index: int) -> tuple[int, int]:
        """The line and column, from 1, of a character."""
        before = self.text[:index].replace("\r\n", "\n").replace("\r", "\n")
        return before.count("\n") + 1, len(before) - before.rfind("\n")

    def error(self, index: int, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.name, *self.position(index))

    def notice(self, index: int, text: str) -> str:
        line, column = self.position(index)
        return f"{self.name}:{line}:{column}: {text}"


def read_source(path: str | os.PathLike[str], encoding: str | None = None) -> Source:
    name = os.fspath(path)
    return decode(read_bytes(name), "<stdin>" if name == STDIN else name, encoding)


def read_bytes(name: str) -> bytes:
    try:
        if name == STDIN:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            status = os.stat(name)
            if stat.S_ISDIR(status.st_mode):
                raise InputError("this is a folder, not a file", "name a file inside it", name)
            if status.st_size > MAX_FILE_BYTES:
                raise _too_large(name)
            with open(name, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", "check the path", name) from None
    except OSError as error:
        problem = f"the file cannot be read ({error.strerror})"
        raise InputError(problem, "check its path and permissions", name) from None
    if len(data) > MAX_FILE_BYTES:
        raise _too_large(name)
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SPREADSHEETS)


def decode(data: bytes, name: str, encoding: str | None = None, guesses: bool = False) -> Source:
    """A byte-order mark decides; then `encoding`; then UTF-8, and last Windows-1252.

    With `guesses`, the likeliest legacy encoding comes last instead. An instance file is never
    read so, because it must open the same way after every edit.
    """
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return _decode_as(data[len(mark) :], Source("", name, marked, has_mark=True))
    encoding = _known_codec(encoding, name) if encoding else None
    if encoding in (None, "utf-16"):
        encoding = _unmarked_utf16(data) or encoding
    if not (encoding or "").startswith(("utf-16", "utf-32")):
        _refuse_binary(data, name)
    if encoding:
        return _decode_as(data, Source("", name, encoding))
    try:
        return Source(data.decode(), name)
    except UnicodeDecodeError as error:
        head = data[:1_000_000].decode(errors="replace")
        damaged = len(_DAMAGED.findall(head))
        is_mostly_utf8 = len(head) - len(head.encode("ascii", "ignore")) - damaged > damaged
        if is_mostly_utf8:
            return _decode_as(data, Source("", name))
        return _decode_legacy(data, name, error.start, guesses)


def _decode_legacy(data: bytes, name: str, first_odd: int, guesses: bool) -> Source:
    from ils_tui.files.encodings import WESTERN, likely_encoding

    likely = likely_encoding(data)
    used = likely if guesses else WESTERN
    remedy = "if not, pass --encoding"
    if used != likely:
        remedy = f"it looks like {likely}, so pass --encoding {likely}"
    source = _decode_as(data, Source("", name, used), remedy if used != likely else "")
    called = "Windows-1252" if used == WESTERN else f"{used}, the likeliest encoding"
    notice = f"the file is not UTF-8 and was read as {called}; {remedy}"
    return source._replace(notices=(source.notice(first_odd, notice),))


def _known_codec(encoding: str, name: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        remedy = "use one such as utf-8, cp1250 or shift_jis"
        raise InputError(f"there is no encoding {quoted(encoding)}", remedy, name) from None
    return codecs.lookup(encoding).name.removesuffix("-sig")


def _decode_as(data: bytes, source: Source, remedy: str = "") -> Source:
    try:
        return source._replace(text=data.decode(source.encoding))
    except UnicodeError as error:
        readable = data[: getattr(error, "start", 0)].decode(source.encoding, "replace")
        raise source._replace(text=readable).error(
            len(readable),
            f"the text is not valid in the encoding {source.encoding}",
            remedy or "save the file as UTF-8, or name its encoding with --encoding",
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly-ASCII text in UTF-16 has a zero in every other byte, and few in the rest."""
    head = data[:400]
    even, odd, pairs = head[0::2].count(0), head[1::2].count(0), len(head) // 2
    if odd > pairs / 2 and even <= pairs / 20:
        return "utf-16-le"
    if even > pairs / 2 and odd <= pairs / 20:
        return "utf-16-be"
    return None


def _refuse_binary(data: bytes, name: str) -> None:
    head = data[:4096]
    if is_workbook(head):
        problem = "this is a binary file, perhaps a spreadsheet"
        raise InputError(problem, "turn it into an instance with 'ils-tui import'", name, 1, 1)
    if b"\0" in head or len(head.translate(None, _TEXT_BYTES)) > 2 + len(head) / 50:
        raise InputError("this is a binary file, not text", "choose a text file", name, 1, 1)


def _too_large(name: str) -> InputError:
    problem = f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
    return InputError(problem, "split it, or give setups by family", name, 1, 1)
