"""The result of a search: the best schedule found, and how far from the optimum it can be."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from ils_tui.model.measures import Measure
from ils_tui.model.objectives import LEAST_MAKESPAN, parse_objective
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.schedule import Schedule
from ils_tui.util.numbers import ZERO


@dataclass(frozen=True)
class Solution:
    """A schedule with a proved lower bound: `lower` ≤ the optimum ≤ `upper`.

    The bounds concern the objective's primary measure, such as the makespan.

    Attributes:
        schedule: The best schedule found.
        lower: No schedule has a lesser primary measure.
        lower_source: What proved the lower bound, in a few words.
        notices: What the user should be told, such as that a package is missing.
        activity: While the search runs, anything under way that explains a wait.
        objective: The name of the objective, such as `late_jobs,total_setup`.
        is_settled: Whether the tie-breaks are proved too. Only the last solution says so.
        had_little_time: Whether the search had barely begun when its time ended, as on a first run
            or a busy machine, so that the schedule may be poor. Only the last solution says so.
        search_seconds: The processor time that the local search has had, in the searches that this
            one resumes too. The time in which it waited for its compiled code does not count.
        limits: The search's `max_moves` and `freeze`, the latter in units from time 0. The bounds
            concern only the schedules within them. It is false if there were none.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3, 3, 2, 2, 2]}], general: 1}")
        >>> solution = ils_tui.solve(instance)
        >>> print(solution.lower, solution.upper, solution.proved)
        6 6 True
    """

    schedule: Schedule
    lower: Fraction
    lower_source: str
    notices: tuple[str, ...] = ()
    activity: str = ""
    objective: str = LEAST_MAKESPAN.name
    is_settled: bool = field(default=False, compare=False)
    had_little_time: bool = field(default=False, compare=False)
    search_seconds: float = field(default=0.0, compare=False)
    limits: PlanLimits = field(default=NO_LIMITS, compare=False)

    @cached_property
    def measure(self) -> Measure:
        """The objective's primary measure."""
        return parse_objective(self.objective).primary

    @property
    def makespan(self) -> Fraction:
        """The schedule's makespan, whatever the objective."""
        return self.schedule.makespan

    @property
    def value(self) -> Fraction:
        """The schedule's primary measure."""
        return self.value_of(self.schedule)

    @property
    def upper(self) -> Fraction:
        """The upper bound on the optimum, which is `value`."""
        return self.value

    def value_of(self, schedule: Schedule) -> Fraction:
        """Return the primary measure of any schedule."""
        return schedule.value_of(self.measure)

    @property
    def proved(self) -> bool:
        """Whether the schedule is known to be optimal in the primary measure."""
        return self.lower == self.upper

    @property
    def gap(self) -> Fraction:
        """How far `value` is above the lower bound, as a share of it. It is 0 if that is 0."""
        return self.gap_of(self.upper)

    def gap_of(self, makespan: Fraction) -> Fraction:
        """Return the gap of a schedule whose primary measure has this value."""
        return makespan / self.lower - 1 if self.lower else ZERO

    def _repr_svg_(self) -> str:
        return self.schedule._repr_svg_()
