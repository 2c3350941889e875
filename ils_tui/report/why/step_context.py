"""What the parts of a step's explanation share."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.util.errors import printable


class Reason(NamedTuple):
    label: str
    text: str


def retires_singly(instance: Instance) -> bool:
    """In the paper, a processor retires only with its group."""
    return not {"jobs", "only", "time"}.isdisjoint(instance.plant_keys)


class StepContext:
    def __init__(self, timeline: Timeline, number: int) -> None:
        self._timeline = timeline
        self._instance = timeline.instance
        self._done = number - 1  # the choice was made in the state before this step
        self._step = timeline.steps[self._done]
        self._job = self._job_name(self._step.job)
        self._processor = self._processor_name(self._step.processor)
        self._time = self._instance.job(self._step.job).time

    def _when(self, moment: Fraction, end: bool = False) -> str:
        horizon = self._timeline.schedule.makespan
        return readable.moment(moment, self._instance, end=end, horizon=horizon)

    def _length(self, length: Fraction) -> str:
        return readable.length(length, self._instance)

    def _processor_name(self, processor: int) -> str:
        return printable(self._instance.processors[processor].name)

    def _job_name(self, job: int) -> str:
        return printable(self._instance.job_name(job))
