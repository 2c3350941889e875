"""Tests the rules on instances of the paper's model, against a literal reference."""

import tracemalloc
from itertools import islice
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.improved_ls import improved_ls
from ils_tui.dispatch.job_orders import by_index
from ils_tui.dispatch.schemes import list_schedule
from tests.support.reference import Model, bundled, instance_of, random_spec
from tests.support.rules import RULES_WITHOUT_DUE_DATES


def step_tuples(instance, rule):
    steps = ils_tui.steps(instance, rule)
    return [(step.processor, step.job, step.start, step.setup, step.end) for step in steps]


@pytest.mark.parametrize("rule", RULES_WITHOUT_DUE_DATES)
def test_the_generator_follows_the_literal_steps(rule):
    random = Random(1)
    for _ in range(300):
        spec = random_spec(random, jobs=(0, 16))
        assert step_tuples(instance_of(spec), rule) == Model(spec).steps(rule), spec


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
        assert step_tuples(instance_of(spec), "ils") == Model(spec).steps("ils")


def test_steps_are_lazy_and_keep_no_state_per_step():
    instance = ils_tui.loads(f"general: 3\ngroups: [{{jobs: {[3, 1, 2] * 20_000}}}]")
    tracemalloc.start()
    last = next(islice(ils_tui.steps(instance), 50_000, None))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert last.job == 50_000
    assert peak < 2 * instance.job_count  # one byte a job, to mark it as taken


def test_an_unknown_rule_is_refused_at_once():
    with pytest.raises(ValueError, match="no rule 'spt'"):
        ils_tui.steps(bundled("decimal-tie"), "spt")
