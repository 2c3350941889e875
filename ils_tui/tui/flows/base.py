"""What the flows share: asking a question, and waiting for slow work."""

from __future__ import annotations

import asyncio
import gc
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from textual.app import App

from ils_tui.core.errors import BadValue
from ils_tui.core.pacing import Cancelled, no_cycle_collection
from ils_tui.core.rules import RULES
from ils_tui.files.document import Document
from ils_tui.files.places import StartingFolder
from ils_tui.files.tree import Progress
from ils_tui.tui.background import Background, Task
from ils_tui.tui.broken_file import Broken
from ils_tui.tui.dialogs.working import Status, Working
from ils_tui.tui.reruns import Trace, is_instant, trace_of
from ils_tui.tui.settings import Settings
from ils_tui.tui.typeahead import TypeAhead
from ils_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from ils_tui.tui.dialogs.form import Question

Result = TypeVar("Result")

_UNNOTICED_SECONDS = 0.6


class Host(Protocol):
    """What a flow may ask of the app that runs it."""

    settings: Settings
    workspace: Workspace
    broken: Broken | None
    background: Background
    type_ahead: TypeAhead
    folder: StartingFolder

    @property
    def app(self) -> App[Any]:
        """Only as Textual knows it: for dialogs, the clipboard and the terminal."""

    @property
    def path(self) -> Path | None: ...
    @property
    def title_text(self) -> str: ...
    def say(self, text: str, is_problem: bool = False) -> None: ...
    def show_changes(self) -> None: ...
    async def show_document(
        self, document: Document, trace: Trace | None, keeps_place: bool
    ) -> None: ...
    async def show_broken(self, broken: Broken) -> None: ...
    async def action_view(self, name: str) -> None: ...


def describe_failure(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


class Flow:
    def __init__(self, host: Host) -> None:
        self.host = host
        self.workspace = host.workspace

    @property
    def app(self) -> App[Any]:
        return self.host.app

    async def choose(self, title: str, text: str, *answers: str) -> str | None:
        from ils_tui.tui.dialogs.choice import Choice

        answer = await self.app.push_screen_wait(Choice(title, text, answers))
        self.host.folder.rejoin()
        return answer

    async def ask(
        self,
        title: str,
        questions: Sequence[Question],
        accept: Callable[[list[str]], Result],
        note: str = "",
        problem: str = "",
    ) -> Result | None:
        from ils_tui.tui.dialogs.form import Form

        def accept_guarded(texts: list[str]) -> Result:
            """The form calls it, outside the flow, so a failure here would end the app."""
            self.host.folder.rejoin()
            try:
                return accept(texts)
            except OSError as error:
                raise BadValue(describe_failure(error), "try again, or press Esc") from None

        form = Form(title, questions, accept_guarded, note, problem)
        return await self.app.push_screen_wait(form)

    async def tell(self, title: str, text: str) -> None:
        await self.choose(title, text, "OK")

    async def work(
        self,
        title: str,
        function: Callable[[Task, Status], Result],
        cancellable: bool = True,
        enter_hint: str = "",
    ) -> Result:
        """Run it in a thread. Keys wait while it is brief; after that it shows its progress."""
        outcome: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        status = Status()

        def cancel() -> None:
            task.cancel()
            if not outcome.done():
                outcome.set_exception(Cancelled())

        task = self.host.background.start(
            lambda task: task.deliver(outcome.set_result, function(task, status)),
            outcome.set_exception,
        )
        try:
            with self.host.type_ahead.hold():
                await asyncio.wait([outcome], timeout=0 if enter_hint else _UNNOTICED_SECONDS)
                if outcome.done():
                    return outcome.result()
                await self.app.push_screen(
                    Working(title, status, cancel if cancellable else None, enter_hint)
                )
            await asyncio.wait([outcome])
            await self.app.pop_screen()
            return outcome.result()
        finally:
            task.cancel()

    async def show(
        self, title: str, make: Callable[[Progress], Document], keeps_place: bool = False
    ) -> Document:
        """Make a document in the background, and put it in place of the open one."""

        def load(task: Task, status: Status) -> tuple[Document, Trace | None]:
            def progress(share: float) -> None:
                status.share = share * 0.9
                task.checkpoint()

            with no_cycle_collection():
                document = make(progress)
                rule = self.workspace.rule_for(document.instance)
                if is_instant(document.instance, rule) or not RULES[rule].is_list_rule:
                    return document, None
                trace = trace_of(document.instance, rule, task.checkpoint)
                gc.freeze()  # or the collector would start by scanning all of it
            return document, trace

        document, trace = await self.work(title, load)
        with self.host.type_ahead.hold():
            await self.host.show_document(document, trace, keeps_place)
        return document
