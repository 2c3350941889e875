"""The best schedule and the best lower bound so far, kept so that they never contradict."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from ils_tui.model.instance import Instance
from ils_tui.model.objectives import Objective
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.schedule import Schedule
from ils_tui.solver.messages import LowerBound, Values
from ils_tui.solver.solution import Solution
from ils_tui.util.numbers import ZERO


class Incumbent:
    """The current `Solution` of a search. It calls `on_progress` whenever that changes.

    A lower bound above a real schedule's value can only be a bug, in our code or in a solver's.
    Every bound from its source is then dropped, so that it cannot lead to a false "proved".

    Under limits it takes only the schedules within them, and the moves are its last tie-break.
    """

    def __init__(
        self,
        schedules: Iterable[Schedule],
        objective: Objective,
        resume: Solution | None = None,
        on_progress: Callable[[Solution], None] | None = None,
        limits: PlanLimits = NO_LIMITS,
    ) -> None:
        self.objective = objective
        self.limits = limits
        best = min(filter(limits.allow, schedules), key=self._values_of)
        self.solution = Solution(best, ZERO, "", objective=objective.name)
        self.tie_break_bounds: Values = (ZERO,) * len(self.values[1:])
        """No schedule with the optimal primary measure beats these tie-breaks."""
        self._on_progress = on_progress
        self._bounds_by_source: dict[str, Fraction] = {}
        self._refuted_sources: set[str] = set()
        if resume is not None and resume.measure is objective.primary and not resume.limits:
            self._bounds_by_source[resume.lower_source] = resume.lower
            self.add_search_seconds(resume.search_seconds)

    @property
    def instance(self) -> Instance:
        return self.solution.schedule.instance

    @property
    def values(self) -> Values:
        """The best schedule's values of the objective's measures, and under limits its moves."""
        return self._values_of(self.solution.schedule)

    @property
    def are_tie_breaks_proved(self) -> bool:
        return self.values[1:] <= self.tie_break_bounds

    def offer(self, schedule: Schedule) -> None:
        """Keep the schedule if it is better than the best so far."""
        if self.solution.value_of(schedule) > self.solution.value:
            return  # without adding up the tie-breaks, which is slow
        if self._values_of(schedule) < self.values and self.limits.allow(schedule):
            self._update(replace(self.solution, schedule=schedule))

    def raise_lower(self, bound: LowerBound) -> None:
        """Record a lower bound, unless its source has been refuted."""
        if bound.source not in self._refuted_sources:
            earlier = self._bounds_by_source.get(bound.source, ZERO)
            self._bounds_by_source[bound.source] = max(bound.value, earlier)
            self._update(self.solution)

    def refute(self, source: str) -> None:
        """Drop the bounds from this source, now and later."""
        self._update(self._drop_source(source, self.solution))

    def add_notice(self, text: str) -> None:
        self._update(_with_notice(self.solution, text))

    def show_activity(self, text: str) -> None:
        self._update(replace(self.solution, activity=text))

    def add_search_seconds(self, seconds: float) -> None:
        total = self.solution.search_seconds + seconds
        self.solution = replace(self.solution, search_seconds=total)

    def _values_of(self, schedule: Schedule) -> Values:
        values = tuple(schedule.value_of(measure) for measure in self.objective.measures)
        return (*values, Fraction(len(schedule.moved_jobs))) if self.limits else values

    def _drop_source(self, source: str, solution: Solution) -> Solution:
        self._refuted_sources.add(source)
        self._bounds_by_source.pop(source, None)
        text = f"a real schedule refutes the lower bound from {source}, so its bounds are dropped"
        return _with_notice(solution, f"{text}; please report this")

    def _update(self, solution: Solution) -> None:
        """Take this solution, with the highest lower bound that its schedule does not refute."""
        bounds = self._bounds_by_source
        for source, value in list(bounds.items()):
            if value > solution.upper:
                solution = self._drop_source(source, solution)
        source = max(bounds, key=lambda source: bounds[source], default="")
        solution = replace(solution, lower=bounds.get(source, ZERO), lower_source=source)

        has_changed = _differ(self.solution, solution)
        self.solution = solution
        if has_changed and self._on_progress is not None:
            self._on_progress(solution)


def _differ(old: Solution, new: Solution) -> bool:
    """Schedules are compared by identity, since comparing their steps would be slow."""
    return (
        old.schedule is not new.schedule
        or old.lower != new.lower
        or old.lower_source != new.lower_source
        or old.notices != new.notices
        or old.activity != new.activity
    )


def _with_notice(solution: Solution, text: str) -> Solution:
    if text in solution.notices:
        return solution
    return replace(solution, notices=(*solution.notices, text))
