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
from ils_tui.solver.portfolio import LITTLE_TIME, NOT_SEARCHED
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
    had_little_time: bool
    """Whether some search had barely begun when its share of the time ended."""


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
        self.had_little_time = False
        self._deadline = monotonic() + seconds
        self._keywords = {**keywords, "objective": objective.name, "checkpoint": checkpoint}

    def seconds_each(self, searches_left: int) -> float:
        """Return the seconds for each of so many searches."""
        return max(0, self._deadline - monotonic()) / searches_left

    def first_plan(self, instance: Instance, seconds: float) -> Schedule:
        return self._schedule_of(solve(instance, _time_limit(seconds), **self._keywords))

    def best(self, starts: Sequence[Schedule], limits: PlanLimits, seconds: float) -> Schedule:
        """Return the best schedule found within the limits, which each of `starts` meets."""
        start = self._best_of(starts)
        if not seconds:
            self.had_little_time = True
            return start
        time_limit = _time_limit(seconds)
        solution = solve_within(start.instance, limits, time_limit, known=[start], **self._keywords)
        return self._schedule_of(solution)

    def improved(
        self, schedule: Schedule, others: Sequence[Schedule], limits: PlanLimits
    ) -> Schedule:
        """Return the schedule or, if one of the others is better, that without needless moves."""
        best = self._best_of([schedule, *others])
        if best is schedule:
            return schedule
        return solve_within(best.instance, limits, 0, known=[best], **self._keywords).schedule

    def _best_of(self, schedules: Sequence[Schedule]) -> Schedule:
        return min(schedules, key=lambda each: each.measures_by(self.objective.name))

    def earliest(
        self, start: Schedule, job: int, limits: PlanLimits, seconds: float
    ) -> tuple[Schedule, bool]:
        """Return the schedule in which the job ends soonest, and whether that is proved."""
        if not seconds:
            self.had_little_time = True
            return start, False
        solution = earliest_end(
            start.instance, job, limits, _time_limit(seconds), known=[start], **self._keywords
        )
        return self._schedule_of(solution), solution.is_settled

    def _schedule_of(self, solution: Solution) -> Schedule:
        self.had_little_time |= solution.had_little_time
        notices = (text for text in solution.notices if text not in (LITTLE_TIME, NOT_SEARCHED))
        self.notices.update(dict.fromkeys(notices))
        return solution.schedule


def _time_limit(seconds: float) -> float | None:
    return None if seconds == inf else seconds


class _Replanner:
    """The stages of a what-if: the plan alone, the repair, each promise, `after`, the due dates.

    Each search starts from the best of the earlier results that are within its limits.
    """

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

        final = additions[-1] if additions else changed
        is_changed = final != before.instance
        seconds = searches.seconds_each(searches_left if is_changed else 1)
        replanned = searches.best(self._starts(before, before.instance), self._limits, seconds)
        after = replanned
        promises: list[Promise] = []
        if is_changed:
            after, promises = self._after_changes(before, replanned, changed, additions)
            others = self._carried_within(after, before.instance)
            replanned = searches.improved(replanned, others, self._limits)

        if final.has_due_dates:  # the new jobs may be the first that are due
            searches.notices.pop(searches.objective.due_dates_notice(False), None)
        return WhatIf(
            before,
            replanned,
            after,
            promises,
            has_plan,
            self._limits,
            searches.objective,
            list(searches.notices),
            searches.had_little_time,
        )

    def _after_changes(
        self,
        before: Schedule,
        replanned: Schedule,
        changed: Instance,
        additions: Sequence[Instance],
    ) -> tuple[Schedule, list[Promise]]:
        """Return the best schedule found with all the changes, and the promises that it keeps."""
        searches = self._searches
        starts = self._starts(before, changed)
        if replanned.steps != before.steps:
            starts += self._carried_within(replanned, changed)
        searches_left = len(additions) + 1
        if additions:
            starts = self._repaired(before, starts, searches.seconds_each(searches_left + 1))
        proved = {}
        for addition in additions:
            [name] = set(addition.job_names).difference(starts[0].instance.job_names)
            starts = [carried_over(start, addition) for start in starts]
            start, proved[name] = self._promised(starts, name, searches.seconds_each(searches_left))
            starts = [start]
            searches_left -= 1

        final = starts[0].instance
        jobs = [final.job_names.index(name) for name in proved]
        missed = [job for job in jobs if _is_late(starts[0], job)]
        seconds = searches.seconds_each(1 + len(missed))
        after = searches.best(starts, self._harmless_limits(final), seconds)
        return self._with_due_dates_tried(after, dict(zip(jobs, proved.values())))

    def _starts(self, before: Schedule, instance: Instance) -> list[Schedule]:
        """Return the plan's queues on an instance, in the sequences that are within the limits."""
        return self._carried_within(before, instance) or [run(instance, PLAN)]

    def _carried_within(self, schedule: Schedule, instance: Instance) -> list[Schedule]:
        """Return a schedule's queues on an instance: in their sequence, and by least start."""
        carried = [carried_over(schedule, instance)]
        if instance.has_resources:
            # After a breakdown, the old sequence may keep a tool waiting for a stopped processor.
            carried.append(schedule_from_queues(instance, carried[0].queues, self._checkpoint))
        return list(filter(self._limits.allow, carried))

    def _repaired(
        self, before: Schedule, starts: Sequence[Schedule], seconds: float
    ) -> list[Schedule]:
        """Replan if the changes alone harm a job, and note what new jobs must not worsen.

        Return the schedules that a new job may be inserted into.
        """
        self._latest_ends = harmless_ends(before)
        schedule, *others = starts
        if not self._harmless_limits(schedule.instance).allow(schedule):
            schedule = self._searches.best(starts, self._limits, seconds)
        self._latest_ends = harmless_ends(before, schedule)
        if not seconds:  # one insertion is the quickest answer
            return [schedule]
        return [schedule, *filter(self._harmless_limits(schedule.instance).allow, others)]

    def _promised(
        self, starts: Sequence[Schedule], name: str, seconds: float
    ) -> tuple[Schedule, bool]:
        """Bring a job forward from the last place, and note its end as a promise."""
        instance = starts[0].instance
        job = instance.job_names.index(name)
        limits = self._harmless_limits(instance)
        insertions = (earliest_insertion(start, job, limits, self._checkpoint) for start in starts)
        inserted = min(insertions, key=lambda each: step_of(each, job).end)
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
