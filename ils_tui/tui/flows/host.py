"""What a flow may ask of the app."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Protocol

from textual.app import App

from ils_tui.io.document import Document
from ils_tui.io.paths import StartingFolder
from ils_tui.tui.background import BackgroundTasks
from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.settings import AppSettings
from ils_tui.tui.type_ahead import TypeAhead
from ils_tui.tui.workspace import Workspace


class FlowHost(Protocol):
    """The part of the app that a flow may use. `IlsApp` describes each member."""

    settings: AppSettings
    workspace: Workspace
    broken_file: BrokenFile | None
    background: BackgroundTasks
    type_ahead: TypeAhead
    folder: StartingFolder

    @property
    def app(self) -> App[Any]:
        """The app only as Textual knows it: for dialogs, the clipboard and the terminal."""

    @property
    def path(self) -> Path | None: ...
    @property
    def title_text(self) -> str: ...
    def show_message(self, text: str, is_problem: bool = False) -> None: ...
    def show_changes(self) -> None: ...
    def document_edited(self, remark: str = "") -> None: ...
    async def show_document(
        self, document: Document, trace: RuleTrace | None, keeps_position: bool
    ) -> None: ...
    async def show_broken_file(self, broken_file: BrokenFile) -> None: ...
    async def show_trace_view(self) -> None: ...
    async def show_edit_view(self) -> None: ...
