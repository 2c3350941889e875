"""Results as CSV, safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Context
from fractions import Fraction
from itertools import chain

from ils_tui.model.calendar.clock import MICROSECOND, Clock
from ils_tui.model.fields.exports import ExtraValue, extra_job_columns
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.run_excerpt import PaperValues, RunExcerpt
from ils_tui.report.words import group_name
from ils_tui.util.errors import printable
from ils_tui.util.numbers import as_decimal, format_exact

SCHEDULE_COLUMNS = (
    "processor", "position", "job", "group", "family", "time", "start", "setup", "end", "end_exact"
)  # fmt: skip
DATE_COLUMNS = ("start_date", "begin_date", "end_date", "due_date", "lateness")
"""The columns that follow if the instance has a `start`."""

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")  # it starts like a formula, but is none
_ROUNDING = Context(prec=15)  # as many digits as a spreadsheet keeps
_MICROSECONDS_PER_SECOND = 1_000_000


def text_cell(text: str) -> str:
    """Return the text, after an apostrophe if a spreadsheet would run it as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def number_cell(value: Fraction) -> str:
    """Return the number as a decimal, since a spreadsheet would read 7/3 as a date."""
    if exact := as_decimal(value, 20):
        return exact
    return f"{_ROUNDING.divide(value.numerator, value.denominator):f}"


def csv_lines(rows: Iterable[Sequence[object]], delimiter: str = ",") -> Iterator[str]:
    """Yield each row as a line of CSV, without a line ending."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator="")
    for row in rows:
        buffer.seek(0)
        buffer.truncate()
        writer.writerow(row)
        yield buffer.getvalue()


def schedule_rows(schedule: Schedule) -> Iterator[Sequence[object]]:
    """Yield the header, and then a row for each job, processor by processor."""
    instance = schedule.instance
    extra_columns = extra_job_columns(instance)
    date_columns = DATE_COLUMNS if instance.start else ()
    yield (*SCHEDULE_COLUMNS, *date_columns, *(printable(column.key) for column in extra_columns))

    for processor, steps in zip(instance.processors, schedule.steps_by_processor):
        for position, step in enumerate(steps, 1):
            job = instance.jobs[step.job]
            time = job.durations[step.processor] if job.durations else job.time
            row = [
                text_cell(processor.name),
                position,
                text_cell(instance.job_names[step.job]),
                text_cell(group_name(instance, step.job)),
                text_cell(instance.family_of(step.job)),
                number_cell(time),
                number_cell(step.start),
                number_cell(step.setup),
                number_cell(step.end),
                format_exact(step.end),
            ]
            if instance.start:
                row += _date_cells(schedule, step)
            for column in extra_columns:
                row.append(_extra_cell(column.values[step.job]))
            yield tuple(row)


def trace_rows(excerpt: RunExcerpt) -> Iterator[Sequence[object]]:
    """Yield the rows of `schedule_rows` for the reported steps, with more columns at the end.

    The rows keep their order, since programs rely on it. Sorting by `assignment` gives the rule's.
    """
    reported = excerpt.reported_schedule
    rows = schedule_rows(reported)
    paper_values = list(excerpt.paper_values()) if excerpt.can_list_paper_values else []
    paper_names = PaperValues._fields if excerpt.can_list_paper_values else ()
    variable_names = excerpt.variable_names()
    yield (
        *next(rows),
        "assignment",
        "reason",
        *(f"paper_{name}" for name in paper_names),
        *(f"variable_{printable(name)}" for name in variable_names),
    )

    for row, step in zip(rows, chain.from_iterable(reported.steps_by_processor)):
        number = excerpt.timeline.step_number(step.job)
        cells = [*row, number, text_cell(excerpt.reason(number))]
        if paper_values:
            cells += [_paper_cell(value) for value in paper_values[number - 1]]
        variables = excerpt.variables(number)
        cells += [_variable_cell(variables.get(name, "")) for name in variable_names]
        yield cells


def _paper_cell(value: object) -> object:
    """Return a list in square brackets, since a spreadsheet would read (12) as -12."""
    return f"[{', '.join(map(str, value))}]" if isinstance(value, list) else value


def _variable_cell(text: str) -> str:
    return text if _NEGATIVE_NUMBER.fullmatch(text) else text_cell(text)


def _extra_cell(value: ExtraValue) -> str:
    return number_cell(value) if isinstance(value, Fraction) else text_cell(value or "")


def _date_cells(schedule: Schedule, step: Step) -> list[str]:
    """Return a step's cells for `DATE_COLUMNS`."""
    clock = schedule.instance.clock
    scaled = schedule.instance.scaled
    moments = (step.start_ticks, step.begin_ticks, step.end_ticks)
    cells = [_date_cell(clock, ticks, step.ticks_per_unit) for ticks in moments]

    due = scaled.timing.dues[step.job] if scaled.timing.dues else None
    if due is None:
        return [*cells, "", ""]
    lateness = number_cell(schedule.lateness(step)) if scaled.tardiness_ticks(step) else "0"
    return [*cells, _date_cell(clock, due, scaled.ticks_per_unit), lateness]


def _date_cell(clock: Clock, ticks: int, ticks_per_unit: int) -> str:
    """Return the date and time to the nearest second, or a number if no date is that far off.

    It computes in whole numbers, which is ten times as quick as `Clock.date_at`.
    """
    assert clock.start is not None
    microseconds = ticks * clock.seconds_per_unit * _MICROSECONDS_PER_SECOND // ticks_per_unit
    microseconds += _MICROSECONDS_PER_SECOND // 2  # to round, since `isoformat` truncates
    try:
        return (clock.start + microseconds * MICROSECOND).isoformat(" ", "seconds")
    except OverflowError:
        return number_cell(Fraction(ticks, ticks_per_unit))
