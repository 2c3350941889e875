"""The Textual driver that filters what the app sends to the terminal, and reads its input."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Callable
from math import inf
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
_UNWANTED_MODES = re.compile(r"\x1b\[(?:\?1003h|[<=>][\d;]*u)")
_STOP_CHECK_SECONDS = 0.1
_READ_BYTES = 2**16


class TerminalDriver(OwnInputDriver):
    """A driver that turns on only the modes that we use, and reads keys with `InputReader`."""

    bytes_sent = 0
    _knows_pixels = True

    def write(self, data: str) -> None:
        if _UNWANTED_MODES.fullmatch(data):
            return
        if data == _MOUSE_IN_PIXELS and not self._knows_pixels:
            return
        if data == _ALTERNATE_SCREEN:
            data += _LEAVE_KITTY_KEYS  # a killed program may have left this screen in it
        self.bytes_sent += len(data.encode(errors="replace"))
        super().write(data)

    def read_input(self, descriptor: int, stop: Event, send: Callable[[Message], None]) -> None:
        """Send the messages that the input stands for, until `stop` is set or the input ends."""
        reader = InputReader(ESCAPE_DELAY)
        last_input_time = monotonic()
        while not stop.is_set():
            timeout = reader.timeout_seconds
            seconds_left = inf if timeout is None else last_input_time + timeout - monotonic()
            wait_seconds = max(0, min(seconds_left, _STOP_CHECK_SECONDS))
            readable, _, _ = select([descriptor], [], [], wait_seconds)

            if readable:
                data = _read(descriptor)
                if not data:
                    return
                messages = reader.feed(data)
            elif seconds_left <= _STOP_CHECK_SECONDS:
                messages = reader.time_out()
            else:
                continue

            last_input_time = monotonic()
            for message in messages:
                if isinstance(message, Resize):
                    self._choose_mouse_unit(message)
                send(message)

    def _choose_mouse_unit(self, report: Resize) -> None:
        """Ask for clicks in pixels only if the terminal reports the size of a cell.

        Textual always asks for pixels, which are of no use without that size.
        """
        if knows_pixels(report) != self._knows_pixels:
            self._knows_pixels = knows_pixels(report)
            self.write(_MOUSE_IN_PIXELS if self._knows_pixels else _MOUSE_IN_CELLS)


def _read(descriptor: int) -> bytes:
    """Return the bytes that are waiting, or no bytes once the terminal has hung up."""
    try:
        return os.read(descriptor, _READ_BYTES)
    except OSError as error:
        if error.errno != errno.EIO:
            raise
        return b""
