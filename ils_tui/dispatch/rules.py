"""The scheduling rules, each a lazy generator of one step per assignment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from ils_tui.dispatch.job_orders import JobOrder, by_index, earliest_due, file_order, longest_first
from ils_tui.dispatch.recorders import (
    BuiltInRecorder,
    Explained,
    PluginRecorder,
    Recorder,
    StopCondition,
)
from ils_tui.dispatch.schemes import (
    Scheme,
    earliest_completion_schedule,
    improved_list_schedule,
    list_schedule,
    plan_schedule,
)
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Steps
from ils_tui.plugins.errors import PluginError
from ils_tui.plugins.registry import PLUGIN_RULES, PluginRule, plugin_rule_named
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

DEFAULT_RULE = "ils"


class Rule(NamedTuple):
    """A dispatching rule: an order of the jobs, and a scheme that places them."""

    title: str
    order: JobOrder
    scheme: Scheme
    explained: Explained | None = None
    """For a plug-in's rule, a generator of each step with its reason and its variables."""
    summary: str = ""
    needs_due_dates: bool = False
    """Whether it has an order of its own only where jobs have due dates."""

    @property
    def is_list_rule(self) -> bool:
        return self.scheme in (list_schedule, improved_list_schedule)


# A new name also goes into `BUILT_IN_RULE_NAMES`, which keeps plug-ins from taking it.
_BUILT_IN_RULES = {
    "ils": Rule("Improved LS", by_index, improved_list_schedule),
    "ls": Rule("Graham's LS", file_order, list_schedule),
    "lpt": Rule("Longest first", longest_first, list_schedule),
    "ect": Rule("Earliest completion", longest_first, earliest_completion_schedule),
    "edd": Rule(
        "Earliest due date", earliest_due, earliest_completion_schedule, needs_due_dates=True
    ),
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
        return (made.step for made in plugin.explained_steps(instance, no_checkpoint))

    return Rule(plugin.title, file_order, scheme, plugin.explained_steps, plugin.summary)


def rules_for(instance: Instance) -> list[str]:
    """Return the built-in rules that are worth comparing on this instance."""
    names = list(BUILT_IN)
    if not instance.has_due_dates:
        names = [name for name in names if not RULES[name].needs_due_dates]
    if instance.plan is None:
        names.remove(PLAN)
    return names


def steps(instance: Instance, rule: str = DEFAULT_RULE) -> Steps:
    """Schedule an instance lazily, one assignment at a time.

    Args:
        instance: The problem.
        rule: `ils`, `ls`, `lpt`, `ect`, `edd`, `plan`, or the name of a plug-in's rule.

    Returns:
        A generator of one `Step` for each job. It works out only the steps that are asked for.

    Raises:
        ValueError: There is no such rule.
        PluginError: A plug-in's rule fails. The generator raises this at the step that fails.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3, 3, 2]}], general: 1}")
        >>> for step in ils_tui.steps(instance):
        ...     print(instance.job_names[step.job], step.processor, step.end)
        J1.1 0 3
        J1.2 1 3
        J1.3 0 5
    """
    chosen = rule_named(rule)
    instance.scale()  # now, so that an error is raised by this call and not by the first step
    return chosen.scheme(instance, chosen.order)


def run(
    instance: Instance, rule: str = DEFAULT_RULE, *, checkpoint: Checkpoint = no_checkpoint
) -> Schedule:
    """Schedule a whole instance by a rule.

    Args:
        instance: The problem.
        rule: `ils`, `ls`, `lpt`, `ect`, `edd`, `plan`, or the name of a plug-in's rule.
        checkpoint: Called every few milliseconds. It may raise an exception to end the run.

    Returns:
        The finished schedule.

    Raises:
        ValueError: There is no such rule.
        PluginError: A plug-in's rule fails, or makes a choice that is not allowed. The error's
            `schedule` has the steps that were made.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [1, 1, 2]}], general: 1}")
        >>> print(ils_tui.run(instance).makespan, ils_tui.run(instance, "lpt").makespan)
        3 2
    """
    recorder = recorder_for(instance, rule)
    try:
        recorder.record(checkpoint)
    except PluginError as error:
        error.schedule = recorder.schedule()
        raise
    return recorder.schedule()


def recorder_for(instance: Instance, rule: str, until: StopCondition | None = None) -> Recorder:
    """Return a recorder for one run. `until` stops only a plug-in, as a built-in rule is quick."""
    chosen = rule_named(rule)
    if chosen.explained is not None:
        return PluginRecorder(instance, rule, chosen.explained, until)
    return BuiltInRecorder(instance, rule, partial(steps, instance, rule), chosen.is_list_rule)
