"""A schedule or a solution in any format. The commands and the app both export through here.

The code of each format is imported only when it is asked for, so that a command starts quickly.
"""

from __future__ import annotations

import json
from collections.abc import Iterable

from ils_tui.io.extensions import HANDOUT_FORMATS
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.solver.solution import Solution
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

FORMATS = ("text", "json", "csv", "svg")
"""The formats that are lines of text."""
WORKBOOK = "xlsx"
SCHEDULE_FORMATS = (*FORMATS, WORKBOOK)
TRACE_FORMATS = (*SCHEDULE_FORMATS, *HANDOUT_FORMATS)


def export_workbook(
    result: Schedule | Solution,
    checkpoint: Checkpoint = no_checkpoint,
    earlier: Instance | None = None,
) -> bytes:
    """Return the content of an .xlsx file. `earlier` has the plan to list the changes from."""
    from ils_tui.report.workbook.schedule_workbook import workbook_bytes

    return workbook_bytes(result, checkpoint, earlier)


def export_lines(result: Schedule | Solution, file_format: str) -> Iterable[str]:
    """Return the lines in one of `FORMATS`. `trace_export` gives them with the steps."""
    schedule = result.schedule if isinstance(result, Solution) else result

    if file_format == "json":
        from ils_tui.report.json_records import schedule_record, solution_record

        if isinstance(result, Solution):
            return [json.dumps(solution_record(result))]
        return [json.dumps(schedule_record(result))]

    if file_format == "csv":
        from ils_tui.report.csv_rows import csv_lines, schedule_rows

        return csv_lines(schedule_rows(schedule))

    if file_format == "svg":
        from ils_tui.report.charts.gantt_svg import schedule_svg
        from ils_tui.report.measure_text import search_outcome_text

        remark = search_outcome_text(result) if isinstance(result, Solution) else ""
        return schedule_svg(schedule, remark)

    from ils_tui.report.schedule_text import schedule_text, solution_text

    if isinstance(result, Solution):
        return solution_text(result)
    return schedule_text(result)
