"""What the engines have found so far, kept so that it never contradicts itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from ils_tui.core.numbers import ZERO
from ils_tui.core.objectives import OBJECTIVES
from ils_tui.core.schedule import Schedule
from ils_tui.optimum.messages import LowerBound, Measures
from ils_tui.optimum.solution import Solution


class Ledger:
    def __init__(
        self,
        schedules: Iterable[Schedule],
        objective: str,
        resume: Solution | None,
        on_progress: Callable[[Solution], None] | None,
    ) -> None:
        self.solution = Solution(
            min(schedules, key=lambda s: s.measures_by(objective)), ZERO, "", objective=objective
        )
        self.least_later: Measures = (ZERO,) * (len(OBJECTIVES[objective]) - 1)
        """No schedule with the optimal first measure beats these later ones."""
        self._on_progress = on_progress
        self._bounds: dict[str, Fraction] = {}
        self._refuted: set[str] = set()
        if resume is not None and resume.objective == objective:
            self._bounds[resume.lower_source] = resume.lower

    @property
    def measures(self) -> tuple[Fraction, ...]:
        return self.solution.schedule.measures_by(self.solution.objective)

    @property
    def is_tidy(self) -> bool:
        return self.measures[1:] <= self.least_later

    def offer(self, schedule: Schedule) -> None:
        solution = self.solution
        if solution.value_of(schedule) > solution.value:  # the later measures are slow to add up
            return
        if schedule.measures_by(solution.objective) < self.measures:
            self._settle(replace(self.solution, schedule=schedule))

    def raise_lower(self, bound: LowerBound) -> None:
        if bound.source not in self._refuted:
            self._bounds[bound.source] = max(bound.value, self._bounds.get(bound.source, ZERO))
            self._settle(self.solution)

    def refute(self, source: str) -> None:
        self._settle(self._without(source, self.solution))

    def notice(self, text: str) -> None:
        self._settle(_with_notice(self.solution, text))

    def show_activity(self, text: str) -> None:
        self._settle(replace(self.solution, activity=text))

    def _without(self, source: str, solution: Solution) -> Solution:
        self._refuted.add(source)
        self._bounds.pop(source, None)
        text = f"a real schedule refutes the lower bound from {source}, so its bounds are dropped"
        return _with_notice(solution, f"{text}; please report this")

    def _settle(self, solution: Solution) -> None:
        for source, value in list(self._bounds.items()):
            if value > solution.upper:
                solution = self._without(source, solution)
        source = max(self._bounds, key=self._bounds.__getitem__, default="")
        solution = replace(solution, lower=self._bounds.get(source, ZERO), lower_source=source)
        old, self.solution = self.solution, solution
        is_news = old.schedule is not solution.schedule or _facts(old) != _facts(solution)
        if is_news and self._on_progress is not None:
            self._on_progress(solution)


def _facts(solution: Solution) -> object:
    return solution.lower, solution.lower_source, solution.notices, solution.activity


def _with_notice(solution: Solution, text: str) -> Solution:
    return replace(solution, notices=tuple(dict.fromkeys([*solution.notices, text])))
