"""A schedule or a solution in any format. The commands and the app both export through here."""

from __future__ import annotations

import json
from collections.abc import Iterable

from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.schedule import Schedule
from ils_tui.optimum.solution import Solution

FORMATS = ("text", "json", "csv", "svg")
"""Those that are lines of text."""
WORKBOOK = "xlsx"
SCHEDULE_FORMATS = (*FORMATS, WORKBOOK)


def export_workbook(result: Schedule | Solution, checkpoint: Checkpoint = carry_on) -> bytes:
    from ils_tui.report.workbook import workbook_bytes

    return workbook_bytes(result, checkpoint)


def export_lines(result: Schedule | Solution, form: str, trace: bool = False) -> Iterable[str]:
    """Each format is imported only when asked for, which keeps a command's start short."""
    schedule = result.schedule if isinstance(result, Solution) else result
    if form == "json":
        from ils_tui.report.records import schedule_record, solution_record

        if isinstance(result, Solution):
            return [json.dumps(solution_record(result))]
        return [json.dumps(schedule_record(result, trace))]
    if form == "csv":
        from ils_tui.report.sheet import csv_lines, schedule_rows

        return csv_lines(schedule_rows(schedule))
    if form == "svg":
        from ils_tui.report.measures import standing
        from ils_tui.report.svg import schedule_svg

        remark = standing(result) if isinstance(result, Solution) else ""
        return schedule_svg(schedule, remark)
    from ils_tui.report.plan_text import schedule_text, solution_text

    return solution_text(result) if isinstance(result, Solution) else schedule_text(result, trace)
