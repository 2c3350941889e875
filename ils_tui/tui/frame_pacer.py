"""Keeps continuous motion within what a slow link can carry.

SSH buffers megabytes, so a slow link never pushes back; the only way not to lag is not to send
too much. While the link would still be busy, painting waits and changes pile up into one frame.
"""

from __future__ import annotations

import asyncio
import os
from contextlib import ExitStack
from time import monotonic
from typing import Any, NamedTuple

from textual.app import App

_SLOW_LINK_KILOBITS = 256  # a second
_LINK_SHARE = 0.75  # leaves room for SSH's own bytes
_SMALL_WINDOW_CELLS = 80 * 24
_BURST_SECONDS = 0.08
_KEY_REPEAT_SECONDS = 0.1
_FREE_FRAMES_PER_KEY = 2  # a change of layout takes two


class _PaintHold(NamedTuple):
    """A pause in painting: Textual's open batch of updates, and the timer that will end it."""

    batch: ExitStack
    timer: asyncio.TimerHandle


class FramePacer:
    """Holds painting back for as long as the link would still be sending the last frames."""

    def __init__(self, app: App[Any], link_speed: float | None) -> None:
        self._app = app
        self._link_speed = link_speed
        self._bytes_counted = 0
        self._link_idle_at = 0.0
        self._free_frames = _FREE_FRAMES_PER_KEY
        self._last_key = ""
        self._last_key_time = 0.0
        self._hold: _PaintHold | None = None
        self._has_lost_frame = False

    def _bytes_per_second(self) -> float:
        kilobits = self._link_speed
        if kilobits is None:
            kilobits = _SLOW_LINK_KILOBITS
            if "SSH_CONNECTION" not in os.environ and "SSH_TTY" not in os.environ:
                # Without a sign of SSH the link may still be slow, as sudo and containers hide it.
                # A large window then keeps the frame rate of a small one.
                kilobits *= max(1, self._app.size.area / _SMALL_WINDOW_CELLS)
        return kilobits * 1000 / 8 * _LINK_SHARE

    def on_key(self, key: str) -> None:
        """Let a single press be answered at once, since its frame must be sent anyway."""
        now = monotonic()
        is_held = key == self._last_key and now - self._last_key_time < _KEY_REPEAT_SECONDS
        self._last_key = key
        self._last_key_time = now
        if is_held:
            self._free_frames = 0
        else:
            self._free_frames = _FREE_FRAMES_PER_KEY
            self._release()

    def after_frame(self, bytes_sent: int) -> None:
        """Account for a frame. `bytes_sent` is the total since the app started."""
        if self._hold is not None:
            self._has_lost_frame = True  # Textual drops a frame that is forced during a batch
            return
        rate = self._bytes_per_second()
        frame_bytes = bytes_sent - self._bytes_counted
        self._bytes_counted = bytes_sent
        if not rate or not frame_bytes:
            return
        if self._free_frames:
            self._free_frames -= 1
            return

        now = monotonic()
        self._link_idle_at = max(self._link_idle_at, now) + frame_bytes / rate
        wait = self._link_idle_at - now - _BURST_SECONDS
        if wait > 0:
            batch = ExitStack()
            batch.enter_context(self._app.batch_update())
            timer = asyncio.get_running_loop().call_later(wait, self._release)
            self._hold = _PaintHold(batch, timer)

    def _release(self) -> None:
        hold = self._hold
        if hold is None:
            return
        self._hold = None
        hold.timer.cancel()
        hold.batch.close()
        if self._app.screen_stack:
            self._app.screen.refresh(repaint=self._has_lost_frame)
        self._has_lost_frame = False
