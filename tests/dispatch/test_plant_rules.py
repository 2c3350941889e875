"""Tests the rules with `only`, times by processor and own setups, against a literal reference."""

import pytest

import ils_tui
from tests.support.plant import random_plants
from tests.support.rules import RULES_WITHOUT_DUE_DATES


@pytest.mark.parametrize("rule", RULES_WITHOUT_DUE_DATES)
def test_each_rule_follows_the_literal_steps(rule):
    for instance, plant in random_plants(1, 250, jobs=(0, 14), processors=(1, 5)):
        steps = [
            (step.processor, step.job, step.start, step.setup, step.end)
            for step in ils_tui.steps(instance, rule)
        ]
        assert steps == plant.steps(rule), plant.spec
        assert list(instance.job_names) == plant.names
        assert [instance.find_job(name) for name in plant.names] == list(plant.jobs)
