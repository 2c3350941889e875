"""The text of `run` and `solve`: the plan, who is late, and the measures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.lateness import late_job, most_overdue_first
from ils_tui.model.measures import MAKESPAN, Dimension, Measure, measures_in_use
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.measure_text import (
    EVEN_IF_FIRST,
    exact_length_text,
    exact_measure_text,
    late_count_text,
    lower_bound_text,
)
from ils_tui.report.text import heading, table
from ils_tui.report.why import explain
from ils_tui.report.words import eligibility_text, percent, plural, rule_title
from ils_tui.solver.solution import Solution
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short

_MOST_ROWS = 1_000  # nobody reads more, and the CSV and the JSON have them all


def schedule_text(schedule: Schedule, trace: bool = False) -> Iterator[str]:
    instance = schedule.instance
    yield heading(instance)
    yield f"Rule: {rule_title(schedule.rule)}"
    yield ""
    if trace:
        yield from _trace(schedule)
    yield from _plan(schedule)
    if _has_timetable(instance):
        measures = measures_in_use(instance.has_due_dates)
        yield from table([(measure.title, _value_text(schedule, measure)) for measure in measures])
    else:
        yield f"Makespan {exact_length_text(schedule.makespan, instance)}"


def solution_text(solution: Solution) -> Iterator[str]:
    schedule, instance = solution.schedule, solution.schedule.instance
    yield heading(instance)
    yield ""
    yield from _plan(schedule)
    rows = []
    for measure in measures_in_use(instance.has_due_dates or solution.measure.needs_due_dates):
        text = _value_text(schedule, measure)
        if measure is not solution.measure:
            rows.append((measure.title, text))
            continue
        status = "proved optimal" if solution.proved else "the best found"
        rows.append((measure.title, f"{text}, {status}"))
        source = f", from {solution.lower_source}" if solution.lower else ""
        rows.append(("Lower bound", f"{lower_bound_text(solution)}{source}"))
        if solution.lower or solution.proved:  # otherwise it is no share of anything
            rows.append(("Gap", percent(solution.gap)))
    yield from table([*rows, ("Utilisation", percent(schedule.utilisation))])


def _has_timetable(instance: Instance) -> bool:
    """Whether it matters when each job runs, and not just in which order."""
    return bool(instance.start or instance.has_due_dates or instance.scaled.timing.delays)


def _value_text(schedule: Schedule, measure: Measure) -> str:
    """The schedule's value of the measure, with what helps to read it."""
    instance = schedule.instance
    value = schedule.value_of(measure)
    text = exact_measure_text(measure, value, instance)
    if measure.dimension is Dimension.JOBS:
        return f"{text} of {instance.job_count:,}"
    if measure.dimension is Dimension.WEIGHTED_TIME and "weight" in instance.later_keys:
        return f"{text} (weighted)"
    if measure is MAKESPAN and instance.start:
        ends = readable.moment(value, instance, end=True)
        if ends != text:
            return f"{text} (until {ends})"
    return text


def _plan(schedule: Schedule) -> Iterator[str]:
    if _has_timetable(schedule.instance) and len(schedule.steps) <= _MOST_ROWS:
        yield from _timetable(schedule)
    else:
        yield from _queues(schedule)
        yield ""
    if schedule.late_steps:
        yield from _late_jobs(schedule)
        yield ""


def _queues(schedule: Schedule) -> Iterator[str]:
    instance = schedule.instance
    names = instance.job_names
    rows = [
        (
            printable(processor.name),
            format_short(processor.speed),
            eligibility_text(instance, number),
            readable.brief_moment(finish, instance, end=True, horizon=schedule.makespan),
            printable(", ".join(map(names.__getitem__, queue))),
        )
        for number, (processor, finish, queue) in enumerate(
            zip(instance.processors, schedule.finish_times, schedule.queues)
        )
    ]
    return table([("Processor", "Speed", "Runs", "Finish", "Jobs"), *rows])


def _timetable(schedule: Schedule) -> Iterator[str]:
    """A block for each processor. The columns line up through all of them."""
    instance, queues = schedule.instance, schedule.steps_by_processor
    header = ("Job", "Setup", "From", "Work from", "Ends", "Due", "Late by")
    rows = [_timetable_row(schedule, step) for queue in queues for step in queue]
    lines = table(_filled_columns(header, rows))
    header_line, late = next(lines), Counter(step.processor for step in schedule.late_steps)
    for number, (processor, queue) in enumerate(zip(instance.processors, queues)):
        name = printable(processor.name)
        if queue:
            ends = readable.moment(queue[-1].end, instance, end=True)
            how_many = f", {late[number] or 'none'} late" * instance.has_due_dates
            yield f"{name}: {plural(len(queue), 'job')}, until {ends}{how_many}"
            yield f"  {header_line}"
            yield from (f"  {next(lines)}" for _ in queue)
        else:
            yield f"{name}: no jobs"
        yield ""


def _timetable_row(schedule: Schedule, step: Step) -> Sequence[str]:
    instance, lateness = schedule.instance, schedule.lateness(step)
    due = instance.due_of(step.job)

    def when(moment: Fraction, end: bool = False) -> str:
        return readable.brief_moment(moment, instance, end=end, horizon=schedule.makespan)

    return (
        printable(instance.job_name(step.job)),
        readable.length(step.setup, instance) if step.setup else "",
        when(step.start) if step.setup else "",
        when(step.begin),
        when(step.end, end=True),
        "" if due is None else when(due, end=True),
        readable.length(lateness, instance) if lateness else "",
    )


def _late_jobs(schedule: Schedule) -> Iterator[str]:
    instance, steps = schedule.instance, most_overdue_first(schedule)
    has_weights = "weight" in instance.later_keys
    rows = [
        (
            printable(instance.job_name(late.step.job)),
            readable.length(late.lateness, instance),
            format_short(late.weight) * has_weights,
            printable(instance.processors[late.step.processor].name),
            readable.brief_moment(late.step.end, instance, end=True, horizon=schedule.makespan),
            f"late {EVEN_IF_FIRST}" * late.even_if_first,
        )
        for late in (late_job(schedule, step) for step in steps[:_MOST_ROWS])
    ]
    yield f"{late_count_text(schedule)}:"
    header = ("Job", "Late by", "Weight", "On", "Ends", "")
    yield from (f"  {line}" for line in table(_filled_columns(header, rows)))
    if rest := len(steps) - len(rows):
        yield f"  and {rest:,} more, none of them later; --format json lists them all"


def _filled_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """The header and the rows, without the columns in which no row has anything."""
    kept = [column for column in zip(header, *rows) if any(column[1:])]
    return list(zip(*kept)) if kept else [header]


def _trace(schedule: Schedule) -> Iterator[str]:
    instance, timeline = schedule.instance, Timeline(schedule)
    for number, step in enumerate(schedule.steps, 1):
        processor = instance.processors[step.processor].name
        yield printable(
            f"Step {number}/{len(timeline)}: {instance.job_name(step.job)} → {processor}"
        )
        for label, text in explain(timeline, number):
            yield f"  {label:<7}{text}"
        yield ""
