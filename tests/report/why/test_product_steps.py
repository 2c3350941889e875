"""Why names products' rates and changes, running jobs, pins and holidays."""

from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why import explain
from ils_tui.report.words import job_details
from tests.support.products import random_shop
from tests.support.reference import ROOT
from tests.support.timed import loaded

PINNED = ROOT / "tests/data/format-3-products.yaml"


def why(schedule, job):
    number = next(n for n, step in enumerate(schedule.steps, 1) if step.job == job)
    return " ".join(reason.text for reason in explain(Timeline(schedule), number))


def test_each_new_source_is_named():
    instance = ils_tui.load(PINNED)
    running, free, pinned = (why(ils_tui.run(instance, "ect"), job) for job in range(3))
    assert "W1 is running on P1" in running
    assert "0.5, from what is left of the setup" in running
    assert "62.5% left of quantity 4000 / rate 400 / speed 1" in running
    assert "2.5, from the changes: mould T1 → T2 (1.5) + colour none → grey (1)." in free
    assert "quantity 900 / rate 250 (given for P2)" in free
    assert "It is pinned to P1." in pinned
    assert "a holiday cancels its shifts" in pinned
    assert "only on P1 and P2" in job_details(instance, 0)
    assert "mould: T9, colour: grey" in job_details(instance, 2)


@pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")
def test_every_pause_has_a_cause_and_only_a_running_job_is_called_so():
    random = Random(1)
    for _ in range(15):
        instance = loaded(random_shop(random))
        for rule in "ils", "lpt", "edd":
            schedule = ils_tui.run(instance, rule)
            for job in range(instance.job_count):
                text = why(schedule, job)
                assert ": ." not in text
                assert ("is running on" in text) == (job in instance.running_on)
