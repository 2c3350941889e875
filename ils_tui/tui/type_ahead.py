"""Keys one at a time, each to the widget that the previous key left in focus.

Over SSH, keys arrive in bunches. Textual routes each as it arrives, so in `Enter 7 Enter` the 7
would reach the table before the first Enter had opened the cell.
"""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import Any

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

_MOST_ROUNDS = 20
_HOLD_POLL_SECONDS = 0.002
_DRAIN_TIMEOUT_SECONDS = 0.5


class TypeAhead:
    """A queue of keys and pastes, which delivers each once the one before has had its effect."""

    def __init__(self, app: App[Any], deliver: Callable[[events.Event], Awaitable[None]]) -> None:
        self._app = app
        self._deliver = deliver
        self._waiting: deque[events.Event] = deque()
        self._task: asyncio.Task[None] | None = None
        self._holds = 0

    @property
    def is_busy(self) -> bool:
        return bool(self._holds) or (self._task is not None and not self._task.done())

    async def push(self, event: events.Event) -> None:
        if self.is_busy:
            self._waiting.append(event)
        else:
            await self._deliver(event)
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._feed())
            self._task.add_done_callback(_raise_if_failed)

    @contextmanager
    def hold(self) -> Iterator[None]:
        """Keep keys waiting during something brief, such as a save."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1

    async def _feed(self) -> None:
        await self._wait_until_idle()
        while self._waiting and self._app.is_running:
            self._app.call_later(self._deliver, self._waiting.popleft())
            await self._wait_until_idle()

    async def _wait_until_idle(self) -> None:
        """Wait until the focus stays put, and no widget above it has a message left."""
        previous: list[MessagePump] = []
        for _ in range(_MOST_ROUNDS):
            while self._holds:
                await asyncio.sleep(_HOLD_POLL_SECONDS)
            if not (self._app.is_running and self._app.screen_stack):
                return
            focused = self._app.focused or self._app.screen
            chain: list[MessagePump] = list(focused.ancestors_with_self)
            was_idle = chain == previous and not any(node.message_queue_size for node in chain)
            for node in chain:
                await _drain(node)
            if was_idle and not self._holds and focused is (self._app.focused or self._app.screen):
                return
            previous = chain


def _raise_if_failed(task: asyncio.Task[None]) -> None:
    """Raise the exception that a task would otherwise keep to itself."""
    if not task.cancelled():
        task.result()


async def _drain(node: MessagePump) -> None:
    """Wait until the node has handled the messages that it has now."""
    reached = asyncio.Event()
    if node.call_later(reached.set):
        # A widget that is being removed never gets to the callback.
        timeout = asyncio.get_running_loop().call_later(_DRAIN_TIMEOUT_SECONDS, reached.set)
        await reached.wait()
        timeout.cancel()
