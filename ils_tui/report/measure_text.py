"""A schedule's measures, and what is known of the optimum, in a few words."""

from __future__ import annotations

from fractions import Fraction
from math import floor

from ils_tui.model.instance import Instance
from ils_tui.model.measures import LATE_JOBS, MAKESPAN, TARDINESS, Dimension, Measure
from ils_tui.model.objectives import parse_objective
from ils_tui.model.schedule import Schedule
from ils_tui.report import readable
from ils_tui.report.verdicts import optimum_phrase
from ils_tui.report.words import plural
from ils_tui.solver.solution import Solution
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_with_decimal

EVEN_IF_FIRST = "even if it ran first"


def exact_length_text(value: Fraction, instance: Instance) -> str:
    """Return a length of time as `92/3 ≈ 30.67`, or as `≈51.36 h` if the instance has a unit."""
    return readable.length(value, instance) if instance.unit else format_with_decimal(value)


def measure_number(measure: Measure, value: Fraction, instance: Instance) -> str:
    """Return a measure's value without its unit."""
    if measure.dimension is Dimension.JOBS:
        return f"{int(value):,}"
    return readable.number(value, instance)


def measure_text(measure: Measure, value: Fraction, instance: Instance) -> str:
    """Return a measure's value, with the instance's unit if it is a time."""
    if measure.dimension is Dimension.JOBS:
        return f"{int(value):,}"
    return readable.length(value, instance)


def exact_measure_text(measure: Measure, value: Fraction, instance: Instance) -> str:
    """Return the same as `measure_text`, but a time without a unit as a fraction and a decimal."""
    if measure.dimension is Dimension.JOBS:
        return f"{int(value):,}"
    return exact_length_text(value, instance)


def lower_bound_text(solution: Solution) -> str:
    """Return the lower bound. Until a schedule meets it, it is rounded down, to stay true."""
    lower = solution.lower
    instance = solution.schedule.instance
    if not solution.proved and lower >= 1 and exact_length_text(lower, instance).startswith("≈"):
        lower = Fraction(floor(lower * 100), 100)
    return exact_measure_text(solution.measure, lower, instance)


def late_count_text(schedule: Schedule) -> str:
    """Return a sentence such as `2 of 13 jobs are late`, without a full stop."""
    count = schedule.late_jobs
    if not count:
        return "No job is late"
    verb = "is" if count == 1 else "are"
    return f"{count:,} of {plural(len(schedule.steps), 'job')} {verb} late"


def outcome_text(schedule: Schedule) -> str:
    """Return a schedule's chief measures in one phrase.

    Examples are `makespan 92/3 ≈ 30.67` and `3 jobs late, tardiness 12.5 h, ends Fri 15 Jan 14:30`.
    Any other measure follows if it is the primary measure of the instance's objective.
    """
    instance = schedule.instance
    parts = []
    if schedule.late_jobs:
        parts.append(f"{plural(schedule.late_jobs, 'job')} late")
        parts.append(f"tardiness {readable.length(schedule.tardiness, instance)}")
    elif instance.has_due_dates:
        parts.append("no job late")

    if instance.start:
        parts.append(f"ends {readable.moment(schedule.makespan, instance, end=True)}")
    else:
        parts.append(f"makespan {exact_length_text(schedule.makespan, instance)}")

    primary = parse_objective(instance.objective_in_force).primary
    if primary not in (LATE_JOBS, TARDINESS, MAKESPAN):
        value = exact_measure_text(primary, schedule.value_of(primary), instance)
        parts.append(f"{primary.noun} {value}")
    return ", ".join(parts)


def optimum_name(measure: Measure) -> str:
    """Return what the best value of a measure is called: `T*`, or `Least tardiness`."""
    return "T*" if measure is MAKESPAN else f"Least {measure.noun}"


def optimum_range(solution: Solution) -> str:
    """Return what is known of the optimum: `8, proved`, or `between 3 and 9.3 h`."""
    instance = solution.schedule.instance
    if solution.proved:
        return f"{exact_measure_text(solution.measure, solution.upper, instance)}, proved"
    if solution.measure.dimension is Dimension.JOBS:
        return optimum_phrase(solution)
    return f"{optimum_phrase(solution)} {printable(instance.unit or '')}".rstrip()


def optimum_text(solution: Solution) -> str:
    """Return the optimum's name and range: `Least tardiness between 3 and 9.3 h`."""
    return f"{optimum_name(solution.measure)} {optimum_range(solution)}"
