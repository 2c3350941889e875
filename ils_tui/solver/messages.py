"""The messages that pass between the portfolio and its engines."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective
from ils_tui.model.partial_schedule import steps_by_processor
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.plan_moves import moved_jobs

Values = tuple[Fraction, ...]
"""The values of an objective's measures, in its order. Under limits, the moves follow them."""


def is_timed(scaled: IntegerInstance, objective: Objective) -> bool:
    """Return whether it matters when each job runs, and not only how much load each processor has.

    Every engine has one algorithm for loads alone, and a slower one for timed problems.
    """
    return objective != LEAST_MAKESPAN or scaled.timing.delays or bool(scaled.timing.first)


class EngineTask(NamedTuple):
    """What an engine starts from: the problem, the best schedule so far, and its limits."""

    scaled: IntegerInstance
    queues: Queues
    lower: Fraction
    """A proved lower bound on the objective's primary measure."""
    upper: Fraction
    """The primary measure of `queues`."""
    deadline: float
    """A moment on the monotonic clock, which all processes share."""
    seed: int = 0
    cores: int = 1
    iterations: int | None = None
    """How many iterations the local search runs, or None to run until the deadline."""
    optimise_tie_breaks: bool = True
    """Whether to optimise the objective's tie-breaks too."""
    objective: Objective = LEAST_MAKESPAN
    tie_break_bounds: Values = ()
    """Lower bounds on the tie-breaks."""
    sequence: Sequence[int] = ()
    """With resources, all jobs of `queues` in the order in which they are placed."""
    limits: PlanLimits = NO_LIMITS
    """The most moves and the latest ends, which `queues` meets. Frozen jobs are `first` jobs."""
    planned: Sequence[Sequence[int]] = ()
    """Under limits, the queues that the moves are counted from."""

    @property
    def is_timed(self) -> bool:
        return is_timed(self.scaled, self.objective)

    def found(self, queues: Queues, sequence: Sequence[int] = ()) -> FoundSchedule:
        """Return the message that reports these queues, with the exact values of the measures."""
        if self.scaled.resources:
            steps = steps_by_processor(self.scaled, queues, sequence)
        else:  # this is quicker
            steps = [list(steps) for steps in self.scaled.steps_of_queues(queues)]
        values = [measure.of_steps(self.scaled, steps) for measure in self.objective.measures]
        if self.limits:
            values.append(Fraction(len(moved_jobs(self.planned, queues))))
        return FoundSchedule(queues, tuple(values), sequence)

    def meets_latest_ends(self, found: FoundSchedule) -> bool:
        """Return whether each job ends in time, by its exact times."""
        steps = steps_by_processor(self.scaled, found.queues, found.sequence)
        return all(self.limits.allow_step(step) for queue in steps for step in queue)

    def with_best_schedule(self, update: IncumbentUpdate | None) -> EngineTask:
        """Return the task with the update's schedule, if that is better than its own."""
        if update and update.queues and update.upper < self.upper:
            queues = [list(queue) for queue in update.queues]
            return self._replace(queues=queues, sequence=update.sequence, upper=update.upper)
        return self

    def has_gap(self, update: IncumbentUpdate | None) -> bool:
        """Return whether neither its own lower bound nor the update's proves its schedule."""
        lower = max(self.lower, update.lower) if update else self.lower
        return lower < self.upper


class IncumbentUpdate(NamedTuple):
    """To every engine: the best schedule and the bounds, whenever they change."""

    queues: Sequence[Sequence[int]] | None
    """The best schedule, or None if only one engine is left to hear of it."""
    lower: Fraction
    upper: Fraction
    search_cores: int
    """How many cores the local search may use now."""
    sequence: Sequence[int] = ()
    """With resources, the order in which the jobs of `queues` are placed."""


class FoundSchedule(NamedTuple):
    """From an engine: a schedule that may be better than the best so far."""

    queues: Queues
    values: Values
    """The values of its measures. They only rank the messages, as the portfolio times it again."""
    sequence: Sequence[int] = ()
    """With resources, the order in which its jobs are placed."""


class LowerBound(NamedTuple):
    """From an engine: a proved lower bound on the primary measure, and what proved it."""

    value: Fraction
    source: str


class TieBreakBounds(NamedTuple):
    """From an engine: no schedule with the optimal primary measure beats these tie-breaks."""

    values: Values


class Retraction(NamedTuple):
    """From an engine: it has contradicted itself, so its bounds cannot be trusted."""

    source: str


class SearchEffort(NamedTuple):
    """From the local search, now and then: the processor time that it has had since the last."""

    seconds: float


class Notice(NamedTuple):
    """From an engine: something that the user should be told with the result."""

    text: str


class Activity(NamedTuple):
    """From an engine: something under way that explains a wait. It is empty once that is over."""

    text: str
