"""Moves by hand in a schedule's queues: whether each is allowed, and the edit that makes it.

A move that is not allowed raises BadValue. Without resources nothing here visits every job, so
that moves stay quick.

A job is *fixed* if it is its processor's `running` job or in its `first`. It is *pinned* by `pin`.
A *run* is a stretch of consecutive jobs of one family.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.editing.history import Edit
from ils_tui.editing.plans import (
    PlanQueues,
    is_saved_plan,
    plan_edit,
    with_jobs_moved,
    with_jobs_swapped,
)
from ils_tui.model.fields.declarations import FIRST, ONLY, PIN
from ils_tui.model.instance import Instance
from ils_tui.model.resource_scaling import lacking_resource
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.planning.sequence import MoveSequencer
from ils_tui.util.errors import BadValue, quoted

_CHANGE_IN_EDIT = "Edit changes who may run it"


class QueueSegment(NamedTuple):
    """Jobs that follow one another in a processor's queue."""

    processor: int
    first: int
    """The position of the first of them in the queue."""
    size: int = 1

    @property
    def stop(self) -> int:
        """The position just after the last of them."""
        return self.first + self.size


class PlanMove(NamedTuple):
    """An allowed move: the edit that makes it, and where the moved jobs then stand."""

    edit: Edit
    destination: QueueSegment
    jobs: tuple[int, ...] = ()
    """The jobs that the user has chosen to move."""
    processors: frozenset[int] = frozenset()
    """Those whose queues change."""
    keeps_sequence: bool = False
    """Whether to skip `resequence_edit`, because the user has seen the times of this very edit."""


class MovePlanner:
    """The queues of a whole schedule, and the moves that can be made in them.

    The queues may come from any rule. If they are not yet the instance's plan, each edit first
    makes them so. A `direction` is 1 for later or the next processor, and -1 for the opposite.

    With resources, an edit also sets the sequence. That follows from the queues' `schedule`, which
    is the plan's unless it is given. A move back to one of the `earlier` queues takes the sequence
    that they had, and so gives their times again.
    """

    def __init__(
        self,
        instance: Instance,
        queues: PlanQueues,
        schedule: Schedule | None = None,
        earlier: Mapping[PlanQueues, Sequence[int]] | None = None,
    ) -> None:
        self.instance = instance
        self.queues = queues
        self._schedule = schedule
        self._earlier = earlier or {}

    @property
    def schedule(self) -> Schedule:
        if self._schedule is None:
            self._schedule = run(self.instance.with_plan(self.queues, self.instance.sequence), PLAN)
        return self._schedule

    @property
    def is_saved(self) -> bool:
        """Whether the instance's plan has these queues, and gives them these times."""
        if self._schedule is None or self._schedule.rule == PLAN:
            return self.instance.plan == self.queues
        return is_saved_plan(self._schedule, self.instance)

    def jobs(self, segment: QueueSegment) -> tuple[int, ...]:
        return self.queues[segment.processor][segment.first : segment.stop]

    def fixed_count(self, processor: int) -> int:
        """Return how many jobs are fixed at the head of the processor's queue."""
        return len(self.instance.processors[processor].fixed_jobs)

    def is_pinned(self, job: int) -> bool:
        return self.instance.job(job).pin is not None

    def place_of(self, job: int) -> QueueSegment:
        processor = next(k for k in self.instance.processors_for(job) if job in self.queues[k])
        return QueueSegment(processor, self.queues[processor].index(job))

    def family_run(self, processor: int, position: int) -> QueueSegment:
        """Return the run around that position. Fixed jobs and others are never in one run."""
        queue = self.queues[processor]
        fixed_count = self.fixed_count(processor)
        bounds = range(fixed_count) if position < fixed_count else range(fixed_count, len(queue))

        family_of = self.instance.family_of
        family = family_of(queue[position])
        first = position
        while first > bounds.start and family_of(queue[first - 1]) == family:
            first -= 1
        stop = position + 1
        while stop < bounds.stop and family_of(queue[stop]) == family:
            stop += 1
        return QueueSegment(processor, first, stop - first)

    def next_processor(self, segment: QueueSegment, direction: int) -> int:
        """Return the nearest other processor that may run all of the jobs, wrapping around."""
        self.check_movable(segment)
        jobs = self.jobs(segment)
        self._check_not_pinned(jobs)
        eligible = set(self.instance.processors_for(jobs[0])) - {segment.processor}
        for job in jobs[1:]:
            eligible.intersection_update(self.instance.processors_for(job))

        def distance(processor: int) -> int:
            return (processor - segment.processor) * direction % len(self.queues)

        if eligible:
            return min(eligible, key=distance)

        here = self._processor_name(segment.processor)
        if len(jobs) > 1:
            problem = f"only {here} may run all of these jobs"
            raise BadValue(problem, "press r, and move them singly")
        raise BadValue(f"{self._job_name(jobs[0])} may run only on {here}", _CHANGE_IN_EDIT)

    def plan_edit(self, *edits: Edit) -> Edit:
        """Return one edit that makes these queues the plan, if need be, and applies `edits`."""
        if not self.is_saved:
            has_sequence = self.instance.has_resources
            saving = plan_edit(self.schedule) if has_sequence else ["set_plan", self.queues]
            edits = (saving, *edits)
        return edits[0] if len(edits) == 1 else ["apply_all", edits]

    def _edit_with_sequence(self, queues: PlanQueues) -> Edit:
        sequence = self._earlier.get(queues) or MoveSequencer(self.schedule).sequence_for(queues)
        return ["set_plan", queues, sequence]

    def move(self, segment: QueueSegment, target: int, position: int) -> PlanMove:
        """Move the jobs to the target's queue. `position` counts in that queue without them."""
        self.check_movable(segment)
        self._check_eligible(self.jobs(segment), target)
        if position < self.fixed_count(target):
            problem = self._fixed_job_problem(QueueSegment(target, position))
            is_running = self.queues[target][position] in self.instance.running_on
            way_out = "press F if this one has taken over" if is_running else "free that with f"
            raise BadValue(problem, f"put this one later, or {way_out}")
        arguments = (segment.processor, segment.first, segment.size, target, position)
        if self.instance.has_resources:
            edit = self._edit_with_sequence(with_jobs_moved(self.queues, *arguments))
        else:
            edit = self.plan_edit(["move_planned", *arguments])
        destination = QueueSegment(target, position, segment.size)
        processors = frozenset((segment.processor, target))
        return PlanMove(edit, destination, self.jobs(segment), processors)

    def shift(self, segment: QueueSegment, direction: int, past_runs: bool) -> PlanMove:
        """Move the jobs past the neighbouring job in their queue, or past its whole run."""
        self.check_movable(segment)
        processor = segment.processor
        neighbour = segment.stop if direction > 0 else segment.first - 1
        if not 0 <= neighbour < len(self.queues[processor]):
            end = "last" if direction > 0 else "first"
            problem = f"it is already {end} on {self._processor_name(processor)}"
            raise BadValue(problem, "J and K move it to another processor")

        if past_runs:
            passed = self.family_run(processor, neighbour)
        else:
            passed = QueueSegment(processor, neighbour)
        position = passed.stop - segment.size if direction > 0 else passed.first
        return self.move(segment, processor, position)

    def swap(self, one: QueueSegment, other: QueueSegment) -> PlanMove:
        """Swap two single jobs."""
        self.check_movable(one)
        self._check_eligible(self.jobs(one), other.processor)
        self.check_movable(other)
        self._check_eligible(self.jobs(other), one.processor)
        arguments = (one.processor, one.first, other.processor, other.first)
        if self.instance.has_resources:
            edit = self._edit_with_sequence(with_jobs_swapped(self.queues, *arguments))
        else:
            edit = self.plan_edit(["swap_planned", *arguments])
        processors = frozenset((one.processor, other.processor))
        return PlanMove(edit, other, self.jobs(one) + self.jobs(other), processors)

    def pin_edit(self, place: QueueSegment) -> Edit:
        """Return the edit that pins a job where it is, or unpins it if it is pinned."""
        [job] = self.jobs(place)
        text = "" if self.is_pinned(job) else PIN.typed_text(place.processor, self.instance)
        return self.plan_edit(["set_jobs", [(job, PIN.key, text)]])

    def fix_edit(self, processor: int, count: int) -> Edit:
        """Return the edit that fixes so many jobs at the head of the queue, by its `first`."""
        jobs = self.queues[processor][:count]
        first = tuple(job for job in jobs if job not in self.instance.running_on)
        names = FIRST.typed_text(first, self.instance)
        group_count = len(self.instance.groups)
        if processor < group_count:
            return self.plan_edit(["set_group", processor, FIRST.key, names])
        return self.plan_edit(["set_general", processor - group_count, FIRST.key, names])

    def check_movable(self, segment: QueueSegment) -> None:
        """Raise BadValue if the segment has no job, or begins with a fixed one."""
        if not self.jobs(segment):
            problem = f"{self._processor_name(segment.processor)} has no job"
            raise BadValue(problem, "choose another")
        if segment.first < self.fixed_count(segment.processor):
            is_running = self.jobs(segment)[0] in self.instance.running_on
            remedy = "if it has stopped or moved, press F" if is_running else "free it with f"
            raise BadValue(self._fixed_job_problem(segment), remedy)

    def _check_not_pinned(self, jobs: Sequence[int], target: int | None = None) -> None:
        for job in jobs:
            pin = self.instance.job(job).pin
            if pin is not None and pin != target:
                problem = f"{self._job_name(job)} is pinned to {self._processor_name(pin)}"
                raise BadValue(problem, "unpin it with p")

    def _check_eligible(self, jobs: Sequence[int], target: int) -> None:
        for job in jobs:
            if target not in self.instance.processors_for(job):
                raise BadValue(self._ineligible_job_problem(job, target), _CHANGE_IN_EDIT)
        self._check_not_pinned(jobs, target)

    def _ineligible_job_problem(self, job: int, target: int) -> str:
        instance = self.instance
        there = self._processor_name(target)
        if lacking := lacking_resource(instance.uses_of(job), target, instance.resources):
            return f"on {there}, {self._job_name(job)} needs more {quoted(lacking)} than there is"
        if target not in instance.allowed_processors(instance.group_of(job)):
            return f"{there} runs only the jobs of {quoted(instance.group_names[target])}"
        details = instance.job(job)
        if details.durations:
            return f"{self._job_name(job)} has no time on {there}"
        names = ONLY.typed_text(details.eligible_processors, instance)
        return f"{self._job_name(job)} may run only on {names}"

    def _fixed_job_problem(self, segment: QueueSegment) -> str:
        job = self.jobs(segment)[0]
        processor = self._processor_name(segment.processor)
        if job in self.instance.running_on:
            return f"{self._job_name(job)} is running on {processor}"
        return f"{self._job_name(job)} is fixed among the first jobs of {processor}"

    def _job_name(self, job: int) -> str:
        return quoted(self.instance.job_name(job))

    def _processor_name(self, processor: int) -> str:
        return quoted(self.instance.processors[processor].name)
