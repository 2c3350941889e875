"""Tests which queues make a schedule, and the shape of its steps."""

import pickle
from fractions import Fraction

import pytest

import ils_tui
from ils_tui.model.schedule import schedule_from_queues
from tests.support.plant import built


@pytest.mark.parametrize(
    ("queues", "complaint"),
    [([[0], [1], []], "one queue"), ([[0, 0], [1]], "exactly once"), ([[0, 1], []], "own group")],
)
def test_invalid_queues_are_refused(queues, complaint):
    with pytest.raises(ValueError, match=complaint):
        schedule_from_queues(ils_tui.loads("groups: [{jobs: [1]}, {jobs: [2]}]"), queues)


def test_queues_must_respect_only():
    instance = built(
        {"general": [{}, {}], "jobs": [{"time": 1}, {"time": 1, "only": ["M2"]}, {"time": 1}]}
    )
    assert schedule_from_queues(instance, [[0, 2], [1]]).makespan == 2
    with pytest.raises(ValueError, match="allow"):
        schedule_from_queues(instance, [[0, 1, 2], []])


def test_queues_must_begin_with_the_first_jobs():
    instance = ils_tui.loads("{general: [{first: [J2]}], jobs: [1, 2]}")
    assert schedule_from_queues(instance, [[1, 0]]).makespan == 3
    with pytest.raises(ValueError, match="first"):
        schedule_from_queues(instance, [[0, 1]])


def test_a_step_that_waits_is_still_the_released_tuple():
    instance = ils_tui.loads("{general: 1, jobs: [{time: 2, release: 5}], setup: {constant: 1}}")
    schedule = ils_tui.run(instance)
    (step,) = pickle.loads(pickle.dumps(schedule.steps))
    assert list(step) == [0, 0, 0, 1, 7, 1]
    assert isinstance(step, ils_tui.Step)
    assert step.begin == 5
    assert repr(step) == "Step(processor=0, job=0, start=0, setup=1, end=7)"
    assert schedule.utilisation == Fraction(2, 7)
