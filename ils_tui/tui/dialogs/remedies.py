"""The dialog that says why a job is late, and offers the remedies."""

from __future__ import annotations

from functools import cache

from textual.binding import Binding

from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.remedies import Advice
from ils_tui.report.why.late import LateCauseText, RemedyText
from ils_tui.tui.dialogs.base import with_blank_lines
from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.line import Line, paragraph
from ils_tui.tui.look import look


class RemedyDialog(TextDialog):
    """A late job's cause, and numbered remedies. It closes with True once one is `chosen`."""

    BINDINGS = [
        Binding("enter,1", "take(0)", show=False),
        Binding("2", "take(1)", show=False),
        Binding("3", "take(2)", show=False),
    ]

    def __init__(self, schedule: Schedule, step: Step, advice: Advice) -> None:
        super().__init__(cache(self._title_and_lines))
        self._page_title = f"Why {schedule.instance.job_name(step.job)} is late"
        self._reasons = LateCauseText(schedule, step, advice).reasons()
        self._text = RemedyText(schedule, step, advice)
        self._remedies = advice.remedies
        self.chosen = self._remedies[0]
        numbers = " ".join(str(number) for number, _ in enumerate(self._remedies, 1))
        self.hints = [(numbers, "take that remedy"), ("Esc", "leave it as it is"), ("↑↓", "scroll")]

    def _title_and_lines(self, width: int) -> tuple[str, list[Line]]:
        causes = []
        for label, text in self._reasons:
            causes += paragraph(text, width, lead=Line(f" {label:<6}", look().accent))

        remedies = []
        for number, remedy in enumerate(self._remedies, 1):
            lead = Line(f" {number}  ", look().accent)
            remedies += paragraph(f"{self._text.action(remedy)}.", width, lead=lead)
            remedies += paragraph(self._text.effect(remedy), width, look().muted, Line("    "))

        remark = self._text.not_offered()
        remarks = paragraph(remark, width, look().muted, Line(" ")) if remark else []
        return self._page_title, with_blank_lines(causes, remedies, remarks)

    def action_take(self, index: int) -> None:
        if index < len(self._remedies):
            self.chosen = self._remedies[index]
            self.close(True)
