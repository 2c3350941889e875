"""Replacing the open instance's jobs with a table's, as one edit."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from ils_tui.files.document import Document
from ils_tui.importing.importer import Reading
from ils_tui.importing.merging.merger import Merge, merge_tables
from ils_tui.importing.sources.books import Book
from ils_tui.importing.tables.options import ImportOptions
from ils_tui.report.replacing import replacing_text
from ils_tui.tui.background import Task
from ils_tui.tui.dialogs.file_picker import INSTANCE_ENDINGS, FilePicker
from ils_tui.tui.dialogs.review import Review
from ils_tui.tui.flows import import_choices as choices
from ils_tui.tui.flows.base import Host
from ils_tui.tui.flows.importing import Importing


async def replace_jobs(host: Host, edited: Callable[[str], None]) -> None:
    """`edited` is told once the document has changed."""
    if (document := host.workspace.document) is None:
        host.say("First open the instance whose jobs are to be replaced.", is_problem=True)
        return
    path = await host.app.push_screen_wait(FilePicker(only_tables=True))
    if path is None:
        return
    host.folder.rejoin()
    if not os.path.exists(path):
        host.say(f"{path} does not exist.", is_problem=True)
    elif path.suffix.lower() in INSTANCE_ENDINGS:
        host.say(f"{path} is an instance; choose a workbook or a CSV file.", is_problem=True)
    else:
        await _Merging(host, path, document, edited).run()


class _Merging(Importing):
    def __init__(
        self, host: Host, path: Path, document: Document, edited: Callable[[str], None]
    ) -> None:
        super().__init__(host, path)
        self._document, self._edited = document, edited
        self._title = f"Replace the jobs with those of {path.name}"
        self._options, self._questions = ImportOptions(), list(choices.MERGE_QUESTIONS)

    def _import(self, book: Book, task: Task) -> Reading:
        instance = self._document.instance
        return merge_tables(book, self._options, instance, self._encoding, task.checkpoint)

    async def _take(self) -> bool:
        merge, old = self._reading, self._document.instance
        assert isinstance(merge, Merge)
        new = merge.result().instance
        lines = await self.work(
            "Comparing", lambda *_: list(replacing_text(old, new, merge.sources))
        )
        if new == old:
            self.host.say(lines[0])
            return True
        review = Review.of_text(self._title, lines, "replace the jobs")
        if not await self.app.push_screen_wait(review):
            return False
        self._document.apply(merge.edit)
        self._edited("Replaced the jobs. Press ctrl+s to save, or u in Edit or Plan to undo.")
        return True
