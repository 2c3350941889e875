"""Answers that were worked out apart from this program."""

import json

import pytest

from tests.support.commands import cli
from tests.support.reference import ROOT

CASES = ROOT / "tests/data/plant-cases"
ANSWERS = json.loads((CASES / "answers.json").read_text())
STEP = "{job} on {processor}: start {start}, setup {setup}, begin {begin}, end {end}"


@pytest.mark.parametrize("rule", ["ils", "ls", "lpt", "ect", "edd"])
@pytest.mark.parametrize("name", ANSWERS)
def test_a_rule_takes_every_step(name, rule):
    run = cli("run", CASES / f"{name}.yaml", "--rule", rule, "--trace", "--format", "json").json
    run["steps"] = [STEP.format(**step) for step in run["steps"]]
    assert ANSWERS[name][rule].items() <= run.items()


@pytest.mark.parametrize("name", ANSWERS)
def test_solve_proves_the_best(name):
    solved = cli("solve", CASES / f"{name}.yaml", "--time-limit", 60, "--format", "json").json
    assert ANSWERS[name]["best"].items() <= solved.items() and solved["proved"]
