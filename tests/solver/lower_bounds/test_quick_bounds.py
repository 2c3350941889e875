"""Each lower bound alone, against brute force."""

from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.lower_bounds import elementary
from ils_tui.solver.lower_bounds.capacity import capacity_bound
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from tests.support.plant import built, random_plant
from tests.support.reference import random_spec
from tests.support.solved import solved_cases

BOUNDS = {
    "average": lambda demands, upper: elementary.average_load_bound(demands),
    "longest": lambda demands, upper: elementary.longest_job_bound(demands),
    "count": lambda demands, upper: elementary.pigeonhole_bound(demands),
    "capacity": lambda demands, upper: capacity_bound(demands, {}, Fraction(0), upper),
    "changeovers": lambda d, upper: capacity_bound(d, d.entry_costs, Fraction(0), upper),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_each_lower_bound_is_valid_and_sometimes_tight(name):
    tight = 0
    for instance, plant, (optimum, _) in solved_cases():
        bound = BOUNDS[name](JobRequirements(instance.scaled), 3 * optimum)
        assert bound <= optimum, plant.spec
        tight += bound == optimum
    assert tight


def test_the_optimum_is_a_whole_number_of_grains_and_has_the_least_setups():
    for instance, plant, (optimum, total_setup) in solved_cases():
        demands = JobRequirements(instance.scaled)
        assert demands.grains.next_makespan(optimum) == optimum, plant.spec
        assert demands.total_setup <= total_setup * instance.scaled.ticks_per_unit, plant.spec


def test_lower_bounds_stay_below_the_optimum_of_larger_instances():
    random = Random(2)
    for _ in range(70):
        for spec in random_spec(random, (8, 10), general=(0, 5)), random_plant(random, (8, 10)):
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
    bounds = list(quick_bounds(JobRequirements(ils_tui.loads(text).scaled), Fraction(100)))
    assert bounds[0].value < max(bound.value for bound in bounds) == value


def test_jobs_that_are_narrowed_to_a_pool_must_fit_on_it():
    jobs = [{"time": 5, "only": only} for only in (["M1"], ["M1", "M2"], ["M1", "M2"])]
    instance = built({"general": [{}] * 5, "jobs": jobs})
    assert elementary.pigeonhole_bound(JobRequirements(instance.scaled)) == 10
