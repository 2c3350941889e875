"""The list of bounds, and the verdict of a bound on one schedule."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ils_tui.plugins.registry import conjectures_on
from ils_tui.theory.conditions import Condition, Interval, conditions_of
from ils_tui.theory.facts import Facts
from ils_tui.theory.formulas import bound_value

Verdict = Literal["holds", "violated", "undecided", "not_applicable"]

BOUND_TITLES = {
    "3.1": "Theorem 3.1",
    "3.3": "Theorem 3.3",
    "3.1-proof": "Proof of 3.1",
    "3.3-proof": "Proof of 3.3",
    "guarantee": "Guarantee",
    "graham-lpt": "Graham's LPT",
}


@dataclass(frozen=True)
class Bound:
    """A bound on makespan / T*, with its value and its verdict on one schedule.

    Attributes:
        id: The bound's name, such as "3.1", "guarantee" or that of a plug-in's bound.
        value: None for an instance without jobs, and where a plug-in's bound gives none.
        verdict: "holds", "violated", "not_applicable" if a condition is false, or "undecided"
            if T* is not known closely enough.
        conditions: The bound's premises, each with its `claim`, `met` and `evidence`.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.from_dict({"general": 2, "jobs": [3, 3, 2, 2, 2]})
        >>> bound = ils_tui.check(instance, "lpt").bound("graham-lpt")
        >>> bound.value, bound.verdict
        (Fraction(7, 6), 'holds')
    """

    id: str
    value: Fraction | None
    verdict: Verdict
    conditions: tuple[Condition, ...]

    @property
    def title(self) -> str:
        """The name in words, such as "Theorem 3.1". For a plug-in's bound, it is the `id`."""
        return BOUND_TITLES.get(self.id, self.id)


def bound_ids(rule: str) -> list[str]:
    """Return the bounds that a check of `rule` reports, the built-in ones first."""
    built_in = [bound for bound in BOUND_TITLES if bound != "graham-lpt" or rule == "lpt"]
    return [*built_in, *conjectures_on(rule)]


def judge_bound(bound: str, facts: Facts | None, optimum: Interval) -> Bound:
    """Return a bound's value, conditions and verdict. Without `facts`, there are no jobs."""
    if facts is None:
        no_jobs = Condition("there is a job", False, "the instance has none")
        return Bound(bound, None, "not_applicable", (no_jobs,))
    value = bound_value(bound, facts)
    conditions = conditions_of(bound, facts, optimum)
    verdict = _verdict(value, conditions, facts.schedule.makespan, optimum)
    return Bound(bound, value, verdict, conditions)


def _verdict(
    value: Fraction | None, conditions: Sequence[Condition], makespan: Fraction, optimum: Interval
) -> Verdict:
    if value is None or any(condition.met is False for condition in conditions):
        return "not_applicable"
    if any(condition.met is None for condition in conditions):
        return "undecided"
    if makespan <= value * optimum.lower:
        return "holds"
    if makespan > value * optimum.upper:
        return "violated"
    return "undecided"
