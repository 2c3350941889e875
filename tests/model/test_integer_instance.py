"""Tests who may run what, and for how long, against a literal reference."""

from fractions import Fraction

from ils_tui.model.parts import START
from ils_tui.model.setups import setup_between
from tests.support.plant import random_plants


def test_eligibility_durations_and_setups_are_the_literal_ones():
    for instance, plant in random_plants(2, 200):
        scaled = instance.scaled
        for job in plant.jobs:
            assert list(scaled.processors_for(job)) == plant.allowed(job)
            assert list(instance.processors_for(job)) == plant.allowed(job)
        for k in plant.processors:
            eligible = [job for job in plant.jobs if plant.may_run(job, k)]
            assert list(scaled.jobs_for(k)) == eligible
            assert [job for job in plant.jobs if scaled.may_run(job, k)] == eligible
            for job in eligible:
                assert_times_are_literal(instance, plant, job, k)


def assert_times_are_literal(instance, plant, job, k):
    """Check the job's duration on processor `k`, and its setup and end after each predecessor."""
    scaled = instance.scaled
    one_unit = scaled.own_ticks_per_unit(k)
    duration = plant.duration(job, k)
    assert Fraction(scaled.duration(job, k), one_unit) == duration
    assert instance.duration(job, k) == duration
    for before in {START, *plant.jobs} - {job}:
        setup = plant.w(k, None if before == START else before, job)
        assert Fraction(scaled.setup(before, job, k), one_unit) == setup
        assert setup_between(instance, before, job, k).time == setup
        assert scaled.timers[k].next_step(before, one_unit, job).end == 1 + setup + duration
