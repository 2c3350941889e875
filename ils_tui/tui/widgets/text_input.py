"""The one-line text inputs."""

from __future__ import annotations

from textual import events
from textual.message import Message
from textual.widgets import Input

from ils_tui.tui.unusable_input import UNREADABLE, refuse_unreadable
from ils_tui.util.errors import printable


class TextInput(Input):
    """A text input that holds no control characters. It never blinks, so an idle app is silent."""

    def __init__(self, value: str = "", placeholder: str = "", selected: bool = True) -> None:
        super().__init__(printable(value), placeholder, compact=True, select_on_focus=selected)
        self.cursor_blink = False
        self._has_garbled_input = False  # such a character in the file itself does not count

    def start_with(self, text: str) -> None:
        self.value = printable(text)
        self._has_garbled_input = False

    def checked_value(self) -> str:
        """Return the text. Raise BadValue while it holds something that the terminal garbled."""
        if self._has_garbled_input:
            refuse_unreadable(self.value)
        return self.value

    def on_paste(self, event: events.Paste) -> None:
        event.prevent_default()  # which would drop all lines but the first
        event.stop()
        self.replace(" ".join(event.text.splitlines()), *self.selection)

    def replace(self, text: str, start: int, end: int) -> None:
        if UNREADABLE in text:
            self._has_garbled_input = True
        super().replace(printable(text), start, end)


class CellEditor(TextInput):
    """The text input that lies over a table's cell while it is edited."""

    is_offered = False
    """Whether it has opened by itself, and so leaves all but the start of a number to the view."""

    class BlockPasted(Message):
        """Several cells have been pasted, which is for the table to handle."""

        def __init__(self, text: str) -> None:
            super().__init__()
            self.text = text

    def on_key(self, event: events.Key) -> None:
        if event.key.isdecimal() or event.key in ("full_stop", "backspace", "delete"):
            self.is_offered = False
        elif self.is_offered:
            event.prevent_default()

    def on_paste(self, event: events.Paste) -> None:
        self.is_offered = False
        if "\t" in event.text or len(event.text.splitlines()) > 1:
            event.prevent_default()
            event.stop()
            self.post_message(self.BlockPasted(event.text))
