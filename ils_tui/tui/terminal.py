"""Living on a remote terminal: its input, signals and hang-ups."""

from __future__ import annotations

import asyncio
import os
import re
import select
import signal
import sys
from encodings import utf_8
from functools import partial
from typing import Any

from textual.app import App
from textual.drivers import linux_driver

_REPORT_MOUSE_MOTION = "\x1b[?1003h"
_LONE_ESCAPE = re.compile(r"\x1b(?=[^\[O])")
_ESCAPE_KEY = "\x1b[27u"


class _KeyDecoder(utf_8.IncrementalDecoder):
    """Mends two things that real links deliver.

    One key from a Latin-1 terminal is not UTF-8, and would end the app. And Escape often arrives
    in one packet with the next key, which would read as Alt with that key; we use no Alt keys.
    """

    def __init__(self) -> None:
        super().__init__(errors="replace")

    def decode(self, input: Any, final: bool = False) -> str:
        return _LONE_ESCAPE.sub(_ESCAPE_KEY, super().decode(input, final))


class CountingDriver(linux_driver.LinuxDriver):
    bytes_sent = 0

    def write(self, data: str) -> None:
        if data != _REPORT_MOUSE_MOTION:  # clicks are enough; motion would flood a slow link
            self.bytes_sent += len(data.encode(errors="replace"))
            super().write(data)

    def run_input_thread(self) -> None:
        # Textual offers no other way to choose how its input is decoded.
        vars(linux_driver)["getincrementaldecoder"] = lambda encoding: _KeyDecoder
        super().run_input_thread()


def has_hung_up() -> bool:
    """True once the terminal is gone, even if no SIGHUP came, as under nohup."""
    poller = select.poll()
    poller.register(0, select.POLLHUP)
    return any(event & (select.POLLHUP | select.POLLERR) for _, event in poller.poll(0))


def leave_at_once(*_: object) -> None:
    """Nobody is there to restore a terminal for. Edits are on disk, and children follow us."""
    os._exit(128 + signal.SIGHUP)


def handle_signals(app: App[Any]) -> None:
    loop = asyncio.get_running_loop()

    def end(number: int, _: object) -> None:
        if number == signal.SIGHUP and has_hung_up():
            leave_at_once()
        # If the terminal has stopped reading, restoring it could block for ever.
        signal.signal(signal.SIGALRM, lambda *_: os._exit(128 + number))
        signal.alarm(5)
        loop.call_soon_threadsafe(partial(app.exit, return_code=128 + number))

    for number in signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT:
        signal.signal(number, end)


def put_keys_first() -> None:
    sys.setswitchinterval(0.0002)  # a background thread must hand back to a key quickly
