"""What each bound needs, and whether the instance at hand meets it."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.bounds.facts import Facts
from ils_tui.core.errors import printable
from ils_tui.core.numbers import short
from ils_tui.core.setups import setup_between


class Interval(NamedTuple):
    """lower ≤ T* ≤ upper."""

    lower: Fraction
    upper: Fraction

    def at_least(self, value: Fraction) -> bool | None:
        """Whether T* ≥ value; None if the interval cannot tell."""
        if self.lower >= value:
            return True
        return False if self.upper < value else None

    def __str__(self) -> str:
        if self.lower == self.upper:
            return f"T* = {short(self.lower)}"
        return f"T* is between {short(self.lower)} and {short(self.upper)}"


class Condition(NamedTuple):
    claim: str
    met: bool | None
    evidence: str


def conditions_of(bound: str, facts: Facts, optimum: Interval) -> tuple[Condition, ...]:
    if bound == "guarantee":
        return (_rule(facts, "ils", "ls", "lpt"),)
    if bound == "graham-lpt":
        return (_rule(facts, "lpt"), *_identical_processors(facts))
    premises = (_rule(facts, "ils"), _alpha(facts), *_paper_speeds(facts))
    if bound.startswith("3.1"):
        time = facts.last_time
        evidence = f"{optimum}, t = {short(time)}"
        return (*premises, Condition("T* ≥ t", optimum.at_least(time), evidence))
    return premises


def _rule(facts: Facts, *rules: str) -> Condition:
    rule = facts.schedule.rule
    names = rules[0] if len(rules) == 1 else f"{', '.join(rules[:-1])} or {rules[-1]}"
    return Condition(f"the rule is {names}", rule in rules, f"it is {rule}" * (rule not in rules))


def _alpha(facts: Facts) -> Condition:
    instance, (least, pair) = facts.schedule.instance, facts.least_alpha
    claim = "every setup is at most α × its job's time"
    if facts.alpha >= least or pair is None:
        return Condition(claim, True, f"α = {short(facts.alpha)}, least α = {short(least)}")
    before, job = (printable(instance.job_name(number)) for number in pair)
    setup, time = setup_between(instance, *pair).time, instance.job(pair[1]).time
    evidence = (
        f"α = {short(facts.alpha)}, but the setup from {before} to {job} is {short(setup)} "
        f"for a time of {short(time)}, which needs α ≥ {short(least)}"
    )
    return Condition(claim, False, evidence)


def _paper_speeds(facts: Facts) -> tuple[Condition, Condition]:
    instance = facts.schedule.instance
    count = len(instance.groups)
    special, general = instance.processors[:count], instance.processors[count:]
    slow = [(p.name, p.speed) for p in special if p.speed < 1]
    odd = [(p.name, p.speed) for p in general if p.speed != 1]
    return (
        _unless("special-purpose speeds are at least 1", slow),
        _unless("general-purpose speeds are 1", odd),
    )


def _identical_processors(facts: Facts) -> tuple[Condition, ...]:
    instance = facts.schedule.instance
    groups, no_setups = len(instance.groups), facts.least_alpha.pair is None
    odd = [(p.name, p.speed) for p in instance.processors if p.speed != 1]
    return (
        Condition("there is one group", groups == 1, "" if groups == 1 else f"there are {groups}"),
        _unless("all speeds are 1", odd),
        Condition("there are no setups", no_setups, "" if no_setups else "there are some"),
    )


def _unless(claim: str, offenders: list[tuple[str, Fraction]]) -> Condition:
    if not offenders:
        return Condition(claim, True, "")
    name, speed = offenders[0]
    return Condition(claim, False, f"{printable(name)} has speed {short(speed)}")
