"""The flow that writes a schedule to a file, or sends it to the clipboard."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from io import BytesIO
from pathlib import Path

from ils_tui.io.extensions import can_hold_report, extension_for, extension_of
from ils_tui.io.paths import is_same_path, truncated_file_name
from ils_tui.io.storage.backups import write_with_backup_if_edited, write_with_backup_if_instance
from ils_tui.io.storage.safe_write import explain_failure
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.report.export import WORKBOOK, export_lines, export_workbook
from ils_tui.report.words import listing
from ils_tui.solver.solution import Solution
from ils_tui.tui.background import BackgroundTask
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.save import SaveFlow
from ils_tui.util.cancellation import drain
from ils_tui.util.errors import BadValue

FORMATS_BY_ANSWER = {
    "CSV, one row a job": "csv",
    "SVG Gantt chart": "svg",
    "JSON": "json",
    "Text": "text",
    "Excel workbook, with lists to print": WORKBOOK,
}
_CHANGES = "List of changes since the last save"
_MOST_JOBS_COPIED = 5_000

_Files = Callable[[BackgroundTask], Iterable[tuple[Path, bytes]]]
"""A function that makes the files of one export."""


class ExportFlow(Flow):
    """Exports or copies the schedule that the current view shows."""

    async def export(self, result: Schedule | Solution) -> None:
        kind = "best" if isinstance(result, Solution) else result.rule
        text = f"The {kind} schedule, as:"
        if self.workspace.trial is not None:
            text = f"A trial is open, and this export has its edits.\n{text}"
        answers = list(FORMATS_BY_ANSWER)
        schedule = result.schedule if isinstance(result, Solution) else result
        if schedule.instance.is_plant and schedule.instance.plan is not None:
            answers.append(_CHANGES)
        answer = await self.choose("Export", text, *answers)
        if answer == _CHANGES:
            await self._export_changes(schedule)
        elif answer is not None:
            await self._export_schedule(result, kind, FORMATS_BY_ANSWER[answer])

    async def _export_changes(self, schedule: Schedule) -> None:
        from ils_tui.report.change_list import list_changes

        change_list = await self.run_in_background(
            "Comparing", lambda *_: list_changes(schedule, self._last_saved())
        )
        if not change_list:
            self.host.show_message("No job has changed its place since a plan was last saved.")
        elif path := await self._ask_path("changes", "text"):
            await self._write_lines(path, change_list.lines)

    def _last_saved(self) -> Instance:
        assert self.workspace.document is not None
        return self.workspace.document.last_saved()

    async def _export_schedule(self, result: Schedule | Solution, kind: str, form: str) -> None:
        path = await self._ask_path(kind, form)
        if path is None:
            return

        def make_workbook(task: BackgroundTask) -> list[tuple[Path, bytes]]:
            return [(path, export_workbook(result, task.checkpoint, self._last_saved()))]

        if form == WORKBOOK:
            await self._write(path, make_workbook)
        else:
            await self._write_lines(path, lambda: export_lines(result, form))

    async def _ask_path(self, kind: str, form: str, note: str = "") -> Path | None:
        """Ask for a file in this format. `kind` goes into the suggested name."""
        ending = extension_for(form)

        def check_name(path: Path) -> None:
            self._refuse_instance_file(path)
            if not can_hold_report(path, form):
                problem = f"the ending {extension_of(path)} does not suit this format"
                raise BadValue(problem, f"end the name with {ending}")

        save_flow = SaveFlow(self.host)
        suggestion = truncated_file_name(Path(), save_flow.suggested_stem(), f"-{kind}{ending}")
        return await save_flow.ask_path("Export to", suggestion, check_name, note)

    def _refuse_instance_file(self, path: Path) -> None:
        if is_same_path(path, self.host.path):
            raise BadValue("that would overwrite the instance", "choose another name")

    async def _write_lines(self, path: Path, make_lines: Callable[[], Iterable[str]]) -> None:
        def make_files(task: BackgroundTask) -> list[tuple[Path, bytes]]:
            data = BytesIO()
            data.writelines(f"{line}\n".encode(errors="backslashreplace") for line in make_lines())
            return [(path, data.getvalue())]

        await self._write(path, make_files, is_document=False)

    async def _write(self, path: Path, make_files: _Files, is_document: bool = True) -> bool:
        """Make the files that are named after `path` and write them. Return whether that worked.

        A document replaces only an untouched export without a backup. Any other file replaces
        everything but an instance.
        """
        write = write_with_backup_if_edited if is_document else write_with_backup_if_instance
        try:
            files = await self.run_in_background(
                "Exporting", lambda task, _: dict(drain(make_files(task), task.checkpoint, batch=1))
            )
            for file in files:
                self._refuse_instance_file(file)
            backups = await self.run_in_background(
                "Exporting",
                lambda *_: [write(file, data) for file, data in files.items()],
                cancellable=False,
            )
        except OSError as error:
            await self.inform("Not exported", f"{explain_failure(path, error)}.")
            return False

        self.host.show_message(f"Exported {listing([str(file) for file in files], most=2)}.")
        if places := [str(backup) for backup in backups if backup]:
            old_contents = "other work" if is_document else "an instance"
            self.host.show_message(f"It held {old_contents}, which is now in {listing(places)}.")
        return True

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
