"""The dialog that asks for one value or several."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from ils_tui.tui.dialogs.base import Answer, AutoHeightLines, Dialog
from ils_tui.tui.line import Line, key_hints, paragraph
from ils_tui.tui.look import look, terminal_text
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.text_input import TextInput
from ils_tui.util.errors import BadValue

_ROWS_SHOWN = 18
"""So many leave room for an error in 24 lines. A longer form scrolls with the focus."""


class Question(NamedTuple):
    """One row of a form: a label and a text field."""

    label: str
    value: str = ""
    """The text that the field starts with."""
    example: str = ""
    """What the field shows while it is empty."""
    selected: bool = True
    """Whether the text starts out selected, so that typing replaces it."""


def _label_lines(text: str, width: int, height: int) -> list[Line]:
    return [Line(f" {text}").add(" ›", look().accent)]


class FormDialog(Dialog[Answer]):
    """A form that stays open until its values are acceptable.

    `accept` gets the texts, and returns the answer or raises BadValue.
    """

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
    ) -> None:
        super().__init__(title)
        self._labels = [question.label for question in questions]
        self._fields = [
            TextInput(question.value, terminal_text(question.example), question.selected)
            for question in questions
        ]
        self._accept = accept
        self._note = note
        self._problem = ""
        self._footer = AutoHeightLines(self._footer_lines)

    def body(self) -> Iterable[Widget]:
        width = max(map(len, self._labels))
        rows = []
        for text, field in zip(self._labels, self._fields):
            label = Lines(partial(_label_lines, text.ljust(width)))
            label.styles.width = width + 4
            rows.append(Horizontal(label, field, classes="question"))
        if len(rows) > _ROWS_SHOWN:
            window = Vertical(*rows)
            window.styles.height = _ROWS_SHOWN
            window.styles.overflow_y = "scroll"
            window.styles.scrollbar_size_vertical = 0
            yield window
        else:
            yield from rows
        yield self._footer

    def _footer_lines(self, width: int, height: int) -> list[Line]:
        lines = [Line()]
        if self._problem:
            lines += paragraph(self._problem, width, look().bad)
        elif self._note:
            lines += paragraph(self._note, width, look().muted)

        hints = [("Enter", "accept")]
        if len(self._fields) > _ROWS_SHOWN:
            hints.append(("Tab", f"next of {len(self._fields)} fields"))
        elif len(self._fields) > 1:
            hints.append(("Tab", "next field"))
        hints.append(("Esc", "cancel"))
        return [*lines, key_hints(hints, width)]

    def on_input_submitted(self) -> None:
        try:
            self.close(self._accept([field.checked_value() for field in self._fields]))
        except BadValue as error:
            self._problem = str(error)
            self._footer.resize_and_redraw()
