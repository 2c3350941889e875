"""A schedule's measures, and what is known of the optimum, in a few words."""

from __future__ import annotations

from fractions import Fraction
from math import floor

from ils_tui.core.errors import printable
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import both
from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.schedule import Schedule
from ils_tui.optimum.solution import Solution
from ils_tui.report import readable
from ils_tui.report.verdicts import optimum_phrase
from ils_tui.report.words import plural

EVEN_IF_FIRST = "even if it ran first"


def amount(value: Fraction, instance: Instance) -> str:
    """`92/3 ≈ 30.67` for the paper's examples, `≈51.36 h` for a plant."""
    return readable.length(value, instance) if instance.unit else both(value)


def lower_amount(solution: Solution) -> str:
    """Until it is met, a lower bound is rounded down, so that it stays true."""
    lower, instance = solution.lower, solution.schedule.instance
    if not solution.proved and lower >= 1 and amount(lower, instance).startswith("≈"):
        lower = Fraction(floor(lower * 100), 100)
    return amount(lower, instance)


def late_count(schedule: Schedule) -> str:
    count, jobs = schedule.late_jobs, plural(len(schedule.steps), "job")
    return (
        f"{count:,} of {jobs} {'is' if count == 1 else 'are'} late" if count else "No job is late"
    )


def optimum_name(objective: str) -> str:
    return "T*" if objective == MAKESPAN else "Least tardiness"


def optimum_range(solution: Solution) -> str:
    instance = solution.schedule.instance
    if solution.proved:
        return f"{amount(solution.upper, instance)}, proved"
    return f"{optimum_phrase(solution)} {printable(instance.unit or '')}".rstrip()


def standing(solution: Solution) -> str:
    """`T* 8, proved`, `Least tardiness between 3 and 9.3 h`."""
    return f"{optimum_name(solution.objective)} {optimum_range(solution)}"
