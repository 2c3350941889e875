"""Tests the state that a `Timeline` gives after each step, against a replay of the steps."""

from random import Random

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from tests.support.plant import random_plants
from tests.support.reference import instance_of, random_spec


def test_the_timeline_agrees_with_a_replay():
    random = Random(4)
    for _ in range(60):
        instance = instance_of(random_spec(random, jobs=(1, 12)))
        timeline = Timeline(ils_tui.run(instance, random.choice(["ils", "lpt", "ect"])))
        for done in range(len(timeline) + 1):
            taken = timeline.steps[:done]
            for k in range(len(instance.processors)):
                ends = [step.end for step in taken if step.processor == k]
                assert timeline.finish_time(k, done) == max(ends, default=0)
            for group in range(len(instance.groups)):
                left = set(instance.jobs_of(group)) - {step.job for step in taken}
                assert set(timeline.waiting(group, done, 99)) == left
                assert timeline.is_retired(group, done) == (not left)


def test_the_timeline_knows_who_retires_and_what_was_passed_over():
    passed_count = 0
    cases = random_plants(4, 150, jobs=(1, 10))
    for (instance, plant), rule in zip(cases, ["ils", "ls", "lpt"] * 50):
        timeline = Timeline(ils_tui.run(instance, rule))
        waiting = plant.order(rule)
        for done, step in enumerate(timeline.steps):
            for k in plant.processors:
                has_work = any(plant.may_run(job, k) for job in waiting)
                assert timeline.is_retired(k, done) != has_work

            expected = waiting[: waiting.index(step.job)]
            if step.processor not in plant.general:
                expected = [job for job in expected if plant.group[job] == step.processor]
            assert [job for job in timeline.passed_over(done + 1) if job is not None] == expected

            passed_count += len(expected)
            waiting.remove(step.job)
    assert passed_count > 50
