"""Who runs what, and for how long, against the literal model."""

import copy
import pickle
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.parts import START, GeneralProcessor, Group, Job
from ils_tui.model.schedule import schedule_queues
from ils_tui.model.setups import least_alpha, setup_between
from tests.support.plant import Plant, built, random_plant


def plants(seed, count, **shape):
    random = Random(seed)
    for spec in (random_plant(random, **shape) for _ in range(count)):
        yield built(spec), Plant(spec)


@pytest.mark.parametrize("rule", ["ils", "ls", "lpt", "ect"])
def test_each_rule_follows_the_literal_steps(rule):
    for instance, plant in plants(1, 250, jobs=(0, 14), processors=(1, 5)):
        steps = [
            (s.processor, s.job, s.start, s.setup, s.end) for s in ils_tui.steps(instance, rule)
        ]
        assert steps == plant.steps(rule), plant.spec
        assert list(instance.job_names) == plant.names
        assert list(map(instance.find_job, plant.names)) == list(plant.jobs)


def test_the_three_questions_get_the_literal_answers():
    for instance, plant in plants(2, 200):
        scaled = instance.scaled
        for j in plant.jobs:
            assert [*scaled.processors_for(j)] == [*instance.processors_for(j)] == plant.allowed(j)
        for k in plant.processors:
            own, jobs = scaled.own_ticks(k), [j for j in plant.jobs if plant.may_run(j, k)]
            assert [*scaled.jobs_for(k)] == [j for j in plant.jobs if scaled.may_run(j, k)] == jobs
            for j in jobs:
                duration = plant.duration(j, k)
                assert Fraction(scaled.duration(j, k), own) == instance.duration(j, k) == duration
                for a in {START, *plant.jobs} - {j}:
                    setup = plant.w(k, None if a == START else a, j)
                    assert Fraction(scaled.setup(a, j, k), own) == setup
                    assert setup_between(instance, a, j, k).time == setup
                    assert scaled.timers[k].next_step(a, own, j).end == 1 + setup + duration


def test_extreme_setups_and_the_least_alpha_match_all_pairs():
    for instance, plant in plants(3, 250, jobs=(2, 7)):
        scaled = instance.scaled
        for number, rows in scaled.tables_in_use.items():
            users = [k for k in plant.processors if scaled.table_of[k] == number]

            def literal(pick, counts, plant=plant, users=users, ticks=scaled.ticks_per_unit):
                before = [(k, a) for k in users for a in (None, *plant.jobs)]
                columns = (
                    [plant.w(k, a, b) for k, a in before if counts(a, b)] for b in plant.jobs
                )
                return [pick(column) * ticks for column in columns]

            extremes, family = scaled.tables[number].extremes, plant.family
            for pick in min, max:
                assert [*extremes(pick, rows)] == literal(pick, lambda a, b: a != b)
                assert [*extremes(pick, ())] == literal(pick, lambda a, b: a not in (None, b))
            outside = literal(min, lambda a, b, f=family: a is None or f(a) != f(b))
            assert [*extremes(min, rows, other_families=True)] == outside, plant.spec
        alpha, pair = least_alpha(instance)
        assert alpha == plant.least_alpha()
        if pair is not None:
            setups = (setup_between(instance, *pair, k).time for k in plant.processors)
            assert max(setups) == alpha * plant.t(pair[1])


def test_the_timeline_knows_who_retires_and_what_was_passed_over():
    passed = 0
    for (instance, plant), rule in zip(plants(4, 150, jobs=(1, 10)), ["ils", "ls", "lpt"] * 50):
        timeline, left = Timeline(ils_tui.run(instance, rule)), plant.order(rule)
        for done, step in enumerate(timeline.steps):
            for k in plant.processors:
                assert timeline.is_retired(k, done) != any(plant.may_run(j, k) for j in left)
            k, before = step.processor, left[: left.index(step.job)]
            expected = [j for j in before if k in plant.general or plant.group[j] == k]
            assert [j for j in timeline.passed_over(done + 1) if j is not None] == expected
            passed += len(expected)
            left.remove(step.job)
    assert passed > 50


def test_queues_must_respect_only():
    instance = built(
        {"general": [{}, {}], "jobs": [{"time": 1}, {"time": 1, "only": ["M2"]}, {"time": 1}]}
    )
    assert schedule_queues(instance, [[0, 2], [1]]).makespan == 2
    with pytest.raises(ValueError, match="allow"):
        schedule_queues(instance, [[0, 1, 2], []])


def test_released_tuples_keep_their_shape_while_later_fields_count():
    plain, narrowed = Job(Fraction(2), "A"), Job(Fraction(2), "A", only=(1,))
    assert [*narrowed] == [*plain] == [2, "A", None, None] and isinstance(narrowed, Job)
    assert plain == (2, "A", None, None) and plain._asdict().keys() == set(Job._fields)
    assert plain != narrowed and narrowed != plain and narrowed != narrowed._replace(only=(2,))
    assert narrowed._replace(only=None) == plain and narrowed._replace(name="B").only == (1,)
    assert {pickle.loads(pickle.dumps(narrowed)), copy.deepcopy(narrowed)} == {narrowed}
    assert repr(narrowed).endswith("setup=None, only=(1,))")
    with pytest.raises(AttributeError):
        narrowed.only = None
    instance = ils_tui.Instance((Group(last="a"),), (GeneralProcessor(last="b"),))
    parts = (*instance.groups, *instance.general, *instance.processors, instance.setups)
    assert list(map(len, parts)) == [4, 2, 3, 3, 5]
