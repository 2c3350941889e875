"""The reader that cuts the terminal's bytes into keys, pastes and reports.

The result is the same however a slow link divides the bytes into packets.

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
_PASTE_START = "\x1b[200~"
_PASTE_END = "\x1b[201~"
_CTRL_C = b"\x03"

_SEQUENCE = re.compile(
    r"""\x1b (?: \[\[ [A-E]                          # function keys of the Linux console
               | \[ \d+ \$                           # shifted keys of rxvt
               | \[M ...                             # a click, in the oldest form
               | \[ (?![M\[]) [0-?-]* \$? [@-~]
               | O \d* [A-Za-z] )""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
# The start of a sequence, at the end of the input so far.
_UNFINISHED = re.compile(r"\x1b(?:\[\[|\[M.{0,2}|\[[0-?-]*\$?|O\d*)?\Z", re.DOTALL | re.ASCII)
# Reports of focus, the mouse, a mode or the window's size, which Textual parses.
_REPORT = re.compile(
    r"\x1b\[(?:[IO]|<\d{1,3}(?:;-?\d{1,5}){2}[Mm]|\?\d{1,5};\d\$y|48(?:;\d{1,5}(?::\d)?){4}t)"
)
# The start of a sequence that no person would type as separate keys.
_NOT_TYPED = re.compile(r"\x1b\[(?:M|[<=>?]\d|\d*[:;]\d|\d+[~$^@])")
# Rare keys, and also Escape, `[` and a key of the Edit view.
_MAYBE_TYPED = re.compile(r"\x1b\[[a-dEG]")
# The rest of a sequence whose Escape has already been taken for a key.
_LATE_TAIL = re.compile(r"[\[O][A-DFH]|\[Z|\[\d+~|\[<?\d+;\d")


class InputReader:
    """A parser that is fed the terminal's bytes, and returns Textual's messages.

    It keeps no clock: call `time_out` when nothing has come for `timeout_seconds`.
    """

    def __init__(self, escape_seconds: float) -> None:
        self._escape_seconds = escape_seconds
        self._decoder = getincrementaldecoder("utf-8")(errors="replace")
        self._reports = ReportParser()
        self._pending = ""
        """The text that may be the start of a sequence."""
        self._paste: list[str] | None = None
        """The pieces of the paste that is being received, or None outside a paste."""
        self._follows_silence = False
        """Whether the last event was a time-out, in a paste or after a lone Escape."""

    @property
    def timeout_seconds(self) -> float | None:
        """How long to wait for more input before calling `time_out`. None means for ever."""
        if self._paste is not None:
            return None if self._follows_silence else _SPLIT_SECONDS
        if self._pending == ESC:
            return self._escape_seconds
        if _NOT_TYPED.match(self._pending) and not self._pending.startswith(f"{ESC}[M"):
            return None  # giving up would make keys of the rest
        undecoded_bytes, _ = self._decoder.getstate()
        is_waiting = self._pending or self._follows_silence or undecoded_bytes
        return _SPLIT_SECONDS if is_waiting else None

    def feed(self, data: bytes) -> list[Message]:
        """Return the messages that these bytes complete."""
        follows_silence = self._follows_silence
        self._follows_silence = False

        text = self._decoder.decode(data)
        if follows_silence and self._paste is not None and data == _CTRL_C:
            text = _PASTE_END  # the way out of a paste whose end was lost
        elif follows_silence and self._paste is None and _LATE_TAIL.match(text):
            # The Escape that went ahead was the start of this key, so allow more time from now on.
            self._escape_seconds = max(self._escape_seconds, _SLOW_ESCAPE_SECONDS)
            text = ESC + text
        return self._parse(text, is_last=False)

    def time_out(self) -> list[Message]:
        """Stop waiting for the rest of a sequence, and return what has come of it as keys."""
        self._follows_silence = self._paste is not None or self._pending == ESC
        if self._paste is not None:
            return []
        return self._parse(self._decoder.decode(b"", final=True), is_last=True)

    def _parse(self, new_text: str, is_last: bool) -> list[Message]:
        """Parse the pending text and the new. Unless `is_last`, an unfinished end stays pending."""
        text = self._pending + new_text
        new_text_start = len(self._pending)
        self._pending = ""

        messages: list[Message] = []
        at = 0
        while at < len(text):
            if self._paste is not None:
                at = self._read_paste(self._paste, text, at, messages)
                continue
            if not is_last and _UNFINISHED.match(text, at):
                self._pending = text[at:]
                break
            if sequence := _SEQUENCE.match(text, at):
                meaning = self._read_sequence(sequence[0], came_whole=at >= new_text_start)
                if meaning is not None:
                    messages += meaning
                    at = sequence.end()
                    continue
            messages += keys_for_text(text[at])
            at += 1
        return messages

    def _read_sequence(self, sequence: str, came_whole: bool) -> list[Message] | None:
        """Return its messages, or None if these are separate keys that look like a sequence."""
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
        """Read pasted text from `at`, and return its end. A whole paste joins `messages`."""
        end = text.find(_PASTE_END, at)
        if end < 0:
            # The last few characters may be the start of the end's mark.
            tail_start = max(at, len(text) - len(_PASTE_END) + 1)
            parts.append(text[at:tail_start])
            self._pending = text[tail_start:]
            return len(text)

        # The pasted text may itself hold the end's mark.
        next_paste = text.find(_PASTE_START, end)
        end = text.rfind(_PASTE_END, end, len(text) if next_paste < 0 else next_paste)
        pasted = "".join([*parts, text[at:end]]).replace("\0", "")
        if pasted:
            messages.append(Paste(pasted))
        self._paste = None
        return end + len(_PASTE_END)
