"""The list of late jobs, in Plan and Compare."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.lateness import late_job
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.measure_text import EVEN_IF_FIRST
from ils_tui.report.words import left_text
from ils_tui.tui.line import Line, crop, fit, width_of
from ils_tui.tui.look import BOLD, PLAIN, look

_ENOUGH_JOB_WIDTH = 28  # a longer name is cut before a column is dropped
_LEAST_JOB_WIDTH = 4
_MOST_TEXT_WIDTH = 20  # of a product, or a key of `info`


def late_lines(schedule: Schedule, steps: Sequence[Step], width: int) -> list[Line]:
    """Return a line for each of these late steps."""
    columns = _late_columns(schedule, steps)
    widths = _fit_columns(columns, width)
    styles = {"job": BOLD, "lateness": look().bad, "due": look().muted, "weight": look().muted}
    lines = [Line() for _ in steps]
    for name, size in widths.items():
        if size:
            for line, cell in zip(lines, columns[name]):
                text = fit(cell, size, right=name in ("lateness", "left"))
                line.add(f"  {text}", styles.get(name, PLAIN))
    return lines


def _fit_columns(columns: dict[str, list[str]], width: int) -> dict[str, int]:
    """Return each column's width, which is 0 for one that is dropped.

    The weight and most of `info` go first, and the processor last. A job's remark may be moved
    into `columns["due"]`, in place of its due date.
    """
    widths = {name: max(map(width_of, cells), default=0) for name, cells in columns.items()}
    widths["processor"] = min(widths["processor"], width // 5)
    info = [name for name in columns if name.startswith(INFO_PREFIX) and widths[name]]
    describing = [name for name in (*info[:1], "left", "product") if widths[name]]
    remark_width = 0 if describing else widths["remark"]

    def excess() -> int:
        return sum(size + 2 for size in widths.values() if size) - width

    for name in ("weight", *reversed(info[1:]), "remark", "due", "ends", *describing, "processor"):
        if excess() <= max(0, widths["job"] - _ENOUGH_JOB_WIDTH):
            break
        if name == "remark" and remark_width:
            pairs = zip(columns["remark"], columns["due"])
            columns["due"] = [remark or due for remark, due in pairs]
            widths["due"] = max(widths["due"], remark_width)
        if name == "due":  # without the due dates, the remark needs its own column again
            widths["remark"] = remark_width
        widths[name] = 0
    widths["job"] = max(_LEAST_JOB_WIDTH, widths["job"] - max(0, excess()))
    return widths


def _late_columns(schedule: Schedule, steps: Sequence[Step]) -> dict[str, list[str]]:
    instance = schedule.instance
    jobs = [late_job(schedule, step) for step in steps]

    def moment_text(moment: Fraction) -> str:
        return readable.brief_moment(moment, instance, end=True, horizon=schedule.makespan)

    def info_cells(key: str) -> list[str]:
        return [crop(instance.info_of(step.job).get(key, ""), _MOST_TEXT_WIDTH) for step in steps]

    records = [instance.job(step.job) for step in steps]
    amounts = [left_text(record, instance) for record in records]
    return {
        "job": [instance.job_name(step.job) for step in steps],
        "lateness": [f"{readable.length(job.lateness, instance)} late" for job in jobs],
        "processor": [instance.processors[step.processor].name for step in steps],
        "product": [crop(record.product or "", _MOST_TEXT_WIDTH) for record in records],
        "left": [f"{amount} left" if amount else "" for amount in amounts],
        "ends": [f"ends {moment_text(step.end)}" for step in steps],
        "due": [f"due {moment_text(job.due)}" for job in jobs],
        "weight": [
            f"weight {readable.number(job.weight, instance)}" if job.weight != 1 else ""
            for job in jobs
        ],
        **{INFO_PREFIX + key: info_cells(key) for key in instance.info_keys},
        "remark": [EVEN_IF_FIRST if job.even_if_first else "" for job in jobs],
    }
