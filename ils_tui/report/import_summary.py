"""The totals of an import, and a job or two worked out in words, for checking against the table."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from ils_tui.io.tables.importer import ImportResult
from ils_tui.io.tables.readers.arithmetic import ImportArithmetic, JobArithmetic
from ils_tui.io.tables.structure.left_out import RowCounts
from ils_tui.io.tables.values.units import HOUR
from ils_tui.model.calendar.clock import seconds_per
from ils_tui.model.calendar.dates import format_date
from ils_tui.model.instance import Instance
from ils_tui.report.words import listing, plural
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_decimal

_JOBS_SAMPLED = 30
_PROCESSORS_COMPARED = 30
_IMPLAUSIBLE_LOAD = 3
"""Work that is so many times the open time is more likely misread than real."""


def import_summary(outcome: ImportResult) -> list[str]:
    """Return the lines for an import that has succeeded."""
    instance = outcome.instance
    assert instance is not None
    if outcome.arithmetic is None:  # a day's list may have no open order
        return [_rows_line(outcome.row_counts)]
    with no_cycle_collection():
        work = _least_work(instance)
        totals = _work_lines(instance, work)
        examples = _examples(instance, outcome.arithmetic, work)
    return [_rows_line(outcome.row_counts), *totals, *map(printable, examples)]


def _rows_line(counts: RowCounts) -> str:
    read = f"Read {plural(counts.read, 'row')}"
    if not counts.left_out:
        return f"{read}, and left out none."
    causes = [f"{count:,} {cause.value}" for cause, count in counts.left_out.items()]
    return f"{read}, and took {counts.taken:,}. Left out: {listing(causes, len(causes))}."


def _least_work(instance: Instance) -> list[float]:
    """Return each job's duration on the fastest processor that may run it."""
    scaled = instance.scaled
    speeds = [float(speed) for speed in scaled.speeds]

    @cache
    def top_speed(processors: tuple[int, ...]) -> float:
        return max(speeds[processor] for processor in processors)

    top_general_speed = max((speeds[processor] for processor in scaled.general), default=0)
    work = []
    for group, jobs in enumerate(scaled.lists):
        own_speed = speeds[group] if group < scaled.group_count else 0
        for job in jobs:
            if job in scaled.durations:
                speed = 1.0
            elif job in scaled.eligible_processors:
                speed = top_speed(scaled.eligible_processors[job])
            else:
                speed = max(own_speed, top_general_speed)
            work.append(scaled.times[job] / scaled.ticks_per_unit / speed)
    return work


def _work_lines(instance: Instance, work: list[float]) -> list[str]:
    """Return the total of the work, and how it compares with the time until the last due date."""
    scaled = instance.scaled
    total = f"Work: {_length(sum(work), instance)} without setups"
    if len(set(scaled.speeds)) > 1 or scaled.durations:
        total += ", each job where it is fastest"
    dues = {job: due for job, due in enumerate(scaled.timing.dues) if due is not None}
    if not dues:
        return [f"{total}."]

    first = min(dues, key=dues.__getitem__)
    last = max(dues, key=dues.__getitem__)
    span = _due_text(instance, last)
    if dues[first] != dues[last]:
        span = f"{_due_text(instance, first)} to {span}"
    open_time = _open_time(instance, dues[last])
    lines = [
        f"{total}.",
        f"Due: {span}. Until then {plural(len(scaled.speeds), 'processor')} can work "
        f"{_length(open_time, instance)}.",
    ]
    work_due = sum(work[job] for job in dues)
    if not open_time:
        lines.append(
            "No processor is open before the last due date; check the start and the dates."
        )
    elif work_due > _IMPLAUSIBLE_LOAD * open_time:
        times = f"{work_due / open_time:,.0f} times"
        lines.append(
            f"The work due is {times} that; check the units, the dates and the processors."
        )
    elif work_due > open_time * (1 + 1e-9):
        lines.append("The work due is more than that, so some jobs will be late.")
    return lines


def _due_text(instance: Instance, job: int) -> str:
    due = instance.jobs[job].due
    assert due is not None
    if isinstance(due, Fraction):
        return f"{format_decimal(due)} {instance.unit or ''}".strip()
    return format_date(due)


def _open_time(instance: Instance, ticks: int) -> float:
    """Return how long all the processors together are open from time 0 until then, in units."""
    scaled = instance.scaled
    total = Fraction(0)
    for speed, open_time in zip(scaled.speeds, scaled.open_times):
        if open_time is None:
            total += max(ticks, 0)
        else:
            total += Fraction(open_time.open_before(ticks * speed.numerator), speed.numerator)
    return float(total / scaled.ticks_per_unit)


def _length(units: float, instance: Instance) -> str:
    """Return a length of time, in hours if the unit is known and it is an hour or more."""
    unit = instance.unit or ""
    seconds = seconds_per(unit)
    if seconds and units * seconds >= HOUR:
        units *= seconds / HOUR
        unit = "h"
    number = f"{units:,.1f}".removesuffix(".0") if units >= 10 else f"{units:.3g}"
    return f"{number} {unit}".strip()


def _examples(instance: Instance, arithmetic: ImportArithmetic, work: list[float]) -> list[str]:
    """Work out the longest job, where a slip shows most, and the one with the most steps."""
    count = instance.job_count
    longest = max(range(count), key=work.__getitem__)
    begun = 0
    if instance.scaled.times is not instance.scaled.whole_times:  # so some job is partly done
        begun = next((job for job, record in enumerate(instance.jobs) if record.done), 0)
    sample = sorted({begun, *range(0, count, 1 + count // _JOBS_SAMPLED)} - {longest})

    def worked_out(job: int) -> JobArithmetic:
        processors = instance.processors_for(job)
        fastest = min(
            processors[:_PROCESSORS_COMPARED], key=lambda each: instance.duration(job, each)
        )
        return arithmetic.of_job(instance, job, fastest)

    richest = max(map(worked_out, sample), key=lambda each: len(each.terms), default=None)
    lines = [f"The longest job is {worked_out(longest).sentence}."]
    if richest is not None and len(richest.terms) > 1:
        lines.append(f"Another is {richest.sentence}.")
    return lines
