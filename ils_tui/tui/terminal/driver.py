"""What the app asks of the terminal, and how it listens to it."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Callable
from select import select
from threading import Event
from time import monotonic

from textual.constants import ESCAPE_DELAY
from textual.events import Resize
from textual.message import Message

from ils_tui.tui.terminal.input_reader import InputReader
from ils_tui.tui.textual_private import OwnInputDriver, knows_pixels

_ALTERNATE_SCREEN = "\x1b[?1049h"
_LEAVE_KITTY_KEYS = "\x1b[<u"
_MOUSE_IN_PIXELS = "\x1b[?1016h"
_MOUSE_IN_CELLS = "\x1b[?1016l\x1b[?1006h"  # leaving the first mode may not restore the second
# Mouse motion would flood a slow link. The kitty keyboard protocol offers nothing that we use,
# and breaks input methods and the ctrl keys of other layouts.
_UNWANTED = re.compile(r"\x1b\[(?:\?1003h|[<=>][\d;]*u)")
_STOP_CHECK_SECONDS = 0.1


class TerminalDriver(OwnInputDriver):
    bytes_sent = 0
    _knows_pixels = True

    def write(self, data: str) -> None:
        if _UNWANTED.fullmatch(data):
            return
        if data == _MOUSE_IN_PIXELS and not self._knows_pixels:
            return
        if data == _ALTERNATE_SCREEN:
            data += _LEAVE_KITTY_KEYS  # a killed program may have left this screen in it
        self.bytes_sent += len(data.encode(errors="replace"))
        super().write(data)

    def read_input(self, descriptor: int, stop: Event, send: Callable[[Message], None]) -> None:
        reader, last_heard = InputReader(ESCAPE_DELAY), monotonic()
        while not stop.is_set():
            patience = reader.patience
            left = float("inf") if patience is None else last_heard + patience - monotonic()
            if select([descriptor], [], [], max(0, min(left, _STOP_CHECK_SECONDS)))[0]:
                if not (data := _read(descriptor)):
                    return
                messages = reader.feed(data)
            elif left <= _STOP_CHECK_SECONDS:
                messages = reader.time_out()
            else:
                continue
            last_heard = monotonic()
            for message in messages:
                if isinstance(message, Resize):
                    self._choose_mouse_unit(message)
                send(message)

    def _choose_mouse_unit(self, report: Resize) -> None:
        """Textual asks for clicks in pixels, which are of no use without the size of a cell."""
        if knows_pixels(report) != self._knows_pixels:
            self._knows_pixels = knows_pixels(report)
            self.write(_MOUSE_IN_PIXELS if self._knows_pixels else _MOUSE_IN_CELLS)


def _read(descriptor: int) -> bytes:
    """Nothing once the terminal has hung up."""
    try:
        return os.read(descriptor, 1 << 16)
    except OSError as error:
        if error.errno != errno.EIO:
            raise
        return b""
