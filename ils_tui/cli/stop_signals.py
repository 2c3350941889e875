"""The signals that stop a command, handled so that it can still keep its result."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from math import inf
from time import monotonic

_SIGNAL_EXIT_BASE = 128  # a shell reports death by a signal as this plus its number
_SECONDS_TO_FINISH = 3
"""How long further signals are ignored. People press Ctrl-C twice, and a shell repeats SIGHUP."""
_SECONDS_TO_RETURN = 0.1
"""How long a shield outlasts its block, which a signal would else seem to have cut short."""


class StopSignals:
    """A `with` block in which SIGTERM and SIGHUP raise KeyboardInterrupt, as Ctrl-C does.

    Attributes:
        received: The number of the first signal that came, if any has.
    """

    def __init__(self) -> None:
        self.received: int | None = None
        self._ignored_until = -inf
        self._is_shielded = False
        self._old_handlers = ExitStack()

    def __enter__(self) -> StopSignals:
        if threading.current_thread() is not threading.main_thread():  # only that gets signals
            return self
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                old_handler = signal.signal(number, self._handle)
                self._old_handlers.callback(signal.signal, number, old_handler)
        return self

    def __exit__(self, *exception: object) -> None:
        self._old_handlers.close()

    @property
    def exit_status(self) -> int:
        """The status of a command that was interrupted."""
        return _SIGNAL_EXIT_BASE + (self.received or signal.SIGINT)

    @contextmanager
    def shielded(self) -> Iterator[None]:
        """Let the block run to its end, and only take note of a signal."""
        self._is_shielded = True
        try:
            yield
        finally:
            self._ignored_until = max(self._ignored_until, monotonic() + _SECONDS_TO_RETURN)
            self._is_shielded = False

    def _handle(self, number: int, frame: object) -> None:
        self.received = self.received or number
        if monotonic() < self._ignored_until:
            return
        self._ignored_until = monotonic() + _SECONDS_TO_FINISH
        if not self._is_shielded:
            raise KeyboardInterrupt
