"""Shown while something slow runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from textual import events
from textual.widget import Widget

from ils_tui.tui.dialogs.base import Dialog, Note, spaced
from ils_tui.tui.line import Line, key_hints, paragraph
from ils_tui.tui.look import look


class Status:
    """Written by the working thread, and read by the dialog."""

    share: float | None = None
    text = ""
    hurry = False
    """The user asked for what there is so far."""


class Working(Dialog[None]):
    """It does not close itself: the work's end closes it."""

    def __init__(
        self, title: str, status: Status, cancel: Callable[[], None] | None, enter_hint: str = ""
    ) -> None:
        super().__init__(title)
        self._status = status
        self._cancel = cancel
        self._hints = [("Enter", enter_hint)] * bool(enter_hint) + [("Esc", "cancel")] * bool(
            cancel
        )
        self._note = Note(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._note

    def on_mount(self) -> None:
        self.set_interval(0.2, self._note.change)

    def _lines(self, width: int, height: int) -> list[Line]:
        share, bar = self._status.share, []
        if share is not None:
            room = max(0, width - 7)
            filled = round(min(share, 1) * room)
            bar = [
                Line(" " + "━" * filled, look().accent)
                .add("─" * (room - filled), look().muted)
                .add(f" {min(share, 1):4.0%}")
            ]
        text = paragraph(self._status.text or "One moment…", width) * (
            bool(self._status.text) or not bar
        )
        return spaced(bar + text, [key_hints(self._hints, width)] * bool(self._hints))

    def action_cancel(self) -> None:
        if self._cancel is not None:
            self._cancel()

    def on_key(self, event: events.Key) -> None:
        if event.key != "escape":
            event.stop()
        self._status.hurry |= event.key == "enter"
        if event.key == "q" and self._cancel is not None:
            self._cancel()
            self.app.post_message(events.Key("q", "q"))  # to be taken once this box has gone
