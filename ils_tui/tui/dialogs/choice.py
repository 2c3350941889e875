"""A question with a few answers, each on a key."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from textual import events
from textual.widget import Widget

from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog, spaced
from ils_tui.tui.line import Line, paragraph
from ils_tui.tui.look import CURSOR, PLAIN, look


class ChoiceDialog(Dialog[str]):
    """An answer's key is its first letter. Enter takes the marked one, at first the first."""

    def __init__(self, title: str, text: str, answers: Sequence[str]) -> None:
        super().__init__(title)
        self._text = text
        self._answers = answers
        self._cursor = 0
        self._note = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._note

    def _lines(self, width: int, height: int) -> list[Line]:
        rows = []
        for number, answer in enumerate(self._answers):
            marked = number == self._cursor
            line = Line(f" {'▶' if marked else ' '} {answer[0].lower()} ", look().accent)
            rows.append(
                line.add(f" {answer} ", CURSOR if marked else PLAIN).add(
                    " Enter" * marked, look().muted
                )
            )
        text = [paragraph(part, width) for part in self._text.split("\n")]
        return spaced(*text, [*rows, Line(" Esc", look().accent).add("  Not now")])

    def on_key(self, event: events.Key) -> None:
        if event.key != "escape":
            event.stop()  # or the key that closes this box would also reach the view behind it
        by_letter = {answer[0].lower(): answer for answer in self._answers}
        if event.key in by_letter or event.key == "enter":
            self.close(by_letter.get(event.key, self._answers[self._cursor]))
        elif event.key in ("up", "left", "down", "right", "tab"):
            self._cursor = (self._cursor + (-1 if event.key in ("up", "left") else 1)) % len(
                self._answers
            )
            self._note.redraw()

    def on_click(self, event: events.Click) -> None:
        row = self._note.clicked_line(event) - (self._note.size.height - len(self._answers) - 1)
        if 0 <= row <= len(self._answers):
            self.close([*self._answers, None][row])
