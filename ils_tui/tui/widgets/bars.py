"""The lines at the top and the bottom of the screen."""

from __future__ import annotations

from textual import events
from textual.message import Message

from ils_tui.tui.line import Line, crop, key_hints, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.widgets.lines import Lines

VIEW_NAMES = ("Trace", "Edit", "Bounds", "Compare", "Plan")

_MOST_MESSAGE_LINES = 6


class TitleBar(Lines):
    class Chosen(Message):
        def __init__(self, view: str) -> None:
            super().__init__()
            self.view = view

    def __init__(self) -> None:
        super().__init__()
        self._state = ("", False, "", "")
        self._tab_ends: list[tuple[int, int, str]] = []

    def show(self, title: str, is_modified: bool, view: str, status: str) -> None:
        if (state := (title, is_modified, view, status)) != self._state:
            self._state = state
            self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        title, is_modified, view, status = self._state
        status_width = width_of(status) + 1
        roomy = width >= 62 + status_width
        tabs = [
            (f" {number} {name} " if roomy or name.lower() == view else f" {number} ", name.lower())
            for number, name in enumerate(VIEW_NAMES, 1)
        ]
        tabs_width = sum(len(text) for text, _ in tabs)
        # The tabs keep their place while the step number grows.
        reserved = 2 * len(status.rpartition("/")[2]) + 7 if "/" in status else status_width
        room = min(
            width - tabs_width - max(reserved, status_width) - 1, max(26, (width - tabs_width) // 2)
        )
        mark = (" ● unsaved" if room > 20 else " ●") * is_modified
        line = (
            Line(" ")
            .add(crop(title, room - 1 - len(mark)), BOLD)
            .add(mark, look().bad)
            .pad(room + 1)
        )
        self._tab_ends = []
        for text, name in tabs:
            self._tab_ends.append((line.width, line.width + len(text), name))
            line.add(text, CURSOR if name == view else PLAIN)
        return [line.pad(width - status_width).add(status, BOLD)]

    def on_click(self, event: events.Click) -> None:
        for start, end, name in self._tab_ends:
            if start <= event.x < end:
                self.post_message(self.Chosen(name))


class KeyBar(Lines):
    """Key hints, under any message. A message stays until the next key, so it needs no timer."""

    def __init__(self) -> None:
        super().__init__()
        self._hints: list[tuple[str, str]] = []
        self.messages: list[tuple[str, bool]] = []

    def show_hints(self, hints: list[tuple[str, str]]) -> None:
        if hints != self._hints:
            self._hints = hints
            self.redraw()

    def say(self, text: str, is_problem: bool) -> None:
        if (text, is_problem) not in self.messages:
            self.messages.append((text, is_problem))
            self.fit_messages()

    def unsay(self, text: str) -> None:
        self.messages = [message for message in self.messages if message[0] != text]
        self.fit_messages()

    def clear_messages(self) -> None:
        if self.messages:
            self.messages = []
            self.fit_messages()

    def fit_messages(self) -> None:
        self.styles.height = 1 + len(self._message_lines(self.app.size.width))
        self.redraw()

    def _message_lines(self, width: int) -> list[Line]:
        lines = []
        for text, is_problem in self.messages:
            lead = Line(" ! ", look().bad) if is_problem else Line(" › ", look().accent)
            lines += paragraph(text, width, BOLD, lead)
        return lines[-_MOST_MESSAGE_LINES:]

    def draw(self, width: int, height: int) -> list[Line]:
        return [*self._message_lines(width), key_hints(self._hints, width, keep_last=2)][-height:]
