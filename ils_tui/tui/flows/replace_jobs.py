"""The flows that replace the open instance's jobs with a table's, as one edit."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from ils_tui.io.document import Document
from ils_tui.io.tables.importer import ImportResult
from ils_tui.io.tables.memory.recall import merge_as_remembered
from ils_tui.io.tables.memory.stored import ImportMemory, read_memory
from ils_tui.io.tables.merge.merger import MergeResult
from ils_tui.io.tables.questions import Reading
from ils_tui.io.tables.settings import Settings, parse_settings, text_setting, with_flags
from ils_tui.io.tables.sources.books import Book, read_book
from ils_tui.planning.update import ExpectedState, parse_list_moment
from ils_tui.report.job_replacement_text import job_replacement_text
from ils_tui.report.update_text import update_text
from ils_tui.tui.background import BackgroundTask
from ils_tui.tui.dialogs.file_picker import INSTANCE_ENDINGS, FilePicker
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.review import ReviewDialog
from ils_tui.tui.flows import import_choices as choices
from ils_tui.tui.flows.host import FlowHost
from ils_tui.tui.flows.table_import import ImportFlow


async def replace_jobs(host: FlowHost) -> None:
    """Ask for a table, and replace the open instance's jobs with those in it."""
    if chosen := await _choose_table(host, "Replace the jobs with a table's"):
        await _ReplaceJobsFlow(host, *chosen).run()


async def update(host: FlowHost) -> None:
    """Ask for the day's order list and its moment, and bring the open instance up to date."""
    if chosen := await _choose_table(host, "Update from the day's order list"):
        await _UpdateFlow(host, *chosen).run()


async def _choose_table(host: FlowHost, title: str) -> tuple[Path, Document] | None:
    """Return the table that the user picks, and the open document."""
    document = host.workspace.document
    if document is None:
        host.show_message("First open the instance whose jobs are to be replaced.", is_problem=True)
        return None
    path = await host.app.push_screen_wait(FilePicker(title, only_tables=True))
    if path is None:
        return None
    host.folder.reenter_working_directory()
    if not os.path.exists(path):
        host.show_message(f"{path} does not exist.", is_problem=True)
    elif path.suffix.lower() in INSTANCE_ENDINGS:
        host.show_message(
            f"{path} is an instance; choose a workbook or a CSV file.", is_problem=True
        )
    else:
        return path, document
    return None


class _ReplaceJobsFlow(ImportFlow):
    """An import whose jobs go into the open instance, after a review of what would change."""

    _ENTER_HINT = "review"
    _REVIEW_ACTION = "replace the jobs"
    _DONE_MESSAGE = "Replaced the jobs."

    def __init__(self, host: FlowHost, path: Path, document: Document) -> None:
        super().__init__(host, path)
        self._expected: ExpectedState | None = None
        self._document = document
        self._title = f"Replace the jobs with those of {path.name}"
        self._form_options = choices.form_options(replaces_jobs=True)
        self._given = self._settings
        """What the user has said. The preview's settings also have what is remembered."""
        self._cleared: set[str] = set()
        """The keys whose remembered settings the user has changed."""

    def _answer(self, reading: Reading) -> None:
        self._given = with_flags(self._given, reading.flags)
        self._is_stale = True

    def _change(self, settings: Settings) -> None:
        shown = self._settings
        keys = {key for key in (*shown, *settings) if shown.get(key) != settings.get(key)}
        given = {key: setting for key, setting in self._given.items() if key not in keys}
        self._given = given | {key: settings[key] for key in keys if key in settings}
        self._cleared |= keys
        super()._change(settings)

    def _memory(self) -> ImportMemory:
        forget = parse_settings(self._given).forget
        memory = read_memory(self._document.instance, self._document.source, forget)
        kept = {key: each for key, each in memory.settings.items() if key not in self._cleared}
        return replace(memory, settings=kept)

    def _read_book(self, task: BackgroundTask) -> Book:
        encoding = text_setting(self._given, "encoding")
        return read_book(self._path, encoding, task.checkpoint, self._memory().encoding)

    def _import(self, book: Book, task: BackgroundTask) -> ImportResult:
        instance = self._document.instance
        merge = merge_as_remembered(
            book, self._given, self._memory(), instance, task.checkpoint, self._expected
        )
        self._settings = merge.settings
        return merge

    async def _accept(self) -> bool:
        merge = self._outcome
        assert isinstance(merge, MergeResult)
        old = self._document.instance
        new = merge.result().instance
        report = job_replacement_text(old, new, merge.sources)
        if merge.update is not None:
            report = update_text(merge)
        lines = await self.run_in_background("Comparing", lambda *_: list(report))
        if new == old:
            self.host.show_message(lines[0])
            return True
        review = ReviewDialog.of_text(self._title, lines, self._REVIEW_ACTION)
        if not await self.app.push_screen_wait(review):
            return False
        self._document.apply(merge.edit)
        self.host.document_edited(
            f"{self._DONE_MESSAGE} Press ctrl+s to save, or u in Edit or Plan to undo."
        )
        return True


class _UpdateFlow(_ReplaceJobsFlow):
    """An import of the day's order list, which also moves the start to the list's moment."""

    _REVIEW_ACTION = "update"
    _DONE_MESSAGE = "Updated."

    async def run(self) -> None:
        instance = self._document.instance
        self._title = f"Update from {self._path.name}"
        example = "Tue 10:00, or a date" if instance.start else "units from time 0"
        now = await self.ask(
            self._title,
            [Question("Moment", example=example)],
            lambda texts: parse_list_moment(texts[0], instance),
            "When was this list made? You will see what changes first.",
        )
        if now is None:
            return
        self._expected = await self.run_in_background(
            "Scheduling", lambda *_: ExpectedState(instance, now)
        )
        await super().run()
