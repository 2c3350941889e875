"""The registry's list of built-in names matches the built-in rules and bounds.

The registry lies in a layer below them, so it lists their names itself.
"""

from ils_tui.dispatch.rules import BUILT_IN
from ils_tui.plugins.registry import BUILT_IN_BOUND_NAMES, BUILT_IN_RULE_NAMES
from ils_tui.theory.declarations import BUILT_IN_BOUNDS


def test_the_reserved_names_are_those_of_the_built_in_rules_and_bounds():
    assert tuple(BUILT_IN) == BUILT_IN_RULE_NAMES
    assert tuple(BUILT_IN_BOUNDS) == BUILT_IN_BOUND_NAMES
