"""Tests the rules with releases, due dates and closed time, against a literal reference."""

from random import Random

import ils_tui
from ils_tui.model.schedule import schedule_from_queues
from tests.support.rules import DISPATCHING_RULES
from tests.support.timed import Timed, loaded, random_timed_plant


def test_each_rule_follows_the_literal_steps():
    random = Random(1)
    wait_count = 0
    late_count = 0
    for _ in range(70):
        spec = random_timed_plant(random, jobs=(0, 9), times=("1", "2", "3", "0.5", "7/3", "9"))
        instance = loaded(spec)
        plant = Timed(spec)
        for rule in DISPATCHING_RULES:
            schedule = ils_tui.run(instance, rule)
            steps = [
                (step.processor, step.job, step.start, step.setup, step.begin, step.end)
                for step in schedule.steps
            ]
            assert steps == plant.steps(rule), (rule, spec)
            assert schedule.measures == plant.measures(schedule.queues)
            assert schedule_from_queues(instance, schedule.queues).measures == schedule.measures

            with_due_dates = [step for step in schedule.steps if plant.due[step.job] is not None]
            late = [step for step in with_due_dates if step.end > plant.due[step.job]]
            assert schedule.late_jobs == len(late)

            waiting = [step for step in schedule.steps if step.begin > step.start + step.setup]
            wait_count += len(waiting)
            late_count += len(late)
    assert wait_count > 100
    assert late_count > 100
