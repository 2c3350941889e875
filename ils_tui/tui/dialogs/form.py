"""Asks for one value or several, and stays open until they are acceptable."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from textual.binding import Binding
from textual.containers import Horizontal
from textual.widget import Widget

from ils_tui.core.errors import BadValue
from ils_tui.tui.dialogs.base import Answer, AutoHeightLines, Dialog
from ils_tui.tui.line import Line, key_hints, paragraph
from ils_tui.tui.look import look, terminal_text
from ils_tui.tui.widgets.field import TextField
from ils_tui.tui.widgets.lines import Lines


class Question(NamedTuple):
    label: str
    value: str = ""
    example: str = ""
    selected: bool = True


def _label(text: str, width: int, height: int) -> list[Line]:
    return [Line(f" {text}").add(" ›", look().accent)]


class FormDialog(Dialog[Answer]):
    """`accept` gets the texts, and gives the answer or raises BadValue."""

    BINDINGS = [
        Binding("down", "app.focus_next", show=False),
        Binding("up", "app.focus_previous", show=False),
    ]

    def __init__(
        self,
        title: str,
        questions: Sequence[Question],
        accept: Callable[[list[str]], Answer],
        note: str = "",
        problem: str = "",
    ) -> None:
        super().__init__(title)
        self._labels = [question.label for question in questions]
        self._fields = [TextField(q.value, terminal_text(q.example), q.selected) for q in questions]
        self._accept = accept
        self._text, self._problem = note, problem
        self._note = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        width = max(map(len, self._labels))
        for text, field in zip(self._labels, self._fields):
            label = Lines(partial(_label, text.ljust(width)))
            label.styles.width = width + 4
            yield Horizontal(label, field, classes="question")
        yield self._note

    def _lines(self, width: int, height: int) -> list[Line]:
        text = self._problem or self._text
        lines = (
            paragraph(text, width, look().bad if self._problem else look().muted) if text else []
        )
        hints = [
            ("Enter", "accept"),
            *[("Tab", "next field")] * bool(self._fields[1:]),
            ("Esc", "cancel"),
        ]
        return [Line(), *lines, key_hints(hints, width)]

    def on_input_submitted(self) -> None:
        try:
            self.close(self._accept([field.checked_value() for field in self._fields]))
        except BadValue as error:
            self._problem = str(error)
            self._note.resize_and_redraw()
