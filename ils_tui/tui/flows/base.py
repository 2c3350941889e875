"""The base class of the flows."""

from __future__ import annotations

import asyncio
import gc
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from textual.app import App

from ils_tui.dispatch.rules import RULES
from ils_tui.io.document import Document
from ils_tui.io.yaml.tree import ProgressCallback
from ils_tui.tui.background import BackgroundTask, ProgressStatus
from ils_tui.tui.flows.host import FlowHost
from ils_tui.tui.rule_trace import RuleTrace, is_instant, trace_rule
from ils_tui.util.cancellation import Cancelled, no_cycle_collection
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.tui.dialogs.form import Question

Result = TypeVar("Result")

_SECONDS_BEFORE_PROGRESS = 0.6
_READING_SHARE = 0.9  # of the progress bar; the rest is for running the rule


def describe_os_error(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


class Flow:
    """An exchange with the user that takes several steps, such as saving under a new name.

    A subclass writes it as one coroutine. This class has the steps: asking a question, and waiting
    for slow work. The dialogs are imported on first use, as this module is loaded before
    the first paint.
    """

    def __init__(self, host: FlowHost) -> None:
        self.host = host
        self.workspace = host.workspace

    @property
    def app(self) -> App[Any]:
        return self.host.app

    async def choose(self, title: str, text: str, *answers: str) -> str | None:
        """Return the answer that the user chooses, or None after Escape."""
        from ils_tui.tui.dialogs.choice import ChoiceDialog

        answer = await self.app.push_screen_wait(ChoiceDialog(title, text, answers))
        self.host.folder.reenter_working_directory()
        return answer

    async def ask(
        self,
        title: str,
        questions: Sequence[Question],
        accept: Callable[[list[str]], Result],
        note: str = "",
    ) -> Result | None:
        """Show a form until `accept` takes its texts. Return what that gives, or None."""
        from ils_tui.tui.dialogs.form import FormDialog

        def accept_guarded(texts: list[str]) -> Result:
            # The form calls this outside the flow, so an OSError here would end the app.
            self.host.folder.reenter_working_directory()
            try:
                return accept(texts)
            except OSError as error:
                raise BadValue(describe_os_error(error), "try again, or press Esc") from None

        return await self.app.push_screen_wait(FormDialog(title, questions, accept_guarded, note))

    async def inform(self, title: str, text: str) -> None:
        """Show a text until the user dismisses it."""
        await self.choose(title, text, "OK")

    async def run_in_background(
        self,
        title: str,
        function: Callable[[BackgroundTask, ProgressStatus], Result],
        cancellable: bool = True,
        enter_hint: str = "",
    ) -> Result:
        """Run `function` in a thread, and return its result. Raise Cancelled after Escape.

        Keys wait while it is brief; after that, a dialog shows its progress. With an
        `enter_hint`, the dialog opens at once, and Enter asks the function to finish early.
        """
        from ils_tui.tui.dialogs.progress import ProgressDialog

        future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        status = ProgressStatus()

        def work(task: BackgroundTask) -> None:
            task.deliver(future.set_result, function(task, status))

        def cancel() -> None:
            task.cancel()
            if not future.done():
                future.set_exception(Cancelled())

        task = self.host.background.start(work, future.set_exception)
        try:
            with self.host.type_ahead.hold():
                await asyncio.wait([future], timeout=0 if enter_hint else _SECONDS_BEFORE_PROGRESS)
                if future.done():
                    return future.result()
                dialog = ProgressDialog(title, status, cancel if cancellable else None, enter_hint)
                await self.app.push_screen(dialog)
            await asyncio.wait([future])
            await self.app.pop_screen()
            return future.result()
        finally:
            task.cancel()

    async def load_document(
        self, title: str, make: Callable[[ProgressCallback], Document], keeps_position: bool = False
    ) -> Document:
        """Make a document in the background, and put it in place of the open one."""

        def load(task: BackgroundTask, status: ProgressStatus) -> tuple[Document, RuleTrace | None]:
            def report_progress(share: float) -> None:
                status.share = share * _READING_SHARE
                task.checkpoint()

            with no_cycle_collection():
                document = make(report_progress)
                rule = self.workspace.rule_for(document.instance)
                if is_instant(document.instance, rule) or not RULES[rule].is_list_rule:
                    return document, None
                trace = trace_rule(document.instance, rule, task.checkpoint)
                gc.freeze()  # or the collector would start by scanning all of it
            return document, trace

        document, trace = await self.run_in_background(title, load)
        with self.host.type_ahead.hold():
            await self.host.show_document(document, trace, keeps_position)
        return document
