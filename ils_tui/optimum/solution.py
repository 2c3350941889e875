"""What is known about the optimum: T*, or the least tardiness."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from ils_tui.core.numbers import ZERO
from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.schedule import Schedule


@dataclass(frozen=True)
class Solution:
    """lower ≤ optimum ≤ upper, in the objective's first measure.

    The lower end is proved; the upper is that of `schedule`.
    """

    schedule: Schedule
    lower: Fraction
    lower_source: str
    """What proved the lower bound, in a few words."""
    notices: tuple[str, ...] = ()
    activity: str = ""
    """While the search runs, anything under way that explains a wait."""
    objective: str = MAKESPAN
    is_settled: bool = field(default=False, compare=False)
    """The later measures are proved too. Only the solution that `solve` returns says so."""

    @property
    def makespan(self) -> Fraction:
        return self.schedule.makespan

    @property
    def value(self) -> Fraction:
        return self.value_of(self.schedule)

    @property
    def upper(self) -> Fraction:
        return self.value

    def value_of(self, schedule: Schedule) -> Fraction:
        """Any schedule's first measure."""
        return schedule.makespan if self.objective == MAKESPAN else schedule.tardiness

    @property
    def proved(self) -> bool:
        return self.lower == self.upper

    @property
    def gap(self) -> Fraction:
        return self.gap_of(self.upper)

    def _repr_svg_(self) -> str:
        return self.schedule._repr_svg_()

    def gap_of(self, makespan: Fraction) -> Fraction:
        """How far a first measure is above the lower bound, as a share of it; 0 if that is 0."""
        return makespan / self.lower - 1 if self.lower else ZERO
