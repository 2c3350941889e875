"""The names that a condition may use on one run."""

from __future__ import annotations

from collections.abc import Collection
from keyword import iskeyword

from ils_tui.dispatch.rules import BUILT_IN
from ils_tui.model.instance import Instance
from ils_tui.tracing.conditions.fields import CONDITION_FIELDS
from ils_tui.util.errors import printable


class Vocabulary:
    """A run's fields, and its rule's variables. Those are None while they are not all known."""

    def __init__(self, instance: Instance, rule: str, variables: Collection[str] | None) -> None:
        is_plugin = rule not in BUILT_IN
        self.instance = instance
        self.variables = variables if is_plugin else ()
        self.fields = {
            name: field
            for name, field in CONDITION_FIELDS.items()
            if not (is_plugin and field.is_from_paper)
        }

    def may_be_variable(self, name: str) -> bool:
        """Return whether the rule has a variable of this name, or may yet have."""
        return self.variables is None or name in self.variables

    def listed(self) -> list[str]:
        """Return what is worth offering on this run, as a condition spells it."""
        instance = self.instance
        names = [
            name
            for name, field in self.fields.items()
            if field.has_values(instance) and (instance.is_plant or not field.is_for_plants)
        ]
        return names + [self._spelling(variable) for variable in self.variables or ()]

    def _spelling(self, variable: str) -> str:
        if variable.isidentifier() and not iskeyword(variable) and variable not in self.fields:
            return variable
        return printable(f"variables[{variable!r}]")
