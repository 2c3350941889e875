"""Notices and progress, which go to standard error."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

from ils_tui.util.errors import printable


class Failure(Exception):
    """Something went wrong that is not the input's fault. It prints without a traceback."""


def locale_is_utf8() -> bool:
    """Read from the environment, since Python quietly turns the C locale into UTF-8."""
    names = [os.environ.get(variable, "") for variable in ("LC_ALL", "LC_CTYPE", "LANG")]
    if sys.flags.utf8_mode and names[1] == "C.UTF-8" and names[2] in ("C", "POSIX"):
        names[1] = ""  # Python's doing, not the user's
    name = next(filter(None, names), "UTF-8")
    return "utf8" in name.lower().replace("-", "")


def as_ascii(text: str) -> str:
    from ils_tui.report.words import ascii_words

    return ascii_words(text).encode("ascii", "backslashreplace").decode()


def say(text: str) -> None:
    with suppress(OSError):
        print(printable(text) if locale_is_utf8() else as_ascii(printable(text)), file=sys.stderr)


@contextmanager
def busy(text: str) -> Iterator[None]:
    """Shows the time spent on work that cannot say how far it has come."""
    done = threading.Event()

    def tick() -> None:
        while not done.wait(0.2):
            line.show(f"{monotonic() - line.began:5.1f} s  {text}")

    with ProgressLine() as line:
        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()


class ProgressLine:
    """One line on a terminal, rewritten in place. Quick work and pipes never see it."""

    def __init__(self) -> None:
        self.began = monotonic()
        self._due = self.began + 0.3
        self._enabled = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._shown = False

    def __enter__(self) -> ProgressLine:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    @property
    def is_due(self) -> bool:
        return self._enabled and monotonic() >= self._due

    def show(self, text: str) -> None:
        if self.is_due:
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            print(f"\r{as_ascii(text)[:width]}\x1b[K", end="", file=sys.stderr, flush=True)
            self._due, self._shown = monotonic() + 0.15, True

    def clear(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = False
