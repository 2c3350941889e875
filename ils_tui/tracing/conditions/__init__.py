"""Conditions on an assignment, such as `setup > time`, and the search for one that holds.

A condition is parsed into functions, and is never run as Python.

syntax       the text as a tree, and errors that name a place in it
fields       what a condition may ask of an assignment
vocabulary   the fields and variables that one run has
operands     the two sides of a comparison: fields, variables, constants and arithmetic
comparisons  comparisons, and how `and`, `or` and `not` join them
condition    `TraceCondition`, which tests one assignment or searches a run
"""

from ils_tui.plugins.variables import variable_names_of
from ils_tui.tracing.conditions.condition import TraceCondition
from ils_tui.tracing.conditions.syntax import ConditionError

__all__ = ["ConditionError", "TraceCondition", "variable_names_of"]
