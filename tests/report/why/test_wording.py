"""Every built-in rule has words of its own."""

import pytest

from ils_tui.dispatch.rules import BUILT_IN, RULES
from ils_tui.report.why.wording import WORDING, ListRuleWording


@pytest.mark.parametrize("rule", BUILT_IN)
def test_each_built_in_rule_has_the_wording_of_its_scheme(rule):
    assert rule in WORDING, "give the rule a record in report/why/wording.py"
    assert isinstance(WORDING[rule], ListRuleWording) == RULES[rule].is_list_rule
