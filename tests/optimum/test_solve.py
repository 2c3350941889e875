from importlib import import_module
from itertools import pairwise
from random import Random

import pytest

import ils_tui
from ils_tui.core.pacing import Cancelled
from ils_tui.optimum.children import Children
from tests.support.processes import descendants
from tests.support.reference import Model, bundled, instance_of, random_spec

solve_module = import_module("ils_tui.optimum.solve")


def planted_tour(random, size):
    """One order has no setups at all, so T* is the number of jobs."""
    order = random.sample(range(size), size)
    matrix = [[random.randint(5, 99) for _ in range(size)] for _ in range(size + 1)]
    for before, job in pairwise([-1, *order]):
        matrix[before + 1][job] = 0
    return instance_of({"groups": [{"jobs": [1] * size}], "setup": {"matrix": matrix}})


def test_solve_equals_brute_force_on_small_instances():
    random = Random(1)
    for _ in range(60):
        spec = random_spec(random, jobs=(1, 5))
        solution = ils_tui.solve(instance_of(spec))
        assert solution.proved
        assert (
            solution.makespan
            == Model(spec).optimum()
            == Model(spec).makespan(solution.schedule.queues)
        )


def test_fourteen_jobs_are_exact_without_or_tools(monkeypatch):
    monkeypatch.setattr(solve_module, "has_or_tools", lambda: False)
    random = Random(2)
    for form in "matrix", "layers", "none":
        solution = ils_tui.solve(
            instance_of(random_spec(random, (14, 14), form, general=(2, 4))), 60
        )
        assert solution.proved and not solution.notices


def test_a_planted_optimum_is_found_and_proved():
    solution = ils_tui.solve(planted_tour(Random(3), 40), time_limit=60)
    assert (solution.makespan, solution.proved) == (40, True)


def test_the_interval_only_narrows_and_beats_every_rule():
    instance, seen = bundled("spinning-mill"), []
    solution = ils_tui.solve(instance, iterations=3000, on_progress=seen.append)
    assert seen[-1] == solution
    for earlier, later in pairwise(seen):
        assert earlier.lower <= later.lower <= later.upper <= earlier.upper
    assert all(
        solution.upper < ils_tui.run(instance, r).makespan for r in ("ils", "ls", "lpt", "ect")
    )


def test_a_seed_with_an_iteration_limit_repeats_exactly():
    instance = instance_of(random_spec(Random(4), (50, 50), "matrix", general=(2, 2)))
    first, again, other = (
        ils_tui.solve(instance, seed=seed, iterations=1500) for seed in (5, 5, 6)
    )
    assert first.schedule.queues == again.schedule.queues != other.schedule.queues


def test_no_time_gives_an_honest_interval_and_no_process(monkeypatch):
    monkeypatch.setattr(Children, "start", None)
    solution = ils_tui.solve(bundled("spinning-mill"), time_limit=0)
    assert 0 < solution.lower < solution.upper and not solution.proved


def test_without_or_tools_it_says_how_to_get_it_and_carries_on(monkeypatch):
    monkeypatch.setattr(solve_module, "has_or_tools", lambda: False)
    instance = bundled("spinning-mill")
    solution = ils_tui.solve(instance, time_limit=2)
    assert "pip install ortools" in solution.notices[0]
    assert solution.makespan < ils_tui.run(instance).makespan


def test_cancelling_ends_the_children():
    before, running = descendants(), set()

    def checkpoint():
        running.update(descendants() - before)
        if running:
            raise Cancelled

    with pytest.raises(Cancelled):
        ils_tui.solve(bundled("spinning-mill"), time_limit=60, checkpoint=checkpoint)
    assert not running & descendants()


def test_an_instance_without_jobs_has_optimum_zero():
    solution = ils_tui.solve(ils_tui.loads("general: 1\ngroups: [{jobs: []}]"))
    assert (solution.makespan, solution.proved) == (0, True)


def test_extreme_numbers_keep_the_interval_valid():
    spec = random_spec(Random(5), (30, 30), "families", general=(2, 2))
    spec["groups"][0]["jobs"] += [{"time": "1e-40"}, {"time": "1e50"}, {"time": "3e50"}] * 2
    solution = ils_tui.solve(instance_of(spec), time_limit=1.5)
    assert solution.lower <= solution.upper == Model(spec).makespan(solution.schedule.queues)
    assert not [notice for notice in solution.notices if "stopped early" in notice]
