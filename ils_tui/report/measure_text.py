"""A schedule's measures, and what is known of the optimum, in a few words."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor

from ils_tui.model.instance import Instance
from ils_tui.model.measures import (
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    Dimension,
    Measure,
    measures_in_use,
)
from ils_tui.model.objectives import Objective, parse_objective
from ils_tui.model.schedule import Schedule
from ils_tui.report import readable
from ils_tui.report.limit_text import limits_text
from ils_tui.report.verdicts import optimum_phrase
from ils_tui.report.words import plural
from ils_tui.solver.solution import Solution
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_with_decimal

EVEN_IF_FIRST = "even if it ran first"
HAD_LITTLE_TIME = "the search had little time"
FLOW_TIME_TITLE = "Average time from release to end"


def objective_of(result: Schedule | Solution) -> Objective:
    """Return the objective that a search had, or else the instance's."""
    if isinstance(result, Solution):
        return parse_objective(result.objective)
    return parse_objective(result.instance.objective_in_force)


def reported_measures(instance: Instance, objective: Objective) -> list[Measure]:
    """Return the measures to show where there is room for all that may help."""
    wanted = list(objective.given)
    if instance.has_due_dates:
        wanted.append(MAX_TARDINESS)
    return measures_in_use(instance.has_due_dates, wanted)


def objective_words(objective: Objective) -> str:
    """Return an objective inside a sentence: `late jobs, then total setup`."""
    return ", then ".join(measure.noun for measure in objective.given)


def less_of(measure: Measure) -> str:
    """Return `less makespan`, or `fewer late jobs`."""
    less = "fewer" if measure.dimension is Dimension.JOBS else "less"
    return f"{less} {measure.noun}"


def least_of(measure: Measure) -> str:
    """Return `least makespan`, or `fewest late jobs`."""
    least = "fewest" if measure.dimension is Dimension.JOBS else "least"
    return f"{least} {measure.noun}"


def flow_time_text(schedule: Schedule) -> str:
    """Return `Average time from release to end: 12.5 h`."""
    return f"{FLOW_TIME_TITLE}: {exact_length_text(schedule.average_flow_time, schedule.instance)}"


def exact_length_text(value: Fraction, instance: Instance) -> str:
    """Return a length of time as `92/3 ≈ 30.67`, or as `≈51.36 h` if it is shown in decimals."""
    if readable.shows_decimals(instance):
        return readable.length(value, instance)
    return format_with_decimal(value)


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
    """Return the same as `measure_text`, but a time of the paper's as a fraction and a decimal."""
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
    Any other measure follows if it was given in the instance's objective.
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

    return ", ".join(parts + _other_measure_phrases(schedule, objective_of(schedule).given))


def _other_measure_phrases(schedule: Schedule, measures: Iterable[Measure]) -> list[str]:
    """Return a phrase for each of these measures that `outcome_text` does not always have."""
    instance = schedule.instance
    return [
        f"{measure.noun} {exact_measure_text(measure, schedule.value_of(measure), instance)}"
        for measure in measures
        if measure not in (LATE_JOBS, TARDINESS, MAKESPAN)
    ]


def search_outcome_text(solution: Solution) -> str:
    """Return what a search adds to its schedule's `outcome_text`: the optimum, and its list."""
    shown = objective_of(solution.schedule).given
    missing = [measure for measure in objective_of(solution).given[1:] if measure not in shown]
    optimum = optimum_text(solution)
    if solution.limits:
        optimum += f" {limits_text(solution.schedule.instance, solution.limits)}"
    return "; ".join([optimum, *_other_measure_phrases(solution.schedule, missing)])


def optimum_name(measure: Measure, instance: Instance) -> str:
    """Return what the best value of a measure is called: `T*`, or `Least tardiness`."""
    if measure is MAKESPAN and not instance.is_plant:
        return "T*"
    return least_of(measure).capitalize()


def optimum_range(solution: Solution) -> str:
    """Return what is known of the optimum: `8, proved`, or `between 3 and 9.3 h`."""
    instance = solution.schedule.instance
    if solution.proved:
        return f"{exact_measure_text(solution.measure, solution.upper, instance)}, proved"
    if solution.measure.dimension is Dimension.JOBS:
        return f"between {ceil(solution.lower):,} and {int(solution.upper):,}"
    phrase = optimum_phrase(solution)
    if readable.shows_decimals(instance):
        phrase = readable.without_fractions(phrase, instance)
    return f"{phrase} {printable(instance.unit or '')}".rstrip()


def optimum_text(solution: Solution) -> str:
    """Return the optimum's name and range: `Least tardiness between 3 and 9.3 h`."""
    return f"{optimum_name(solution.measure, solution.schedule.instance)} {optimum_range(solution)}"
