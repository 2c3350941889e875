"""Asking a question, and waiting for slow work."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ils_tui.core.pacing import Cancelled
from ils_tui.tui.background import Task
from ils_tui.tui.dialogs.working import Status, Working

if TYPE_CHECKING:
    from ils_tui.tui.app import IlsApp

Result = TypeVar("Result")

_UNNOTICED_SECONDS = 0.6


class Flow:
    def __init__(self, app: IlsApp) -> None:
        self.app = app
        self.workspace = app.workspace

    async def choose(self, title: str, text: str, *answers: str) -> str | None:
        from ils_tui.tui.dialogs.choice import Choice

        return await self.app.push_screen_wait(Choice(title, text, answers))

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
