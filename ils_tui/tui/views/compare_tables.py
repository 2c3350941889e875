"""The tables of the Compare view: each schedule's measures, and who is late in one of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.core.lateness import late_job
from ils_tui.core.measures import MAKESPAN, Measure, measures_in_use
from ils_tui.core.numbers import short
from ils_tui.core.schedule import Schedule
from ils_tui.core.step import Step
from ils_tui.report import readable
from ils_tui.report.measures import EVEN_IF_FIRST, amount, measure_text
from ils_tui.report.words import percent
from ils_tui.tui.line import Line, fit, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.workspace import Workspace

_NAME_WIDTH, _LEAST_NAME_WIDTH = 26, 14


class Column(NamedTuple):
    title: str
    width: int
    figure: Callable[[Schedule], str]


def measure_columns(workspace: Workspace, width: int) -> tuple[int, list[Column]]:
    """The room for the schedules' names, and the columns that fit beside them."""
    instance, solution = workspace.instance, workspace.solution

    def makespan(schedule: Schedule) -> str:
        text = amount(schedule.makespan, instance)
        fits = width >= 80 and len(text) <= 16
        return text if fits else readable.number(schedule.makespan, instance)

    def gap_of(schedule: Schedule) -> str:
        return percent(solution.gap_of(schedule.makespan)) if solution else "…"

    def ends(schedule: Schedule) -> str:
        latest = max(lanes.schedule.makespan for lanes in workspace.schedules.lanes.values())
        return readable.brief_moment(schedule.makespan, instance, end=True, horizon=latest)

    gap = Column("Gap", 9, gap_of)
    setups = Column("Setups", 11, lambda s: readable.number(s.total_setup, instance))
    utilisation = Column("Utilisation", 13, lambda s: percent(s.utilisation))
    is_by_makespan = workspace.objective.primary is MAKESPAN
    if is_by_makespan and not (instance.has_due_dates or instance.start):
        names = min(_NAME_WIDTH, max(6, width - 54))
        first = Column("Makespan", max(9, min(18, width - names - 36)), makespan)
        return names, [first, gap, setups, utilisation]

    def fitted(title: str, figure: Callable[[Schedule], str]) -> Column:
        figures = map(figure, workspace.schedules.measured.values())
        return Column(title, 2 + max(map(width_of, [title, *figures])), figure)

    def measure_column(measure: Measure) -> Column:
        return fitted(
            measure.heading, lambda s: measure_text(measure, s.value_of(measure), instance)
        )

    measures = measures_in_use(instance.has_due_dates)
    extras = []
    if is_by_makespan:
        measures.sort(key=lambda measure: measure is not MAKESPAN)
        extras.append(gap)
    if instance.start:
        extras.append(fitted("Ends", ends))
    columns = [measure_column(measure) for measure in measures]
    room = width - 3 - sum(column.width for column in columns)
    for column in (*extras, utilisation):
        if room - column.width >= _NAME_WIDTH - 1:
            columns.insert(1 if column is gap else len(columns), column)
            room -= column.width
    return max(6, min(_NAME_WIDTH, room)), columns


def late_lines(schedule: Schedule, steps: Sequence[Step], width: int) -> list[Line]:
    """A line for each. Where they are too wide, the weight goes first, then the dates."""
    instance = schedule.instance
    jobs = [late_job(schedule, step) for step in steps]

    def when(moments: Sequence[Fraction]) -> list[str]:
        horizon = schedule.makespan
        return [readable.brief_moment(m, instance, end=True, horizon=horizon) for m in moments]

    columns = {
        "job": [instance.job_name(step.job) for step in steps],
        "by": [f"{readable.length(job.lateness, instance)} late" for job in jobs],
        "on": [instance.processors[step.processor].name for step in steps],
        "ends": [f"ends {text}" for text in when([step.end for step in steps])],
        "due": [f"due {text}" for text in when([job.due for job in jobs])],
        "weight": [f"weight {short(job.weight)}" * (job.weight != 1) for job in jobs],
        "first": [EVEN_IF_FIRST * job.even_if_first for job in jobs],
    }
    widths = {name: max(map(width_of, cells), default=0) for name, cells in columns.items()}
    widths["on"] = min(widths["on"], width // 5)

    def excess() -> int:
        return sum(size + 2 for size in widths.values() if size) - width

    for name in ("weight", "first", "due", "ends", "on"):
        if excess() <= max(0, widths["job"] - 2 * _LEAST_NAME_WIDTH):
            break
        if name == "first":  # it takes the place of the due date, in its own lines only
            columns["due"] = [first or due for first, due in zip(columns["first"], columns["due"])]
            widths["due"] = max(widths["due"], widths["first"])
        if name == "due":
            widths["first"] = max(map(width_of, columns["first"]), default=0)
        widths[name] = 0
    widths["job"] = max(4, widths["job"] - max(0, excess()))
    styles = {"job": BOLD, "by": look().bad, "due": look().muted, "weight": look().muted}
    lines = [Line() for _ in steps]
    for name, size in widths.items():
        for line, cell in zip(lines, columns[name] if size else ()):
            line.add("  " + fit(cell, size, right=name == "by"), styles.get(name, PLAIN))
    return lines
