"""The flow that writes a schedule to a file, or sends it to the clipboard."""

from __future__ import annotations

from io import BytesIO
from pathlib import Path

from ils_tui.io.extensions import can_hold_report, extension_of
from ils_tui.io.paths import is_same_path, truncated_file_name
from ils_tui.io.storage.backups import write_with_backup_if_edited, write_with_backup_if_instance
from ils_tui.io.storage.safe_write import explain_failure
from ils_tui.model.schedule import Schedule
from ils_tui.report.export import WORKBOOK, export_lines, export_workbook
from ils_tui.solver.solution import Solution
from ils_tui.tui.background import BackgroundTask
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.save import SaveFlow
from ils_tui.util.errors import BadValue

_ENDINGS_BY_ANSWER = {
    "CSV, one row a job": "csv",
    "SVG Gantt chart": "svg",
    "JSON": "json",
    "Text": "txt",
    "Excel workbook, with lists to print": WORKBOOK,
}
_MOST_JOBS_COPIED = 5_000


class ExportFlow(Flow):
    """Exports or copies the schedule that the current view shows."""

    async def export(self, result: Schedule | Solution) -> None:
        kind = "best" if isinstance(result, Solution) else result.rule
        answer = await self.choose("Export", f"The {kind} schedule, as:", *_ENDINGS_BY_ANSWER)
        if answer is None:
            return
        ending = _ENDINGS_BY_ANSWER[answer]
        file_format = "text" if ending == "txt" else ending

        def check_name(path: Path) -> None:
            if is_same_path(path, self.host.path):
                raise BadValue("that would overwrite the instance", "choose another name")
            if not can_hold_report(path, file_format):
                problem = f"the ending {extension_of(path)} does not suit this format"
                raise BadValue(problem, f"end the name with .{ending}")

        save_flow = SaveFlow(self.host)
        suggestion = truncated_file_name(Path(), save_flow.suggested_stem(), f"-{kind}.{ending}")
        path = await save_flow.ask_path("Export to", suggestion, check_name)
        if path is not None:
            await self._write(result, file_format, path)

    async def _write(self, result: Schedule | Solution, file_format: str, path: Path) -> None:
        write = (
            write_with_backup_if_edited
            if file_format == WORKBOOK
            else write_with_backup_if_instance
        )
        try:
            data = await self.run_in_background(
                "Exporting", lambda task, _: _file_contents(result, file_format, task)
            )
            backup = await self.run_in_background(
                "Exporting", lambda *_: write(path, data), cancellable=False
            )
        except OSError as error:
            await self.inform("Not exported", f"{explain_failure(path, error)}.")
            return

        self.host.show_message(f"Exported {path}.")
        if backup:
            old_contents = "other work" if file_format == WORKBOOK else "an instance"
            self.host.show_message(f"It held {old_contents}, which is now in {backup}.")

    async def copy(self, result: Schedule | Solution) -> None:
        from ils_tui.report.csv_rows import csv_lines, schedule_rows

        schedule = result.schedule if isinstance(result, Solution) else result
        if len(schedule.steps) > _MOST_JOBS_COPIED:
            self.host.show_message(
                "This schedule is too long for a terminal's clipboard; press e to export it."
            )
            return
        self.app.copy_to_clipboard("\n".join(csv_lines(schedule_rows(schedule), "\t")) + "\n")
        self.host.show_message(
            "Sent the schedule to the terminal's clipboard (OSC 52), as spreadsheet cells."
        )


def _file_contents(result: Schedule | Solution, file_format: str, task: BackgroundTask) -> bytes:
    if file_format == WORKBOOK:
        return export_workbook(result, task.checkpoint)
    data = BytesIO()
    lines = export_lines(result, file_format)
    data.writelines(f"{line}\n".encode(errors="backslashreplace") for line in lines)
    return data.getvalue()
