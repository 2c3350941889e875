"""What the floor did: a job runs, has stopped or is finished."""

from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from tests.support.products import Shop, random_shop
from tests.support.timed import loaded, random_plan

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def planned_shops(seed, count):
    random = Random(seed)
    for _ in range(count):
        spec = random_shop(random, jobs=(2, 7))
        instance = loaded({**spec, "plan": random_plan(random, spec)})
        yield random, Shop(spec), instance.with_plan(ils_tui.run(instance, "plan").queues)


def named_queues(instance):
    return [[instance.job_name(job) for job in queue] for queue in instance.plan]


def test_after_a_finished_job_the_next_has_the_setup_that_follows_it():
    checked = 0
    for _, reference, instance in planned_shops(1, 60):
        for k, queue in enumerate(instance.plan):
            if len(queue) < 2:
                continue
            history = History(instance)
            history.apply(["finish_job", queue[0], k], within_limits=True)
            after = history.draft.instance
            expected = named_queues(instance)
            del expected[k][0]
            assert named_queues(after) == expected

            steps = ils_tui.run(after, "plan").steps_by_processor
            assert steps[k][0].setup == reference.w(k, queue[0], queue[1])
            for other, others in enumerate(instance.plan):
                if others and other != k:
                    assert steps[other][0].setup == reference.w(other, None, others[0])
            checked += 1
    assert checked > 40


def test_whatever_starts_or_stops_the_plan_stays_whole_and_can_be_saved():
    for random, _, instance in planned_shops(2, 40):
        history = History(instance)
        for _ in range(4):
            job = random.randrange(instance.job_count)
            k = random.choice(instance.processors_for(job))
            history.apply(["start_job", job, k], within_limits=True)
            first_step = ils_tui.run(history.draft.instance, "plan").steps_by_processor[k][0]
            assert (first_step.job, first_step.setup) == (job, 0)
            if random.random() < 0.4:
                history.apply(["stop_job", k], within_limits=True)
                assert job not in history.draft.instance.running_on

            after = history.draft.instance
            assert ils_tui.run(after, "plan").queues == after.plan
        assert named_queues(ils_tui.loads(ils_tui.dumps(after))) == named_queues(after)


def test_a_finished_jobs_tools_were_last_on_its_processor_though_that_runs_another():
    shop = """
resources: {T1: {move: 2, at: P3}, T2: {move: 2, at: P3}}
general: [{name: P1, running: B}, {name: P2, running: C}, P3]
jobs: [{name: A, time: 1, uses: [T1, T2]}, {name: B, time: 1}, {name: C, time: 1, uses: [T2]}]
"""
    history = History(ils_tui.loads(shop))
    history.apply(["finish_job", 0, 0])
    assert [tool.at for tool in history.draft.instance.resources.values()] == [0, 1]
