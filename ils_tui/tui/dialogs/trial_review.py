"""The dialog that shows a trial beside the plan."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from textual.binding import Binding

from ils_tui.planning.comparison import Comparison
from ils_tui.report.change_list import list_changes
from ils_tui.report.what_if_text import lateness_text
from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.dialogs.review import text_lines
from ils_tui.tui.line import Line, title_line, width_of
from ils_tui.tui.widgets.measure_table import change_lines
from ils_tui.tui.widgets.trial_bar import KEEP_AND_DROP_HINTS

KEEP = "keep"
DROP = "drop"
PLACE = "place"
SAVE = "save"


class TrialReview(TextDialog):
    """Some texts, who fares worse or better, and the list of changes.

    Once it closes with True, `answer` is KEEP, DROP, PLACE or SAVE.
    """

    BINDINGS = [
        Binding("ctrl+k", f"answer('{KEEP}')", show=False),
        Binding("ctrl+x", f"answer('{DROP}')", show=False),
        Binding("p", f"answer('{PLACE}')", show=False),
        Binding("ctrl+s", f"answer('{SAVE}')", show=False),
        Binding("W", "cancel", show=False),
    ]

    def __init__(self, texts: Sequence[str], comparison: Comparison, may_place: bool) -> None:
        change_list = list_changes(comparison.after, comparison.before.instance)

        @cache
        def content(width: int) -> tuple[str, list[Line]]:
            tables = list(lateness_text(comparison))
            if any(width_of(text) >= width for text in tables):
                tables = list(lateness_text(comparison, shows_info=False))
            lines = [
                *text_lines([*texts, *tables], width),
                Line(),
                title_line(f"Changes: {change_list.summary}", width),
                *change_lines(change_list, width),
            ]
            return "The trial beside the plan", lines

        super().__init__(content)
        self.answer = ""
        self._may_place = may_place
        self.hints = [*KEEP_AND_DROP_HINTS, ("Esc", "go on trying"), ("↑↓", "scroll")]
        if may_place:
            self.hints.insert(0, ("p", "place as promised"))

    def action_answer(self, answer: str) -> None:
        if answer != PLACE or self._may_place:
            self.answer = answer
            self.close(True)
