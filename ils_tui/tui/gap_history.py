"""How the lower and upper bounds on the optimum have moved while a search ran."""

from __future__ import annotations

from bisect import bisect_right
from fractions import Fraction
from time import monotonic
from typing import NamedTuple

_RESOLUTION_SECONDS = 0.02  # changes closer than this count as one


class GapSample(NamedTuple):
    """The bounds on the optimum after so many seconds of searching."""

    seconds: float
    lower: Fraction
    upper: Fraction


class GapHistory:
    """A sample for each change of the bounds on the optimum.

    Its clock runs only while a search does, and stops for good once the bounds meet.
    """

    def __init__(self) -> None:
        self.samples: list[GapSample] = []
        self._seconds_before_resume = 0.0
        self._resumed_at: float | None = None

    @property
    def seconds(self) -> float:
        """The time spent searching so far."""
        if self.is_closed:
            return self.samples[-1].seconds
        if self._resumed_at is None:
            return self._seconds_before_resume
        return self._seconds_before_resume + (monotonic() - self._resumed_at)

    @property
    def is_closed(self) -> bool:
        return bool(self.samples) and self.samples[-1].lower == self.samples[-1].upper

    def resume(self) -> None:
        self._seconds_before_resume = self.seconds
        self._resumed_at = monotonic()

    def pause(self) -> None:
        self._seconds_before_resume = self.seconds
        self._resumed_at = None

    def record(self, lower: Fraction, upper: Fraction) -> None:
        if not self.samples:
            self.samples.append(GapSample(0.0, lower, upper))
            return
        last = self.samples[-1]
        if last.lower == lower and last.upper == upper:
            return
        seconds = self.seconds
        if seconds - last.seconds < _RESOLUTION_SECONDS:
            self.samples[-1] = GapSample(last.seconds, lower, upper)
        else:
            self.samples.append(GapSample(seconds, lower, upper))

    def at(self, seconds: float) -> GapSample:
        """Return the sample that was in force at that time."""
        index = bisect_right(self.samples, seconds, key=lambda sample: sample.seconds)
        return self.samples[index - 1]

    def last_changes(self) -> tuple[float, float]:
        """Return when the lower bound and the upper bound reached their present values."""
        last = self.samples[-1]
        return (
            next(sample.seconds for sample in self.samples if sample.lower == last.lower),
            next(sample.seconds for sample in self.samples if sample.upper == last.upper),
        )
