"""The formula of each built-in bound on T_LS / T*. docs/bounds.md derives them."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from ils_tui.theory.facts import Facts
from ils_tui.util.numbers import ZERO


class Guarantee(NamedTuple):
    """The terms of the proved guarantee, which is the lesser of the formulas A and B."""

    a: Fraction
    b: Fraction | None
    """None outside the paper's model, which its proof needs."""
    rate: Fraction
    """R: the least job time that the processors allowed to run J get through in a unit of time."""
    top_speed: Fraction
    """The greatest speed of a processor that may run J."""
    allowed_speed_sum: Fraction
    """The sum of the speeds of the processors that may run J."""

    @property
    def value(self) -> Fraction:
        return self.a if self.b is None else min(self.a, self.b)


def guarantee_terms(facts: Facts) -> Guarantee:
    alpha = facts.least_alpha.value
    speed_counts = Counter(facts.allowed_speeds)  # a large plant has few different speeds
    rate = sum((count / (alpha + 1 / speed) for speed, count in speed_counts.items()), ZERO)
    top_speed = max(speed_counts)
    allowed_speed_sum = sum((speed * count for speed, count in speed_counts.items()), ZERO)

    a = facts.speed_sum / rate + top_speed * (alpha + 1 / facts.last_speed - 1 / rate)
    b = None
    if facts.group_speed is not None:
        slowdown = max(ZERO, 1 / facts.last_speed - 1 / facts.group_speed)
        b = (alpha + 1 / facts.group_speed) * allowed_speed_sum + top_speed * slowdown
    return Guarantee(a, b, rate, top_speed, allowed_speed_sum)


def guarantee(facts: Facts) -> Fraction:
    """Return the proved guarantee."""
    return guarantee_terms(facts).value


def graham_lpt(facts: Facts) -> Fraction:
    """Return Graham's bound for LPT on identical processors."""
    return Fraction(4, 3) - Fraction(1, 3 * facts.processor_count)


def theorem_3_1(facts: Facts) -> Fraction:
    """Return Theorem 3.1 as printed, which sums the special-purpose speeds."""
    return _formula_3_1(facts, facts.special_speed_sum)


def theorem_3_3(facts: Facts) -> Fraction:
    """Return Theorem 3.3 as printed, which sums the special-purpose speeds."""
    return _formula_3_3(facts, facts.special_speed_sum)


def proof_of_3_1(facts: Facts) -> Fraction:
    """Return what the proof of Theorem 3.1 arrives at, which sums all speeds."""
    return _formula_3_1(facts, facts.speed_sum)


def proof_of_3_3(facts: Facts) -> Fraction:
    """Return what the proof of Theorem 3.3 arrives at, which sums all speeds."""
    return _formula_3_3(facts, facts.speed_sum)


def _formula_3_1(facts: Facts, speed_sum: Fraction) -> Fraction:
    return _paper_formula(facts, facts.alpha + 1 / facts.last_speed, speed_sum)


def _formula_3_3(facts: Facts, speed_sum: Fraction) -> Fraction:
    return _paper_formula(facts, facts.alpha * facts.last_speed + 1, speed_sum)


def _paper_formula(facts: Facts, last_job_term: Fraction, speed_sum: Fraction) -> Fraction:
    """Return the form that both theorems share."""
    count = facts.processor_count
    return ((count - 1) * last_job_term + (facts.alpha + 2) * speed_sum) / count
