"""Playing a run: stepping on by the clock."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from textual.timer import Timer
from textual.widget import Widget

_SPEEDS = (0.5, 1, 2, 5, 10, 20, 50, 100, 1_000, 10_000, 100_000)  # assignments a second
_USUAL_SPEED = 2
_MOST_FRAMES_A_SECOND = 20


class Player:
    """A timer that calls `advance` with the number of assignments that are due."""

    def __init__(self, owner: Widget, advance: Callable[[int], None]) -> None:
        self._owner = owner
        self._advance = advance
        self._speed_index = _SPEEDS.index(_USUAL_SPEED)
        self._timer: Timer | None = None
        self._played_until = 0.0

    @property
    def is_playing(self) -> bool:
        return self._timer is not None

    @property
    def speed(self) -> float:
        """The assignments in a second."""
        return _SPEEDS[self._speed_index]

    def change_speed(self, notches: int) -> None:
        self._speed_index = max(0, min(self._speed_index + notches, len(_SPEEDS) - 1))
        if self.is_playing:
            self.play()

    def play(self) -> None:
        self.pause()
        self._played_until = monotonic()
        frames_a_second = min(self.speed, _MOST_FRAMES_A_SECOND)
        self._timer = self._owner.set_interval(1 / frames_a_second, self._play_frame)

    def pause(self) -> None:
        if self._timer is not None:
            self._timer.stop()
            self._timer = None

    def _play_frame(self) -> None:
        # Playing follows the clock, so a late frame skips ahead instead of falling behind.
        if self.is_playing:
            due = round((monotonic() - self._played_until) * self.speed)
            self._played_until += due / self.speed
            self._advance(due)
