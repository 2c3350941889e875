"""The tables of the Compare view: each schedule's measures, and who is late in one of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ils_tui.model.lateness import late_job
from ils_tui.model.measures import MAKESPAN, MAX_TARDINESS, Measure, measures_in_use
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.measure_text import EVEN_IF_FIRST, exact_length_text, measure_text
from ils_tui.report.words import percent
from ils_tui.tui.line import Line, fit, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.workspace import Workspace

_NAME_WIDTH = 26
_LEAST_NAME_WIDTH = 6
_ENOUGH_JOB_WIDTH = 28  # a longer name is cut before a column is dropped
_LEAST_JOB_WIDTH = 4


class MeasureColumn(NamedTuple):
    """One column of the table of schedules."""

    title: str
    width: int
    text_of: Callable[[Schedule], str]


_UTILISATION = MeasureColumn("Utilisation", 13, lambda schedule: percent(schedule.utilisation))


def measure_columns(workspace: Workspace, width: int) -> tuple[int, list[MeasureColumn]]:
    """Return the room for the schedules' names, and the columns that fit beside them."""
    instance = workspace.instance
    is_by_makespan = workspace.objective.primary is MAKESPAN
    if workspace.objective == LEAST_MAKESPAN and not (instance.has_due_dates or instance.start):
        return _makespan_columns(workspace, width)

    measures = measures_in_use(instance.has_due_dates, workspace.objective.given)
    if is_by_makespan:
        measures.sort(key=lambda measure: measure is not MAKESPAN)
    columns = [_measure_column(workspace, measure) for measure in measures]

    # These are added for as long as the names keep their room.
    gap = _gap_column(workspace)
    extras = [gap] if is_by_makespan else []
    if instance.start:
        extras.append(_fitted_column(workspace, "Ends", partial(_end_cell, workspace)))
    if instance.has_due_dates and MAX_TARDINESS not in measures:
        extras.append(_measure_column(workspace, MAX_TARDINESS))
    extras.append(_UTILISATION)
    room = width - 3 - sum(column.width for column in columns)
    for column in extras:
        if room - column.width >= _NAME_WIDTH - 1:
            columns.insert(1 if column is gap else len(columns), column)
            room -= column.width
    return max(_LEAST_NAME_WIDTH, min(_NAME_WIDTH, room)), columns


def _makespan_columns(workspace: Workspace, width: int) -> tuple[int, list[MeasureColumn]]:
    """Return the names' room and the columns for an instance without dates."""
    instance = workspace.instance

    def makespan_cell(schedule: Schedule) -> str:
        text = exact_length_text(schedule.makespan, instance)
        fits = width >= 80 and len(text) <= 16
        return text if fits else readable.number(schedule.makespan, instance)

    def setups_cell(schedule: Schedule) -> str:
        return readable.number(schedule.total_setup, instance)

    name_width = min(_NAME_WIDTH, max(_LEAST_NAME_WIDTH, width - 54))
    makespan_width = max(9, min(18, width - name_width - 36))
    return name_width, [
        MeasureColumn("Makespan", makespan_width, makespan_cell),
        _gap_column(workspace),
        MeasureColumn("Setups", 11, setups_cell),
        _UTILISATION,
    ]


def _gap_column(workspace: Workspace) -> MeasureColumn:
    solution = workspace.solution

    def gap_cell(schedule: Schedule) -> str:
        return percent(solution.gap_of(schedule.makespan)) if solution else "…"

    return MeasureColumn("Gap", 9, gap_cell)


def _fitted_column(
    workspace: Workspace, title: str, text_of: Callable[[Schedule], str]
) -> MeasureColumn:
    """Return a column that is as wide as its longest text."""
    texts = [text_of(schedule) for schedule in workspace.schedules.measured.values()]
    return MeasureColumn(title, 2 + max(map(width_of, [title, *texts])), text_of)


def _measure_column(workspace: Workspace, measure: Measure) -> MeasureColumn:
    def cell(schedule: Schedule) -> str:
        return measure_text(measure, schedule.value_of(measure), workspace.instance)

    return _fitted_column(workspace, measure.heading, cell)


def _end_cell(workspace: Workspace, schedule: Schedule) -> str:
    latest = max(lanes.schedule.makespan for lanes in workspace.schedules.lanes.values())
    return readable.brief_moment(schedule.makespan, workspace.instance, end=True, horizon=latest)


def late_lines(schedule: Schedule, steps: Sequence[Step], width: int) -> list[Line]:
    """Return a line for each of these late steps.

    Where the lines are too wide, the weight goes first, then the dates, and then the processor.
    """
    columns = _late_columns(schedule, steps)
    widths = {name: max(map(width_of, cells), default=0) for name, cells in columns.items()}
    widths["processor"] = min(widths["processor"], width // 5)
    remark_width = widths["remark"]

    def excess() -> int:
        return sum(size + 2 for size in widths.values() if size) - width

    for name in ("weight", "remark", "due", "ends", "processor"):
        if excess() <= max(0, widths["job"] - _ENOUGH_JOB_WIDTH):
            break
        if name == "remark":  # it takes the place of the due date, in its own lines only
            pairs = zip(columns["remark"], columns["due"])
            columns["due"] = [remark or due for remark, due in pairs]
            widths["due"] = max(widths["due"], remark_width)
        if name == "due":  # without the due dates, the remark needs its own column again
            widths["remark"] = remark_width
        widths[name] = 0
    widths["job"] = max(_LEAST_JOB_WIDTH, widths["job"] - max(0, excess()))

    styles = {"job": BOLD, "lateness": look().bad, "due": look().muted, "weight": look().muted}
    lines = [Line() for _ in steps]
    for name, size in widths.items():
        if size:
            for line, cell in zip(lines, columns[name]):
                line.add("  " + fit(cell, size, right=name == "lateness"), styles.get(name, PLAIN))
    return lines


def _late_columns(schedule: Schedule, steps: Sequence[Step]) -> dict[str, list[str]]:
    instance = schedule.instance
    jobs = [late_job(schedule, step) for step in steps]

    def moment_text(moment: Fraction) -> str:
        return readable.brief_moment(moment, instance, end=True, horizon=schedule.makespan)

    return {
        "job": [instance.job_name(step.job) for step in steps],
        "lateness": [f"{readable.length(job.lateness, instance)} late" for job in jobs],
        "processor": [instance.processors[step.processor].name for step in steps],
        "ends": [f"ends {moment_text(step.end)}" for step in steps],
        "due": [f"due {moment_text(job.due)}" for job in jobs],
        "weight": [
            f"weight {readable.number(job.weight, instance)}" if job.weight != 1 else ""
            for job in jobs
        ],
        "remark": [EVEN_IF_FIRST if job.even_if_first else "" for job in jobs],
    }
