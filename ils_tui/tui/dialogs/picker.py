"""Choose from a list that narrows as you type."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from textual import events
from textual.binding import Binding
from textual.widget import Widget
from textual.widgets import Input

from ils_tui.core.errors import BadValue
from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.line import Line, crop, fit, key_hints, width_of
from ils_tui.tui.look import CURSOR, PLAIN, look
from ils_tui.tui.widgets.field import TextField
from ils_tui.tui.widgets.lines import Lines, keep_in_view


class PickerOption(NamedTuple):
    label: str
    detail: str
    value: Any


def matching(options: Sequence[PickerOption], text: str) -> list[PickerOption]:
    """Those with every typed word; first those whose label is, or starts with, the text."""
    text = text.strip().casefold()
    found = [
        o for o in options if all(w in f"{o.label} {o.detail}".casefold() for w in text.split())
    ]
    return sorted(
        found, key=lambda o: (o.label.casefold() != text, not o.label.casefold().startswith(text))
    )


class Picker(Dialog[Any]):
    BINDINGS = [
        Binding("down,ctrl+n", "move(1)", show=False),
        Binding("up,ctrl+p", "move(-1)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("pageup", "move(-10)", show=False),
    ]
    PLACEHOLDER = "Type to narrow the list"
    HINTS = [("↑↓", "choose"), ("Enter", "accept"), ("Esc", "cancel")]

    def __init__(self, title: str, options: Sequence[PickerOption], cursor: int = 0) -> None:
        super().__init__(title)
        self._options = options
        self.field = TextField(placeholder=self.PLACEHOLDER)
        self._shown, self._query = self.options_for(""), ""
        self._cursor, self._top = cursor, 0
        self._list = Lines(self._lines, id="options")
        self._list.styles.height = min(14, max(len(self._shown), len(options))) + 3

    def options_for(self, text: str) -> list[PickerOption]:
        return matching(self._options, text)

    def body(self) -> Iterable[Widget]:
        return self.field, self._list

    @property
    def highlighted(self) -> PickerOption | None:
        return self._shown[self._cursor] if self._shown else None

    def _lines(self, width: int, height: int) -> list[Line]:
        rows = max(1, height - 3)
        self._top = keep_in_view(self._top, self._cursor, rows, len(self._shown))
        lines = []
        for number, (label, detail, _) in enumerate(
            self._shown[self._top : self._top + rows], self._top
        ):
            marked, detail = number == self._cursor, crop(detail, width // 2)
            line = Line("▶" if marked else " ", look().accent)
            line.add(" " + fit(label, width - 4 - width_of(detail)), CURSOR if marked else PLAIN)
            lines.append(line.add(f" {detail} ", CURSOR if marked else look().muted))
        lines = lines or [Line("  Nothing matches.", look().muted)]
        below = len(self._shown) - self._top - rows
        more = Line(f"  ↓ {below:,} more" * (below > 0), look().muted)
        return [Line(), *lines, *[Line()] * (rows - len(lines)), more, key_hints(self.HINTS, width)]

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value != self._query:
            self._shown, self._query, self._cursor = self.options_for(event.value), event.value, 0
            self._list.redraw()

    def on_input_submitted(self) -> None:
        if self.highlighted is not None:
            self._try(self.highlighted)

    def _try(self, option: PickerOption) -> None:
        try:
            self.field.checked_value()
        except BadValue as error:
            self.warn(str(error))
        else:
            self.choose(option)

    def choose(self, option: PickerOption) -> None:
        self.close(option.value)

    def action_move(self, change: int) -> None:
        self._cursor = max(0, min(self._cursor + change, len(self._shown) - 1))
        self._list.redraw()

    def on_click(self, event: events.Click) -> None:
        row = self._list.clicked_line(event) - 1
        if 0 <= row < min(self._list.size.height - 3, len(self._shown)):
            self._try(self._shown[self._top + row])

    def on_mouse_scroll_down(self) -> None:
        self.action_move(1)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-1)
