"""One grid of whole *points* for all processors, in numbers small enough for a machine.

Where the exact grid would be too fine, every time is rounded down. A schedule is then no longer
on the grid than it really is, so a lower bound found on the grid still holds.
"""

from __future__ import annotations

from fractions import Fraction
from math import floor, gcd, lcm

from ils_tui.model.integer_instance import IntegerInstance


class TimeGrid:
    def __init__(self, scaled: IntegerInstance, upper: Fraction, most_points: int) -> None:
        """Only schedules that end by `upper` matter, so longer times are cut off at `too_long`."""
        self.scaled = scaled
        self.time_gcd = gcd(*set(scaled.times))
        """In ticks. It divides every job's time."""
        ticks = upper * scaled.ticks_per_unit
        exact = self._exact_points_per_tick(most_points / ticks)
        self.per_tick = exact or self._rounding_points_per_tick(most_points / ticks)
        self.too_long = 2 * floor(ticks * self.per_tick) + 1
        self._top, self._bottom = self.per_tick.as_integer_ratio()

    def points(self, time: Fraction) -> Fraction:
        return time * self.scaled.ticks_per_unit * self.per_tick

    def time(self, points: int) -> Fraction:
        return points / self.per_tick / self.scaled.ticks_per_unit

    def from_ticks(self, ticks: int) -> int:
        return min(ticks * self._top // self._bottom, self.too_long)

    def from_own_ticks(self, ticks: int, processor: int) -> int:
        """Not cut off, since it may be the difference of two times."""
        return ticks * self._top // (self._bottom * self.scaled.speeds[processor].numerator)

    def _rounding_points_per_tick(self, most: Fraction) -> Fraction:
        """If it can, it holds every moment, so that a job which just fits a shift still does."""
        points = floor(most * self.scaled.timing.grain)
        return Fraction(points, self.scaled.timing.grain) if points else most

    def _exact_points_per_tick(self, most: Fraction) -> Fraction | None:
        """The coarsest grid that holds every duration and setup, if it is no finer than `most`."""
        scaled = self.scaled
        top, bottom = gcd(scaled.undivided_gcd, scaled.timing.grain), 1
        for speed in set(scaled.speeds):
            grain = self.time_gcd / speed
            top, bottom = gcd(top, grain.numerator), lcm(bottom, grain.denominator)
            if bottom > most * top:
                return None
        return Fraction(bottom, top)
