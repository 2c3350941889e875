"""Rules, plans and `evaluate` with resources and crews, against the literal reference."""

from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.model.measures import MAKESPAN
from tests.support.holds import ToolShop, random_tool_shop
from tests.support.timed import loaded

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def assignments(schedule):
    return [(s.processor, s.job, s.start, s.setup, s.begin, s.end) for s in schedule.steps]


def random_queues(random, shop):
    queues = [list(first) for first in shop.first]
    unfixed = shop.unfixed_jobs()
    for job in random.sample(unfixed, len(unfixed)):
        queues[random.choice(shop.allowed(job))].append(job)
    return queues


@pytest.mark.parametrize("seed", range(30))
def test_rules_and_given_queues_are_placed_as_the_reference_does(seed):
    random = Random(seed)
    spec = random_tool_shop(random, jobs=9, processors=4)
    shop = ToolShop(spec)
    instance = loaded(spec)
    for rule in "ils", "ls", "lpt", "ect", "edd":
        schedule = ils_tui.run(instance, rule)
        assert assignments(schedule) == shop.steps(rule), rule
        shop.check(schedule)

    queues = random_queues(random, shop)
    sequence = random.sample(shop.jobs, random.randint(0, len(shop.jobs)))
    schedule = ils_tui.evaluate(instance, queues, sequence)
    assert assignments(schedule) == shop.place_queues(queues, sequence)
    shop.check(schedule)

    planned = instance.with_plan(schedule.queues, schedule.sequence)
    saved = ils_tui.loads(ils_tui.dumps(planned))
    assert saved == planned
    assert ils_tui.run(saved, "plan").steps == schedule.steps


def test_processors_of_different_speeds_agree_on_when_a_tool_is_free():
    instance = ils_tui.loads("""
        resources: {T: 1}
        general: [{speed: 3}, {speed: 7/2}]
        jobs: [{time: 1, uses: T}, {time: 1, uses: T}]
    """)
    _, second = ils_tui.evaluate(instance, [[0], [1]]).steps
    assert (second.start, second.end) == (Fraction(1, 3), Fraction(13, 21))


def test_dependent_queues_cannot_be_timed_alone_by_mistake():
    scaled = ils_tui.loads(
        "{resources: {T: 1}, general: 2, jobs: [{time: 2, uses: T}, {time: 3, uses: T}]}"
    ).scaled
    with pytest.raises(RuntimeError, match="without_resources"):
        MAKESPAN.of_queues(scaled, [[0], [1]])
    assert MAKESPAN.of_queues(scaled.without_resources(), [[0], [1]]) == 3
