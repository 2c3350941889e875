"""The choices of the rules that take a job and put it where it would end soonest."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import nsmallest

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.saved_plan import PLAN
from ils_tui.report.why.step_context import JOB_LABEL, WHO_LABEL, Reason, StepContext
from ils_tui.report.why.wording import SoonestEndWording
from ils_tui.report.words import listing

_MOST_PROCESSORS_COMPARED = 4


class SoonestEndExplanation(StepContext):
    """Explains a step of `ect` or `edd`, or of `plan` once the saved plan is used up."""

    def __init__(self, timeline: Timeline, number: int, wording: SoonestEndWording) -> None:
        super().__init__(timeline, number)
        self._wording = wording

    def reasons(self) -> Iterator[Reason]:
        if self._rule == PLAN:
            yield Reason("Plan", f"The plan has no place for {self._job_name}, so edd appends it.")
        yield Reason(JOB_LABEL, self._job_text())
        yield Reason(WHO_LABEL, self._processor_text())

    def _job_text(self) -> str:
        text = self._wording.first_job_text(self._timeline, self._job)
        value = self._wording.value(self._instance, self._job)
        next_job = self._next_job()
        if value is None or next_job is None:
            return f"{text}."
        if self._wording.value(self._instance, next_job) == value:
            text += f"; it ties with {self._name_of_job(next_job)} but is listed first"
        return f"{text}."

    def _next_job(self) -> int | None:
        """Return the job of the next step, which is the runner-up here, or None at the end."""
        if self._step_number == self._instance.job_count:
            return None
        return self._timeline.job_at(self._steps_before + 1)

    def _processor_text(self) -> str:
        """Return when the job would end on the best few of the processors that may run it."""
        instance = self._instance
        if instance.job(self._job).pin is not None:
            return f"It is pinned to {self._processor_name}."
        eligible = instance.processors_for(self._job)
        if len(eligible) == 1:
            return f"Only {self._processor_name} may run it."

        ends = {processor: self._end_on(processor) for processor in eligible}
        best_first = nsmallest(
            _MOST_PROCESSORS_COMPARED, eligible, key=lambda processor: (ends[processor], processor)
        )
        figures = [
            f"{self._name_of_processor(processor)} {self._moment_text(ends[processor], end=True)}"
            for processor in best_first
        ]
        comparison = listing(figures, last=", ", total=len(eligible))
        text = f"It ends soonest on {self._processor_name} ({comparison})"

        best, runner_up = best_first[:2]
        if ends[best] == ends[runner_up]:
            text += "; the tie goes to the lowest number"
        text += "."
        open_to_its_list = instance.allowed_processors(instance.group_of(self._job))
        if len(eligible) < len(open_to_its_list):
            text += " No other may run it."
        return text

    def _end_on(self, processor: int) -> Fraction:
        """Return when the job would have ended, had this step put it on that processor."""
        return self._timeline.if_next(self._job, processor, self._steps_before).end
