"""The flow that replaces the open instance's jobs with a table's, as one edit."""

from __future__ import annotations

import os
from pathlib import Path

from ils_tui.io.document import Document
from ils_tui.io.tables.importer import ImportResult
from ils_tui.io.tables.merge.merger import MergeResult, merge_tables
from ils_tui.io.tables.settings import parse_settings
from ils_tui.io.tables.sources.books import Book
from ils_tui.report.job_replacement_text import job_replacement_text
from ils_tui.tui.background import BackgroundTask
from ils_tui.tui.dialogs.file_picker import INSTANCE_ENDINGS, FilePicker
from ils_tui.tui.dialogs.review import ReviewDialog
from ils_tui.tui.flows import import_choices as choices
from ils_tui.tui.flows.host import FlowHost
from ils_tui.tui.flows.table_import import ImportFlow


async def replace_jobs(host: FlowHost) -> None:
    """Ask for a table, and replace the open instance's jobs with those in it."""
    document = host.workspace.document
    if document is None:
        host.show_message("First open the instance whose jobs are to be replaced.", is_problem=True)
        return
    path = await host.app.push_screen_wait(FilePicker(only_tables=True))
    if path is None:
        return
    host.folder.reenter_working_directory()
    if not os.path.exists(path):
        host.show_message(f"{path} does not exist.", is_problem=True)
    elif path.suffix.lower() in INSTANCE_ENDINGS:
        host.show_message(
            f"{path} is an instance; choose a workbook or a CSV file.", is_problem=True
        )
    else:
        await _ReplaceJobsFlow(host, path, document).run()


class _ReplaceJobsFlow(ImportFlow):
    """An import whose jobs go into the open instance, after a review of what would change."""

    def __init__(self, host: FlowHost, path: Path, document: Document) -> None:
        super().__init__(host, path)
        self._document = document
        self._title = f"Replace the jobs with those of {path.name}"
        self._form_options = choices.form_options(replaces_jobs=True)

    def _import(self, book: Book, task: BackgroundTask) -> ImportResult:
        instance = self._document.instance
        return merge_tables(book, parse_settings(self._settings), instance, task.checkpoint)

    async def _accept(self) -> bool:
        merge = self._reading
        assert isinstance(merge, MergeResult)
        old = self._document.instance
        new = merge.result().instance
        lines = await self.run_in_background(
            "Comparing", lambda *_: list(job_replacement_text(old, new, merge.sources))
        )
        if new == old:
            self.host.show_message(lines[0])
            return True
        review = ReviewDialog.of_text(self._title, lines, "replace the jobs")
        if not await self.app.push_screen_wait(review):
            return False
        self._document.apply(merge.edit)
        self.host.document_edited(
            "Replaced the jobs. Press ctrl+s to save, or u in Edit or Plan to undo."
        )
        return True
