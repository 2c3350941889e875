"""The columns that a workbook has for each job. A column appears if the instance uses it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.calendar.clock import Moment
from ils_tui.model.fields.declarations import DONE, USES
from ils_tui.model.fields.exports import ExtraColumn, extra_job_columns
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.hold_text import missing_crew, uses_text, waits_text, without_crew_text
from ils_tui.report.printed_fields import LEFT_HEADING, PrintedFields, info_heading
from ils_tui.report.words import group_name
from ils_tui.report.workbook.cells import Precision, Value
from ils_tui.util.numbers import ONE, rounded

_SECOND = timedelta(seconds=1)
_MOST_DECIMALS = 8

TICK_HEADING = "Done"
NOTE_HEADING = "Note"
_OVERFLOW_HEADING = "Other info"
_STATUS_HEADING = "Now"
_OTHER_HEADINGS = (TICK_HEADING, NOTE_HEADING, _OVERFLOW_HEADING, _STATUS_HEADING, LEFT_HEADING)


class WorkbookColumn(NamedTuple):
    """A column of a table that has a row for each step."""

    heading: str
    value_of: Callable[[Step], Value]
    is_number: bool = False


def title_with_unit(heading: str, instance: Instance) -> str:
    return f"{heading} ({instance.unit})" if instance.unit else heading


def moment_value(moment: Moment | None, instance: Instance) -> Value:
    """Return a moment as a date if the plan has a start. A date stays as it was given."""
    if moment is None or isinstance(moment, date) or instance.start is None:
        return moment
    when = instance.clock.date_at(moment, _SECOND)
    if when is None:
        return f"{rounded(moment)} {instance.unit} from the start"
    return when


def workbook_columns(schedule: Schedule) -> dict[str, WorkbookColumn]:
    """Return the columns that are in use, in their order, by their keys."""
    instance = schedule.instance
    jobs = instance.jobs
    processors = instance.processors
    positions = {}
    for queue in schedule.queues:
        for position, job in enumerate(queue, 1):
            positions[job] = position

    def length_column(heading: str, value_of: Callable[[Step], Value]) -> WorkbookColumn:
        return WorkbookColumn(title_with_unit(heading, instance), value_of, is_number=True)

    def moment_column(heading: str, moment_of: Callable[[Step], Moment | None]) -> WorkbookColumn:
        if instance.start is None:
            return length_column(heading, moment_of)
        return WorkbookColumn(heading, lambda step: moment_value(moment_of(step), instance))

    def weight_of(step: Step) -> Value:
        weight = jobs[step.job].weight
        return 1 if weight is None else _int_if_whole(weight)

    def size_of(step: Step) -> Value:
        job = jobs[step.job]
        return None if job.durations else _int_if_whole(job.time)

    columns = {
        "processor": WorkbookColumn("Processor", lambda step: processors[step.processor].name),
        "position": WorkbookColumn("No.", lambda step: positions[step.job], is_number=True),
        "job": WorkbookColumn("Job", lambda step: instance.job_names[step.job]),
        "group": WorkbookColumn("Group", lambda step: group_name(instance, step.job)),
        "family": WorkbookColumn("Family", lambda step: instance.family_of(step.job)),
        "size": WorkbookColumn("Size", size_of, is_number=True),
        "start": moment_column("Setup starts", lambda step: step.start),
        "setup": length_column("Setup", lambda step: step.setup),
        "begin": moment_column("Work begins", lambda step: step.begin),
        "work": length_column("Work", lambda step: instance.duration(step.job, step.processor)),
        "end": moment_column("Ends", lambda step: step.end),
        "release": moment_column("Released", lambda step: jobs[step.job].release),
        "due": moment_column("Due", lambda step: jobs[step.job].due),
        "weight": WorkbookColumn("Weight", weight_of, is_number=True),
        "late": length_column("Late by", lambda step: schedule.lateness(step) or None),
    }
    if instance.scaled.resources is not None:
        columns["waits"] = WorkbookColumn("Waits for", lambda step: waits_text(schedule, step))
    for extra in extra_job_columns(instance):
        own_headings = [*_OTHER_HEADINGS, *(column.heading for column in columns.values())]
        columns[extra.key] = _extra_column(extra, own_headings)
    if USES.key in columns:
        columns[USES.key] = WorkbookColumn(USES.title, lambda step: uses_text(instance, step))
    unused = _unused_keys(schedule)
    return {key: column for key, column in columns.items() if key not in unused}


def _unused_keys(schedule: Schedule) -> set[str]:
    """Return the keys of the columns that would say nothing."""
    instance = schedule.instance
    has_speeds = any(processor.speed != 1 for processor in instance.processors)
    has_setups = schedule.total_setup > 0
    is_used = {
        "group": bool(instance.groups),
        "family": any(job.family for job in instance.jobs),
        "size": has_speeds and not all(job.durations for job in instance.jobs),
        "start": has_setups,
        "setup": has_setups,
        "release": "release" in instance.later_keys,
        "due": "due" in instance.later_keys,
        "weight": "weight" in instance.later_keys,
        "late": instance.has_due_dates,
    }
    return {key for key, used in is_used.items() if not used}


def _extra_column(extra: ExtraColumn, own_headings: list[str]) -> WorkbookColumn:
    def value_of(step: Step) -> Value:
        value = extra.values[step.job]
        return _int_if_whole(value) if isinstance(value, Fraction) else value

    if extra.is_info:
        return WorkbookColumn(info_heading(extra.title, own_headings), value_of)
    heading = "Already done" if extra.key == DONE.key else extra.title  # not the box to tick
    return WorkbookColumn(heading, value_of, extra.is_number)


def printed_columns(
    instance: Instance,
    fields: PrintedFields,
    columns: dict[str, WorkbookColumn],
    keys: Sequence[str],
) -> list[WorkbookColumn]:
    """Return the columns of a list that is printed: those with these keys, and the jobs' fields.

    The `info` that does not fit is one column.
    """

    def status_of(step: Step) -> Value:
        if crew := missing_crew(instance, step.job):
            return f"running; the rest of its setup is {without_crew_text(crew)}"
        return "running" if step.job in instance.running_on else None

    printed = []
    for key in keys:
        printed.append(columns[key])
        if key == "job":
            if instance.running_on:
                printed.append(WorkbookColumn(_STATUS_HEADING, status_of))
            printed += [_extra_column(extra, []) for extra in fields.leading]
    printed += [columns[extra.key] for extra in fields.columns]
    if fields.overflow:
        printed.append(
            WorkbookColumn(
                _OVERFLOW_HEADING, lambda step: "; ".join(fields.overflow_entries(step.job))
            )
        )
    return printed


def _int_if_whole(number: Fraction) -> Value:
    """Return a whole number as an int, which is shown without decimals."""
    return int(number) if number.denominator == 1 else number


def precision_for(schedule: Schedule) -> Precision:
    """Return a precision that is enough to tell the shortest job's beginning from its end."""
    instance = schedule.instance
    durations = (instance.duration(step.job, step.processor) for step in schedule.steps)
    shortest = min((duration for duration in durations if duration), default=ONE)

    if all(step.ticks_per_unit == 1 for step in schedule.steps):
        decimals = 0
    else:
        decimals = 2
        while decimals < _MOST_DECIMALS and shortest * 10**decimals < 10:  # two significant digits
            decimals += 1
    return Precision(
        decimals=decimals,
        shows_seconds=shortest * instance.clock.seconds_per_unit < 60,
        implied_year=instance.start.year if instance.start else None,
    )
