"""The dialog that chooses from a list."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from textual import events
from textual.binding import Binding
from textual.widget import Widget
from textual.widgets import Input

from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.line import Line, crop, fit, key_hints, width_of
from ils_tui.tui.look import CURSOR, PLAIN, look
from ils_tui.tui.widgets.lines import Lines, keep_in_view
from ils_tui.tui.widgets.text_input import TextInput
from ils_tui.util.errors import BadValue

_MOST_ROWS = 14
_OTHER_LINES = 3  # a blank line above the rows; the count of hidden ones and the hints below


class PickerOption(NamedTuple):
    """One row of a picker: a label on the left, a detail on the right, and its answer."""

    label: str
    detail: str
    value: Any


def matching_options(options: Sequence[PickerOption], text: str) -> list[PickerOption]:
    """Return the options with every typed word; first those whose label is or starts with it."""
    text = text.strip().casefold()

    def matches(option: PickerOption) -> bool:
        row = f"{option.label} {option.detail}".casefold()
        return all(word in row for word in text.split())

    def rank(option: PickerOption) -> tuple[bool, bool]:
        label = option.label.casefold()
        return label != text, not label.startswith(text)

    return sorted(filter(matches, options), key=rank)


class Picker(Dialog[Any]):
    """A list that narrows as you type. It closes with the value of the chosen option."""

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
        self.field = TextInput(placeholder=self.PLACEHOLDER)
        self._query = ""
        self._matches = self.options_for("")
        self._cursor = cursor
        self._top = 0
        self._list = Lines(self._lines, id="options")
        rows = min(_MOST_ROWS, max(len(self._matches), len(options)))
        self._list.styles.height = rows + _OTHER_LINES

    def options_for(self, text: str) -> list[PickerOption]:
        """Return the options to list once this text has been typed."""
        return matching_options(self._options, text)

    def choose(self, option: PickerOption) -> None:
        """Act on the option that the user has chosen."""
        self.close(option.value)

    def body(self) -> Iterable[Widget]:
        return self.field, self._list

    @property
    def highlighted(self) -> PickerOption | None:
        return self._matches[self._cursor] if self._matches else None

    def _lines(self, width: int, height: int) -> list[Line]:
        rows = max(1, height - _OTHER_LINES)
        self._top = keep_in_view(self._top, self._cursor, rows, len(self._matches))
        visible = self._matches[self._top : self._top + rows]
        lines = [
            _option_line(option, index == self._cursor, width)
            for index, option in enumerate(visible, self._top)
        ]
        if not lines:
            lines.append(Line("  Nothing matches.", look().muted))
        lines += [Line()] * (rows - len(lines))

        below = len(self._matches) - self._top - rows
        more = Line(f"  ↓ {below:,} more" if below > 0 else "", look().muted)
        return [Line(), *lines, more, key_hints(self.HINTS, width)]

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value != self._query:
            self._query = event.value
            self._matches = self.options_for(event.value)
            self._cursor = 0
            self._list.redraw()

    def on_input_submitted(self) -> None:
        if self.highlighted is not None:
            self._choose_unless_garbled(self.highlighted)

    def _choose_unless_garbled(self, option: PickerOption) -> None:
        try:
            self.field.checked_value()
        except BadValue as error:
            self.warn(str(error))
        else:
            self.choose(option)

    def action_move(self, change: int) -> None:
        self._cursor = max(0, min(self._cursor + change, len(self._matches) - 1))
        self._list.redraw()

    def on_click(self, event: events.Click) -> None:
        row = self._list.clicked_line(event) - 1
        if 0 <= row < min(self._list.size.height - _OTHER_LINES, len(self._matches)):
            self._choose_unless_garbled(self._matches[self._top + row])

    def on_mouse_scroll_down(self) -> None:
        self.action_move(1)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-1)


def _option_line(option: PickerOption, has_cursor: bool, width: int) -> Line:
    detail = crop(option.detail, width // 2)
    label = fit(option.label, width - 4 - width_of(detail))
    if has_cursor:
        return Line("▶", look().accent).add(f" {label} {detail} ", CURSOR)
    return Line(" ", look().accent).add(f" {label}", PLAIN).add(f" {detail} ", look().muted)
