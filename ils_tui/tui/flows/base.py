"""Asking a question, and waiting for slow work."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from ils_tui.core.errors import BadValue
from ils_tui.core.pacing import Cancelled
from ils_tui.tui.background import Task
from ils_tui.tui.dialogs.working import Status, Working

if TYPE_CHECKING:
    from ils_tui.tui.app import IlsApp
    from ils_tui.tui.dialogs.form import Question

Result = TypeVar("Result")
Owner = TypeVar("Owner", bound="Flow")
Arguments = ParamSpec("Arguments")

_UNNOTICED_SECONDS = 0.6


def guarded(
    flow: Callable[Concatenate[Owner, Arguments], Awaitable[Result]],
) -> Callable[Concatenate[Owner, Arguments], Coroutine[Any, Any, Result | None]]:
    """For every flow that a key starts. A failure of the system ends the flow, not the app."""

    @wraps(flow)
    async def run(self: Owner, /, *args: Arguments.args, **kw: Arguments.kwargs) -> Result | None:
        self.rejoin_folder()
        try:
            return await flow(self, *args, **kw)
        except OSError as error:
            document = self.workspace.document
            comfort = " Your edits are still here." * bool(document and document.is_modified)
            self.app.say(f"{_describe(error)}.{comfort}", is_problem=True)
            return None

    return run


def _describe(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


class Flow:
    def __init__(self, app: IlsApp) -> None:
        self.app = app
        self.workspace = app.workspace

    def rejoin_folder(self) -> None:
        self.app.opening.folder.rejoin()

    async def choose(self, title: str, text: str, *answers: str) -> str | None:
        from ils_tui.tui.dialogs.choice import Choice

        answer = await self.app.push_screen_wait(Choice(title, text, answers))
        self.rejoin_folder()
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
            """The form calls it, outside the flow and its guard."""
            self.rejoin_folder()
            try:
                return accept(texts)
            except OSError as error:
                raise BadValue(_describe(error), "try again, or press Esc") from None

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

        task = self.app.background.start(
            lambda task: task.deliver(outcome.set_result, function(task, status)),
            outcome.set_exception,
        )
        try:
            with self.app.type_ahead.hold():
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
