"""The lines at the top and the bottom of the screen."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from textual import events
from textual.message import Message

from ils_tui.tui.line import KeyHint, Line, crop, key_hints, paragraph
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.widgets.lines import Lines

_MOST_MESSAGE_LINES = 6
_LEAST_TITLE_WIDTH = 10  # with less left for the title, only the current tab is named
_USUAL_TITLE_WIDTH = 26
_LEAST_ROOM_FOR_UNSAVED = 21  # with less, only a dot stands beside the title


class AssignmentCounter(NamedTuple):
    """How many of a run's assignments are made."""

    made: int
    total: int
    is_shown: bool
    """If it is not, it still keeps its room, so that the tabs stay in place."""

    @property
    def text(self) -> str:
        return f"Assignment {self.made}/{self.total}"

    @property
    def width(self) -> int:
        """The room for its longest text."""
        return len(self._replace(made=self.total).text)


class _TitleBarState(NamedTuple):
    """What the title bar shows."""

    title: str = ""
    is_modified: bool = False
    current_key: str = ""
    counter: AssignmentCounter | None = None


class TitleBar(Lines):
    """The top line: the instance's name, a tab for each view, and the assignment's number."""

    class Chosen(Message):
        """A tab has been clicked."""

        def __init__(self, key: str) -> None:
            super().__init__()
            self.key = key

    def __init__(self, titles: Mapping[str, str]) -> None:
        """`titles` has the title of each view, by the key that shows it."""
        super().__init__()
        self._full_tabs = {key: f" {key} {title} " for key, title in titles.items()}
        self._state = _TitleBarState()
        self._tab_columns: dict[str, range] = {}

    def show(
        self,
        title: str,
        is_modified: bool = False,
        current_key: str = "",
        counter: AssignmentCounter | None = None,
    ) -> None:
        state = _TitleBarState(title, is_modified, current_key, counter)
        if state != self._state:
            self._state = state
            self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        counter = self._state.counter
        reserved = 1 + (counter.width if counter else 0)
        tabs = self._tabs_within(width - reserved - _LEAST_TITLE_WIDTH)
        beside_tabs = width - sum(map(len, tabs.values()))
        room = min(beside_tabs - reserved - 1, max(_USUAL_TITLE_WIDTH, beside_tabs // 2))

        status = Line()
        if counter and counter.is_shown:
            status = Line(counter.text, BOLD)
        elif self._state.is_modified and room < _LEAST_ROOM_FOR_UNSAVED:
            status = Line("unsaved", look().bad)

        line = self._title_part(room)
        for key, text in tabs.items():
            self._tab_columns[key] = range(line.width, line.width + len(text))
            line.add(text, CURSOR if key == self._state.current_key else PLAIN)
        return [line.pad(width - status.width - 1).extend(status)]

    def _tabs_within(self, room: int) -> dict[str, str]:
        if sum(map(len, self._full_tabs.values())) <= room:
            return self._full_tabs
        return {
            key: text if key == self._state.current_key else f" {key} "
            for key, text in self._full_tabs.items()
        }

    def _title_part(self, room: int) -> Line:
        mark = ""
        if self._state.is_modified:
            mark = " ● unsaved" if room >= _LEAST_ROOM_FOR_UNSAVED else " ●"
        line = Line(" ").add(crop(self._state.title, room - 1 - len(mark)), BOLD)
        return line.add(mark, look().bad).pad(room + 1)

    def on_click(self, event: events.Click) -> None:
        for key, columns in self._tab_columns.items():
            if event.x in columns:
                self.post_message(self.Chosen(key))


class _BarMessage(NamedTuple):
    """A message to the user."""

    text: str
    is_problem: bool


class KeyBar(Lines):
    """The bottom line of key hints, with any messages above it.

    A message stays until the next key, so it needs no timer.
    """

    def __init__(self) -> None:
        super().__init__()
        self._hints: list[KeyHint] = []
        self._messages: list[_BarMessage] = []

    def show_hints(self, hints: list[KeyHint]) -> None:
        if hints != self._hints:
            self._hints = hints
            self.redraw()

    def show_message(self, text: str, is_problem: bool = False) -> None:
        message = _BarMessage(text, is_problem)
        if message not in self._messages:
            self._messages.append(message)
            self.fit_messages()

    def remove_message(self, text: str) -> None:
        self._messages = [message for message in self._messages if message.text != text]
        self.fit_messages()

    def clear_messages(self) -> None:
        if self._messages:
            self._messages = []
            self.fit_messages()

    def fit_messages(self) -> None:
        """Make the bar as tall as its messages need."""
        self.styles.height = 1 + len(self._message_lines(self.app.size.width))
        self.redraw()

    def _message_lines(self, width: int) -> list[Line]:
        lines = []
        for message in self._messages:
            lead = Line(" ! ", look().bad) if message.is_problem else Line(" › ", look().accent)
            lines += paragraph(message.text, width, BOLD, lead)
        return lines[-_MOST_MESSAGE_LINES:]

    def draw(self, width: int, height: int) -> list[Line]:
        hints = key_hints(self._hints, width, keep_last=2)  # help and quit
        return [*self._message_lines(width), hints][-height:]
