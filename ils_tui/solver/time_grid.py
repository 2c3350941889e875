"""One grid of whole *points* for all processors, in numbers small enough for a machine word."""

from __future__ import annotations

from fractions import Fraction
from math import floor, gcd, lcm

from ils_tui.model.integer_instance import IntegerInstance


class TimeGrid:
    """Converts times to whole points, of which at most `max_points` lie before `upper`.

    Where the exact grid would be too fine, every time is rounded down. A schedule is then no longer
    on the grid than it really is, so a lower bound found on the grid still holds.
    """

    def __init__(self, scaled: IntegerInstance, upper: Fraction, max_points: int) -> None:
        self.scaled = scaled
        self.time_gcd = gcd(*{*scaled.times, *scaled.whole_times})
        """The greatest common divisor of the jobs' times, whole or left, in ticks."""

        upper_ticks = upper * scaled.ticks_per_unit
        max_per_tick = max_points / upper_ticks
        per_tick = self._exact_points_per_tick(max_per_tick)
        self.is_exact = per_tick is not None
        """Whether no time is rounded."""
        if per_tick is None:
            per_tick = self._rounding_points_per_tick(max_per_tick)
        self.per_tick = per_tick
        """How many points make one tick."""
        self._numerator, self._denominator = per_tick.as_integer_ratio()

        self.too_long = 2 * floor(upper_ticks * per_tick) + 1
        """Only schedules that end by `upper` matter, so longer times are cut off at this."""

    def points(self, time: Fraction) -> Fraction:
        """Convert a time in the instance's unit to points, without rounding."""
        return time * self.scaled.ticks_per_unit * self.per_tick

    def time(self, points: int) -> Fraction:
        """Convert points to a time in the instance's unit."""
        return points / self.per_tick / self.scaled.ticks_per_unit

    def from_ticks(self, ticks: int) -> int:
        """Convert ticks to points, rounded down and cut off at `too_long`."""
        return min(ticks * self._numerator // self._denominator, self.too_long)

    def from_own_ticks(self, ticks: int, processor: int) -> int:
        """Convert a processor's own ticks to points, rounded down.

        The result is not cut off, since it may be the difference of two times.
        """
        own_ticks_per_tick = self.scaled.speeds[processor].numerator
        return ticks * self._numerator // (self._denominator * own_ticks_per_tick)

    def _exact_points_per_tick(self, maximum: Fraction) -> Fraction | None:
        """Return the coarsest grid that rounds nothing, or None if it is finer than `maximum`."""
        scaled = self.scaled
        # A point is numerator/denominator ticks: the gcd of all setups, moments and durations.
        numerator = gcd(scaled.undivided_gcd, scaled.timing.moments_gcd)
        denominator = 1
        for speed in set(scaled.speeds):
            duration_gcd = self.time_gcd / speed
            numerator = gcd(numerator, duration_gcd.numerator)
            denominator = lcm(denominator, duration_gcd.denominator)
            if denominator > maximum * numerator:
                return None
        return Fraction(denominator, numerator)

    def _rounding_points_per_tick(self, maximum: Fraction) -> Fraction:
        """Return the finest grid up to `maximum` that rounds no moment, or else `maximum`.

        If no moment is rounded, a job that just fits a shift still does.
        """
        moments_gcd = self.scaled.timing.moments_gcd
        points = floor(maximum * moments_gcd)
        return Fraction(points, moments_gcd) if points else maximum
