"""The text of `run` and `solve`: the plan, who is late, and the measures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain

from rich.cells import cell_len

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.fields.exports import extra_job_columns
from ils_tui.model.instance import Instance
from ils_tui.model.lateness import late_job, most_overdue_first
from ils_tui.model.measures import COMPLETION, MAKESPAN, TOTAL_SETUP, Dimension, Measure
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.hold_text import missing_crew, waits_text, without_crew_text
from ils_tui.report.limit_text import limits_text
from ils_tui.report.measure_text import (
    EVEN_IF_FIRST,
    HAD_LITTLE_TIME,
    exact_measure_text,
    flow_time_text,
    late_count_text,
    lower_bound_text,
    objective_of,
    objective_words,
    reported_measures,
)
from ils_tui.report.printed_fields import PrintedFields, info_heading
from ils_tui.report.rule_variables import variable_reasons
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.text_table import table
from ils_tui.report.why import explain
from ils_tui.report.words import eligibility_text, instance_heading, percent, plural, rule_title
from ils_tui.solver.solution import Solution
from ils_tui.util.errors import printable

_MOST_ROWS = 1_000  # nobody reads more, and the CSV and the JSON have them all
_OVERFLOW_INDENT = " " * 6
_OVERFLOW_WIDTH = 100


def schedule_text(schedule: Schedule) -> Iterator[str]:
    """Yield the lines of `run`."""
    yield from _heading_lines(schedule)
    yield from _result_lines(schedule)


def trace_text(excerpt: RunExcerpt) -> Iterator[str]:
    """Yield the lines of `run --trace`. If the steps end early, the queues so far follow them."""
    yield from _heading_lines(excerpt.schedule)
    yield from _trace_lines(excerpt)
    if excerpt.reaches_result:
        yield from _result_lines(excerpt.schedule)
    else:
        yield from _queue_lines(excerpt.reported_schedule)
        yield ""
    yield from excerpt.ending_sentences()


def _heading_lines(schedule: Schedule) -> Iterator[str]:
    yield instance_heading(schedule.instance)
    yield f"Rule: {rule_title(schedule.rule)}"
    yield ""


def _result_lines(schedule: Schedule) -> Iterator[str]:
    """Yield a finished schedule's plan and measures."""
    instance = schedule.instance
    yield from _plan_lines(schedule)

    objective = objective_of(schedule)
    measures = reported_measures(instance, objective)
    if _has_timetable(instance):
        yield from table([(measure.title, _value_text(schedule, measure)) for measure in measures])
    else:
        for measure in measures:  # the short form leaves out the setups, unless they are the goal
            if measure is not TOTAL_SETUP or measure in objective.given:
                yield f"{measure.title} {_value_text(schedule, measure)}"
    if COMPLETION in measures:
        yield flow_time_text(schedule)


def solution_text(solution: Solution) -> Iterator[str]:
    """Yield the lines of `solve`."""
    schedule = solution.schedule
    instance = schedule.instance
    yield instance_heading(instance)
    yield ""
    yield from _plan_lines(schedule)

    objective = objective_of(solution)
    rows = []
    if len(objective.given) > 1:
        rows.append(("Objective", objective_words(objective)))
    for measure in reported_measures(instance, objective):
        if measure is solution.measure:
            rows += _primary_measure_rows(solution)
        else:
            rows.append((measure.title, _value_text(schedule, measure)))
    rows.append(("Utilisation", percent(schedule.utilisation)))
    if schedule.moves is not None:
        rows.append(("Moves", f"{schedule.moves:,} from the plan"))
    yield from table(rows)
    if COMPLETION in objective.given:
        yield flow_time_text(schedule)
    if solution.limits:
        limits = limits_text(instance, solution.limits)
        yield f"The lower bound and any proof hold only {limits}."


def _primary_measure_rows(solution: Solution) -> list[tuple[str, str]]:
    """Return the rows for the value that was reached, its lower bound, and the gap between."""
    value = _value_text(solution.schedule, solution.measure)
    status = "proved optimal" if solution.proved else "the best found"
    if solution.limits:
        status += " within the limits"
    if solution.had_little_time:
        status += f", but {HAD_LITTLE_TIME}"
    lower_bound = lower_bound_text(solution)
    if solution.lower:
        lower_bound += f", from {solution.lower_source}"

    rows = [(solution.measure.title, f"{value}, {status}"), ("Lower bound", lower_bound)]
    if solution.lower or solution.proved:  # a gap cannot be a share of 0
        rows.append(("Gap", percent(solution.gap)))
    return rows


def _has_timetable(instance: Instance) -> bool:
    """Return whether it matters when each job runs, and not just in which order."""
    return bool(instance.start or instance.has_due_dates or instance.scaled.timing.delays)


def _value_text(schedule: Schedule, measure: Measure) -> str:
    """Return the schedule's value of the measure, with what helps to read it."""
    instance = schedule.instance
    value = schedule.value_of(measure)
    text = exact_measure_text(measure, value, instance)
    if measure.dimension is Dimension.JOBS:
        return f"{text} of {instance.job_count:,}"
    if measure.dimension is Dimension.WEIGHTED_TIME and "weight" in instance.later_keys:
        return f"{text} (weighted)"
    if measure is MAKESPAN and instance.start:
        end = readable.moment(value, instance, end=True)
        if end != text:
            return f"{text} (until {end})"
    return text


def _plan_lines(schedule: Schedule) -> Iterator[str]:
    """Yield each processor's jobs, and then the late jobs."""
    instance = schedule.instance
    is_short = len(schedule.steps) <= _MOST_ROWS
    if is_short and (_has_timetable(instance) or extra_job_columns(instance)):
        yield from _timetable_lines(schedule)
    else:
        yield from _queue_lines(schedule)
        yield ""
    if schedule.late_steps:
        yield from _late_job_lines(schedule)
        yield ""


def _queue_lines(schedule: Schedule) -> Iterator[str]:
    """Return a table with one line for each processor."""
    instance = schedule.instance
    job_names = list(instance.job_names)
    for job in instance.running_on:
        job_names[job] = _job_cell(instance, job)
    rows = [("Processor", "Speed", "Runs", "Finish", "Jobs")]
    for number, processor in enumerate(instance.processors):
        jobs = [job_names[job] for job in schedule.queues[number]]
        row = (
            printable(processor.name),
            readable.number(processor.speed, instance),
            eligibility_text(instance, number),
            _moment_cell(schedule, schedule.finish_times[number], end=True),
            printable(", ".join(jobs)),
        )
        rows.append(row)
    return table(rows)


def _timetable_lines(schedule: Schedule) -> Iterator[str]:
    """Yield a block for each processor. They are cut from one table, so their columns line up."""
    instance = schedule.instance
    header = ("Job", "Setup", "From", "Work from", "Ends", "Due", "Late by")
    all_steps = chain.from_iterable(schedule.steps_by_processor)
    rows = {step.job: _timetable_row(schedule, step) for step in all_steps}
    header_line, lines_by_job = _job_table(schedule, header, rows)
    late_counts = Counter(step.processor for step in schedule.late_steps)

    for number, steps in enumerate(schedule.steps_by_processor):
        name = printable(instance.processors[number].name)
        if steps:
            finish = readable.moment(steps[-1].end, instance, end=True)
            title = f"{name}: {plural(len(steps), 'job')}, until {finish}"
            if instance.has_due_dates:
                title += f", {late_counts[number] or 'none'} late"
            yield title
            yield header_line
            for step in steps:
                yield from lines_by_job[step.job]
                if waits := waits_text(schedule, step):
                    yield f"{_OVERFLOW_INDENT}waits for {waits}"
                if crew := missing_crew(instance, step.job):
                    yield f"{_OVERFLOW_INDENT}the rest of its setup is {without_crew_text(crew)}"
        else:
            yield f"{name}: no jobs"
        yield ""


def _timetable_row(schedule: Schedule, step: Step) -> Sequence[str]:
    instance = schedule.instance
    due = instance.due_of(step.job)
    lateness = schedule.lateness(step)
    return (
        _job_cell(instance, step.job),
        readable.length(step.setup, instance) if step.setup else "",
        _moment_cell(schedule, step.start) if step.setup else "",
        _moment_cell(schedule, step.begin),
        _moment_cell(schedule, step.end, end=True),
        "" if due is None else _moment_cell(schedule, due, end=True),
        readable.length(lateness, instance) if lateness else "",
    )


def _late_job_lines(schedule: Schedule) -> Iterator[str]:
    instance = schedule.instance
    steps = most_overdue_first(schedule)
    has_weights = "weight" in instance.later_keys
    header = ("Job", "Late by", "Weight", "On", "Ends", "")
    rows: dict[int, Sequence[str]] = {}
    for step in steps[:_MOST_ROWS]:
        late = late_job(schedule, step)
        rows[step.job] = (
            _job_cell(instance, step.job),
            readable.length(late.lateness, instance),
            readable.number(late.weight, instance) if has_weights else "",
            printable(instance.processors[step.processor].name),
            _moment_cell(schedule, step.end, end=True),
            f"late {EVEN_IF_FIRST}" if late.even_if_first else "",
        )

    yield f"{late_count_text(schedule)}:"
    header_line, lines_by_job = _job_table(schedule, header, rows)
    yield header_line
    for lines in lines_by_job.values():
        yield from lines
    if unlisted := len(steps) - len(rows):
        yield f"  and {unlisted:,} more, none of them later; --format json lists them all"


def _job_table(
    schedule: Schedule, header: Sequence[str], rows: Mapping[int, Sequence[str]]
) -> tuple[str, dict[int, list[str]]]:
    """Return the heading's line and each job's lines, with its extra fields around its row."""
    instance = schedule.instance
    fields = PrintedFields(instance, schedule.steps)
    name_heading, *other_headings = header
    headings = [name_heading, *(column.title for column in fields.leading), *other_headings]
    for column in fields.columns:
        headings.append(info_heading(column.title, headings) if column.is_info else column.title)
    cells = []
    for job, (name, *others) in rows.items():
        leading = [fields.cell(column, job) for column in fields.leading]
        trailing = [fields.cell(column, job) for column in fields.columns]
        cells.append((name, *leading, *others, *trailing))
    header_line, *lines = table(_without_empty_columns(headings, cells))

    lines_by_job = {}
    for job, line in zip(rows, lines):
        lines_by_job[job] = [f"  {line}", *_overflow_lines(fields.overflow_entries(job))]
    return f"  {header_line}", lines_by_job


def _overflow_lines(entries: Sequence[str]) -> list[str]:
    """Return the entries on as few lines as they fit on. None is split, so a search finds it."""
    lines: list[str] = []
    for entry in entries:
        if lines and cell_len(f"{lines[-1]}; {entry}") <= _OVERFLOW_WIDTH:
            lines[-1] += f"; {entry}"
        else:
            lines.append(_OVERFLOW_INDENT + entry)
    return lines


def _job_cell(instance: Instance, job: int) -> str:
    name = printable(instance.job_name(job))
    return f"{name} (running)" if job in instance.running_on else name


def _moment_cell(schedule: Schedule, moment: Fraction, *, end: bool = False) -> str:
    return readable.brief_moment(moment, schedule.instance, end=end, horizon=schedule.makespan)


def _without_empty_columns(
    header: Sequence[str], rows: Sequence[Sequence[str]]
) -> list[Sequence[str]]:
    """Return the header and the rows, without the columns in which no row has anything."""
    columns = [(title, *cells) for title, *cells in zip(header, *rows) if any(cells)]
    return list(zip(*columns)) if columns else [header]


def _trace_lines(excerpt: RunExcerpt) -> Iterator[str]:
    instance = excerpt.instance
    for number, step in enumerate(excerpt.steps, 1):
        job = instance.job_name(step.job)
        processor = instance.processors[step.processor].name
        yield printable(f"Assignment {number}/{instance.job_count}: {job} → {processor}")
        yield from reason_lines(excerpt.timeline, number)
        yield ""


def reason_lines(timeline: Timeline, number: int) -> Iterator[str]:
    """Yield the indented reasons for a step, from 1, and then a plug-in's variables."""
    for label, text in explain(timeline, number) + variable_reasons(timeline, number):
        yield f"  {label:<7}{text}"
