"""Cuts the terminal's bytes into keys, pastes and reports, however packets divide them.

Textual's own parser takes Escape and the next key for Alt with that key, types out sequences that
it does not know, and loses track of a paste that holds an Escape. We use no Alt keys.
"""

from __future__ import annotations

import re
from codecs import getincrementaldecoder

from textual.events import Paste
from textual.message import Message

from ils_tui.tui.terminal.keys import ESC, keys_for_sequence, keys_for_text
from ils_tui.tui.textual_private import ReportParser

_SPLIT_SECONDS = 1.0  # how far apart a slow link may deliver the pieces of one key
_SLOW_ESCAPE_SECONDS = 0.5
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_CTRL_C = b"\x03"

_SEQUENCE = re.compile(
    r"""\x1b (?: \[\[ [A-E]                          # function keys of the Linux console
               | \[ \d+ \$                           # shifted keys of rxvt
               | \[M ...                             # a click, in the oldest form
               | \[ (?![M\[]) [0-?-]* \$? [@-~]
               | O \d* [A-Za-z] )""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_UNFINISHED = re.compile(r"\x1b(?:\[\[|\[M.{0,2}|\[[0-?-]*\$?|O\d*)?\Z", re.DOTALL | re.ASCII)
_REPORT = re.compile(
    r"\x1b\[(?:[IO]|<\d{1,3}(?:;-?\d{1,5}){2}[Mm]|\?\d{1,5};\d\$y|48(?:;\d{1,5}(?::\d)?){4}t)"
)
_NOT_TYPED = re.compile(r"\x1b\[(?:M|[<=>?]\d|\d*[:;]\d|\d+[~$^@])")
# Rare keys, and also Escape, `[` and a key of the Edit view.
_MAYBE_TYPED = re.compile(r"\x1b\[[a-dEG]")
_LATE_TAIL = re.compile(r"[\[O][A-DFH]|\[Z|\[\d+~|\[<?\d+;\d")


class InputReader:
    """It keeps no clock: call `time_out` when nothing has come for `patience` seconds."""

    def __init__(self, escape_seconds: float) -> None:
        self._escape_seconds = escape_seconds
        self._decoder = getincrementaldecoder("utf-8")(errors="replace")
        self._reports = ReportParser()
        self._pending = ""
        self._paste: list[str] | None = None
        self._follows_silence = False

    @property
    def patience(self) -> float | None:
        if self._paste is not None:
            return None if self._follows_silence else _SPLIT_SECONDS
        if self._pending == ESC:
            return self._escape_seconds
        if _NOT_TYPED.match(self._pending) and not self._pending.startswith(f"{ESC}[M"):
            return None  # giving up would make keys of the rest
        is_waiting = self._pending or self._follows_silence or self._decoder.getstate()[0]
        return _SPLIT_SECONDS if is_waiting else None

    def feed(self, data: bytes) -> list[Message]:
        follows_silence, self._follows_silence = self._follows_silence, False
        text = self._decoder.decode(data)
        if follows_silence and self._paste is not None and data == _CTRL_C:
            text = _PASTE_END  # the way out of a paste whose end was lost
        elif follows_silence and self._paste is None and _LATE_TAIL.match(text):
            # The Escape that went ahead was the start of this key, so allow more time from now on.
            self._escape_seconds = max(self._escape_seconds, _SLOW_ESCAPE_SECONDS)
            text = ESC + text
        return self._read(text, is_last=False)

    def time_out(self) -> list[Message]:
        self._follows_silence = self._paste is not None or self._pending == ESC
        if self._paste is not None:
            return []
        return self._read(self._decoder.decode(b"", final=True), is_last=True)

    def _read(self, fresh: str, is_last: bool) -> list[Message]:
        text, old = self._pending + fresh, len(self._pending)
        self._pending, at = "", 0
        messages: list[Message] = []
        while at < len(text):
            if self._paste is not None:
                at = self._read_paste(self._paste, text, at, messages)
            elif not is_last and _UNFINISHED.match(text, at):
                self._pending, at = text[at:], len(text)
            elif (found := _SEQUENCE.match(text, at)) and (
                meaning := self._meaning(found[0], came_whole=at >= old)
            ) is not None:
                messages += meaning
                at = found.end()
            else:
                messages += keys_for_text(text[at])
                at += 1
        return messages

    def _meaning(self, sequence: str, came_whole: bool) -> list[Message] | None:
        """None if these are separate keys that only look like a sequence."""
        if sequence == _PASTE_START:
            self._paste = []
            return []
        if _REPORT.fullmatch(sequence):
            return self._reports.parse(sequence)
        if not came_whole and _MAYBE_TYPED.fullmatch(sequence):
            return None
        if (keys := keys_for_sequence(sequence)) is not None:
            return [*keys]
        return [] if _NOT_TYPED.match(sequence) else None

    def _read_paste(self, parts: list[str], text: str, at: int, messages: list[Message]) -> int:
        end = text.find(_PASTE_END, at)
        if end < 0:
            kept = max(at, len(text) - len(_PASTE_END) + 1)  # it may be the start of the end
            parts.append(text[at:kept])
            self._pending = text[kept:]
            return len(text)
        # The pasted text may itself hold the end's mark.
        next_paste = text.find(_PASTE_START, end)
        end = text.rfind(_PASTE_END, end, len(text) if next_paste < 0 else next_paste)
        if pasted := "".join([*parts, text[at:end]]).replace("\0", ""):
            messages.append(Paste(pasted))
        self._paste = None
        return end + len(_PASTE_END)
