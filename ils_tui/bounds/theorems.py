"""A bound with its verdict on the instance at hand."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ils_tui.bounds.conditions import Condition, Interval, conditions_of
from ils_tui.bounds.conjectures import conjectures_on
from ils_tui.bounds.facts import Facts
from ils_tui.bounds.formulas import value_of

Verdict = Literal["holds", "violated", "undecided", "not_applicable"]

TITLES = {
    "3.1": "Theorem 3.1",
    "3.3": "Theorem 3.3",
    "3.1-proof": "Proof of 3.1",
    "3.3-proof": "Proof of 3.3",
    "guarantee": "Guarantee",
    "graham-lpt": "Graham's LPT",
}


@dataclass(frozen=True)
class Bound:
    id: str
    value: Fraction | None
    """None for an instance without jobs, and where a conjecture does not apply."""
    verdict: Verdict
    conditions: tuple[Condition, ...]

    @property
    def title(self) -> str:
        return TITLES.get(self.id, self.id)


def bound_ids(rule: str) -> list[str]:
    built_in = [bound for bound in TITLES if bound != "graham-lpt" or rule == "lpt"]
    return [*built_in, *conjectures_on(rule)]


def judge(bound: str, facts: Facts | None, optimum: Interval) -> Bound:
    if facts is None:
        no_jobs = Condition("there is a job", False, "the instance has none")
        return Bound(bound, None, "not_applicable", (no_jobs,))
    value, makespan = value_of(bound, facts), facts.schedule.makespan
    conditions = conditions_of(bound, facts, optimum)
    met = {condition.met for condition in conditions}
    verdict: Verdict = "undecided"
    if value is None or False in met:
        verdict = "not_applicable"
    elif None not in met and makespan <= value * optimum.lower:
        verdict = "holds"
    elif None not in met and makespan > value * optimum.upper:
        verdict = "violated"
    return Bound(bound, value, verdict, conditions)
