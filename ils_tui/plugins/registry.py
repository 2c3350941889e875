"""The tables of the rules and bounds that plug-ins have registered in this process."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.plugins.errors import SourceLine
from ils_tui.plugins.installed import load_installed
from ils_tui.plugins.variables import NO_VARIABLES
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.errors import BadValue, quoted

# A plug-in may not take these names. The tables that they name lie in the layers above, and
# tests/plugins/test_registry.py fails if the two differ.
BUILT_IN_RULE_NAMES = ("ils", "ls", "lpt", "ect", "edd", "plan")
BUILT_IN_BOUND_NAMES = ("3.1", "3.3", "3.1-proof", "3.3-proof", "guarantee", "graham-lpt")


class ExplainedStep(NamedTuple):
    """A step, with the reason and the variables that a plug-in's rule gave for it."""

    step: Step
    reason: str = ""
    variables: Mapping[str, str] = NO_VARIABLES


ExplainedSteps = Generator[ExplainedStep, None, None]


class PluginRule(NamedTuple):
    """A dispatching rule from a plug-in."""

    title: str
    summary: str
    source: SourceLine
    explained_steps: Callable[[Instance, Checkpoint], ExplainedSteps]
    """A generator of each step with its reason and its variables. It raises PluginError."""


class Conjecture(NamedTuple):
    """A bound on makespan / T* from a plug-in."""

    rule: str | None
    """The rule that it is about; None if it is about every rule."""
    summary: str
    source: SourceLine
    value: Callable[[Schedule, Checkpoint], Fraction | None]
    """Gives the bound's value, or None where it does not apply. Raises PluginError."""


PLUGIN_RULES: dict[str, PluginRule] = {}
CONJECTURES: dict[str, Conjecture] = {}


def clear_registry() -> None:
    PLUGIN_RULES.clear()
    CONJECTURES.clear()


def rule_names() -> tuple[str, ...]:
    """Return the names of all rules, the built-in ones first."""
    return (*BUILT_IN_RULE_NAMES, *PLUGIN_RULES)


def plugin_rule_named(name: str) -> PluginRule:
    """Return a plug-in's rule, or raise BadValue.

    Looking for installed plug-ins takes time, so only an unknown name starts that.
    """
    if name not in PLUGIN_RULES:
        failures = load_installed()
        if name not in PLUGIN_RULES:
            raise unknown_rule(str(name), "".join(f" ({failure})" for failure in failures))
    return PLUGIN_RULES[name]


def unknown_rule(name: str, note: str = "") -> BadValue:
    """Return the error for a name that no rule has, with `note` after its remedy."""
    remedy = f"use one of {', '.join(rule_names())}, or load the plug-in that has it"
    return BadValue(f"there is no rule {quoted(name)}", remedy + note)


def conjectures_on(rule: str) -> list[str]:
    """Return the names of the plug-ins' bounds that are about `rule`."""
    return [name for name, conjecture in CONJECTURES.items() if conjecture.rule in (None, rule)]
