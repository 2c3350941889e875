"""The first assignment at which two runs differ."""

from dataclasses import replace
from itertools import combinations
from random import Random

import ils_tui
from ils_tui.tracing.difference import first_difference
from tests.support.reference import Model, instance_of, random_spec


def run(text, rule="ils"):
    return ils_tui.run(ils_tui.loads(text), rule)


def test_two_rules_part_where_the_references_assignments_do():
    random = Random(21)
    found = set()
    for _ in range(100):
        spec = random_spec(random)
        model = Model(spec)
        instance = instance_of(spec)
        for first, second in combinations(("ils", "ls", "lpt", "ect"), 2):
            pairs = enumerate(zip(model.steps(first), model.steps(second)), 1)
            expected = next((number for number, (a, b) in pairs if a != b), None)
            schedules = ils_tui.run(instance, first), ils_tui.run(instance, second)
            assert first_difference(*schedules) == (expected, None)
            found.add(expected)
    assert {None, 1, 2, 3} <= found


def test_a_changed_time_shows_before_it_changes_a_choice():
    before = run("{general: 2, jobs: [3, 4, 1]}")
    assert first_difference(before, run("{general: 2, jobs: [3, 5, 1]}")) == (None, 2)
    assert first_difference(before, run("{general: 2, jobs: [3, 2.5, 1]}")) == (3, 2)
    assert first_difference(before, run("{general: 2, jobs: [3, 4, 0.5]}")) == (None, 3)


def test_jobs_match_by_name_and_not_by_number():
    first = run("{general: 1, jobs: [{name: a, time: 2}, {name: b, time: 1}]}", "lpt")
    second = run("{general: 1, jobs: [{name: b, time: 1}, {name: a, time: 2}]}", "lpt")
    assert first_difference(first, second) == (None, None)


def test_a_run_that_has_ended_differs_from_a_longer_one_but_an_unfinished_run_does_not():
    longer = run("{general: 2, jobs: [3, 4, 1]}")
    assert first_difference(longer, run("{general: 2, jobs: [3, 4]}")) == (3, None)
    assert first_difference(replace(longer, steps=longer.steps[:2]), longer) == (None, None)
