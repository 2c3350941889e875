"""The paper's five steps, and the values of its variables after any one of them.

The values are read off a timeline, so that going back costs no more than going on. As in the
paper, groups, processors and indices count from 1 here.
"""

from __future__ import annotations

from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.step import Step


class PaperStep(IntEnum):
    """One of the five steps of the paper's algorithm."""

    INITIALISE = 1
    CHOOSE_PROCESSOR = 2
    CHOOSE_JOB = 3
    UPDATE = 4
    OUTPUT = 5


def follows_the_paper(instance: Instance, rule: str) -> bool:
    """Return whether this run is the paper's algorithm on the paper's model."""
    return rule == "ils" and not instance.plant_keys


class PaperPosition(NamedTuple):
    """A point in the run: how many assignments are complete, and which step was taken last."""

    assignments: int
    step: PaperStep

    @classmethod
    def after(cls, assignments: int) -> PaperPosition:
        """Return the position at which this many assignments have just been completed."""
        return cls(assignments, PaperStep.UPDATE if assignments else PaperStep.INITIALISE)

    @property
    def is_choosing(self) -> bool:
        """Whether the run stands between two assignments, at Step 2 or Step 3."""
        return self.step in (PaperStep.CHOOSE_PROCESSOR, PaperStep.CHOOSE_JOB)

    def next(self, job_count: int) -> PaperPosition:
        """Return the position one step later. Step 5 is the last."""
        if self.step in (PaperStep.INITIALISE, PaperStep.UPDATE):
            return self._replace(step=PaperStep.CHOOSE_PROCESSOR)
        if self.assignments == job_count:
            return self._replace(step=PaperStep.OUTPUT)
        if self.step is PaperStep.CHOOSE_PROCESSOR:
            return self._replace(step=PaperStep.CHOOSE_JOB)
        return PaperPosition.after(self.assignments + 1)

    def previous(self) -> PaperPosition:
        """Return the position one step earlier. Step 1 is the first."""
        if self.step is PaperStep.UPDATE:
            return PaperPosition(self.assignments - 1, PaperStep.CHOOSE_JOB)
        if self.step in (PaperStep.CHOOSE_JOB, PaperStep.OUTPUT):
            return self._replace(step=PaperStep.CHOOSE_PROCESSOR)
        return PaperPosition.after(self.assignments)


class PaperState:
    """The paper's variables at one position. Each keeps its value until a step sets it again."""

    def __init__(self, timeline: Timeline, position: PaperPosition) -> None:
        self.timeline = timeline
        self.position = position
        self.n = len(timeline.instance.groups)
        """The number of groups."""
        self.N = len(timeline.instance.processors)
        """The number of processors, n + m."""

        # How many processors Step 2 has chosen so far, and how many jobs Step 3.
        self._processors_chosen = position.assignments
        self._jobs_chosen = position.assignments
        if position.is_choosing and position.assignments < len(timeline):
            self._processors_chosen += 1
        if position.step is PaperStep.CHOOSE_JOB:
            self._jobs_chosen += 1

    @cached_property
    def Q1(self) -> list[int]:
        """The groups that have not retired. Only Step 2 takes a group out."""
        groups = range(1, self.n + 1)
        assignments, step = self.position
        if step is PaperStep.INITIALISE:
            return list(groups)
        if step is PaperStep.UPDATE:
            assignments -= 1
        return [r for r in groups if self.timeline.waiting_count(r - 1, assignments)]

    @property
    def Q2(self) -> range:
        """The general-purpose processors."""
        return range(self.n + 1, self.N + 1)

    def i(self, r: int) -> int:
        """Return the index of group r's next job."""
        return self.timeline.taken(r - 1, self._jobs_chosen) + 1

    @property
    def p(self) -> int | None:
        """The processor that was chosen last, or None before the first."""
        step = self._assignment(self._processors_chosen)
        return None if step is None else step.processor + 1

    @property
    def r(self) -> int | None:
        """The group of the job that was chosen last, or None before the first."""
        step = self._assignment(self._jobs_chosen)
        return None if step is None else self.timeline.instance.group_of(step.job) + 1

    @property
    def q(self) -> int | None:
        """That job's index in its group."""
        return None if self.r is None else self.i(self.r) - 1

    def ML(self, k: int, most: int) -> list[int]:
        """Return the last `most` jobs of processor k's queue, numbered as in the instance."""
        length = self.queue_length(k)
        steps = self.timeline.schedule.steps_by_processor[k - 1]
        return [step.job for step in steps[max(0, length - most) : length]]

    def queue_length(self, k: int) -> int:
        """Return the number of jobs in ML_k."""
        return self.timeline.queue_length(k - 1, self.position.assignments)

    def MT(self, k: int) -> Fraction:
        """Return processor k's finish time."""
        return self.timeline.finish_time(k - 1, self.position.assignments)

    def _assignment(self, number: int) -> Step | None:
        return self.timeline.steps[number - 1] if number else None
