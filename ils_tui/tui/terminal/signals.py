"""Signals and hang-ups."""

from __future__ import annotations

import asyncio
import os
import select
import signal
import sys
from functools import partial
from typing import Any

from textual.app import App


def has_hung_up() -> bool:
    """True once the terminal is gone, even if no SIGHUP came, as under nohup."""
    poller = select.poll()
    poller.register(0, select.POLLHUP)
    return any(event & (select.POLLHUP | select.POLLERR) for _, event in poller.poll(0))


def exit_at_once(*_: object) -> None:
    """Nobody is there to restore a terminal for. Edits are on disk, and children follow us."""
    os._exit(128 + signal.SIGHUP)


def handle_signals(app: App[Any]) -> None:
    loop = asyncio.get_running_loop()

    def end(number: int, _: object) -> None:
        if number == signal.SIGHUP and has_hung_up():
            exit_at_once()
        # If the terminal has stopped reading, restoring it could block for ever.
        signal.signal(signal.SIGALRM, lambda *_: os._exit(128 + number))
        signal.alarm(5)
        loop.call_soon_threadsafe(partial(app.exit, return_code=128 + number))

    for number in signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT:
        signal.signal(number, end)


def shorten_switch_interval() -> None:
    sys.setswitchinterval(0.0002)  # a background thread must hand back to a key quickly
