"""Tests of each quick bound on the makespan alone, against brute force."""

from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.lower_bounds import elementary
from ils_tui.solver.lower_bounds.capacity import capacity_bound
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.total_setup import setup_bounds
from tests.support.plant import built, random_plant
from tests.support.reference import random_spec
from tests.support.solved import solved_cases

BOUNDS = {
    "average": lambda requirements, upper: elementary.average_load_bound(requirements),
    "longest": lambda requirements, upper: elementary.longest_job_bound(requirements),
    "count": lambda requirements, upper: elementary.pigeonhole_bound(requirements),
    "capacity": lambda requirements, upper: capacity_bound(requirements, {}, Fraction(0), upper),
    "changeovers": lambda requirements, upper: capacity_bound(
        requirements, requirements.entry_costs, Fraction(0), upper
    ),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_each_lower_bound_is_valid_and_sometimes_tight(name):
    tight_count = 0
    for instance, reference, (optimum, _) in solved_cases():
        bound = BOUNDS[name](JobRequirements(instance.scaled), 3 * optimum)
        assert bound <= optimum, reference.spec
        if bound == optimum:
            tight_count += 1
    assert tight_count > 0


def test_the_optimum_is_a_possible_load_and_has_at_least_the_least_setups():
    for instance, reference, (optimum, total_setup) in solved_cases():
        requirements = JobRequirements(instance.scaled)
        assert requirements.granularity.next_makespan(optimum) == optimum, reference.spec
        assert max(setup_bounds(requirements)).value <= total_setup, reference.spec


def test_lower_bounds_stay_below_the_optimum_of_larger_instances():
    random = Random(2)
    for _ in range(70):
        specs = [random_spec(random, (8, 10), general=(0, 5)), random_plant(random, (8, 10))]
        for spec in specs:
            instance = built(spec)
            upper = ils_tui.run(instance).makespan
            optimum, _ = LoadExhaustiveSearch(instance.scaled, upper + 1).shortest()
            bounds = quick_bounds(JobRequirements(instance.scaled), upper)
            assert max(bound.value for bound in bounds) <= optimum, spec


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("general: 1\ngroups: [{jobs: [5, 5, 5]}]", 10),  # two of three share a processor
        ("general: 1\ngroups: [{jobs: [2, 2, 2, 4, 4]}]", 8),  # every load is even
        ("general: 1\ngroups: [{jobs: [3, 3, 3, 3]}, {speed: 9, jobs: [1]}]", 6),  # M2 cannot help
        ("groups: [{jobs: [1, 1]}]\nsetup: {families: {start: {L1: 7}}}", 9),
    ],
)
def test_lower_bounds_see_what_the_average_misses(text, value):
    requirements = JobRequirements(ils_tui.loads(text).scaled)
    average, *others = quick_bounds(requirements, Fraction(100))
    assert max(bound.value for bound in others) == value
    assert average.value < value


def test_jobs_that_are_narrowed_to_a_pool_must_fit_on_it():
    jobs = [{"time": 5, "only": only} for only in (["M1"], ["M1", "M2"], ["M1", "M2"])]
    instance = built({"general": [{}] * 5, "jobs": jobs})
    assert elementary.pigeonhole_bound(JobRequirements(instance.scaled)) == 10
