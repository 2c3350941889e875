"""A what-if: a plan replanned after some changes, with a promised end for each new job."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.model.instance import Instance
from ils_tui.model.objectives import Objective, parse_objective
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule, schedule_from_queues
from ils_tui.planning.promise import (
    carried_over,
    earliest_insertion,
    ends_by_number,
    harmless_ends,
    punctual_insertions,
    step_of,
    with_plan_of,
)
from ils_tui.solver.replan import earliest_end, solve_within
from ils_tui.solver.solution import Solution
from ils_tui.solver.solve import solve
from ils_tui.util.cancellation import Checkpoint, no_checkpoint, seconds_allowed

_REPLANNINGS = 2  # with the changes, and without them


class Promise(NamedTuple):
    """The earliest end found for a new job that harms no other job."""

    job: int
    end: Fraction
    is_proved: bool
    """Whether no earlier end is possible."""
    punctual: Schedule | None = None
    """If the end misses the job's due date, the best schedule found that meets it."""
    is_due_impossible: bool = False
    """Whether it is proved that no schedule within the limits meets the due date."""


class WhatIf(NamedTuple):
    """A plan before and after some changes."""

    before: Schedule
    """The plan or, for an instance without one, the best schedule found."""
    replanned: Schedule
    """What the same search makes of `before` without the changes, for a fair comparison."""
    after: Schedule
    promises: list[Promise]
    has_plan: bool
    limits: PlanLimits
    objective: Objective
    notices: list[str]


def what_if(
    instance: Instance,
    changed: Instance,
    additions: Sequence[Instance] = (),
    limits: PlanLimits = NO_LIMITS,
    time_limit: float | None = None,
    *,
    seed: int = 0,
    iterations: int | None = None,
    workers: int | None = None,
    objective: str | None = None,
    checkpoint: Checkpoint = no_checkpoint,
) -> WhatIf:
    """Replan after some edits. All the searches share the time limit, and 0 starts none.

    `changed` is the instance after every edit but the new jobs. Each of `additions` is the instance
    before it with one more job.
    """
    final = additions[-1] if additions else changed
    chosen = parse_objective(objective or final.objective_in_force)
    keywords = {"seed": seed, "iterations": iterations, "workers": workers}
    searches = _Searches(seconds_allowed(time_limit, iterations), chosen, checkpoint, keywords)
    return _Replanner(searches, limits, checkpoint).answer(instance, changed, additions)


class _Searches:
    """The searches of one what-if, which share a deadline. Without time, each keeps its start."""

    def __init__(
        self, seconds: float, objective: Objective, checkpoint: Checkpoint, keywords: dict[str, Any]
    ) -> None:
        self.objective = objective
        self.notices: dict[str, None] = {}
        """The searches' notices, as an ordered set."""
        self._deadline = monotonic() + seconds
        self._keywords = {**keywords, "objective": objective.name, "checkpoint": checkpoint}

    def seconds_each(self, searches_left: int) -> float:
        """Return the seconds for each of so many searches."""
        return max(0, self._deadline - monotonic()) / searches_left

    def first_plan(self, instance: Instance, seconds: float) -> Schedule:
        return self._schedule_of(solve(instance, _time_limit(seconds), **self._keywords))

    def best(self, starts: Sequence[Schedule], limits: PlanLimits, seconds: float) -> Schedule:
        """Return the best schedule found within the limits, which each of `starts` meets."""
        start = min(starts, key=lambda each: each.measures_by(self.objective.name))
        if not seconds:
            return start
        time_limit = _time_limit(seconds)
        solution = solve_within(start.instance, limits, time_limit, known=[start], **self._keywords)
        return self._schedule_of(solution)

    def earliest(
        self, start: Schedule, job: int, limits: PlanLimits, seconds: float
    ) -> tuple[Schedule, bool]:
        """Return the schedule in which the job ends soonest, and whether that is proved."""
        if not seconds:
            return start, False
        solution = earliest_end(
            start.instance, job, limits, _time_limit(seconds), known=[start], **self._keywords
        )
        return self._schedule_of(solution), solution.is_settled

    def _schedule_of(self, solution: Solution) -> Schedule:
        self.notices.update(dict.fromkeys(solution.notices))
        return solution.schedule


def _time_limit(seconds: float) -> float | None:
    return None if seconds == inf else seconds


class _Replanner:
    """The stages of a what-if: the repair, each promise, the replanning, and the due dates."""

    def __init__(self, searches: _Searches, limits: PlanLimits, checkpoint: Checkpoint) -> None:
        self._searches = searches
        self._limits = limits
        self._checkpoint = checkpoint
        self._latest_ends: dict[str, Fraction] = {}
        """By name, the promises and the ends that new jobs must leave the others."""

    def answer(
        self, instance: Instance, changed: Instance, additions: Sequence[Instance]
    ) -> WhatIf:
        searches = self._searches
        has_plan = instance.plan is not None
        searches_left = len(additions) + _REPLANNINGS
        if has_plan:
            before = run(instance, PLAN, checkpoint=self._checkpoint)
        else:
            before = searches.first_plan(instance, searches.seconds_each(searches_left + 1))
            before = before.for_instance(with_plan_of(instance, before))
            changed = with_plan_of(changed, before)
            additions = [with_plan_of(addition, before) for addition in additions]

        starts = self._starts(before, changed)
        proved: dict[str, bool] = {}
        if additions:
            start = self._repaired(before, starts, searches.seconds_each(searches_left + 1))
            start, proved = self._with_jobs_promised(start, additions)
            starts = [start]

        final = starts[0].instance
        jobs = [final.job_names.index(name) for name in proved]
        missed = [job for job in jobs if _is_late(starts[0], job)]
        seconds = searches.seconds_each(_REPLANNINGS + len(missed))
        after = searches.best(starts, self._harmless_limits(final), seconds)
        replanned = after
        if final != before.instance:
            replanned = searches.best(self._starts(before, before.instance), self._limits, seconds)

        after, promises = self._with_due_dates_tried(after, dict(zip(jobs, proved.values())))
        if final.has_due_dates:  # the new jobs may be the first that are due
            searches.notices.pop(searches.objective.due_dates_notice(False), None)
        notices = list(searches.notices)
        return WhatIf(
            before, replanned, after, promises, has_plan, self._limits, searches.objective, notices
        )

    def _starts(self, before: Schedule, instance: Instance) -> list[Schedule]:
        """Return the plan's queues on an instance: in their sequence, and by least start."""
        starts = [carried_over(before, instance)]
        if instance.has_resources:
            # After a breakdown, the old sequence may keep a tool waiting for a stopped processor.
            by_start = schedule_from_queues(instance, starts[0].queues, self._checkpoint)
            if self._limits.allow(by_start):
                starts.append(by_start)
        return starts

    def _repaired(self, before: Schedule, starts: Sequence[Schedule], seconds: float) -> Schedule:
        """Replan if the changes alone harm a job, and note what new jobs must not worsen."""
        self._latest_ends = harmless_ends(before)
        schedule = starts[0]
        if not self._harmless_limits(schedule.instance).allow(schedule):
            schedule = self._searches.best(starts, self._limits, seconds)
        self._latest_ends = harmless_ends(before, schedule)
        return schedule

    def _with_jobs_promised(
        self, schedule: Schedule, additions: Sequence[Instance]
    ) -> tuple[Schedule, dict[str, bool]]:
        """Add the new jobs one by one. Also return, by name, whether each promise is proved."""
        proved = {}
        searches_left = len(additions) + _REPLANNINGS
        for addition in additions:
            [name] = set(addition.job_names).difference(schedule.instance.job_names)
            seconds = self._searches.seconds_each(searches_left)
            schedule, proved[name] = self._promised(carried_over(schedule, addition), name, seconds)
            searches_left -= 1
        return schedule, proved

    def _promised(self, start: Schedule, name: str, seconds: float) -> tuple[Schedule, bool]:
        """Bring a job forward from the last place, and note its end as a promise."""
        instance = start.instance
        job = instance.job_names.index(name)
        limits = self._harmless_limits(instance)
        inserted = earliest_insertion(start, job, limits, self._checkpoint)
        schedule, is_proved = self._searches.earliest(inserted, job, limits, seconds)
        self._latest_ends[name] = step_of(schedule, job).end
        return schedule, is_proved

    def _with_due_dates_tried(
        self, after: Schedule, proved: dict[int, bool]
    ) -> tuple[Schedule, list[Promise]]:
        """Return the promises, each with a way to meet the due date that it misses.

        A way that turns out to harm no job takes the place of `after`.
        """
        instance = after.instance
        tried = {}
        for job in proved:
            if not _is_late(after, job):
                continue
            untried = [each for each in proved if each not in tried and _is_late(after, each)]
            tried[job] = self._punctual(after, job, self._searches.seconds_each(len(untried)))
            for each in proved:
                self._latest_ends[instance.job_names[each]] = step_of(after, each).end
            punctual, _ = tried[job]
            if punctual is not None and self._harmless_limits(instance).allow(punctual):
                after = punctual

        promises = []
        for job, is_proved in proved.items():
            punctual, is_impossible = tried[job] if _is_late(after, job) else (None, False)
            end = step_of(after, job).end
            promises.append(Promise(job, end, is_proved, punctual, is_impossible))
        return after, promises

    def _punctual(self, after: Schedule, job: int, seconds: float) -> tuple[Schedule | None, bool]:
        """Return the best schedule found with the job on time, and whether none is possible."""
        instance = after.instance
        due = instance.due_of(job)
        assert due is not None
        if _is_too_long(instance, job, due):
            return None, True
        starts = punctual_insertions(after, job, self._limits, self._checkpoint)
        starts = [start for start in starts if self._limits.allow(start)]
        if not starts:
            seconds /= 2
            soonest, is_proved = self._searches.earliest(after, job, self._limits, seconds)
            if _is_late(soonest, job):
                return None, is_proved
            starts = [soonest]
        limits = self._limits._replace(latest_ends={job: due})
        return self._searches.best(starts, limits, seconds), False

    def _harmless_limits(self, instance: Instance) -> PlanLimits:
        return self._limits._replace(latest_ends=ends_by_number(instance, self._latest_ends))


def _is_late(schedule: Schedule, job: int) -> bool:
    return any(step.job == job for step in schedule.late_steps)


def _is_too_long(instance: Instance, job: int, due: Fraction) -> bool:
    """Return whether the job would miss its due date even without a setup or a queue."""
    scaled = instance.scaled
    timers = scaled.without_resources().timers
    steps = (timers[k].step_with_setup(0, job, 0, None) for k in scaled.processors_for(job))
    return all(step.end > due for step in steps)
