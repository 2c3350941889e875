"""Rounding a bound on the makespan up to a load that can occur.

A processor's load is a sum of durations and setups, and so a multiple of their greatest common
divisor. The makespan is some processor's load, so it cannot lie between such multiples.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd

from ils_tui.model.integer_instance import IntegerInstance

_MAX_GCD_TERMS = 100_000  # distinct jobs × distinct speeds


class LoadGranularity:
    """The divisor that all loads of a processor have in common, for each speed in use."""

    def __init__(self, scaled: IntegerInstance) -> None:
        self._ticks_per_unit = scaled.ticks_per_unit
        speeds = {scaled.speeds[k] for k in processors_in_use(scaled)}
        terms = _load_terms(scaled, len(speeds))
        self.divisors: dict[Fraction, int] = {}
        """By speed, in the own ticks of a processor of that speed."""
        for speed in speeds:
            sizes = (time * speed.denominator + setup * speed.numerator for time, setup in terms)
            self.divisors[speed] = gcd(*sizes)

    def next_makespan(self, value: Fraction, strictly: bool = False) -> Fraction:
        """Return the least possible load that is at least `value`, or `strictly` above it."""
        candidates = []
        for speed, divisor in self.divisors.items():
            own_ticks_per_unit = self._ticks_per_unit * speed.numerator
            multiple, remainder = divmod(
                value.numerator * own_ticks_per_unit, value.denominator * divisor
            )
            if strictly or remainder > 0:
                multiple += 1
            candidates.append(Fraction(multiple * divisor, own_ticks_per_unit))
        return min(candidates)


def processors_in_use(scaled: IntegerInstance) -> list[int]:
    """Return all processors but the special-purpose ones whose group has no jobs."""
    special = [group for group in range(scaled.group_count) if scaled.lists[group]]
    return [*special, *scaled.general]


def _load_terms(scaled: IntegerInstance, speed_count: int) -> set[tuple[int, int]]:
    """Return pairs such that every load is a sum of them.

    A pair has a time, which the speed divides, and a setup or given duration, which it does not.
    """
    has_several_tables = len(scaled.tables) > 1
    if not (scaled.order_matters or scaled.durations or has_several_tables):
        # A job then always brings the same setup, so only the sum of the two counts.
        distinct_jobs = set(zip(scaled.times, scaled.tables[0].fallback))
        if len(distinct_jobs) * speed_count <= _MAX_GCD_TERMS:
            return distinct_jobs
    time_gcd = gcd(*set(scaled.times))
    return {(time_gcd, 0), (0, scaled.undivided_gcd)}
