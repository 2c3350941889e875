"""The dialog for a question with a few answers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from textual import events
from textual.widget import Widget

from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog, with_blank_lines
from ils_tui.tui.line import Line, paragraph
from ils_tui.tui.look import CURSOR, PLAIN, look


class ChoiceDialog(Dialog[str]):
    """A question with a few answers, each on the key of its first letter.

    Enter takes the answer under the cursor, which starts on the first.
    """

    def __init__(self, title: str, text: str, answers: Sequence[str]) -> None:
        super().__init__(title)
        self._text = text
        self._answers = answers
        self._cursor = 0
        self._panel = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._panel

    def _lines(self, width: int, height: int) -> list[Line]:
        rows = []
        for index, answer in enumerate(self._answers):
            key = _key_of(answer)
            if index == self._cursor:
                line = Line(f" ▶ {key} ", look().accent).add(f" {answer} ", CURSOR)
                rows.append(line.add(" Enter", look().muted))
            else:
                rows.append(Line(f"   {key} ", look().accent).add(f" {answer} ", PLAIN))
        rows.append(Line(" Esc", look().accent).add("  Not now"))

        paragraphs = [paragraph(part, width) for part in self._text.split("\n")]
        return with_blank_lines(*paragraphs, rows)

    def on_key(self, event: events.Key) -> None:
        if event.key != "escape":
            event.stop()  # or the key that closes this box would also reach the view behind it
        answers_by_key = {_key_of(answer): answer for answer in self._answers}
        if event.key in answers_by_key:
            self.close(answers_by_key[event.key])
        elif event.key == "enter":
            self.close(self._answers[self._cursor])
        elif event.key in ("up", "left"):
            self._move(-1)
        elif event.key in ("down", "right", "tab"):
            self._move(1)

    def _move(self, change: int) -> None:
        self._cursor = (self._cursor + change) % len(self._answers)
        self._panel.redraw()

    def on_click(self, event: events.Click) -> None:
        answers = [*self._answers, None]  # the last row is that of Escape
        first_row = self._panel.size.height - len(answers)
        row = self._panel.clicked_line(event) - first_row
        if 0 <= row < len(answers):
            self.close(answers[row])


def _key_of(answer: str) -> str:
    return answer[0].lower()
