"""The dialog that is shown while something slow runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from textual import events
from textual.widget import Widget

from ils_tui.tui.background import ProgressStatus
from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog
from ils_tui.tui.line import KeyHint, Line, key_hints, paragraph
from ils_tui.tui.look import look

_REDRAW_SECONDS = 0.2


class ProgressDialog(Dialog[None]):
    """The progress of a background task. It does not close itself: the task's end closes it."""

    def __init__(
        self,
        title: str,
        status: ProgressStatus,
        cancel: Callable[[], None] | None,
        enter_hint: str = "",
    ) -> None:
        super().__init__(title)
        self._status = status
        self._cancel = cancel
        self._hints: list[KeyHint] = []
        if enter_hint:
            self._hints.append(("Enter", enter_hint))
        if cancel:
            self._hints.append(("Esc", "cancel"))
        self._panel = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._panel

    def on_mount(self) -> None:
        self.set_interval(_REDRAW_SECONDS, self._panel.resize_and_redraw)

    def _lines(self, width: int, height: int) -> list[Line]:
        share = self._status.share
        text = self._status.text
        lines = [] if share is None else [_progress_bar(min(share, 1), width)]
        if text or not lines:
            lines += paragraph(text or "One moment…", width)
        if self._hints:
            lines += [Line(), key_hints(self._hints, width)]
        return lines

    def action_cancel(self) -> None:
        if self._cancel is not None:
            self._cancel()

    def on_key(self, event: events.Key) -> None:
        if event.key != "escape":
            event.stop()
        if event.key == "enter":
            self._status.should_finish_early = True
        if event.key == "q" and self._cancel is not None:
            self._cancel()
            self.app.post_message(events.Key("q", "q"))  # to be taken once this box has gone


def _progress_bar(share: float, width: int) -> Line:
    room = max(0, width - 7)
    filled = round(share * room)
    line = Line(" " + "━" * filled, look().accent)
    line.add("─" * (room - filled), look().muted)
    return line.add(f" {share:4.0%}")
