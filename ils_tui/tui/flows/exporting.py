"""A schedule to a file, or to the clipboard."""

from __future__ import annotations

from ils_tui.core.schedule import Schedule
from ils_tui.files.storage import explain_failure, write_atomically
from ils_tui.optimum.solution import Solution
from ils_tui.report.export import export_lines
from ils_tui.tui.flows.base import Flow

_EXPORTS = {"CSV, one row a job": "csv", "SVG Gantt chart": "svg", "JSON": "json", "Text": "txt"}
_MOST_JOBS_COPIED = 5_000


class Exporting(Flow):
    async def export(self, result: Schedule | Solution) -> None:
        kind = "best" if isinstance(result, Solution) else result.rule
        answer = await self.choose("Export", f"The {kind} schedule, as:", *_EXPORTS)
        if answer is None:
            return
        ending = _EXPORTS[answer]
        path = await self.app.saving.ask_path(
            "Export to", f"{self.app.saving.stem()}-{kind}.{ending}", "", is_save=False
        )
        if path is None:
            return

        def write(*_: object) -> None:
            lines = export_lines(result, ending.replace("txt", "text"))
            write_atomically(path, (f"{line}\n".encode() for line in lines))

        try:
            await self.work("Exporting", write, cancellable=False)
            self.app.say(f"Exported {path}.")
        except OSError as error:
            await self.tell("Not exported", f"{explain_failure(path, error)}.")

    async def copy(self, result: Schedule | Solution) -> None:
        from ils_tui.report.sheet import csv_lines, schedule_rows

        schedule = result.schedule if isinstance(result, Solution) else result
        if len(schedule.steps) > _MOST_JOBS_COPIED:
            self.app.say(
                "This schedule is too long for a terminal's clipboard; press e to export it."
            )
            return
        self.app.copy_to_clipboard("\n".join(csv_lines(schedule_rows(schedule), "\t")) + "\n")
        self.app.say(
            "Sent the schedule to the terminal's clipboard (OSC 52), as spreadsheet cells."
        )
