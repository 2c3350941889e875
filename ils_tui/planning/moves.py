"""A whole schedule's queues, and the edit that each move by hand makes of them.

A move that is not allowed raises BadValue. Nothing here visits every job, so that moves stay quick.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.editing.history import Edit
from ils_tui.model.fields.declarations import FIRST, ONLY, TIME
from ils_tui.model.fields.kinds import Field
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted

Queues = tuple[tuple[int, ...], ...]


class QueueSegment(NamedTuple):
    """Jobs that follow one another in a queue."""

    processor: int
    first: int
    size: int = 1


class PlanMove(NamedTuple):
    edit: Edit
    to: QueueSegment
    """Where the jobs then stand."""


class MovePlanner:
    def __init__(self, instance: Instance, queues: Queues) -> None:
        self.instance = instance
        self.queues = queues

    def jobs(self, run: QueueSegment) -> tuple[int, ...]:
        return self.queues[run.processor][run.first : run.first + run.size]

    def fixed(self, processor: int) -> int:
        """How many jobs at the head of its queue stay there."""
        return len(self.instance.processors[processor].first or ())

    def place_of(self, job: int) -> QueueSegment:
        k = next(k for k in self.instance.processors_for(job) if job in self.queues[k])
        return QueueSegment(k, self.queues[k].index(job))

    def family_run(self, processor: int, position: int) -> QueueSegment:
        """Around that job. Fixed jobs and others are never in one run."""
        queue, family_of, fixed = (
            self.queues[processor],
            self.instance.family_of,
            self.fixed(processor),
        )
        low, high = (0, fixed) if position < fixed else (fixed, len(queue))
        family, first, last = family_of(queue[position]), position, position
        while first > low and family_of(queue[first - 1]) == family:
            first -= 1
        while last + 1 < high and family_of(queue[last + 1]) == family:
            last += 1
        return QueueSegment(processor, first, last + 1 - first)

    def kept(self, *edits: Edit) -> Edit:
        """The edits, after these queues have become the plan."""
        if self.instance.plan != self.queues:
            edits = (["set_plan", self.queues], *edits)
        return edits[0] if len(edits) == 1 else ["apply_all", edits]

    def move(self, run: QueueSegment, target: int, at: int) -> PlanMove:
        """`at` counts in the target's queue without the run."""
        self.check_free(run)
        self.check_allowed(self.jobs(run), target)
        if at < self.fixed(target):
            raise BadValue(
                self._is_fixed(QueueSegment(target, at)), "put this one later, or free that with f"
            )
        return PlanMove(
            self.kept(["move_planned", *run, target, at]), QueueSegment(target, at, run.size)
        )

    def shift(self, run: QueueSegment, direction: int, past_runs: bool) -> PlanMove:
        """Past the next job, or the next run of one family."""
        self.check_free(run)
        k, beside = run.processor, run.first + run.size if direction > 0 else run.first - 1
        if not 0 <= beside < len(self.queues[k]):
            problem = (
                f"it is already {'last' if direction > 0 else 'first'} on {self._processor(k)}"
            )
            raise BadValue(problem, "J and K move it to another processor")
        passed = self.family_run(k, beside) if past_runs else QueueSegment(k, beside)
        if direction > 0:
            return self.move(run, k, passed.first + passed.size - run.size)
        return self.move(run, k, passed.first)

    def next_processor(self, run: QueueSegment, direction: int) -> int:
        """The nearest that may run all of the jobs, going round."""
        self.check_free(run)
        jobs, count = self.jobs(run), len(self.queues)
        able = set(self.instance.processors_for(jobs[0])) - {run.processor}
        for job in jobs[1:]:
            able.intersection_update(self.instance.processors_for(job))
        if able:
            return min(able, key=lambda k: (k - run.processor) * direction % count)
        here = self._processor(run.processor)
        if jobs[1:]:
            raise BadValue(
                f"only {here} may run all of these jobs", "press r, and move them singly"
            )
        remedy = "unpin it with p" if self.is_pinned(jobs[0]) else "add a processor in Edit"
        raise BadValue(f"{self._job(jobs[0])} may run only on {here}", remedy)

    def swap(self, one: QueueSegment, other: QueueSegment) -> PlanMove:
        for run, target in (one, other.processor), (other, one.processor):
            self.check_free(run)
            self.check_allowed(self.jobs(run), target)
        return PlanMove(self.kept(["swap_planned", *one[:2], *other[:2]]), other)

    def check_allowed(self, jobs: Sequence[int], target: int) -> None:
        instance = self.instance
        for job in jobs:
            if target in instance.processors_for(job):
                continue
            details, name, there = instance.job(job), self._job(job), self._processor(target)
            if target not in instance.allowed_processors(instance.group_of(job)):
                problem = f"{there} runs only the jobs of {quoted(instance.group_names[target])}"
            elif details.durations:
                problem = f"{name} has no time on {there}"
            else:
                problem = f"{name} may run only on {ONLY.typed_text(details.only, instance)}"
            remedy = "unpin it with p" if self.is_pinned(job) else "Edit changes who may run it"
            raise BadValue(problem, remedy)

    def is_pinned(self, job: int) -> bool:
        return len(self.instance.job(job).narrowed or ()) == 1

    def pin(self, place: QueueSegment) -> tuple[Edit, tuple[str, str]]:
        """The edit, and the key and the text of the cell that it overwrites."""
        instance, k, (job,) = self.instance, place.processor, self.jobs(place)
        details = instance.job(job)
        field: Field = TIME if details.durations else ONLY
        pinned = field.typed_text(
            {k: details.durations[k]} if details.durations else (k,), instance
        )
        before = field.typed_text(field.value_of(details), instance)
        return self.kept(["set_jobs", [(job, field.key, pinned)]]), (field.key, before)

    def fix(self, processor: int, count: int) -> Edit:
        """So many jobs at the head of its queue become its `first`."""
        instance, groups = self.instance, len(self.instance.groups)
        names = FIRST.typed_text(self.queues[processor][:count], instance)
        if processor < groups:
            return self.kept(["set_group", processor, FIRST.key, names])
        return self.kept(["set_general", processor - groups, FIRST.key, names])

    def check_free(self, run: QueueSegment) -> None:
        if not self.jobs(run):
            raise BadValue(f"{self._processor(run.processor)} has no job", "choose another")
        if run.first < self.fixed(run.processor):
            raise BadValue(self._is_fixed(run), "free it with f")

    def _is_fixed(self, run: QueueSegment) -> str:
        job, processor = self._job(self.jobs(run)[0]), self._processor(run.processor)
        return f"{job} is fixed among the first jobs of {processor}"

    def _job(self, job: int) -> str:
        return quoted(self.instance.job_name(job))

    def _processor(self, processor: int) -> str:
        return quoted(self.instance.processors[processor].name)
