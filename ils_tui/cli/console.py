"""What a command reports besides its result: notices and progress on stderr, and exit statuses."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import TextIO

from ils_tui.util.errors import printable

EXIT_OK = 0
EXIT_FAILURE = 1
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130  # what a shell gives for Ctrl-C

_SECONDS_BEFORE_FIRST_DRAW = 0.3
_SECONDS_BETWEEN_DRAWS = 0.15
_SECONDS_BETWEEN_TICKS = 0.2
_DEFAULT_COLUMNS = 80
_ERASE_TO_END_OF_LINE = "\x1b[K"


class CommandFailure(Exception):
    """A failure that is neither the input's fault nor a bug. It prints without a traceback."""


def locale_is_utf8() -> bool:
    """Return whether the user's locale is UTF-8.

    This reads the environment, since Python quietly turns the C locale into UTF-8.
    """
    lc_all = os.environ.get("LC_ALL", "")
    lc_ctype = os.environ.get("LC_CTYPE", "")
    lang = os.environ.get("LANG", "")
    if sys.flags.utf8_mode and lc_ctype == "C.UTF-8" and lang in ("C", "POSIX"):
        lc_ctype = ""  # Python set it, not the user

    locale = lc_all or lc_ctype or lang or "UTF-8"
    return "utf8" in locale.lower().replace("-", "")


def as_ascii(text: str) -> str:
    """Return the text with its symbols spelt out, and any other non-ASCII character escaped."""
    from ils_tui.report.words import ascii_words

    return ascii_words(text).encode("ascii", "backslashreplace").decode()


def fit_to_locale(text: str) -> str:
    """Return the text as it is in a UTF-8 locale, and in ASCII in any other."""
    return text if locale_is_utf8() else as_ascii(text)


def print_notice(text: str) -> None:
    """Print a line to standard error. If that cannot be written, the line is dropped."""
    with suppress(OSError):
        print(fit_to_locale(printable(text)), file=sys.stderr)


def print_notices(texts: Iterable[str]) -> None:
    for text in texts:
        print_notice(text)


def print_no_effect(flag: str, reason: str) -> None:
    """Say that a flag does nothing here. It is no error, so that scripts keep working."""
    print_notice(f"{flag} has no effect, since {reason}.")


def discard_standard_output() -> None:
    _discard(sys.stdout)


def flush_notices() -> None:
    """Write what standard error still holds, or give it up if the terminal or reader is gone."""
    try:
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Point a stream at the null device, or Python's flush on exit would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def show_elapsed_time(activity: str) -> Iterator[None]:
    """Show the time spent so far, during work that cannot say how far it has come."""
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_SECONDS_BETWEEN_TICKS):
            progress_line.show_with_time(activity)

    with ProgressLine() as progress_line:
        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()


class ProgressLine:
    """One line of progress on a terminal, rewritten in place. Quick work and pipes never see it.

    The work goes on if the terminal is gone.
    """

    def __init__(self) -> None:
        self._start_time = monotonic()
        self._next_draw_time = self._start_time + _SECONDS_BEFORE_FIRST_DRAW
        self._is_enabled = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._is_visible = False

    def __enter__(self) -> ProgressLine:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    @property
    def is_due(self) -> bool:
        """Whether `show` would draw now. Ask first if the text is costly to make."""
        return self._is_enabled and monotonic() >= self._next_draw_time

    def show(self, text: str) -> None:
        """Draw the text, if a drawing is due."""
        if not self.is_due:
            return
        with suppress(OSError):
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or _DEFAULT_COLUMNS
            self._draw(as_ascii(text)[: columns - 1])
        self._next_draw_time = monotonic() + _SECONDS_BETWEEN_DRAWS
        self._is_visible = True

    def show_with_time(self, text: str) -> None:
        """Like `show`, with the seconds that have passed in front of the text."""
        seconds = monotonic() - self._start_time
        self.show(f"{seconds:5.1f} s  {text}")

    def clear(self) -> None:
        if self._is_visible:
            with suppress(OSError):
                self._draw("")
            self._is_visible = False

    def _draw(self, text: str) -> None:
        print(f"\r{text}{_ERASE_TO_END_OF_LINE}", end="", file=sys.stderr, flush=True)
