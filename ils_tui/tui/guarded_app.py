"""The base class that ends the app in good order after a bug."""

from __future__ import annotations

import asyncio
import threading
from contextlib import suppress
from typing import Any

from textual.worker import WorkerFailed

from ils_tui.tui.terminal import signals
from ils_tui.tui.textual_private import AppWithInternals


class GuardedApp(AppWithInternals, inherit_bindings=False):
    """An app that, wherever a bug strikes, ends in good order and keeps the exception."""

    bug: BaseException | None = None
    """The first exception that nothing handled. Any later one is likely its consequence."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._outer_thread_hook = threading.excepthook

    def on_load(self) -> None:
        """Catch what callbacks and threads raise, which Textual does not."""
        loop = asyncio.get_running_loop()
        loop.set_exception_handler(self._callback_failed)

        def thread_failed(failure: threading.ExceptHookArgs) -> None:
            if isinstance(failure.exc_value, Exception):
                with suppress(RuntimeError):  # the app has ended
                    loop.call_soon_threadsafe(self.fail, failure.exc_value)

        threading.excepthook = thread_failed

    def on_unmount(self) -> None:
        threading.excepthook = self._outer_thread_hook

    def _callback_failed(self, loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        if "handle" in context and isinstance(context.get("exception"), Exception):
            if self.is_running:  # afterwards, a late callback may find its widgets gone
                self.fail(context["exception"])
        else:
            loop.default_exception_handler(context)

    def end_after(self, error: Exception) -> None:
        if signals.has_hung_up():  # then it is only the failure to write to the terminal
            signals.exit_at_once()
        if self.bug is None:
            self.bug = error.error if isinstance(error, WorkerFailed) else error
        self.panic()
