"""The verdict of a bound on one schedule, whether the bound is built in or a plug-in's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ils_tui.plugins.registry import conjectures_on
from ils_tui.theory.conditions import (
    Condition,
    Interval,
    conjecture_condition,
    last_time_condition,
)
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.theory.facts import Facts

Verdict = Literal["holds", "violated", "undecided", "not_applicable"]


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
        declaration = BUILT_IN_BOUNDS.get(self.id)
        return self.id if declaration is None else declaration.title


def bound_ids(rule: str) -> list[str]:
    """Return the bounds that a check of `rule` reports, the built-in ones first."""
    built_in = [
        declaration.id
        for declaration in BUILT_IN_BOUNDS.values()
        if declaration.reported_for_other_rules or rule in declaration.rules
    ]
    return [*built_in, *conjectures_on(rule)]


def bound_value(bound: str, facts: Facts) -> Fraction | None:
    """Return the value of any bound, or None where a plug-in's gave none."""
    if bound in BUILT_IN_BOUNDS:
        return BUILT_IN_BOUNDS[bound].formula(facts)
    value = facts.conjectured.get(bound)
    return value if isinstance(value, Fraction) else None


def conditions_of(bound: str, facts: Facts, optimum: Interval) -> tuple[Condition, ...]:
    """Return the conditions of any bound, each with whether it is met."""
    declaration = BUILT_IN_BOUNDS.get(bound)
    if declaration is None:
        return (conjecture_condition(bound, facts),)
    conditions = declaration.conditions(facts, declaration.rules)
    if declaration.needs_last_time:
        conditions.append(last_time_condition(facts, optimum))
    return tuple(conditions)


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
