"""Every use of a part of Textual that is private or undocumented.

tests/tui/test_textual_private.py fails if one of them is gone, or if another file uses one.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from threading import Event

from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
from textual._context import active_app
from textual._keyboard_protocol import FUNCTIONAL_KEYS
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.events import Resize
from textual.keys import _character_to_key
from textual.message import Message


def running_app() -> object:
    """Return the app whose handler, timer or callback is running, or None outside any."""
    return active_app.get(None)


def character_key_name(character: str) -> str:
    """Return the name that a binding has for this printable character."""
    return _character_to_key(character)


def functional_key_name(number: int, final: str) -> str | None:
    """Return the key that sends `Esc [ number final`."""
    return FUNCTIONAL_KEYS.get(f"{number}{final}")


def legacy_meaning(sequence: str) -> list[str] | str | None:
    """Return the names of the keys that a sequence stands for, or the text that it types.

    Return None if Textual does not know the sequence.
    """
    meaning = ANSI_SEQUENCES_KEYS.get(sequence)
    if meaning is None or isinstance(meaning, str):
        return meaning
    return [key.value for key in meaning] if isinstance(meaning, tuple) else []


def knows_pixels(report: Resize) -> bool:
    """Return whether it gives a cell's size. A terminal that does not know its pixels says 0."""
    return report.pixel_size is not None and 0 not in (*report.size, *report.pixel_size)


class ReportParser:
    """Reads whole reports of the mouse, the focus, the window's size and the terminal's modes."""

    def __init__(self) -> None:
        self._parser = XTermParser()

    def parse(self, report: str) -> list[Message]:
        messages = list(self._parser.feed(report))
        for message in messages:
            if isinstance(message, Resize):
                # Textual would divide a click's position by the 0.
                self._parser.mouse_pixels = knows_pixels(message)
        return messages


class OwnInputDriver(LinuxDriver):
    """Textual's driver, without its reading of the keyboard."""

    @abstractmethod
    def read_input(self, descriptor: int, stop: Event, send: Callable[[Message], None]) -> None:
        """Read until `stop` is set. This runs in a thread, a new one after each suspension."""

    def _run_input_thread(self) -> None:
        # This also replaces Textual's printing of a failure, which now reaches the thread hook.
        self.read_input(self.fileno, self.exit_event, self.process_message)


class AppWithInternals(App[None], inherit_bindings=False):
    """An app that can reach its driver, and that decides itself how an exception ends it."""

    @property
    def driver(self) -> object:
        return self._driver

    @abstractmethod
    def end_after(self, error: Exception) -> None:
        """End the app after an exception that nothing handled, without Textual's traceback."""

    def fail(self, error: Exception) -> None:
        """Treat this exception as if one of the app's handlers had raised it."""
        self._handle_exception(error)

    def _handle_exception(self, error: Exception) -> None:
        if not self.is_headless:
            self.end_after(error)
            return
        try:
            raise error  # Textual looks for it in `sys.exc_info`
        except Exception:
            super()._handle_exception(error)  # so that `run_test` raises it
