"""The scheduling rules, each a lazy generator of one step per assignment."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from ils_tui.core.instance import Instance
from ils_tui.core.job_orders import JobOrder, by_index, earliest_due, file_order, longest_first
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.plans import PLAN
from ils_tui.core.schemes import (
    Scheme,
    earliest_completion_schedule,
    improved_list_schedule,
    list_schedule,
    plan_schedule,
)
from ils_tui.core.step import Step, Steps
from ils_tui.plugins.registry import PLUGIN_RULES, PluginRule, plugin_rule_named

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


# A new name also goes into `BUILT_IN_RULE_NAMES`, which keeps plug-ins from taking it.
_BUILT_IN_RULES = {
    "ils": Rule("Improved LS", by_index, improved_list_schedule),
    "ls": Rule("Graham's LS", file_order, list_schedule),
    "lpt": Rule("Longest first", longest_first, list_schedule),
    "ect": Rule("Earliest completion", longest_first, earliest_completion_schedule),
    "edd": Rule("Earliest due date", earliest_due, earliest_completion_schedule),
    PLAN: Rule("The saved plan", earliest_due, plan_schedule),
}
BUILT_IN = tuple(_BUILT_IN_RULES)


class _AllRules(Mapping[str, Rule]):
    """A live view of the built-in rules, and then of those that plug-ins have registered."""

    def __getitem__(self, name: str) -> Rule:
        if name in _BUILT_IN_RULES:
            return _BUILT_IN_RULES[name]
        return _from_plugin(PLUGIN_RULES[name])

    def __iter__(self) -> Iterator[str]:
        return iter([*_BUILT_IN_RULES, *PLUGIN_RULES])

    def __len__(self) -> int:
        return len(_BUILT_IN_RULES) + len(PLUGIN_RULES)


RULES = _AllRules()


def rule_named(name: str) -> Rule:
    """Return a rule, or raise BadValue. Unlike `RULES`, this also loads installed plug-ins."""
    if name in _BUILT_IN_RULES:
        return _BUILT_IN_RULES[name]
    return _from_plugin(plugin_rule_named(name))


def _from_plugin(plugin: PluginRule) -> Rule:
    def scheme(instance: Instance, order: JobOrder) -> Steps:
        return (step for step, _ in plugin.steps_with_reasons(instance, carry_on))

    return Rule(plugin.title, file_order, scheme, plugin.steps_with_reasons, plugin.summary)


def rules_for(instance: Instance) -> list[str]:
    """The built-in ones worth comparing. Without due dates, `edd` has no order of its own."""
    is_useful = {"edd": instance.has_due_dates, PLAN: instance.plan is not None}
    return [rule for rule in BUILT_IN if is_useful.get(rule, True)]


def steps(instance: Instance, rule: str = "ils") -> Steps:
    """Schedule `instance` by `rule`, such as `ils`, `lpt`, `edd` or `plan`, a step at a time."""
    chosen = rule_named(rule)
    instance.scale()
    return chosen.scheme(instance, chosen.order)
