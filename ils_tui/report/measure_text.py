"""A schedule's measures, and what is known of the optimum, in a few words."""

from __future__ import annotations

from fractions import Fraction
from math import floor

from ils_tui.model.instance import Instance
from ils_tui.model.measures import MAKESPAN, Dimension, Measure
from ils_tui.model.schedule import Schedule
from ils_tui.report import readable
from ils_tui.report.verdicts import optimum_phrase
from ils_tui.report.words import plural
from ils_tui.solver.solution import Solution
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_with_decimal

EVEN_IF_FIRST = "even if it ran first"


def exact_length_text(value: Fraction, instance: Instance) -> str:
    """`92/3 ≈ 30.67` for the paper's examples, `≈51.36 h` for a plant."""
    return readable.length(value, instance) if instance.unit else format_with_decimal(value)


def measure_number(measure: Measure, value: Fraction, instance: Instance) -> str:
    """A measure's value without its unit."""
    if measure.dimension is Dimension.JOBS:
        return f"{int(value):,}"
    return readable.number(value, instance)


def measure_text(measure: Measure, value: Fraction, instance: Instance) -> str:
    """A measure's value, with the instance's unit if it is a time."""
    if measure.dimension is Dimension.JOBS:
        return f"{int(value):,}"
    return readable.length(value, instance)


def exact_measure_text(measure: Measure, value: Fraction, instance: Instance) -> str:
    """Like `measure_text`, but a time without a unit is given as a fraction too."""
    if measure.dimension is Dimension.JOBS:
        return f"{int(value):,}"
    return exact_length_text(value, instance)


def lower_bound_text(solution: Solution) -> str:
    """Until it is met, a lower bound is rounded down, so that it stays true."""
    lower, instance = solution.lower, solution.schedule.instance
    if not solution.proved and lower >= 1 and exact_length_text(lower, instance).startswith("≈"):
        lower = Fraction(floor(lower * 100), 100)
    return exact_measure_text(solution.measure, lower, instance)


def late_count_text(schedule: Schedule) -> str:
    count, jobs = schedule.late_jobs, plural(len(schedule.steps), "job")
    return (
        f"{count:,} of {jobs} {'is' if count == 1 else 'are'} late" if count else "No job is late"
    )


def optimum_name(measure: Measure) -> str:
    """`T*`, `Least tardiness`."""
    return "T*" if measure is MAKESPAN else f"Least {measure.noun}"


def optimum_range(solution: Solution) -> str:
    instance = solution.schedule.instance
    if solution.proved:
        return f"{exact_measure_text(solution.measure, solution.upper, instance)}, proved"
    if solution.measure.dimension is Dimension.JOBS:
        return optimum_phrase(solution)
    return f"{optimum_phrase(solution)} {printable(instance.unit or '')}".rstrip()


def optimum_text(solution: Solution) -> str:
    """`T* 8, proved`, `Least tardiness between 3 and 9.3 h`."""
    return f"{optimum_name(solution.measure)} {optimum_range(solution)}"
