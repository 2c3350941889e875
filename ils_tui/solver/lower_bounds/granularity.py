"""A processor's load is a whole number of its *grain*, so a bound can be rounded up to one."""

from __future__ import annotations

from fractions import Fraction
from math import gcd

from ils_tui.model.integer_instance import IntegerInstance

_MOST_SPANS = 100_000


class LoadGranularity:
    def __init__(self, scaled: IntegerInstance) -> None:
        self._ticks_per_unit = scaled.ticks_per_unit
        busy = (k for k in range(scaled.group_count) if scaled.lists[k])
        speeds = {scaled.speeds[k] for k in (*busy, *scaled.general)}
        time_gcd, undivided = gcd(*set(scaled.times)), scaled.undivided_gcd
        spans = {(time_gcd, 0), (0, undivided)}
        if not (scaled.order_matters or scaled.durations or scaled.tables[1:]):
            # A job then always brings the same setup, so only the sum of the two counts.
            jobs = set(zip(scaled.times, scaled.tables[0].fallback))
            spans = jobs if len(jobs) * len(speeds) <= _MOST_SPANS else spans
        self.by_speed = {
            s: gcd(*(time * s.denominator + rest * s.numerator for time, rest in spans))
            for s in speeds
        }
        """In own ticks."""

    def next_makespan(self, value: Fraction, strictly: bool = False) -> Fraction:
        """The least value from `value` on (or above it) that some processor's load could take."""
        candidates = []
        for speed, grain in self.by_speed.items():
            own_ticks = self._ticks_per_unit * speed.numerator
            grains, rest = divmod(value.numerator * own_ticks, value.denominator * grain)
            candidates.append(Fraction((grains + (strictly or rest > 0)) * grain, own_ticks))
        return min(candidates)
