"""The scheduling rules, each a lazy generator of one step per assignment."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.job_orders import JobOrder, by_index, earliest_due, file_order, longest_first
from ils_tui.core.pacing import Checkpoint
from ils_tui.core.plans import PLAN
from ils_tui.core.schemes import (
    Scheme,
    earliest_completion_schedule,
    improved_list_schedule,
    list_schedule,
    plan_schedule,
)
from ils_tui.core.step import Step, Steps
from ils_tui.core.user_code import load_installed

Explained = Callable[[Instance, Checkpoint], Iterator[tuple[Step, str]]]


class Rule(NamedTuple):
    """A dispatching rule: an order of the jobs, and a scheme that places them."""

    title: str
    order: JobOrder
    scheme: Scheme
    explained: Explained | None = None
    """Of a plug-in's rule: each step with the reason that it gives."""
    summary: str = ""

    @property
    def is_list_rule(self) -> bool:
        return self.scheme in (list_schedule, improved_list_schedule)


RULES = {
    "ils": Rule("Improved LS", by_index, improved_list_schedule),
    "ls": Rule("Graham's LS", file_order, list_schedule),
    "lpt": Rule("Longest first", longest_first, list_schedule),
    "ect": Rule("Earliest completion", longest_first, earliest_completion_schedule),
    "edd": Rule("Earliest due date", earliest_due, earliest_completion_schedule),
    PLAN: Rule("The saved plan", earliest_due, plan_schedule),
}
BUILT_IN = tuple(RULES)


def rule_named(name: str) -> Rule:
    failures = load_installed() if name not in RULES else ()
    if name not in RULES:
        raise unknown_rule(str(name), "".join(f" ({failure})" for failure in failures))
    return RULES[name]


def unknown_rule(name: str, note: str = "") -> BadValue:
    remedy = f"use one of {', '.join(RULES)}, or load the plug-in that has it"
    return BadValue(f"there is no rule {quoted(name)}", remedy + note)


def rules_for(instance: Instance) -> list[str]:
    """The built-in ones worth comparing. Without due dates, `edd` has no order of its own."""
    is_useful = {"edd": instance.has_due_dates, PLAN: instance.plan is not None}
    return [rule for rule in BUILT_IN if is_useful.get(rule, True)]


def steps(instance: Instance, rule: str = "ils") -> Steps:
    """Schedule `instance` by `rule`, such as `ils`, `lpt`, `edd` or `plan`, a step at a time."""
    chosen = rule_named(rule)
    instance.scale()
    return chosen.scheme(instance, chosen.order)
