"""Work in threads that pauses for the keyboard, and can be cancelled at any checkpoint."""

from __future__ import annotations

import asyncio
import contextvars
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from ils_tui.util.cancellation import Cancelled

_PAUSE_AFTER_KEY_SECONDS = 0.05
_LONGEST_WAIT_SECONDS = 1.5
_LONGEST_HOLD_SECONDS = 0.5
_STOP_SECONDS = 1.0


class BackgroundTasks:
    """All the threads of the app.

    Python runs one thread at a time, so they pause while a key is handled.
    """

    def __init__(self) -> None:
        self.last_key_time = 0.0
        self._tasks: list[BackgroundTask] = []
        self._released = threading.Event()
        self._released.set()

    def note_key_press(self) -> None:
        self.last_key_time = monotonic()

    def hold(self) -> None:
        """Make new tasks wait for `release`, though only briefly."""
        self._released.clear()

    def release(self) -> None:
        self._released.set()

    def wait_for_release(self) -> None:
        self._released.wait(_LONGEST_HOLD_SECONDS)

    def start(
        self,
        work: Callable[[BackgroundTask], None],
        on_failure: Callable[[Exception], None],
        delay: float = 0,
    ) -> BackgroundTask:
        """Run `work` in a new thread after `delay` seconds. `on_failure` runs in the app's."""
        self._tasks = [task for task in self._tasks if task.thread.is_alive()]
        task = BackgroundTask(self, work, on_failure, delay)
        self._tasks.append(task)
        return task

    def stop_all(self) -> None:
        """Cancel every task, and wait a moment for the threads to end."""
        for task in self._tasks:
            task.cancel()
        self.release()
        deadline = monotonic() + _STOP_SECONDS
        for task in self._tasks:
            task.thread.join(max(0, deadline - monotonic()))


class BackgroundTask:
    """One piece of work in a thread of its own. The work gets this object as its argument."""

    def __init__(
        self,
        background: BackgroundTasks,
        work: Callable[[BackgroundTask], None],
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
        """Pause if a key has just been pressed, and raise Cancelled if the task is cancelled."""
        # One pause at a time, so that a held key slows the work but does not starve it.
        pause = self._background.last_key_time + _PAUSE_AFTER_KEY_SECONDS - monotonic()
        if pause > 0:
            sleep(pause)
        if self._cancelled.is_set():
            raise Cancelled

    def wait_for_typing_pause(self, seconds: float) -> None:
        """Wait until no key has come for this long, but not for ever.

        Call it before work that has few checkpoints.
        """
        latest = monotonic() + _LONGEST_WAIT_SECONDS
        while True:
            pause = min(self._background.last_key_time + seconds, latest) - monotonic()
            if pause <= 0:
                return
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
        self,
        work: Callable[[BackgroundTask], None],
        on_failure: Callable[[Exception], None],
        delay: float,
    ) -> None:
        self._background.wait_for_release()
        if self._cancelled.wait(delay):
            return
        try:
            work(self)
        except Cancelled:
            pass
        except Exception as error:
            self.deliver(on_failure, error)


class NamedTasks:
    """Background tasks by name. Starting a task cancels the earlier one of that name."""

    def __init__(
        self, background: BackgroundTasks, on_failure: Callable[[Exception], None]
    ) -> None:
        self._background = background
        self._on_failure = on_failure
        self._tasks: dict[str, BackgroundTask] = {}

    def start(self, name: str, work: Callable[[BackgroundTask], None], delay: float = 0) -> None:
        self.cancel(name)
        self._tasks[name] = self._background.start(work, self._on_failure, delay)

    def cancel(self, name: str) -> None:
        if name in self._tasks:
            self._tasks.pop(name).cancel()

    def cancel_all(self) -> None:
        for name in list(self._tasks):
            self.cancel(name)

    def free_later(self, objects: list[object], delay: float) -> None:
        """Let go of these in a thread: freeing a large schedule takes longer than an edit."""
        self._background.start(lambda _: objects.clear(), self._on_failure, delay)


class ProgressStatus:
    """How far a task has come. Its thread writes this, and the progress dialog reads it."""

    share: float | None = None
    """The part of the work that is done, from 0 to 1; None if that is not known."""
    text = ""
    should_finish_early = False
    """Whether the user has asked for what there is so far."""
