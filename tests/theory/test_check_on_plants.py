"""The bound check on the wider model."""

import re
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.report.check_text import check_text
from ils_tui.report.json_records import check_record
from ils_tui.theory.check import build_check
from tests.support.plant import Plant, built, random_plant
from tests.support.solved import solved_cases


def formula_a(plant, rule):
    steps = plant.steps(rule)
    last = min(steps, key=lambda step: (-step.end, step.processor))
    alpha = plant.least_alpha()
    speeds = [plant.speed(k) for k in plant.allowed(last.job)]
    rate = sum(1 / (alpha + 1 / speed) for speed in speeds)
    total = sum(map(plant.speed, plant.processors))
    return total / rate + max(speeds) * (alpha + 1 / plant.speed(last.processor) - 1 / rate)


def test_the_guarantee_is_formula_a_and_holds():
    random = Random(1)
    tight_cases = 0
    for number in range(60):
        keys = random.sample(["jobs", "only", "processors", "last"], random.randint(1, 4))
        spec = random_plant(random, keys=keys)
        rule = ["ils", "ls", "lpt"][number % 3]
        instance = built(spec)
        plant = Plant(spec)
        check = ils_tui.check(instance, rule)
        assert check.ratio == check.makespan / plant.best()[0]
        assert check.bound("guarantee").verdict == "holds", spec
        if instance.plant_keys:
            assert check.bound("guarantee").value == formula_a(plant, rule), spec
            if check.bound("guarantee").value == check.ratio:
                tight_cases += 1
    assert tight_cases


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"jobs": [{"time": 1}]}, "jobs of no group"),
        ({"groups": [{"jobs": [{"time": 1, "only": ["M2"]}]}]}, "'only'"),
        ({"groups": [{"jobs": [{"time": {"M2": 1}}]}]}, "times by processor"),
        ({"general": [{"last": "red"}]}, "'last'"),
        ({"setup": {"processors": {"M1": {}}}}, "'setup.processors'"),
    ],
)
def test_the_theorems_do_not_apply_and_name_the_key(changes, words):
    instance = built({"general": [{}], "groups": [{"jobs": [{"time": 1}]}], **changes})
    *theorems, guarantee = check_record(ils_tui.check(instance))["bounds"]
    assert all(b["verdict"] == "not_applicable" and words in b["reason"] for b in theorems)
    assert guarantee["verdict"] == ("not_applicable" if "time" in words else "holds")


def test_grahams_bound_applies_where_every_processor_may_run_every_job():
    jobs = [{"time": time} for time in (3, 3, 2, 2, 2)]
    check = ils_tui.check(built({"general": [{}, {}], "jobs": jobs}), "lpt")
    assert (check.bound("graham-lpt").verdict, check.ratio) == ("holds", Fraction(7, 6))
    jobs[-1]["only"] = ["M1"]
    check = ils_tui.check(built({"general": [{}, {}], "jobs": jobs}), "lpt")
    assert check.bound("graham-lpt").verdict == "not_applicable"


@pytest.mark.slow
def test_no_proved_bound_or_step_is_ever_false():
    for instance, plant, _ in solved_cases()[::2]:
        check = ils_tui.check(instance, "lpt")
        assert "violated" not in {check.bound(b).verdict for b in ("guarantee", "graham-lpt")}
        assert {step.id: step.holds for step in check.proof}["average"] is not False, plant.spec


def test_a_theorem_outside_its_model_shows_no_value_and_its_reason_once():
    text = "\n".join(check_text(ils_tui.check(built({"general": [{}], "jobs": [{"time": 1}]}))))
    assert text.count("It needs that") == 1
    assert re.search(r"^3\.1 +– not applicable$", text, re.MULTILINE)


@pytest.mark.parametrize("bound", ["guarantee", "graham-lpt"])
def test_no_bound_is_claimed_for_a_key_that_the_conditions_do_not_know(bound, monkeypatch):
    instance = ils_tui.from_dict({"general": 2, "jobs": [3, 3, 2, 2, 2]})
    known = ils_tui.check(instance, "lpt")
    assert known.bound(bound).verdict == "holds"

    monkeypatch.setitem(vars(instance), "plant_keys", (*instance.plant_keys, "tool"))
    unknown = build_check(known.schedule, known.facts, known.optimum).bound(bound)
    assert unknown.verdict == "not_applicable"
    assert unknown.conditions[0].evidence == "the instance uses 'tool'"
