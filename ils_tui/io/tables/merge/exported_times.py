"""What a job keeps when our own schedule is read back as a table of jobs."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.editing.draft import Origins
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.model.fields.declarations import TIME
from ils_tui.model.instance import Instance

_ROUNDING = Fraction(1, 10**9)


def restore_exported_times(jobs: JobTableReader, instance: Instance, origins: Origins) -> None:
    """Give a job its own time back, unless somebody has changed the cell.

    A schedule shows a rounded time on one processor, which hides rates and other processors' times.
    """
    times = jobs.values.get(TIME.key, [])
    for row, (time, job) in enumerate(zip(times, origins)):
        if time is not None and job is not None and _is_exported(time, instance, job):
            times[row] = TIME.value_of(instance.jobs[job])


def _is_exported(time: Fraction, instance: Instance, job: int) -> bool:
    lengths = [instance.jobs[job].time]
    for processor in instance.processors_for(job):
        lengths += [instance.whole_duration(job, processor), instance.duration(job, processor)]
    return any(abs(time - length) <= length * _ROUNDING for length in lengths)
