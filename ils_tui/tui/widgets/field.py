"""A one-line text field."""

from __future__ import annotations

from textual import events
from textual.message import Message
from textual.widgets import Input

from ils_tui.core.errors import printable
from ils_tui.tui.unreadable import UNREADABLE, refuse_unreadable


class TextField(Input):
    """It never blinks, so an idle app sends nothing, and it holds no control characters."""

    def __init__(self, value: str = "", placeholder: str = "", selected: bool = True) -> None:
        super().__init__(printable(value), placeholder, compact=True, select_on_focus=selected)
        self.cursor_blink = False
        self._took_unreadable = False  # unlike one that the file already held

    def start_with(self, text: str) -> None:
        self.value, self._took_unreadable = printable(text), False

    def checked_value(self) -> str:
        """Raises BadValue while it holds something that the terminal garbled."""
        if self._took_unreadable:
            refuse_unreadable(self.value)
        return self.value

    def on_paste(self, event: events.Paste) -> None:
        event.prevent_default()  # which would drop all lines but the first
        event.stop()
        self.replace(" ".join(event.text.splitlines()), *self.selection)

    def replace(self, text: str, start: int, end: int) -> None:
        self._took_unreadable |= UNREADABLE in text
        super().replace(printable(text), start, end)


class CellEditor(TextField):
    class BlockPasted(Message):
        def __init__(self, text: str) -> None:
            super().__init__()
            self.text = text

    def on_paste(self, event: events.Paste) -> None:
        if "\t" in event.text or len(event.text.splitlines()) > 1:
            event.prevent_default()
            event.stop()
            self.post_message(self.BlockPasted(event.text))
