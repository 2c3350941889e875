"""The timed kernel against the model, compiled against uncompiled, and the population."""

from copy import deepcopy
from random import Random

import numpy as np
import pytest

import ils_tui
from ils_tui.model.measures import TARDINESS
from ils_tui.model.objectives import LEAST_TARDINESS
from ils_tui.solver.local_search.kernel_cache import TIMED_KERNEL
from ils_tui.solver.local_search.load_arrays import search_grid
from ils_tui.solver.local_search.native import NativeKernel
from ils_tui.solver.local_search.population import POPULATION_SIZE, Population
from ils_tui.solver.local_search.timed_annealer import TimedAnnealer
from ils_tui.solver.local_search.timed_arrays import timed_problem, weight_scale
from ils_tui.solver.local_search.timed_kernel.anneal import anneal
from ils_tui.solver.local_search.timed_kernel.costs import estimated_cost_change, exact_cost_change
from ils_tui.solver.local_search.timed_kernel.data import GOAL_MAKESPAN, GOAL_SETUP, GOAL_TARDINESS
from ils_tui.solver.local_search.timed_kernel.moves import propose_move
from ils_tui.solver.local_search.timed_kernel.open_time import moment_at
from ils_tui.solver.local_search.timed_kernel.queues import make_move
from tests.support.plant import with_progress
from tests.support.timed import CLOCK_KEYS, Timed, loaded, random_timed_plant

GOALS = GOAL_TARDINESS, GOAL_MAKESPAN, GOAL_SETUP


@pytest.fixture(scope="module")
def native(compiled_search):
    if compiled_search[TIMED_KERNEL] is None:
        pytest.skip("Numba is not installed")
    return NativeKernel(compiled_search[TIMED_KERNEL])


def tardiness_specs(seed, count, clock_keys=None):
    random = Random(seed)
    plants = [random_timed_plant(random, clock_keys, jobs=(2, 20)) for _ in range(count)]
    for spec in plants[3::4]:
        with_progress(random, spec)
    return [{**spec, "objective": "tardiness"} for spec in plants]


def tardiness_of(scaled, steps):
    queues = [[step for step in steps if step.processor == k] for k in range(len(scaled.speeds))]
    return TARDINESS.of_steps(scaled, queues)


def hot_annealer(spec, kernel, goal=GOAL_TARDINESS):
    """Return an annealer that is hot enough to accept nearly every move, and its grid."""
    instance = loaded(spec)
    start = ils_tui.run(instance)
    grid = search_grid(instance.scaled, 1000 + 100 * start.makespan)  # cuts nothing off
    annealer = TimedAnnealer(timed_problem(grid, LEAST_TARDINESS), np.ones(len(start.queues)), 1)
    annealer.start(kernel, start.queues, goal)
    annealer.heat_up(10**6)
    return annealer, grid


def tardiness_unit(grid):
    """Return the tardiness that the kernel counts as 1."""
    timing = grid.scaled.timing
    return grid.time(1) * weight_scale(timing.weights) / timing.weight_unit


def placed_steps(state, grid):
    """Return the steps of the kernel's current schedule, as the placing step times them."""
    steps = []
    for timer, head, last in zip(grid.scaled.timers, state.head_slot, state.last_slot):
        steps += timer.steps(state.node[head + 1 : last + 1])
    return steps


def test_the_compiled_kernel_times_each_job_as_the_placing_step_does(native):
    waiting_jobs = 0
    for number, spec in enumerate(tardiness_specs(5, 45)):
        annealer, grid = hot_annealer(spec, native, GOALS[number % 3])
        problem = annealer.problem
        state = annealer.state
        native(problem, state, 300)

        steps = placed_steps(state, grid)
        assert len(steps) == problem.job_count
        for step in steps:
            slot = state.slot_of[step.job]
            setup = state.setup_sum[slot] - state.setup_sum[slot - 1]
            end = moment_at(problem, step.processor, state.open_end[slot])
            assert (grid.time(setup), grid.time(end)) == (step.setup, step.end), spec
            if step.begin > step.start + step.setup:
                waiting_jobs += 1
        tardiness = tardiness_of(grid.scaled, steps)
        assert state.total_tardiness * tardiness_unit(grid) == pytest.approx(tardiness), spec
    assert waiting_jobs > 20


def test_the_compiled_measures_equal_the_exact_ones_after_random_moves(native):
    improved = 0
    for number, spec in enumerate(tardiness_specs(1, 45)):
        annealer, grid = hot_annealer(spec, native, GOALS[number % 3])
        first = annealer.best_measures
        native(annealer.problem, annealer.state, 500)
        tardiness, *tie_breaks = annealer.best().measures
        exact = Timed(spec).measures(annealer.best().queues_as_lists())
        assert tuple(map(grid.time, tie_breaks)) == exact[1:], spec
        assert tardiness * tardiness_unit(grid) == pytest.approx(exact[0])
        if annealer.best_measures < first:
            improved += 1
    assert improved > 30


@pytest.mark.slow
def test_uncompiled_it_makes_the_very_same_moves(native):
    for number, spec in enumerate(tardiness_specs(2, 24)):
        one, _ = hot_annealer(spec, native, GOALS[number % 3])
        other, _ = hot_annealer(spec, anneal, GOALS[number % 3])
        native(one.problem, one.state, 270)
        anneal(other.problem, other.state, 270)
        assert one.state == other.state, spec


def test_a_move_costs_what_the_placing_step_says_and_never_less_than_its_estimate():
    made = 0
    for spec in tardiness_specs(3, 24):
        annealer, grid = hot_annealer(spec, anneal)
        problem = annealer.problem
        state = annealer.state
        state.load_share = 0.0  # so that only the tardiness costs anything
        state.scan_share = 0.5
        for _ in range(80):
            if not propose_move(problem, state):
                continue
            sides = range(state.side_count)
            before = state.total_tardiness
            placed_before = tardiness_of(grid.scaled, placed_steps(state, grid))
            estimate = sum(estimated_cost_change(problem, state, side) for side in sides)
            if estimate < 1e17:  # or a processor may not run its job
                exact = sum(exact_cost_change(problem, state, side, 1e30) for side in sides)
                make_move(problem, state)
                assert estimate - 1e-3 <= exact == pytest.approx(state.total_tardiness - before)
                placed_change = tardiness_of(grid.scaled, placed_steps(state, grid)) - placed_before
                assert exact * tardiness_unit(grid) == pytest.approx(placed_change), spec
                made += 1
    assert made > 300


def test_children_are_valid_schedules_and_the_best_member_is_never_lost(native):
    random = Random(4)
    novel = 0
    for spec in tardiness_specs(4, 6, CLOCK_KEYS):
        annealer, _ = hot_annealer(spec, native)
        reference = Timed(spec)
        population = Population(len(reference.jobs), annealer.problem.fixed_count)
        results = []
        queues = annealer.best().queues
        for number in range(3 * POPULATION_SIZE):
            if population.is_full:
                queues = population.crossover(random)
                child = [queue.tolist() for queue in queues]
                reference.measures(child)  # asserts that it is valid
                if all(child != known.queues_as_lists() for known in results):
                    novel += 1
            annealer.start(native, queues)
            native(annealer.problem, annealer.state, 20)
            results.append(annealer.best())
            population.add(results[-1], 1 - number / (3 * POPULATION_SIZE))
        best_member = min(member.measures for member in population._members)
        assert best_member == min(result.measures for result in results)
    assert novel > 20


@pytest.mark.parametrize("iterations", [700_000, 4_000_000], ids=["one population", "several"])
def test_a_seed_repeats_exactly_through_evolution(native, iterations):
    spec = random_timed_plant(Random(6), ("due", "release"), jobs=(16, 16), processors=(2, 2))
    one = ils_tui.solve(loaded(deepcopy(spec)), iterations=iterations)
    other = ils_tui.solve(loaded(deepcopy(spec)), iterations=iterations)
    assert one.schedule.queues == other.schedule.queues
    assert one.value < ils_tui.run(loaded(spec), "edd").tardiness
