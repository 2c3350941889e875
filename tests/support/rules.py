"""The built-in rules that are held against the references, so that no new one is left out."""

from ils_tui.dispatch.rules import BUILT_IN, RULES
from ils_tui.model.saved_plan import PLAN

DISPATCHING_RULES = [rule for rule in BUILT_IN if rule != PLAN]
RULES_WITHOUT_DUE_DATES = [rule for rule in DISPATCHING_RULES if not RULES[rule].needs_due_dates]
