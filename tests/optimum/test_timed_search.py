"""The timed kernel against the exact core, compiled against uncompiled, and breeding."""

from copy import deepcopy
from random import Random

import numpy as np
import pytest

import ils_tui
from ils_tui.optimum.search.arrays import search_grid
from ils_tui.optimum.search.cache import TIMED_KERNEL
from ils_tui.optimum.search.native import NativeKernel
from ils_tui.optimum.search.population import SIZE, Population
from ils_tui.optimum.search.timed_annealer import TimedAnnealer, as_lists
from ils_tui.optimum.search.timed_arrays import timed_problem_of
from ils_tui.optimum.search.timed_kernel.anneal import anneal
from ils_tui.optimum.search.timed_kernel.costs import ESTIMATE, change_of_cost
from ils_tui.optimum.search.timed_kernel.data import MAKESPAN, SETUP, TARDINESS
from ils_tui.optimum.search.timed_kernel.moves import propose
from ils_tui.optimum.search.timed_kernel.queues import make_move
from tests.support.timed import CLOCK_KEYS, Timed, loaded, random_timed_plant

GOALS = TARDINESS, MAKESPAN, SETUP


@pytest.fixture(scope="module")
def native(compiled_search):
    if compiled_search[TIMED_KERNEL] is None:
        pytest.skip("Numba is not installed")
    return NativeKernel(compiled_search[TIMED_KERNEL])


def specs(seed, count, clock_keys=None):
    random = Random(seed)
    plants = (random_timed_plant(random, clock_keys, jobs=(2, 20)) for _ in range(count))
    return [{**spec, "objective": "tardiness"} for spec in plants]


def hot_annealer(spec, kernel, goal=TARDINESS):
    instance = loaded(spec)
    start = ils_tui.run(instance)
    grid = search_grid(instance.scaled, 1000 + 100 * start.makespan)  # cuts nothing off
    annealer = TimedAnnealer(timed_problem_of(grid, "tardiness"), np.ones(len(start.queues)), 1)
    annealer.start(kernel, start.queues, goal)
    annealer.heat_up(10**6)
    return annealer, grid


def test_the_compiled_measures_equal_the_exact_ones_after_random_moves(native):
    improved = 0
    for number, spec in enumerate(specs(1, 45)):
        (annealer, grid), reference = hot_annealer(spec, native, GOALS[number % 3]), Timed(spec)
        timing, first = grid.scaled.timing, annealer.best_measures
        heaviest = 1 << (max(timing.weights, default=0) or 1).bit_length() - 1
        native(annealer.problem, annealer.state, 500)
        (tardiness, *later), queues = annealer.best().measures, as_lists(annealer.best())
        exact = reference.measures(queues)
        assert tuple(map(grid.time, later)) == exact[1:], spec
        assert tardiness * grid.time(1) * heaviest / timing.weight_unit == pytest.approx(exact[0])
        improved += annealer.best_measures < first
    assert improved > 30


def test_uncompiled_it_makes_the_very_same_moves(native):
    for number, spec in enumerate(specs(2, 24)):
        (one, _), (other, _) = (hot_annealer(spec, k, GOALS[number % 3]) for k in (native, anneal))
        native(one.problem, one.state, 270)
        anneal(other.problem, other.state, 270)
        assert one.state == other.state, spec


def test_a_move_costs_what_was_said_and_never_less_than_its_estimate():
    made = 0
    for spec in specs(3, 24):
        annealer, _ = hot_annealer(spec, anneal)
        problem, state = annealer.problem, annealer.state
        state.load_share, state.scan_share = 0.0, 0.5
        for _ in range(80):
            if not propose(problem, state):
                continue
            sides, before = range(state.sides), state.total_tardiness
            estimate = sum(change_of_cost(problem, state, side, ESTIMATE) for side in sides)
            if estimate < 1e17:  # or a processor may not run its job
                exact = sum(change_of_cost(problem, state, side, 1e30) for side in sides)
                make_move(problem, state)
                assert estimate - 1e-3 <= exact == pytest.approx(state.total_tardiness - before)
                made += 1
    assert made > 300


def test_children_are_valid_schedules_and_the_best_member_is_never_lost(native):
    random, novel = Random(4), 0
    for spec in specs(4, 6, CLOCK_KEYS):
        (annealer, _), reference = hot_annealer(spec, native), Timed(spec)
        population, results = Population(len(reference.jobs), annealer.problem.fixed), []
        queues = annealer.best().queues
        for number in range(3 * SIZE):
            if population.is_full:
                queues = population.child(random)
                reference.measures([queue.tolist() for queue in queues])  # asserts that it is valid
                novel += all(list(map(list, queues)) != as_lists(known) for known in results)
            annealer.start(native, queues)
            native(annealer.problem, annealer.state, 20)
            results.append(annealer.best())
            population.admit(results[-1], 1 - number / (3 * SIZE))
        assert min(m.measures for m in population._members) == min(r.measures for r in results)
    assert novel > 20


@pytest.mark.parametrize("iterations", [700_000, 4_000_000], ids=["one population", "several"])
def test_a_seed_repeats_exactly_through_breeding(native, iterations):
    spec = random_timed_plant(Random(6), ("due", "release"), jobs=(16, 16), processors=(2, 2))
    one, other = (ils_tui.solve(loaded(deepcopy(spec)), iterations=iterations) for _ in "ab")
    assert one.schedule.queues == other.schedule.queues
    assert one.value < ils_tui.run(loaded(spec), "edd").tardiness
