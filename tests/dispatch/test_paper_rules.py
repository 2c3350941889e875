import dataclasses
import pickle
import tracemalloc
from fractions import Fraction
from itertools import islice
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.improved_ls import improved_ls
from ils_tui.dispatch.job_orders import by_index
from ils_tui.dispatch.schemes import list_schedule
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.parts import START
from ils_tui.model.schedule import schedule_queues
from ils_tui.model.setups import least_alpha, setup_between
from tests.support.reference import Model, bundled, instance_of, random_spec


def recorded(instance, rule):
    return [(s.processor, s.job, s.start, s.setup, s.end) for s in ils_tui.steps(instance, rule)]


@pytest.mark.parametrize("rule", ["ils", "ls", "lpt", "ect"])
def test_the_generator_follows_the_literal_steps(rule):
    random = Random(1)
    for _ in range(300):
        spec = random_spec(random, jobs=(0, 16))
        assert recorded(instance_of(spec), rule) == Model(spec).steps(rule), spec


def test_list_scheduling_by_index_makes_the_steps_of_the_papers_algorithm():
    random = Random(5)
    for _ in range(200):
        instance = instance_of(random_spec(random, jobs=(0, 16)))
        assert list(list_schedule(instance, by_index)) == list(improved_ls(instance))


def test_the_rule_ils_runs_the_papers_own_generator():
    assert ils_tui.steps(bundled("example-3.2")).gi_code is improved_ls.__code__


def test_finish_times_closer_than_floats_can_tell_are_kept_apart():
    random = Random(2)
    for _ in range(40):
        spec = random_spec(random, jobs=(10, 20), form="none")
        for processor in spec["groups"] + spec["general"]:
            processor["speed"] = f"1.{random.randint(0, 2):025}"
        assert recorded(instance_of(spec), "ils") == Model(spec).steps("ils")


def test_setups_and_their_extremes_match_all_pairs():
    random = Random(3)
    for _ in range(300):
        spec = random_spec(random)
        instance, model = instance_of(spec), Model(spec)
        scaled, jobs = instance.scaled, [*model.jobs, None]
        columns = [
            {a: model.w(jobs[a], job) for a in range(START, len(model.jobs)) if a != b}
            for b, job in enumerate(model.jobs)
        ]
        for b, column in enumerate(columns):
            assert {a: setup_between(instance, a, b).time for a in column} == column
        for pick in min, max:
            expected = [pick(column.values()) * scaled.ticks_per_unit for column in columns]
            assert scaled.tables[0].extremes(pick) == expected, spec
        outside = [
            min(w for a, w in column.items() if instance.family_of(a) != instance.family_of(b))
            for b, column in enumerate(columns)
        ]
        found = scaled.tables[0].extremes(min, other_families=True)
        assert found == [w * scaled.ticks_per_unit for w in outside], spec
        alpha, pair = least_alpha(instance)
        assert alpha == model.least_alpha()
        assert pair is None or columns[pair[1]][pair[0]] == alpha * model.t(jobs[pair[1]])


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


def test_steps_are_lazy_and_keep_no_state_per_step():
    instance = ils_tui.loads(f"general: 3\ngroups: [{{jobs: {[3, 1, 2] * 20_000}}}]")
    tracemalloc.start()
    last = next(islice(ils_tui.steps(instance), 50_000, None))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert last.job == 50_000
    assert peak < 2 * instance.job_count  # one byte a job, to mark it as taken


def test_an_instance_is_immutable_and_can_be_hashed_and_pickled():
    instance = bundled("setup-layers")
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.alpha = Fraction(2)
    with pytest.raises(TypeError):
        instance.setups.families["dyed"]["wool"] = Fraction(0)
    assert {pickle.loads(pickle.dumps(instance))} == {instance}


def test_a_pickle_without_the_fields_of_time_gets_their_defaults(monkeypatch):
    instance = bundled("setup-layers")
    released = ("groups", "general", "setups", "name", "unit", "alpha")
    state = {name: getattr(instance, name) for name in released}
    monkeypatch.setattr(type(instance), "__getstate__", lambda _: state)
    assert pickle.loads(pickle.dumps(instance)) == instance


def test_an_unknown_rule_is_refused_at_once():
    with pytest.raises(ValueError, match="no rule 'spt'"):
        ils_tui.steps(bundled("decimal-tie"), "spt")


@pytest.mark.parametrize(
    ("queues", "complaint"),
    [([[0], [1], []], "one queue"), ([[0, 0], [1]], "exactly once"), ([[0, 1], []], "own group")],
)
def test_invalid_queues_are_refused(queues, complaint):
    with pytest.raises(ValueError, match=complaint):
        schedule_queues(ils_tui.loads("groups: [{jobs: [1]}, {jobs: [2]}]"), queues)
