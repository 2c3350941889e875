"""The conditions of the bounds, and whether an instance and its schedule meet them.

A condition about keys beyond the paper's model is listed only when it is not met.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.parts import Processor
from ils_tui.theory.facts import Facts
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short

_KEY_DESCRIPTIONS = {
    "jobs": "jobs of no group",
    "time": "times by processor",
    "quantity": "a 'quantity' in place of a time",
}

# Any other of `Instance.plant_keys` counts as a delay, so no bound is claimed for a new key.
_KEYS_THAT_DELAY_NO_JOB = (
    "jobs",
    "only",
    "time",
    "setup.processors",
    "last",
    "quantity",
    "done",
    "products",
    "product",
    "setup.changes",
    "pin",
)


class Interval(NamedTuple):
    """The range in which the optimum is known to lie: lower ≤ T* ≤ upper."""

    lower: Fraction
    upper: Fraction

    def at_least(self, value: Fraction) -> bool | None:
        """Return whether T* ≥ value, or None if the interval cannot tell."""
        if self.lower >= value:
            return True
        if self.upper < value:
            return False
        return None

    def __str__(self) -> str:
        if self.lower == self.upper:
            return f"T* = {format_short(self.lower)}"
        return f"T* is between {format_short(self.lower)} and {format_short(self.upper)}"


class Condition(NamedTuple):
    """One premise of a bound, and whether it is met."""

    claim: str
    met: bool | None
    """None where the interval for T* cannot tell."""
    evidence: str


def papers_conditions(facts: Facts, rules: Sequence[str]) -> list[Condition]:
    """Return the conditions that both of the paper's theorems have."""
    instance = facts.schedule.instance
    return [
        *_within_papers_model(instance),
        _rule_is(facts, rules),
        _setups_within_alpha(facts),
        *_papers_speeds(instance),
    ]


def guarantee_conditions(facts: Facts, rules: Sequence[str]) -> list[Condition]:
    """Return the conditions of the guarantee, which allows any speeds and setups."""
    instance = facts.schedule.instance
    return [*_no_delays(instance), _rule_is(facts, rules), *_durations_follow_times(instance)]


def grahams_conditions(facts: Facts, rules: Sequence[str]) -> list[Condition]:
    """Return the conditions of Graham's model: identical processors, and no setups."""
    instance = facts.schedule.instance
    return [*_no_delays(instance), _rule_is(facts, rules), *_identical_processors(facts)]


def last_time_condition(facts: Facts, optimum: Interval) -> Condition:
    """Return the condition T* ≥ t, where t is the time of the job that ends last."""
    evidence = f"{optimum}, t = {format_short(facts.last_time)}"
    return Condition("T* ≥ t", optimum.at_least(facts.last_time), evidence)


def conjecture_condition(bound: str, facts: Facts) -> Condition:
    """Return the one condition of a plug-in's bound: that its function gave a value."""
    claim = "its function gives a value"
    if bound not in facts.conjectured:
        return Condition(claim, False, "it has not been called")
    result = facts.conjectured[bound]
    evidence = "it gives None" if result is None else str(result)
    return _condition(claim, isinstance(result, Fraction), evidence)


def describe_keys_beyond_paper(instance: Instance) -> str:
    """List in words what the instance uses and the paper's model lacks; empty if nothing."""
    return ", ".join(_KEY_DESCRIPTIONS.get(key, f"'{key}'") for key in instance.plant_keys)


def _condition(claim: str, met: bool, evidence_against: str) -> Condition:
    """Return a condition that gives evidence only if it is not met."""
    return Condition(claim, met, "" if met else evidence_against)


def _within_papers_model(instance: Instance) -> list[Condition]:
    keys = describe_keys_beyond_paper(instance)
    if not keys:
        return []
    return [Condition("the instance is of the paper's model", False, f"it uses {keys}")]


def _no_delays(instance: Instance) -> list[Condition]:
    keys = [f"'{key}'" for key in instance.plant_keys if key not in _KEYS_THAT_DELAY_NO_JOB]
    if not keys:
        return []
    evidence = f"the instance uses {', '.join(keys)}"
    return [Condition("the rule alone decides when each job runs", False, evidence)]


def _durations_follow_times(instance: Instance) -> list[Condition]:
    claim = "a job takes its time divided by the speed"
    if "done" in instance.plant_keys:
        return [Condition(claim, False, "the instance uses 'done'")]
    job = next(iter(instance.scaled.durations), None)
    if job is None:
        return []
    what = "a 'rate'" if instance.job(job).has_derived_time else "a 'time'"
    evidence = f"{printable(instance.job_name(job))} has {what} by processor"
    return [Condition(claim, False, evidence)]


def _rule_is(facts: Facts, rules: Sequence[str]) -> Condition:
    rule = facts.schedule.rule
    names = rules[0] if len(rules) == 1 else f"{', '.join(rules[:-1])} or {rules[-1]}"
    return _condition(f"the rule is {names}", rule in rules, f"it is {rule}")


def _setups_within_alpha(facts: Facts) -> Condition:
    claim = "every setup is at most α × its job's time"
    least, worst_pair = facts.least_alpha
    if facts.alpha >= least or worst_pair is None:
        return Condition(
            claim, True, f"α = {format_short(facts.alpha)}, least α = {format_short(least)}"
        )

    instance = facts.schedule.instance
    before, job = worst_pair
    time = instance.job(job).time
    evidence = (
        f"α = {format_short(facts.alpha)}, "
        f"but the setup from {printable(instance.job_name(before))} "
        f"to {printable(instance.job_name(job))} is {format_short(least * time)} "
        f"for a time of {format_short(time)}, which needs α ≥ {format_short(least)}"
    )
    return Condition(claim, False, evidence)


def _papers_speeds(instance: Instance) -> list[Condition]:
    special = instance.processors[: len(instance.groups)]
    general = instance.processors[len(instance.groups) :]
    too_slow = [processor for processor in special if processor.speed < 1]
    not_unit = [processor for processor in general if processor.speed != 1]
    return [
        _speed_condition("special-purpose speeds are at least 1", too_slow),
        _speed_condition("general-purpose speeds are 1", not_unit),
    ]


def _identical_processors(facts: Facts) -> list[Condition]:
    instance = facts.schedule.instance
    not_unit = [processor for processor in instance.processors if processor.speed != 1]
    return [
        _all_jobs_allowed_everywhere(instance),
        *_durations_follow_times(instance),
        _speed_condition("all speeds are 1", not_unit),
        _condition("there are no setups", facts.least_alpha.pair is None, "there are some"),
    ]


def _all_jobs_allowed_everywhere(instance: Instance) -> Condition:
    if not instance.plant_keys:
        group_count = len(instance.groups)
        return _condition("there is one group", group_count == 1, f"there are {group_count}")

    claim = "every processor may run every job"
    scaled = instance.scaled
    processor_count = len(instance.processors)
    # A list's first job stands for all of its jobs that do not name their own processors.
    list_heads = [jobs[0] for jobs in scaled.lists if jobs]
    for job in (*list_heads, *scaled.eligible_processors):
        allowed_count = len(scaled.processors_for(job))
        if allowed_count < processor_count:
            name = printable(instance.job_name(job))
            evidence = f"{name} may run on only {allowed_count} of {processor_count}"
            return Condition(claim, False, evidence)
    return Condition(claim, True, "")


def _speed_condition(claim: str, offenders: Sequence[Processor]) -> Condition:
    """Return a condition that is met if no processor offends, and otherwise names the first."""
    if not offenders:
        return Condition(claim, True, "")
    first = offenders[0]
    return Condition(claim, False, f"{printable(first.name)} has speed {format_short(first.speed)}")
