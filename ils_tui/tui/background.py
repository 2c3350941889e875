"""Work in threads that gives way to the keyboard and can be cancelled at any checkpoint."""

from __future__ import annotations

import asyncio
import contextvars
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from ils_tui.core.pacing import Cancelled

_GIVE_WAY_SECONDS = 0.05
_MOST_WAITING_SECONDS = 1.5


class Background:
    """Python runs one thread at a time, so background work pauses while a key is handled."""

    def __init__(self) -> None:
        self.last_key = 0.0
        self._tasks: list[Task] = []

    def give_way(self) -> None:
        self.last_key = monotonic()

    def start(
        self,
        work: Callable[[Task], None],
        on_failure: Callable[[Exception], None],
        delay: float = 0,
    ) -> Task:
        self._tasks = [task for task in self._tasks if task.thread.is_alive()]
        self._tasks.append(Task(self, work, on_failure, delay))
        return self._tasks[-1]

    def stop_all(self) -> None:
        for task in self._tasks:
            task.cancel()
        deadline = monotonic() + 1
        for task in self._tasks:
            task.thread.join(max(0, deadline - monotonic()))


class Task:
    def __init__(
        self,
        background: Background,
        work: Callable[[Task], None],
        on_failure: Callable[[Exception], None],
        delay: float,
    ) -> None:
        self._background = background
        self._loop = asyncio.get_running_loop()
        self._context = contextvars.copy_context()  # it holds Textual's active app
        self._cancelled = threading.Event()
        self.thread = threading.Thread(
            target=self._run, args=(work, on_failure, delay), daemon=True
        )
        self.thread.start()

    def cancel(self) -> None:
        self._cancelled.set()

    def checkpoint(self) -> None:
        # One pause at a time, so that a held key slows the work but does not starve it.
        if (pause := self._background.last_key + _GIVE_WAY_SECONDS - monotonic()) > 0:
            sleep(pause)
        if self._cancelled.is_set():
            raise Cancelled

    def await_quiet(self, seconds: float) -> None:
        """Before work with few checkpoints: wait for a gap this long in the typing, but not
        for ever."""
        latest = monotonic() + _MOST_WAITING_SECONDS
        while (pause := min(self._background.last_key + seconds, latest) - monotonic()) > 0:
            if self._cancelled.wait(pause):
                raise Cancelled

    def deliver(self, callback: Callable[..., object], *arguments: Any) -> None:
        """Call back in the app's thread, unless cancelled by then. So nothing stale arrives."""

        def call() -> None:
            if not self._cancelled.is_set():
                callback(*arguments)

        with suppress(RuntimeError):  # the app has ended
            self._loop.call_soon_threadsafe(call, context=self._context)

    def _run(
        self, work: Callable[[Task], None], on_failure: Callable[[Exception], None], delay: float
    ) -> None:
        if self._cancelled.wait(delay):
            return
        try:
            work(self)
        except Cancelled:
            pass
        except Exception as error:
            self.deliver(on_failure, error)
