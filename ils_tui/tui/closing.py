"""How the interval for T* has closed, by the seconds spent searching."""

from __future__ import annotations

from bisect import bisect_right
from fractions import Fraction
from time import monotonic
from typing import NamedTuple

_GRAIN_SECONDS = 0.02  # changes closer than this count as one


class Mark(NamedTuple):
    seconds: float
    lower: Fraction
    upper: Fraction


class Closing:
    """Its clock runs only while a search does, and stops for good once the ends meet."""

    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self._earlier = 0.0
        self._resumed: float | None = None

    @property
    def seconds(self) -> float:
        if self.is_closed:
            return self.marks[-1].seconds
        return self._earlier + (0 if self._resumed is None else monotonic() - self._resumed)

    @property
    def is_closed(self) -> bool:
        return bool(self.marks) and self.marks[-1].lower == self.marks[-1].upper

    def resume(self) -> None:
        self._earlier, self._resumed = self.seconds, monotonic()

    def pause(self) -> None:
        self._earlier, self._resumed = self.seconds, None

    def record(self, lower: Fraction, upper: Fraction) -> None:
        seconds = self.seconds if self.marks else 0.0
        if self.marks and self.marks[-1][1:] == (lower, upper):
            return
        if self.marks and seconds - self.marks[-1].seconds < _GRAIN_SECONDS:
            seconds = self.marks.pop().seconds
        self.marks.append(Mark(seconds, lower, upper))

    def at(self, seconds: float) -> Mark:
        return self.marks[bisect_right(self.marks, seconds, key=lambda mark: mark.seconds) - 1]

    def last_moves(self) -> tuple[float, float]:
        """When the lower end and the upper end reached their present values."""
        _, lower, upper = self.marks[-1]
        return (
            next(mark.seconds for mark in self.marks if mark.lower == lower),
            next(mark.seconds for mark in self.marks if mark.upper == upper),
        )
