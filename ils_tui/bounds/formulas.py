"""The value of each bound on T_LS / T*. docs/bounds.md derives them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ils_tui.bounds.facts import Facts
from ils_tui.core.numbers import ZERO


class Guarantee(NamedTuple):
    a: Fraction
    b: Fraction | None
    """Its proof needs the paper's model."""
    rate: Fraction
    """R: the least job time that the processors allowed to run J get through in a unit of time."""
    top_speed: Fraction
    allowed_speed_sum: Fraction

    @property
    def value(self) -> Fraction:
        return self.a if self.b is None else min(self.a, self.b)


def guarantee_terms(facts: Facts) -> Guarantee:
    alpha, speeds = facts.least_alpha.value, Counter(facts.allowed_speeds)
    rate = sum((count / (alpha + 1 / speed) for speed, count in speeds.items()), ZERO)
    top, allowed_sum = max(speeds), sum((speed * count for speed, count in speeds.items()), ZERO)
    on_last, b = 1 / facts.last_speed, None
    if facts.group_speed is not None:
        on_own = 1 / facts.group_speed
        b = (alpha + on_own) * allowed_sum + top * max(ZERO, on_last - on_own)
    return Guarantee(
        a=facts.speed_sum / rate + top * (alpha + on_last - 1 / rate),
        b=b,
        rate=rate,
        top_speed=top,
        allowed_speed_sum=allowed_sum,
    )


def _theorem(facts: Facts, last_job_term: Fraction, speed_sum: Fraction) -> Fraction:
    count = facts.processor_count
    return ((count - 1) * last_job_term + (facts.alpha + 2) * speed_sum) / count


def value_of(bound: str, facts: Facts) -> Fraction | None:
    """None where a conjecture gives none."""
    value = FORMULAS[bound](facts) if bound in FORMULAS else facts.conjectured.get(bound)
    return value if isinstance(value, Fraction) else None


FORMULAS: dict[str, Callable[[Facts], Fraction]] = {
    "3.1": lambda f: _theorem(f, f.alpha + 1 / f.last_speed, f.special_speed_sum),
    "3.3": lambda f: _theorem(f, f.alpha * f.last_speed + 1, f.special_speed_sum),
    "3.1-proof": lambda f: _theorem(f, f.alpha + 1 / f.last_speed, f.speed_sum),
    "3.3-proof": lambda f: _theorem(f, f.alpha * f.last_speed + 1, f.speed_sum),
    "guarantee": lambda f: guarantee_terms(f).value,
    "graham-lpt": lambda f: Fraction(4, 3) - Fraction(1, 3 * f.processor_count),
}
