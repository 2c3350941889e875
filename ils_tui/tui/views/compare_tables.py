"""The table of the Compare view: each schedule's measures."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ils_tui.model.measures import MAKESPAN, MAX_TARDINESS, Measure, measures_in_use
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.model.schedule import Schedule
from ils_tui.report import readable
from ils_tui.report.measure_text import exact_length_text, measure_text
from ils_tui.report.words import percent
from ils_tui.tui.line import width_of
from ils_tui.tui.workspace import Workspace

_NAME_WIDTH = 26
_LEAST_NAME_WIDTH = 6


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
