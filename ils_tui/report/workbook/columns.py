"""What a workbook says of each job. A column appears if the instance uses it."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.calendar.clock import Moment
from ils_tui.model.fields.exports import ExtraColumn, extra_job_columns
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.words import group_name
from ils_tui.report.workbook.cells import Precision, Value
from ils_tui.util.numbers import ONE, rounded

_SECOND = timedelta(seconds=1)


class WorkbookColumn(NamedTuple):
    heading: str
    value: Callable[[Step], Value]
    is_number: bool = False


def title_with_unit(heading: str, instance: Instance) -> str:
    return f"{heading} ({instance.unit})" if instance.unit else heading


def moment_value(moment: Moment | None, instance: Instance) -> Value:
    """A date if the plan has a start. One that was given stays as it was given."""
    if moment is None or isinstance(moment, date) or instance.start is None:
        return moment
    when = instance.clock.date_at(moment, _SECOND)
    return when or f"{rounded(moment)} {instance.unit} from the start"


def job_columns(schedule: Schedule) -> dict[str, WorkbookColumn]:
    instance = schedule.instance
    jobs, processors, in_use = instance.jobs, instance.processors, instance.later_keys
    positions = {job: at for queue in schedule.queues for at, job in enumerate(queue, 1)}

    def length(heading: str, value: Callable[[Step], Value]) -> WorkbookColumn:
        return WorkbookColumn(title_with_unit(heading, instance), value, is_number=True)

    def moment(heading: str, value: Callable[[Step], Moment | None]) -> WorkbookColumn:
        if instance.start is None:
            return length(heading, value)
        return WorkbookColumn(heading, lambda step: moment_value(value(step), instance))

    def weight(step: Step) -> Value:
        return 1 if (own := jobs[step.job].weight) is None else _as_given(own)

    def size(step: Step) -> Value:
        return None if jobs[step.job].durations else _as_given(jobs[step.job].time)

    columns = {
        "processor": WorkbookColumn("Processor", lambda step: processors[step.processor].name),
        "position": WorkbookColumn("No.", lambda step: positions[step.job], is_number=True),
        "job": WorkbookColumn("Job", lambda step: instance.job_names[step.job]),
        "group": WorkbookColumn("Group", lambda step: group_name(instance, step.job)),
        "family": WorkbookColumn("Family", lambda step: instance.family_of(step.job)),
        "size": WorkbookColumn("Size", size, is_number=True),
        "start": moment("Setup starts", lambda step: step.start),
        "setup": length("Setup", lambda step: step.setup),
        "begin": moment("Work begins", lambda step: step.begin),
        "work": length("Work", lambda step: instance.duration(step.job, step.processor)),
        "end": moment("Ends", lambda step: step.end),
        "release": moment("Released", lambda step: jobs[step.job].release),
        "due": moment("Due", lambda step: jobs[step.job].due),
        "weight": WorkbookColumn("Weight", weight, is_number=True),
        "late": length("Late by", lambda step: schedule.lateness(step) or None),
    }
    for extra in extra_job_columns(instance):
        columns[extra.key] = _extra_column(extra)
    is_used = {
        "group": bool(instance.groups),
        "family": any(job.family for job in jobs),
        "size": any(p.speed != 1 for p in processors) and not all(job.durations for job in jobs),
        **dict.fromkeys(("start", "setup"), schedule.total_setup > 0),
        **{key: key in in_use for key in ("release", "due", "weight")},
        "late": instance.has_due_dates,
    }
    return {key: column for key, column in columns.items() if is_used.get(key, True)}


def _extra_column(extra: ExtraColumn) -> WorkbookColumn:
    return WorkbookColumn(extra.title, lambda step: extra.values[step.job], extra.is_number)


def _as_given(number: Fraction) -> Value:
    return int(number) if number.denominator == 1 else number


def precision_for(schedule: Schedule) -> Precision:
    """Enough to tell the shortest job's beginning from its end."""
    instance = schedule.instance
    lengths = (instance.duration(step.job, step.processor) for step in schedule.steps)
    shortest = min(filter(None, lengths), default=ONE)
    decimals = next((count for count in range(2, 8) if shortest * 10**count >= 10), 8)
    is_whole = all(step.ticks_per_unit == 1 for step in schedule.steps)
    seconds = shortest * instance.clock.seconds_per_unit < 60
    return Precision(
        0 if is_whole else decimals, seconds, instance.start.year if instance.start else None
    )
