"""Tests runs that fail, are interrupted or stop early, and the timelines of unfinished runs."""

from dataclasses import replace
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.rule_run import run_so_far
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.charts.lanes import Lanes
from ils_tui.report.run_difference import difference_summary
from ils_tui.report.why import explain
from ils_tui.tracing.difference import first_difference
from ils_tui.util.cancellation import no_checkpoint
from tests.support.plant import random_plants
from tests.support.reference import instance_of, random_spec

TEN_JOBS = ils_tui.from_dict({"general": 2, "jobs": list(range(1, 11))})


def register_rule_that_raises(exception, at):
    @ils_tui.rule("crash")
    def crash(shop):
        for number, job in enumerate(shop.waiting, 1):
            if number == at:
                raise exception
            yield shop.first_idle(), job, f"number {number}"


def test_a_rule_that_fails_keeps_its_steps():
    register_rule_that_raises(AssertionError("invariant broken"), at=8)
    schedule, error, _ = run_so_far(TEN_JOBS, "crash")
    assert schedule.steps == ils_tui.run(TEN_JOBS, "ls").steps[:7]
    assert schedule.reasons[-1] == "number 7"
    assert not schedule.is_complete
    assert "AssertionError at assignment 8" in error.problem

    with pytest.raises(ils_tui.PluginError) as raised:
        ils_tui.run(TEN_JOBS, "crash")
    assert raised.value.schedule == schedule


def test_a_rule_that_fails_after_its_last_step_has_no_result_to_compare():
    @ils_tui.rule("late")
    def late(shop):
        for job in shop.waiting:
            yield shop.first_idle(), job
        raise AssertionError

    runs = [run_so_far(TEN_JOBS, "ls"), run_so_far(TEN_JOBS, "late")]
    assert [run.schedule.is_complete for run in runs] == [True, True]
    assert [run.is_result for run in runs] == [True, False]
    difference = first_difference(*(run.schedule for run in runs))
    assert difference_summary(difference, runs, ["ls", "late"], 80).endswith("Makespan 30 ls.")


def test_a_rule_that_is_interrupted_keeps_its_steps():
    register_rule_that_raises(KeyboardInterrupt, at=4)
    schedule, error, _ = run_so_far(TEN_JOBS, "crash")
    assert len(schedule.steps) == 3
    assert isinstance(error, KeyboardInterrupt)


def test_a_run_that_meets_its_condition_is_not_asked_for_more():
    register_rule_that_raises(AssertionError, at=5)
    schedule, error, _ = run_so_far(TEN_JOBS, "crash", until=lambda made: len(made) == 4)
    assert [step.end for step in schedule.steps] == [1, 2, 4, 6]
    assert error is None


def test_an_unfinished_run_says_what_the_whole_run_says_of_its_steps():
    random = Random(7)
    instances = [instance_of(random_spec(random, jobs=(2, 10))) for _ in range(40)]
    instances += [instance for instance, _ in random_plants(7, 40, jobs=(2, 10))]
    for instance, rule in zip(instances, ["ils", "ls", "lpt", "ect", "plan"] * 16):
        whole = Timeline(ils_tui.run(instance, rule))
        count = random.randrange(len(whole))
        part = Timeline(replace(whole.schedule, steps=whole.steps[:count]))

        for done in range(count + 1):
            assert explain(part, done) == explain(whole, done)
            for group in range(len(instance.lists)):
                assert set(part.waiting(group, done, 99)) == set(whole.waiting(group, done, 99))
            for k in range(len(instance.processors)):
                assert part.is_retired(k, done) == whole.is_retired(k, done)
        assert all(part.step_number(step.job) > count for step in whole.steps[count:])
        lanes = Lanes(part.schedule).prepare(no_checkpoint)
        assert lanes.schedule.makespan == max((step.end for step in part.steps), default=0)
