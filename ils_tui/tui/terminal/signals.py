"""The ending of the app on a signal, or when its terminal hangs up."""

from __future__ import annotations

import asyncio
import os
import select
import signal
import sys
from functools import partial
from typing import Any

from textual.app import App

_STDIN = 0
_SIGNAL_EXIT_BASE = 128  # a shell reports death by a signal as this plus its number
_SECONDS_TO_EXIT = 5


def has_hung_up() -> bool:
    """Return whether the terminal is gone, even if no SIGHUP came, as under nohup."""
    poller = select.poll()
    poller.register(_STDIN, select.POLLHUP)
    return any(event & (select.POLLHUP | select.POLLERR) for _, event in poller.poll(0))


def exit_at_once(*_: object) -> None:
    """Exit without cleaning up, as there is no terminal left to restore.

    The edits are already in the recovery file, and the workers end when this process does.
    """
    os._exit(_SIGNAL_EXIT_BASE + signal.SIGHUP)


def handle_signals(app: App[Any]) -> None:
    """Make the signals that end a process close the app, so that the terminal is restored."""
    loop = asyncio.get_running_loop()

    def exit_app(number: int, _: object) -> None:
        if number == signal.SIGHUP and has_hung_up():
            exit_at_once()
        # If the terminal has stopped reading, restoring it could block for ever.
        signal.signal(signal.SIGALRM, lambda *_: os._exit(_SIGNAL_EXIT_BASE + number))
        signal.alarm(_SECONDS_TO_EXIT)
        loop.call_soon_threadsafe(partial(app.exit, return_code=_SIGNAL_EXIT_BASE + number))

    for number in signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT:
        signal.signal(number, exit_app)


def shorten_switch_interval() -> None:
    """Make Python switch threads sooner, so that background work does not hold up a key."""
    sys.setswitchinterval(0.0002)
