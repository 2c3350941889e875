"""Why, beyond the paper's model, against the literal reference."""

import re
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why import explain, rule_steps
from ils_tui.report.words import job_details
from ils_tui.util.numbers import format_short
from tests.support.plant import Plant, built, random_plant
from tests.support.reference import ROOT


def named(pattern, text):
    return re.findall(rf"\b{pattern}[\d.]*\d", text)


@pytest.mark.parametrize("rule", ["ils", "ls", "lpt", "ect"])
def test_every_step_has_the_references_numbers_passed_jobs_and_retirements(rule):
    random, passes = Random(rule), 0
    for _ in range(120):
        plant = Plant(spec := random_plant(random, jobs=(2, 8)))
        timeline, left = Timeline(ils_tui.run(built(spec), rule)), plant.order(rule)
        for number, (k, job, start, setup, end) in enumerate(plant.steps(rule), 1):
            reasons = dict(explain(timeline, number))
            assert f"M{k + 1}" in reasons["Who"] and plant.names[job] in named("J", reasons["Job"])
            assert reasons["Setup"].startswith(
                (f"{format_short(setup)},", f"{format_short(setup)}:")
            )
            assert reasons["End"].startswith(
                f"{format_short(start)} + setup {format_short(setup)} + time "
            )
            assert reasons["End"].endswith(f" = {format_short(end)}")
            if isinstance(plant.entry[job]["time"], dict):
                assert (
                    f"time {format_short(plant.duration(job, k))} (given for M{k + 1})"
                    in reasons["End"]
                )

            earlier = left[: left.index(job)]
            passed = [plant.names[j] for j in earlier if k in plant.general or plant.group[j] == k]
            text = reasons.get("Passed", "")
            listed, more = named("J", text), re.search(r"(\d+) more may not", text)
            assert listed == passed[: len(listed)]
            assert len(listed) + int(more[1] if more else 0) == len(passed)
            passes += bool(passed)

            before = {p for j in left for p in plant.allowed(j)}
            left.remove(job)
            if left:
                retiring = before - {p for j in left for p in plant.allowed(j)}
                said = named("M", reasons.get("Retire", ""))
                assert said == [f"M{p + 1}" for p in sorted(retiring)]
    assert passes > 20 or rule == "ect"


def test_a_setup_that_the_last_family_lacks_names_that_family():
    spec = {"general": [{"last": "blue"}], "jobs": [{"time": 4, "family": "dark"}]}
    instance = built({**spec, "setup": {"families": {"start": {"dark": 5}}}})
    reasons = dict(explain(Timeline(ils_tui.run(instance)), 1))
    assert reasons["Setup"] == "0: the file gives none for blue (its last) → dark."


def case(name):
    return ils_tui.load(ROOT / f"tests/data/plant-cases/{name}.yaml")


@pytest.mark.parametrize(
    ("name", "step", "label", "text"),
    [
        ("only", 4, "Passed", "A2 runs only on saw."),
        ("only", 1, "Retire", "grinder: no job is left that it may run, so it retires."),
        ("by-processor", 1, "Setup", "5, from the family table: dark (its last) → light."),
        ("by-processor", 1, "End", "0 + setup 5 + time 4 (given for old) = 9"),
        ("by-processor", 2, "Setup", "0.5, from new's constant 0.5."),
    ],
)
def test_a_reason_names_its_source(name, step, label, text):
    assert dict(explain(Timeline(ils_tui.run(case(name))), step))[label] == text


def test_the_algorithm_and_a_jobs_details_follow_the_instance():
    instance = case("by-processor")
    assert "as given" in rule_steps("ils", instance)[3].text
    assert "as given" not in rule_steps("ils", case("only"))[3].text
    assert job_details(instance, 0) == "Family light, time 4 on old and 5 on new."
    assert job_details(case("only"), 2) == "Time 2, only on saw and mill."
