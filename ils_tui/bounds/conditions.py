"""What each bound needs, and whether the instance at hand meets it."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.bounds.facts import Facts
from ils_tui.core.errors import printable
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short

_KEY_WORDS = {"jobs": "jobs of no group", "time": "times by processor"}
_KEYS_OF_TIME = ("release", "calendars", "calendar", "down", "free", "first")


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
    if bound in facts.conjectured:
        given = facts.conjectured[bound]
        evidence = "" if isinstance(given, Fraction) else str(given or "it gives None")
        return (Condition("its function gives a value", not evidence, evidence),)
    if bound == "guarantee":
        return (*_no_waiting(facts), _rule(facts, "ils", "ls", "lpt"), *_one_time_a_job(facts))
    if bound == "graham-lpt":
        return (*_no_waiting(facts), _rule(facts, "lpt"), *_identical_processors(facts))
    premises = (*_papers_model(facts), _rule(facts, "ils"), _alpha(facts), *_paper_speeds(facts))
    if bound.startswith("3.1"):
        time = facts.last_time
        evidence = f"{optimum}, t = {short(time)}"
        return (*premises, Condition("T* ≥ t", optimum.at_least(time), evidence))
    return premises


def beyond_the_paper(instance: Instance) -> str:
    """What it uses that the paper's model lacks, in words; empty if nothing."""
    return ", ".join(_KEY_WORDS.get(key, f"'{key}'") for key in instance.plant_keys)


def _papers_model(facts: Facts) -> list[Condition]:
    """Like the next two, it is listed only where it fails."""
    if not (used := beyond_the_paper(facts.schedule.instance)):
        return []
    return [Condition("the instance is of the paper's model", False, f"it uses {used}")]


def _no_waiting(facts: Facts) -> list[Condition]:
    used = [f"'{key}'" for key in facts.schedule.instance.plant_keys if key in _KEYS_OF_TIME]
    claim = "the rule alone decides when each job runs"
    return [Condition(claim, False, f"the instance uses {', '.join(used)}")] if used else []


def _one_time_a_job(facts: Facts) -> list[Condition]:
    instance = facts.schedule.instance
    if (job := next(iter(instance.scaled.durations), None)) is None:
        return []
    evidence = f"{printable(instance.job_name(job))} has a 'time' by processor"
    return [Condition("a job takes its time divided by the speed", False, evidence)]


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
    time = instance.job(pair[1]).time
    setup = least * time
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
    no_setups = facts.least_alpha.pair is None
    odd = [(p.name, p.speed) for p in instance.processors if p.speed != 1]
    return (
        _one_shared_list(instance),
        *_one_time_a_job(facts),
        _unless("all speeds are 1", odd),
        Condition("there are no setups", no_setups, "" if no_setups else "there are some"),
    )


def _one_shared_list(instance: Instance) -> Condition:
    groups, count = len(instance.groups), len(instance.processors)
    if not instance.plant_keys:
        return Condition("there is one group", groups == 1, f"there are {groups}" * (groups != 1))
    scaled, claim = instance.scaled, "every processor may run every job"
    # A list's first job stands for all of its jobs that are not narrowed.
    for job in (*(jobs[0] for jobs in scaled.lists if jobs), *scaled.narrowed):
        if (allowed := len(scaled.processors_for(job))) < count:
            name = printable(instance.job_name(job))
            return Condition(claim, False, f"{name} may run on only {allowed} of {count}")
    return Condition(claim, True, "")


def _unless(claim: str, offenders: list[tuple[str, Fraction]]) -> Condition:
    if not offenders:
        return Condition(claim, True, "")
    name, speed = offenders[0]
    return Condition(claim, False, f"{printable(name)} has speed {short(speed)}")
