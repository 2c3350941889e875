"""The limits on how far a new schedule may depart from the saved plan."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from numbers import Integral
from typing import NamedTuple

from ils_tui.model.calendar.dates import format_date
from ils_tui.model.fields.moments_ahead import parse_advance_moment
from ils_tui.model.instance import Instance
from ils_tui.model.plan_moves import frozen_ends, frozen_queues
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import from_python

_MOST_DIGITS = 9

GivenMoment = str | float | Fraction | date
"""A moment as a user types it, a number of units from time 0, or a date."""


class PlanLimits(NamedTuple):
    """What a schedule must keep to. The record is false if it limits nothing."""

    max_moves: int | None = None
    freeze: Fraction | None = None
    """The jobs that the plan starts before this moment keep their places, and end no later."""
    latest_ends: Mapping[int, Fraction] = FrozenDict()
    """The moment by which each of some jobs must end."""

    def __bool__(self) -> bool:
        return self.max_moves is not None or self.freeze is not None or bool(self.latest_ends)

    def allow(self, schedule: Schedule) -> bool:
        """Return whether the schedule keeps to the limits, given its instance's plan."""
        if self.max_moves is not None and not self.allow_moves(len(schedule.moved_jobs)):
            return False
        if self.freeze is not None:
            heads = frozen_queues(schedule.instance, self.freeze)
            if any(list(queue[: len(head)]) != head for queue, head in zip(schedule.queues, heads)):
                return False
        limits = self.with_frozen_ends(schedule.instance)
        return not limits.latest_ends or all(map(limits.allow_step, schedule.steps))

    def with_frozen_ends(self, instance: Instance) -> PlanLimits:
        """Return the limits with the frozen jobs' planned ends among the latest ends.

        Only where the queues share resources can a job be delayed that keeps its place.
        """
        if self.freeze is None or instance.scaled.resources is None:
            return self
        ends = dict(self.latest_ends)
        for job, end in frozen_ends(instance, self.freeze).items():
            ends[job] = min(end, ends.get(job, end))
        return self._replace(latest_ends=ends)

    def allow_moves(self, moves: int) -> bool:
        return self.max_moves is None or moves <= self.max_moves

    def allow_step(self, step: Step) -> bool:
        """Return whether the step's job meets its latest end, if it has one."""
        return step.job not in self.latest_ends or step.end <= self.latest_ends[step.job]


NO_LIMITS = PlanLimits()


def plan_limits(
    instance: Instance, max_moves: int | None = None, freeze: GivenMoment | None = None
) -> PlanLimits:
    """Return the limits that a user has given, or raise BadValue."""
    if max_moves is None and freeze is None:
        return NO_LIMITS
    if instance.plan is None:
        problem = "there is no plan to limit the moves from, or to freeze"
        raise BadValue(problem, "first save one, with 'ils-tui solve FILE --save'")
    if max_moves is not None:
        if isinstance(max_moves, bool) or not isinstance(max_moves, Integral) or max_moves < 0:
            raise _bad_moves(str(max_moves))
        max_moves = int(max_moves)
    return PlanLimits(max_moves, None if freeze is None else _freeze_moment(freeze, instance))


def parse_moves(text: str) -> int:
    """Return a number of moves that a user has typed, or raise BadValue."""
    if not text.isdecimal() or len(text) > _MOST_DIGITS:
        raise _bad_moves(text)
    return int(text)


def _bad_moves(text: str) -> BadValue:
    return BadValue(f"{quoted(text)} is not a number of moves", "give a whole number, 0 or more")


def _freeze_moment(given: GivenMoment, instance: Instance) -> Fraction:
    try:
        if isinstance(given, date):
            given = format_date(given)
        if isinstance(given, str):
            return parse_advance_moment(given, instance, may_be_start=True)
        moment = from_python(given)
        if moment < 0:
            raise BadValue(f"{quoted(str(given))} lies before the start", "give a later moment")
    except BadValue as error:
        raise BadValue(f"cannot freeze the plan: {error.problem}", error.remedy) from None
    return moment
