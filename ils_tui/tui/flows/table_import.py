"""The flow that imports a workbook or a table, behind a preview."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path

from ils_tui.io.document import Document
from ils_tui.io.tables.assembly.yaml_text import imported_text
from ils_tui.io.tables.importer import ImportResult
from ils_tui.io.tables.kinds import KINDS
from ils_tui.io.tables.memory.record import import_and_remember
from ils_tui.io.tables.questions import ImportQuestion, Reading
from ils_tui.io.tables.roles import (
    CHANGEOVER_TIME,
    CHANGEOVERS,
    HOLIDAYS,
    JOBS,
    PRODUCTS,
    RATE,
    RATES,
    choosable_roles,
    in_menu_order,
)
from ils_tui.io.tables.settings import (
    Settings,
    parse_settings,
    settings_by_role,
    text_setting,
    with_flags,
)
from ils_tui.io.tables.sources.books import Book, Workbook, read_book
from ils_tui.report.import_summary import import_summary
from ils_tui.report.words import plural, size_text
from ils_tui.tui.background import BackgroundTask
from ils_tui.tui.dialogs.import_preview import ImportPreview, PreviewCursor, PreviewText, role_of
from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.flows import import_choices as choices
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.host import FlowHost
from ils_tui.tui.flows.save import SaveFlow
from ils_tui.util.errors import BadValue

_LAYOUTS = {
    CHANGEOVERS: "A changeover table is a grid, or has columns headed from, to and time.",
    HOLIDAYS: "A table of holidays has a column of dates, or two headed from and to.",
}


class ImportFlow(Flow):
    """Shows the preview of an import, and reads again after each change of an option."""

    _ENTER_HINT = "import"
    """What Enter does in the preview."""

    def __init__(self, host: FlowHost, path: Path) -> None:
        super().__init__(host)
        self._path = path
        self._title = f"Import {path.name}"
        self._settings: Settings = {}
        """Those that the preview shows."""
        if host.settings.encoding:
            self._settings = {"encoding": host.settings.encoding}
        self._form_options = choices.form_options(replaces_jobs=False)
        self._cursor = PreviewCursor()
        self._book: Book | None = None
        self._outcome = ImportResult()
        self._summary: list[str] = []
        self._is_stale = True

    async def run(self) -> None:
        while True:
            if self._is_stale:
                self._outcome, self._summary = await self.run_in_background("Importing", self._read)
                self._is_stale = False
            action = await self.app.push_screen_wait(self._preview())
            if isinstance(action, Reading):
                self._answer(action)
            elif action == "role":
                await self._choose_role()
            elif action == "unit":
                await self._choose_unit()
            elif action == "sheet":
                await self._choose_sheet()
            elif action == "options":
                await self._ask_options()
            elif action is None or await self._accept():
                return

    def _answer(self, reading: Reading) -> None:
        self._change(with_flags(self._settings, reading.flags))

    def _change(self, settings: Settings) -> None:
        """Take the settings in place of those that the preview showed."""
        if settings.get("encoding") != self._settings.get("encoding"):
            self._book = None  # so that the file is decoded again
        self._is_stale = settings != self._settings
        self._settings = settings

    async def _accept(self) -> bool:
        """Take what was read into the app. Return False to go back to the preview."""
        if not await SaveFlow(self.host).confirm_discard():
            return False
        instance = self._outcome.result().instance
        await self.load_document(
            "Importing", lambda progress: Document.unsaved(imported_text(instance), progress)
        )
        self.host.show_message(f"Imported {size_text(instance)}. Press ctrl+s to save.")
        return True

    def _read(self, task: BackgroundTask, _: object) -> tuple[ImportResult, list[str]]:
        """Return the outcome of an import with the settings, and its summary if it succeeded."""
        try:
            self._book = self._book or self._read_book(task)
            outcome = self._import(self._book, task)
        except BadValue as error:
            return ImportResult(error=error), []
        return outcome, [] if outcome.error else import_summary(outcome)

    def _read_book(self, task: BackgroundTask) -> Book:
        return read_book(self._path, text_setting(self._settings, "encoding"), task.checkpoint)

    def _import(self, book: Book, task: BackgroundTask) -> ImportResult:
        settings = {"name": self._path.stem, **self._settings}
        return import_and_remember(book, settings, task.checkpoint)

    def _preview(self) -> ImportPreview:
        outcome = self._outcome
        problem = ""
        if isinstance(outcome.error, ImportQuestion):
            problem = self._for_preview(outcome.error.without_readings)
        elif outcome.error:
            problem = self._for_preview(str(outcome.error))
        notices = [self._for_preview(notice) for notice in outcome.notices]
        text = PreviewText(problem, [*outcome.memory_notices, *self._summary], notices)
        has_sheets = isinstance(self._book, Workbook)
        return ImportPreview(self._title, outcome, text, self._cursor, has_sheets, self._ENTER_HINT)

    def _for_preview(self, message: str) -> str:
        """Return a message without the file's name, which is in the title, and with keys."""
        place = re.escape(os.fspath(self._path))
        message = re.sub(rf"^{place}:(\d+):\d+", r"Line \1", message)
        return choices.with_keys_for_flags(re.sub(f"^{place}: ?", "", message))

    async def _pick(self, title: str, answers: Mapping[str, str], current: str) -> str | None:
        """Let the user pick one of the answers, each of which comes with a detail."""
        options = [PickerOption(label, detail, label) for label, detail in answers.items()]
        cursor = list(answers).index(current) if current in answers else 0
        answer: str | None = await self.app.push_screen_wait(Picker(title, options, cursor))
        return answer

    @property
    def _kind(self) -> str:
        """The kind of the table in view. A further one of that kind has a number after it."""
        kind, _, _ = self._cursor.table.partition(" ")
        return kind or JOBS

    async def _choose_role(self) -> None:
        column = self._cursor.column
        table = self._outcome.tables[self._cursor.table]
        kind = self._kind
        if not KINDS[kind].columns_option:
            await self.inform("Its layout gives the roles", _LAYOUTS[kind])
            return
        roles = {role.key: role for role in in_menu_order(choosable_roles(kind))}
        answers = {key: role.help for key, role in roles.items()}
        answers["left out"] = "do not use the column"
        current = role_of(table, column)
        title = f"Role of {table.label(column)}"
        if key := await self._pick(title, answers, current.key if current else ""):
            self._change(choices.with_role(self._settings, kind, table, column, roles.get(key)))

    async def _choose_unit(self) -> None:
        table = self._outcome.tables[self._cursor.table]
        column = self._cursor.column
        role = CHANGEOVER_TIME if self._kind == CHANGEOVERS else role_of(table, column)
        if role is None or role.unit is None:
            await self.inform(
                "No unit here", f"{table.label(column)} is not read as times or rates."
            )
            return
        units = choices.UNIT_CHOICES[role.unit]
        if role.key == RATE.key and self._kind in (PRODUCTS, RATES):
            units = units | choices.PER_PIECE_UNITS
        answers = {**units, "as found": "from the heading or the cells"}
        current = str(table.units.get(column, ""))
        if unit := await self._pick(f"Unit of {table.label(column)}", answers, current):
            given = settings_by_role(self._settings, "units")
            given.pop(role.key, None)
            if unit in units:
                given[role.key] = unit
            self._change({**self._settings, "units": given})

    async def _choose_sheet(self) -> None:
        assert isinstance(self._book, Workbook)
        kind = self._kind
        sheets = {}
        for sheet in self._book.sheets:
            rows = plural(len(sheet.grid.lines), "row")
            sheets[sheet.name] = f"{rows}, hidden" if sheet.is_hidden else rows
        table = self._outcome.tables.get(self._cursor.table)
        current = "" if table is None else table.grid.sheet or ""
        name = await self._pick(f"Sheet of {kind}", sheets, current)
        if name is None or name == current:
            return

        settings = {**self._settings, KINDS[kind].option: name}
        if KINDS[kind].columns_option:
            settings[KINDS[kind].columns_option] = {}
        self._change(settings)

    async def _ask_options(self) -> None:
        def accept(texts: list[str]) -> Settings:
            settings = self._settings
            for option, text in zip(self._form_options, texts):
                settings = choices.with_answer(settings, option, text)
            parse_settings(settings)  # so that the form shows a mistake
            return settings

        questions = [choices.form_question(option, self._settings) for option in self._form_options]
        answer = await self.ask("Import options", questions, accept)
        if answer is not None:
            self._change(answer)
