"""Notices on how a merge has read the table of jobs, and the check of the jobs' own setups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ils_tui.editing.eligibility import refuse_own_setups
from ils_tui.editing.jobs import refuse_if_matrix
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.time_columns import TimeConverter
from ils_tui.io.tables.roles import INFO, ONLY, QUANTITY, RATE, SETUP, TIME
from ils_tui.model.instance import Instance
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import format_decimal


def note_kept_fields(
    jobs: JobTableReader, values: Mapping[str, Sequence[Any]], has_families: bool
) -> None:
    """Note each field that has no column and keeps old values: its column may be renamed."""
    given = {*jobs.values, TIME.key, INFO.key}
    if has_families or ONLY in jobs.table.roles:
        given.add(ONLY.key)
    for key, column in values.items():
        count = 0 if key in given else sum(value is not None for value in column)
        if count:
            subject = "1 job keeps its" if count == 1 else f"{count:,} jobs keep their"
            jobs.table.note(f"no column gives {quoted(key)}, so {subject} old value")


def note_unit(jobs: JobTableReader, old: Instance, converter: TimeConverter) -> None:
    """Note it if only one of the instance and the table names a unit."""
    unit = old.unit
    if unit is None and converter.label:
        text = f"the instance names no unit, so the times were written in {converter.label}"
        jobs.table.note(f"{text}; check that its setups are too")
    elif unit and not any(column.seconds for column in jobs.time_columns):
        for column in jobs.time_columns:
            if column.role is not RATE and column.durations:
                text = f"{column.label} names no unit, and was taken as {unit}"
                column.note(f"{text}; if not, {column.unit_remedy}")


def note_speeds(jobs: JobTableReader, new: Instance) -> None:
    """Note how the speeds apply, with an example: a file does not say if they are rates."""
    table = jobs.table
    if new.job(0).product and not jobs.work_column:
        return
    if jobs.times_by_processor:
        efficiencies = jobs.arithmetic.efficiencies
        if any(each.speed != efficiencies.get(each.name, 1) for each in new.processors):
            table.note("times by processor are taken as they are, not divided by the speeds")
        return

    number = new.processors_for(0)[0]
    length = f"{format_decimal(new.duration(0, number))} {new.unit or ''}".strip()
    example = f"{quoted(new.job_name(0))} takes {length} on {quoted(new.processors[number].name)}"
    column = table.roles.first_column(TIME, RATE)
    if column is None:
        column = table.roles[QUANTITY]
        label = table.label(column)
        text = f"took {label} as each job's time, and the instance's speeds as rates"
        table.note(f"{text}: {example}", column=column)
    elif all(processor.speed != 1 for processor in new.processors):
        text = f"{table.label(column)} gives the time at speed 1, which no processor has"
        table.note(f"{text}: {example}", column=column)


def check_own_setups(jobs: JobTableReader, new: Instance, groups: list[int]) -> None:
    """Refuse a job's own setup where a setup matrix applies."""
    if all(setups.matrix is None for setups in setup_sections(new).values()):
        return
    rows_in_job_order = sorted(range(len(groups)), key=lambda row: groups[row])
    for job, row in enumerate(rows_in_job_order):
        if new.jobs[job].setup is None:
            continue
        try:
            refuse_if_matrix(new.setups)
            refuse_own_setups(new, [job])
        except BadValue as error:
            column = jobs.table.roles.get(SETUP)
            remedy = error.remedy
            if column is not None:
                remedy = "empty the cell, or leave the column out with --column setup="
            raise jobs.table.error(row, column or 0, error.problem, remedy) from None
