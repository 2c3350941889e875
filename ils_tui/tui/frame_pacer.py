"""Keeps continuous motion within what a slow link can carry.

SSH buffers megabytes, so a slow link never pushes back; the only way not to lag is not to send
too much. While the link would still be busy, painting waits and changes pile up into one frame.
"""

from __future__ import annotations

import asyncio
import os
from contextlib import ExitStack
from time import monotonic
from typing import Any

from textual.app import App

_SLOW_LINK = 256  # kilobits a second
_LINK_SHARE = 0.75  # leaves room for SSH's own bytes
_BURST_SECONDS = 0.08
_REPEAT_SECONDS = 0.1
_FRAMES_AN_ANSWER = 2  # a change of layout takes two


class FramePacer:
    def __init__(self, app: App[Any], link_speed: float | None) -> None:
        self._app = app
        self._link_speed = link_speed
        self._counted = 0
        self._drained_at = 0.0
        self._free_frames = _FRAMES_AN_ANSWER
        self._last_press = ("", 0.0)
        self._hold: tuple[ExitStack, asyncio.TimerHandle] | None = None
        self._frame_lost = False

    def _bytes_per_second(self) -> float:
        speed = self._link_speed
        if speed is None:
            # Without a sign of SSH the link may still be slow, as sudo and containers hide it.
            # A large window then keeps the frame rate of a small one.
            is_remote = "SSH_CONNECTION" in os.environ or "SSH_TTY" in os.environ
            speed = _SLOW_LINK * (1 if is_remote else max(1, self._app.size.area / (80 * 24)))
        return speed * 1000 / 8 * _LINK_SHARE

    def on_key(self, key: str) -> None:
        """A single press is answered at once, since its frame must be sent anyway."""
        now = monotonic()
        (last_key, last_time), self._last_press = self._last_press, (key, now)
        is_held = key == last_key and now - last_time < _REPEAT_SECONDS
        self._free_frames = 0 if is_held else _FRAMES_AN_ANSWER
        if not is_held:
            self._release()

    def after_frame(self, bytes_sent: int) -> None:
        if self._hold is not None:
            self._frame_lost = True  # Textual drops a frame that is forced during a batch
            return
        now, rate = monotonic(), self._bytes_per_second()
        size, self._counted = bytes_sent - self._counted, bytes_sent
        if not rate or not size:
            return
        if self._free_frames:
            self._free_frames -= 1
            return
        self._drained_at = max(self._drained_at, now) + size / rate
        if (wait := self._drained_at - now - _BURST_SECONDS) > 0:
            batch = ExitStack()
            batch.enter_context(self._app.batch_update())
            self._hold = batch, asyncio.get_running_loop().call_later(wait, self._release)

    def _release(self) -> None:
        if self._hold is None:
            return
        (batch, timer), self._hold = self._hold, None
        timer.cancel()
        batch.close()
        for screen in self._app.screen_stack[-1:]:
            screen.refresh(repaint=self._frame_lost)
        self._frame_lost = False
