"""What the parts of a step's explanation share."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report import readable
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO

# The labels by which other code picks out a reason.
WHO_LABEL = "Who"
JOB_LABEL = "Job"
PASSED_OVER_LABEL = "Passed"
SETUP_LABEL = "Setup"
END_LABEL = "End"


class Reason(NamedTuple):
    """One line of an explanation: a short label, such as "Setup", and the text beside it."""

    label: str
    text: str


class StepContext:
    """The base of the classes that explain one step: the step's facts, and how to write values."""

    def __init__(self, timeline: Timeline, number: int) -> None:
        self._timeline = timeline
        self._instance = timeline.instance
        self._rule = timeline.schedule.rule
        self._step_number = number
        self._steps_before = number - 1
        """How many steps had been taken when this one was chosen. It is also this step's index."""
        self._step = timeline.steps[self._steps_before]
        self._job = self._step.job
        self._processor = self._step.processor
        self._job_name = self._name_of_job(self._job)
        self._processor_name = self._name_of_processor(self._processor)

    def _release_of(self, job: int) -> Fraction:
        """Return the job's release, which is 0 if it has none."""
        return self._instance.release_of(job) or ZERO

    def _name_of_job(self, job: int) -> str:
        return printable(self._instance.job_name(job))

    def _name_of_processor(self, processor: int) -> str:
        return printable(self._instance.processors[processor].name)

    def _moment_text(self, moment: Fraction, end: bool = False) -> str:
        """Return a moment as a date or a number. `end` says that something ends or is due then."""
        if self._instance.start is None:
            return self._length_text(moment)
        horizon = self._timeline.schedule.makespan
        return readable.moment(moment, self._instance, end=end, horizon=horizon)

    def _length_text(self, length: Fraction) -> str:
        unit = printable(self._instance.unit or "")
        return f"{readable.term(length, self._instance)} {unit}".rstrip()
