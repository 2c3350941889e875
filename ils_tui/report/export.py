"""A schedule or a solution in any format. The commands and the app both export through here."""

from __future__ import annotations

import json
from collections.abc import Iterable

from ils_tui.model.schedule import Schedule
from ils_tui.solver.solution import Solution
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

FORMATS = ("text", "json", "csv", "svg")
"""Those that are lines of text."""
WORKBOOK = "xlsx"
SCHEDULE_FORMATS = (*FORMATS, WORKBOOK)


def export_workbook(result: Schedule | Solution, checkpoint: Checkpoint = no_checkpoint) -> bytes:
    from ils_tui.report.workbook.schedule_workbook import workbook_bytes

    return workbook_bytes(result, checkpoint)


def export_lines(result: Schedule | Solution, form: str, trace: bool = False) -> Iterable[str]:
    """Each format is imported only when asked for, which keeps a command's start short."""
    schedule = result.schedule if isinstance(result, Solution) else result
    if form == "json":
        from ils_tui.report.json_records import schedule_record, solution_record

        if isinstance(result, Solution):
            return [json.dumps(solution_record(result))]
        return [json.dumps(schedule_record(result, trace))]
    if form == "csv":
        from ils_tui.report.csv_rows import csv_lines, schedule_rows

        return csv_lines(schedule_rows(schedule))
    if form == "svg":
        from ils_tui.report.charts.gantt_svg import schedule_svg
        from ils_tui.report.measure_text import optimum_text

        remark = optimum_text(result) if isinstance(result, Solution) else ""
        return schedule_svg(schedule, remark)
    from ils_tui.report.schedule_text import schedule_text, solution_text

    return solution_text(result) if isinstance(result, Solution) else schedule_text(result, trace)
