"""Why a step has this job and this processor."""

from __future__ import annotations

from collections.abc import Iterator

from ils_tui.report.why.list_rules import ListRuleExplanation
from ils_tui.report.why.soonest_end import SoonestEndExplanation
from ils_tui.report.why.step_context import Reason, StepContext
from ils_tui.report.why.wording import WORDING, ListRuleWording
from ils_tui.util.errors import printable


class ChoiceExplanation(StepContext):
    """Explains who made a step's choice: the file's `first`, its plan, a plug-in or a rule."""

    def reasons(self) -> Iterator[Reason]:
        timeline = self._timeline
        if self._job in self._instance.scaled.timing.first.get(self._processor, ()):
            yield Reason("Fixed", self._fixed_text())
        elif self._steps_before < timeline.planned:
            yield Reason("Plan", self._planned_text())
        elif timeline.schedule.reasons:
            yield Reason("Rule", self._plugin_text())
        else:
            yield from self._built_in_rule_reasons()

    def _built_in_rule_reasons(self) -> Iterator[Reason]:
        wording = WORDING[self._rule]
        if isinstance(wording, ListRuleWording):
            return ListRuleExplanation(self._timeline, self._step_number, wording).reasons()
        return SoonestEndExplanation(self._timeline, self._step_number, wording).reasons()

    def _fixed_text(self) -> str:
        if self._job in self._instance.running_on:
            return f"{self._job_name} is running on {self._processor_name}, so no rule has a say."
        text = f"{self._processor_name} lists {self._job_name} under 'first'"
        first = self._instance.processors[self._processor].first or ()
        if len(first) > 1:
            text += f" ({first.index(self._job) + 1} of {len(first)})"
        return f"{text}, so no rule has a say."

    def _planned_text(self) -> str:
        place = self._place_in_queue()
        return f"The plan has {self._job_name} in place {place} on {self._processor_name}."

    def _plugin_text(self) -> str:
        """Return the choice, with the reason that the plug-in's rule gave for it."""
        choice = f"{self._job_name} goes to {self._processor_name}"
        reason = printable(self._timeline.schedule.reasons[self._steps_before])
        if not reason:
            return f"{choice}; the rule gives no reason."
        return f"{choice}: {reason.removesuffix('.')}."

    def _place_in_queue(self) -> int:
        """Return the job's place in its processor's queue, from 1."""
        return self._timeline.queue_length(self._processor, self._steps_before) + 1
