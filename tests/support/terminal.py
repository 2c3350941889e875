"""A real pseudo-terminal with an emulated screen."""

import os
import termios
from contextlib import suppress
from time import monotonic

import pexpect
import pyte

from tests.support.commands import COMMAND


class Terminal:
    """The app, or another command, running in a pseudo-terminal whose screen can be read."""

    def __init__(self, *arguments, command=COMMAND, size=(80, 24), **environment):
        columns, rows = size
        self._screen = pyte.Screen(columns, rows)
        self._stream = pyte.ByteStream(self._screen)
        self.received = b""
        self.child = pexpect.spawn(
            command[0],
            [*command[1:], *map(str, arguments)],
            env={**os.environ, **environment},
            dimensions=(rows, columns),
        )
        self.child.delaybeforesend = None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.child.close(force=True)

    @property
    def screen(self):
        return "\n".join(self._screen.display)

    def send(self, keys):
        self.child.send(keys)

    def resize(self, columns, rows):
        self._screen.resize(rows, columns)
        self.child.setwinsize(rows, columns)

    def read(self, timeout):
        """Returns the bytes that arrive within `timeout`. Raises pexpect.EOF at the end."""
        with suppress(pexpect.TIMEOUT):
            data = self.child.read_nonblocking(1 << 16, timeout)
            self.received += data
            self.show(data)
            return data
        return b""

    def show(self, data):
        # pyte does not know the keyboard protocol's sequences, and would print their tails.
        self._stream.feed(data.replace(b"\x1b[<u", b""))

    def until(self, condition):
        deadline = monotonic() + 40
        while not condition():
            assert monotonic() < deadline, self.screen
            self.read(0.05)

    def sees(self, *texts):
        """Waits until the screen shows all of the texts."""

        def shows_all():
            screen = self.screen  # slow to render, so it is read once
            return all(text in screen for text in texts)

        self.until(shows_all)

    def falls_silent(self, seconds=0.3):
        """Waits until nothing has arrived for this long."""
        self.until(lambda: not self.read(seconds))

    def finish(self):
        """Waits for the end, and gives the exit status."""
        with suppress(pexpect.EOF):
            self.until(lambda: False)
        return self.child.wait()

    @property
    def is_restored(self):
        """Whether line editing, the main screen and the cursor are back, and the mouse is off."""
        _, _, _, local_modes, *_ = termios.tcgetattr(self.child.child_fd)
        last = self.received.rfind
        return (
            bool(local_modes & termios.ECHO and local_modes & termios.ICANON)
            and last(b"\x1b[?1049l") > last(b"\x1b[?1049h")
            and last(b"\x1b[?25h") > last(b"\x1b[?25l")
            and last(b"\x1b[?1000l") >= last(b"\x1b[?1000h")
        )
