"""The parts that the tables of schedules share: a measure's column, and the list of changes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ils_tui.model.measures import Measure
from ils_tui.model.objectives import Objective
from ils_tui.model.schedule import Schedule
from ils_tui.report.change_list import ChangeList
from ils_tui.report.measure_text import measure_number
from ils_tui.report.text_table import table
from ils_tui.tui.line import Line, fit, paragraph, width_of
from ils_tui.tui.look import look

PROVED_MARK = "*"

_MOST_CHANGES = 1_000


def measure_column(
    measure: Measure, schedules: Sequence[Schedule], are_proved: Sequence[bool]
) -> list[str]:
    """Return the measure's heading and its value in each schedule, padded to one width."""
    cells = [f"{measure.heading} "]
    for schedule, is_proved in zip(schedules, are_proved):
        number = measure_number(measure, schedule.value_of(measure), schedule.instance)
        cells.append(number + (PROVED_MARK if is_proved else " "))
    size = 1 + max(map(width_of, cells))
    return [fit(cell, size, right=True) for cell in cells]


def columns_that_fit(
    columns: Mapping[Measure, list[str]], room: int, objective: Objective
) -> dict[Measure, list[str]]:
    """Drop columns from the right until the rest fit. The objective's measures always stay."""
    kept = dict(columns)
    for measure in reversed(list(columns)):
        is_too_wide = sum(width_of(cells[0]) for cells in kept.values()) > room
        if is_too_wide and measure not in objective.given:
            del kept[measure]
    return kept


def change_lines(change_list: ChangeList, width: int) -> list[Line]:
    """Return the changes as a table or, where that is too wide, each with its details below it."""
    if not change_list:
        return [Line(f" {text}") for text in change_list.lines()]
    shown = change_list._replace(changes=change_list.changes[:_MOST_CHANGES])
    rows = shown.rows()
    heading, *texts = table(rows)
    if max(map(width_of, texts)) < width:
        lines = [Line(f" {heading}", look().muted), *(Line(f" {text}") for text in texts)]
    else:
        lines = []
        for instruction, *products, start, end in rows[1:]:
            lines += paragraph(instruction, width)
            if start:
                details = ", ".join(filter(None, [*products, f"{start} to {end}"]))
                lines += paragraph(details, width, look().muted, Line("     "))
    if hidden := len(change_list.changes) - len(shown.changes):
        lines.append(Line(f" And {hidden:,} more, which an export lists."))
    return lines
