"""What is known about T*."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ils_tui.core.numbers import ZERO
from ils_tui.core.schedule import Schedule


@dataclass(frozen=True)
class Solution:
    """lower ≤ T* ≤ upper. The lower end is proved; the upper is the makespan of `schedule`."""

    schedule: Schedule
    lower: Fraction
    lower_source: str
    """What proved the lower bound, in a few words."""
    notices: tuple[str, ...] = ()
    activity: str = ""
    """While the search runs, anything under way that explains a wait."""

    @property
    def makespan(self) -> Fraction:
        return self.schedule.makespan

    @property
    def upper(self) -> Fraction:
        return self.schedule.makespan

    @property
    def proved(self) -> bool:
        return self.lower == self.upper

    @property
    def gap(self) -> Fraction:
        return self.gap_of(self.upper)

    def gap_of(self, makespan: Fraction) -> Fraction:
        """How far a makespan is above the lower bound, as a share of that bound."""
        return makespan / self.lower - 1 if self.lower else ZERO
