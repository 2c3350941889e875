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
from ils_tui.util.numbers import to_significant_digits

PROVED_MARK = "*"

_MOST_CHANGES = 1_000
_BRIEF_DIGITS = 3


def measure_column(
    measure: Measure,
    schedules: Sequence[Schedule],
    are_proved: Sequence[bool],
    is_brief: bool = False,
) -> list[str]:
    """Return the measure's heading and its value in each schedule, padded to one width.

    With `is_brief`, a value that is longer than the heading is rounded, if that shortens it.
    """
    cells = [f"{measure.heading} "]
    for schedule, is_proved in zip(schedules, are_proved):
        value = schedule.value_of(measure)
        number = measure_number(measure, value, schedule.instance)
        if is_brief and len(number) > len(measure.heading):
            number = min(number, f"≈{to_significant_digits(value, _BRIEF_DIGITS)}", key=len)
        cells.append(number + (PROVED_MARK if is_proved else " "))
    size = 1 + max(map(width_of, cells))
    return [fit(cell, size, right=True) for cell in cells]


def total_width(columns: Mapping[Measure, list[str]]) -> int:
    return sum(width_of(cells[0]) for cells in columns.values())


def columns_that_fit(
    columns: Mapping[Measure, list[str]], room: int, objective: Objective
) -> dict[Measure, list[str]]:
    """Drop columns from the right until the rest fit. The objective's measures always stay."""
    kept = dict(columns)
    for measure in reversed(list(columns)):
        if total_width(kept) > room and measure not in objective.given:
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
