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
_PATIENCE_SECONDS = 0.5


class TypeAhead:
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
            # A task keeps its exception to itself until somebody asks.
            self._task.add_done_callback(lambda task: task.cancelled() or task.result())

    @contextmanager
    def hold(self) -> Iterator[None]:
        """Keeps keys waiting during something brief, such as a save."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1

    async def _feed(self) -> None:
        await self._settle()
        while self._waiting and self._app.is_running:
            self._app.call_later(self._deliver, self._waiting.popleft())
            await self._settle()

    async def _settle(self) -> None:
        """Until a whole pass finds the same chain of widgets, with nothing left to do."""
        previous: list[MessagePump] = []
        for _ in range(_MOST_ROUNDS):
            while self._holds:
                await asyncio.sleep(0.002)
            if not (self._app.is_running and self._app.screen_stack):
                return
            chain: list[MessagePump] = [
                *(self._app.focused or self._app.screen).ancestors_with_self
            ]
            quiet = chain == previous and not any(node.message_queue_size for node in chain)
            for node in chain:
                await _drained(node)
            if quiet and not self._holds and chain[0] is (self._app.focused or self._app.screen):
                return
            previous = chain


async def _drained(node: MessagePump) -> None:
    reached = asyncio.Event()
    if node.call_later(reached.set):
        # A widget that is being removed never gets to the callback.
        timeout = asyncio.get_running_loop().call_later(_PATIENCE_SECONDS, reached.set)
        await reached.wait()
        timeout.cancel()
