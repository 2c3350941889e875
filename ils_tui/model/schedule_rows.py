"""A schedule as one flat record for each job, which is what `Schedule.rows` returns."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ils_tui.model.fields.exports import extra_job_columns
from ils_tui.model.instance import Instance
from ils_tui.model.step import Step

Row = dict[str, Any]

_MOMENT_KEYS = ("start", "begin", "end", "due")


def job_rows(
    instance: Instance, steps_by_processor: Sequence[Sequence[Step]], exact: bool
) -> list[Row]:
    """Return the rows by processor and then by position. Numbers are floats, unless `exact`."""
    extra_columns = extra_job_columns(instance)
    rows = []
    for steps in steps_by_processor:
        for position, step in enumerate(steps, 1):
            row = _exact_row(instance, step, position)
            for column in extra_columns:
                row[column.key] = column.values[step.job]
            rows.append(row if exact else _with_floats(row))
    return rows


def _exact_row(instance: Instance, step: Step, position: int) -> Row:
    job = step.job
    group = instance.group_of(job)
    row: Row = {
        "processor": instance.processors[step.processor].name,
        "position": position,
        "job": instance.job_names[job],
        "family": instance.family_of(job) or None,
        "group": instance.group_names[group] if group < len(instance.groups) else None,
        "start": step.start,
        "begin": step.begin,
        "end": step.end,
        "due": instance.due_of(job),
        "setup": step.setup,
        "duration": instance.duration(job, step.processor),
        "lateness": Fraction(instance.scaled.tardiness_ticks(step), step.ticks_per_unit),
    }
    if instance.start is not None:
        for key in _MOMENT_KEYS:
            moment = row[key]
            row[f"{key}_date"] = None if moment is None else instance.clock.date_at(moment)
    return row


def _with_floats(row: Row) -> Row:
    return {key: float(value) if type(value) is Fraction else value for key, value in row.items()}
