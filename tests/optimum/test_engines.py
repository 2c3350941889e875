"""lower ≤ T* ≤ upper, for each bound and each engine alone, against brute force."""

from fractions import Fraction
from functools import cache
from math import inf
from random import Random
from time import monotonic

import pytest

import ils_tui
from ils_tui.optimum import lower
from ils_tui.optimum.annealing import Annealing
from ils_tui.optimum.balancing import Balancing
from ils_tui.optimum.batching import batched_schedules
from ils_tui.optimum.capacity import capacity_bound, entry_costs
from ils_tui.optimum.children import Link
from ils_tui.optimum.engines import Found, Task, local_search
from ils_tui.optimum.exact import optimal_queues
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.sequencing import Sequencing
from tests.support.reference import Model, instance_of, random_spec


@cache
def solved_cases():
    random, cases = Random(1), []
    for number in range(220):
        spec = random_spec(random, jobs=(1, 6), general=(0, 2))
        if number % 10 == 0:  # too fine for an exact grid, so the engines must round
            spec["groups"][0]["speed"] = "1.000000000000000000000007"
        cases.append((instance_of(spec), Model(spec), Model(spec).optimum()))
    return cases


def task_for(instance, **options):
    start = ils_tui.run(instance)
    queues = list(map(list, start.queues))
    return Task(instance.scaled, queues, Fraction(0), start.makespan, **options)


def test_exhaustive_search_equals_brute_force():
    for instance, model, optimum in solved_cases():
        value, queues = optimal_queues(instance.scaled, ils_tui.run(instance).makespan + 1)
        assert value == model.makespan(queues) == optimum, model.spec
        assert optimal_queues(instance.scaled, optimum) is None


BOUNDS = {
    "average": lambda scaled, least, upper: lower.average_bound(scaled),
    "longest": lambda scaled, least, upper: lower.longest_job_bound(scaled, least),
    "count": lambda scaled, least, upper: lower.job_count_bound(scaled, least),
    "capacity": lambda scaled, least, upper: capacity_bound(scaled, least, {}, Fraction(0), upper),
    "changeovers": lambda scaled, least, upper: capacity_bound(
        scaled, least, entry_costs(scaled, least), Fraction(0), upper
    ),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_each_lower_bound_is_valid_and_sometimes_tight(name):
    tight = 0
    for instance, model, optimum in solved_cases():
        least = instance.scaled.tables[0].extremes(min)
        bound = BOUNDS[name](instance.scaled, least, 3 * optimum)
        assert bound <= optimum, model.spec
        tight += bound == optimum
    assert tight


def test_lower_bounds_stay_below_the_optimum_of_larger_instances():
    random = Random(2)
    for _ in range(120):
        instance = instance_of(random_spec(random, jobs=(8, 10), general=(0, 5)))
        upper = ils_tui.run(instance).makespan
        optimum, _ = optimal_queues(instance.scaled, upper + 1)
        assert max(bound.value for bound in lower.lower_bounds(instance.scaled, upper)) <= optimum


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
    bounds = list(lower.lower_bounds(ils_tui.loads(text).scaled, Fraction(100)))
    assert bounds[0].value < max(bound.value for bound in bounds) == value


@pytest.mark.parametrize("kind", ["annealing", "balancing", "sequencing"])
def test_each_local_search_keeps_true_costs_and_finds_most_optima(kind):
    tried = reached = 0
    for instance, model, optimum in solved_cases():
        task = task_for(instance, deadline=inf)
        grid, scaled = Grid(instance.scaled, task.upper), instance.scaled
        if kind == "annealing":
            improver = Annealing(grid, task.queues, Random(0))
        elif kind == "balancing" and scaled.general and not scaled.order_matters:
            improver = Balancing(grid, Random(0))
        elif kind == "sequencing" and not scaled.general and scaled.order_matters:
            improver = Sequencing(grid, Random(0))
        else:
            continue
        for _ in improver.improve(task.queues, iter([n / 150 for n in range(150)])):
            pass
        queues = improver.best_queues()
        assert improver.best_makespan == grid.makespan(queues), model.spec
        assert optimum <= model.makespan(queues)
        tried, reached = tried + 1, reached + (model.makespan(queues) == optimum)
    assert reached >= 0.85 * tried > 0


def test_batching_gives_valid_schedules_within_their_target():
    made = 0
    for instance, model, optimum in solved_cases():
        grid = Grid(instance.scaled, 2 * optimum)
        for queues in batched_schedules(grid, 0, int(grid.points(2 * optimum))):
            assert optimum <= model.makespan(queues) <= 2 * optimum * Fraction(1001, 1000)
            made += 1
    assert made > 100


def test_the_local_search_engine_reports_only_valid_schedules():
    random = Random(3)
    for _ in range(25):
        spec = random_spec(random, jobs=(15, 40))
        task, messages = task_for(instance_of(spec), deadline=inf, iterations=300), []
        local_search(Link(messages.append), task, seed=0)
        for found in messages:
            assert Model(spec).makespan(found.queues) == found.makespan < task.upper


@pytest.mark.parametrize("kind", ["circuits", "classes"])
def test_each_cp_sat_model_proves_the_optimum(kind):
    pytest.importorskip("ortools")
    from ils_tui.optimum.cpsat.circuits import CircuitModel
    from ils_tui.optimum.cpsat.classes import ClassModel
    from ils_tui.optimum.cpsat.driver import solve_model

    for instance, model, optimum in solved_cases():
        task, messages = task_for(instance, deadline=monotonic() + 60), []
        build = CircuitModel if kind == "circuits" else ClassModel
        built = build(Grid(task.scaled, task.upper), task.queues, 0)
        solve_model(built, Link(messages.append), task, seed=0, workers=1)
        bound = max(message.value for message in messages if not isinstance(message, Found))
        upper = min(model.makespan(m.queues) for m in messages if isinstance(m, Found))
        assert bound <= optimum <= upper, model.spec
        is_rounded = instance.groups[0].speed.denominator > 10**9
        assert upper - bound <= (task.upper / 10**6 if is_rounded else 0), model.spec


def test_the_class_model_may_return_to_a_family():
    """The cheap way from a to c and on to d leads through b both times."""
    pytest.importorskip("ortools")
    from ils_tui.optimum.cpsat.classes import ClassModel
    from ils_tui.optimum.cpsat.driver import solve_model

    cheap = {("start", "a"), ("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")}
    table = {
        x: {y: 50 * ((x, y) not in cheap and x != y) for y in "abcd"} for x in ["start", *"abcd"]
    }
    jobs = [{"time": 1, "family": family} for family in "dcbbaa"]
    instance = instance_of({"groups": [{"jobs": jobs}], "setup": {"families": table}})
    task, messages = task_for(instance, deadline=monotonic() + 60), []
    solve_model(
        ClassModel(Grid(task.scaled, task.upper), task.queues, 0), Link(messages.append), task, 0, 1
    )
    (queue,) = [message for message in messages if isinstance(message, Found)][-1].queues
    assert "".join(map(instance.family_of, queue)) == "aabcbd"
    assert messages[-1].value == 6
