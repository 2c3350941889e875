"""Results as CSV, safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from decimal import Context
from fractions import Fraction

from ils_tui.model.calendar.clock import MICROSECOND, Clock
from ils_tui.model.fields.exports import ExtraValue, extra_job_columns
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.words import group_name
from ils_tui.util.errors import printable
from ils_tui.util.numbers import as_decimal, format_exact

SCHEDULE_COLUMNS = (
    "processor", "position", "job", "group", "family", "time", "start", "setup", "end", "end_exact"
)  # fmt: skip
DATE_COLUMNS = ("start_date", "begin_date", "end_date", "due_date", "lateness")
"""These follow where the instance has a `start`."""

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_ROUNDING = Context(prec=15)  # as many digits as a spreadsheet keeps


def text_cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def number_cell(value: Fraction) -> str:
    """A decimal, since a spreadsheet would read 7/3 as a date."""
    return as_decimal(value, 20) or f"{_ROUNDING.divide(value.numerator, value.denominator):f}"


def csv_lines(rows: Iterable[Sequence[object]], delimiter: str = ",") -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator="")
    for row in rows:
        buffer.seek(0)
        buffer.truncate()
        writer.writerow(row)
        yield buffer.getvalue()


def schedule_rows(schedule: Schedule) -> Iterator[Sequence[object]]:
    instance = schedule.instance
    extra_columns = extra_job_columns(instance)
    date_columns = DATE_COLUMNS if instance.start else ()
    yield (*SCHEDULE_COLUMNS, *date_columns, *(column.key for column in extra_columns))
    for processor, queue in zip(instance.processors, schedule.steps_by_processor):
        for position, step in enumerate(queue, 1):
            group, job = group_name(instance, step.job), instance.jobs[step.job]
            names = (instance.job_names[step.job], group, instance.family_of(step.job))
            times = (
                job.durations[step.processor] if job.durations else job.time,
                step.start,
                step.setup,
                step.end,
            )
            yield (
                text_cell(processor.name),
                position,
                *map(text_cell, names),
                *map(number_cell, times),
                format_exact(step.end),
                *(_date_cells(schedule, step) if instance.start else ()),
                *[_extra_cell(column.values[step.job]) for column in extra_columns],
            )


def _extra_cell(value: ExtraValue) -> str:
    return number_cell(value) if isinstance(value, Fraction) else text_cell(value or "")


def _date_cells(schedule: Schedule, step: Step) -> list[str]:
    clock, scaled = schedule.instance.clock, schedule.instance.scaled
    moments = step.start_ticks, step.begin_ticks, step.end_ticks
    cells = [_date_cell(clock, ticks, step.ticks_per_unit) for ticks in moments]
    if not scaled.timing.dues or (due := scaled.timing.dues[step.job]) is None:
        return [*cells, "", ""]
    lateness = number_cell(schedule.lateness(step)) if scaled.lateness(step) else "0"
    return [*cells, _date_cell(clock, due, scaled.ticks_per_unit), lateness]


def _date_cell(clock: Clock, ticks: int, per_unit: int) -> str:
    """To the nearest second. Whole numbers are ten times as quick as `Clock.date_at`."""
    assert clock.start is not None
    microseconds = ticks * clock.seconds_per_unit * 10**6 // per_unit + 500_000
    try:
        return (clock.start + microseconds * MICROSECOND).isoformat(" ", "seconds")
    except OverflowError:
        return number_cell(Fraction(ticks, per_unit))
