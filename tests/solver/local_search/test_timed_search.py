"""The timed kernel against the model, compiled against uncompiled, and the population."""

from copy import deepcopy
from fractions import Fraction
from math import inf
from random import Random

import numpy as np
import pytest

import ils_tui
from ils_tui.model.measures import MEASURES
from ils_tui.model.objectives import Objective
from ils_tui.solver.local_search import gap_arrays
from ils_tui.solver.local_search.crossover import OrderCrossover
from ils_tui.solver.local_search.kernel_cache import TIMED_KERNEL
from ils_tui.solver.local_search.load_arrays import search_grid
from ils_tui.solver.local_search.native import NativeKernel
from ils_tui.solver.local_search.population import POPULATION_SIZE, Population
from ils_tui.solver.local_search.timed_annealer import TimedAnnealer
from ils_tui.solver.local_search.timed_arrays import kernel_unit, timed_problem
from ils_tui.solver.local_search.timed_kernel.anneal import anneal
from ils_tui.solver.local_search.timed_kernel.costs import estimated_cost_change, exact_cost_change
from ils_tui.solver.local_search.timed_kernel.data import MAKESPAN, TOTAL_SETUP
from ils_tui.solver.local_search.timed_kernel.measures import measure_up_to
from ils_tui.solver.local_search.timed_kernel.moves import find_move, propose_move
from ils_tui.solver.local_search.timed_kernel.open_time import moment_at, open_time_at
from ils_tui.solver.local_search.timed_kernel.prices import queue_end_cost
from ils_tui.solver.local_search.timed_kernel.queues import make_move
from ils_tui.solver.local_search.timed_search import TimedSearch
from ils_tui.solver.messages import EngineTask, FoundSchedule
from ils_tui.util.worker_pool import ParentLink
from tests.support.plant import with_progress
from tests.support.timed import CLOCK_KEYS, Timed, loaded, random_timed_plant


@pytest.fixture(scope="module")
def native(compiled_search):
    if compiled_search[TIMED_KERNEL] is None:
        pytest.skip("Numba is not installed")
    return NativeKernel(compiled_search[TIMED_KERNEL])


def random_specs(seed, count, clock_keys=None, jobs=(2, 20)):
    random = Random(seed)
    plants = [random_timed_plant(random, clock_keys, jobs=jobs) for _ in range(count)]
    for spec in plants[3::4]:
        with_progress(random, spec)
    return plants


def hot_annealer(spec, kernel, seed=0):
    """Return an annealer that is hot enough to accept nearly every move, its grid and objective.

    The seed chooses the order of the measures, and which of them is the goal.
    """
    random = Random(seed)
    objective = Objective.of(*random.sample(MEASURES, len(MEASURES)))
    instance = loaded(spec)
    start = ils_tui.run(instance)
    grid = search_grid(instance.scaled, 1000 + 100 * start.makespan)  # cuts nothing off
    annealer = TimedAnnealer(timed_problem(grid, objective), np.ones(len(start.queues)), 1)
    annealer.start(kernel, start.queues, random.randrange(len(MEASURES)))
    annealer.heat_up(10**6)
    return annealer, grid, objective


def total_cost(state):
    """Return the cost of the kernel's current schedule, from its running sums."""
    total = 0
    for processor, last in enumerate(state.last_slot):
        total += state.cost_sum[last] + state.price[TOTAL_SETUP] * state.setup_sum[last]
        total += queue_end_cost(state, processor, state.open_end[last])
    return total


def placed_steps(state, grid):
    """Return the steps of the kernel's current schedule, as the placing step times them."""
    steps = []
    for timer, head, last in zip(grid.scaled.timers, state.head_slot, state.last_slot):
        steps += timer.steps(state.node[head + 1 : last + 1])
    return steps


def test_the_compiled_kernel_times_each_job_as_the_placing_step_does(native):
    waiting_jobs = 0
    for number, spec in enumerate(random_specs(5, 45)):
        annealer, grid, _ = hot_annealer(spec, native, number)
        problem = annealer.problem
        state = annealer.state
        native(problem, state, 300)

        steps = placed_steps(state, grid)
        assert len(steps) == problem.job_count
        for step in steps:
            slot = state.slot_of[step.job]
            setup = state.setup_sum[slot] - state.setup_sum[slot - 1]
            end = moment_at(problem, step.processor, state.open_end[slot])
            assert measure_up_to(state, slot, MAKESPAN) == end
            assert (grid.time(setup), grid.time(end)) == (step.setup, step.end), spec
            if step.begin > step.start + step.setup:
                waiting_jobs += 1
    assert waiting_jobs > 20


def test_the_compiled_measures_equal_the_exact_ones_after_random_moves(native):
    improved = 0
    for number, spec in enumerate(random_specs(1, 45)):
        annealer, grid, objective = hot_annealer(spec, native, number)
        first = annealer.best_measures
        native(annealer.problem, annealer.state, 500)
        best = annealer.best()
        queues = best.queues_as_lists()
        Timed(spec).measures(queues)  # asserts that it is valid
        for measure, value in zip(objective.measures, best.measures, strict=True):
            exact = measure.of_queues(grid.scaled, queues)
            assert value * kernel_unit(grid, measure) == pytest.approx(exact), (measure, spec)
        if annealer.best_measures < first:
            improved += 1
    assert improved > 25


@pytest.mark.slow
def test_uncompiled_it_makes_the_very_same_moves(native):
    for number, spec in enumerate(random_specs(2, 24)):
        one, _, _ = hot_annealer(spec, native, number)
        other, _, _ = hot_annealer(spec, anneal, number)
        native(one.problem, one.state, 270)
        anneal(other.problem, other.state, 270)
        assert one.state == other.state, spec


def test_a_move_costs_what_making_it_does_and_never_less_than_its_estimate():
    made = 0
    for number, spec in enumerate(random_specs(3, 36)):
        annealer, _, _ = hot_annealer(spec, anneal, number)
        problem = annealer.problem
        state = annealer.state
        state.scan_share = 0.5
        for _ in range(60):
            if not propose_move(problem, state):
                continue
            sides = range(state.side_count)
            before = total_cost(state)
            estimate = sum(estimated_cost_change(problem, state, side) for side in sides)
            if estimate < 1e17:  # or a processor may not run its job
                exact = sum(exact_cost_change(problem, state, side, 1e30) for side in sides)
                make_move(problem, state)
                change = pytest.approx(total_cost(state) - before, abs=1e-9 * (1 + before))
                assert estimate - 1e-3 <= exact == change, spec
                made += 1
    assert made > 300


@pytest.mark.parametrize("processors", [1, 2])
def test_chains_of_many_cuts_keep_the_schedule_valid_and_cost_what_was_said(processors):
    random = Random(7)
    job_count = 24
    spec = {
        "start": "2027-01-04 00:00",
        "unit": "h",
        "general": [{"first": ["J0"]}, {}][:processors],
        "jobs": [{"name": f"J{j}", "time": str(random.randint(1, 9))} for j in range(job_count)],
        "setup": {"matrix": [random.choices(range(9), k=job_count) for _ in range(job_count + 1)]},
    }
    annealer, grid, _ = hot_annealer(spec, anneal)
    problem = annealer.problem
    state = annealer.state
    state.chain_share = 1.0
    most_segments = 0
    for _ in range(300):
        state.iteration += 1
        state.threshold = random.uniform(0, 3)
        before = total_cost(state)
        if find_move(problem, state):
            make_move(problem, state)
            assert total_cost(state) - before == pytest.approx(state.cost_change, abs=1e-6)
            assert sorted(step.job for step in placed_steps(state, grid)) == [*range(job_count)]
            assert state.node[1] == 0
            most_segments = max(most_segments, state.segment_count[0])
    assert most_segments > 4


def test_beyond_the_listed_gaps_closed_time_is_spread_evenly(monkeypatch):
    monkeypatch.setattr(gap_arrays, "_MAX_GAPS", 0)
    text = """
        unit: h
        start: 2027-01-04 00:00
        calendars: {days: [Mon-Sun 06:00-14:00]}
        general: [{calendar: days}]
        jobs: [1, 9000]
    """
    scaled = ils_tui.loads(text).scaled
    grid = search_grid(scaled, Fraction(30_000))
    problem = timed_problem(grid, Objective.of(*MEASURES))
    assert len(problem.gap_begin) < 300
    for open_time, tolerance in (8, 0), (1001, 0), (9000, 24), (20_003, 24):
        moment = moment_at(problem, 0, open_time)
        assert moment == pytest.approx(scaled.open_times[0].reaches(open_time), abs=tolerance)
        assert open_time_at(problem, 0, moment) == pytest.approx(open_time, abs=1)


def searched_values(instance, objective, iterations):
    """Return the measures of the best schedule of the local search, when it runs alone."""
    queues = [list(queue) for queue in ils_tui.run(instance).queues]
    upper = objective.primary.of_queues(instance.scaled, queues)
    task = EngineTask(
        instance.scaled, queues, Fraction(0), upper, inf, iterations=iterations, objective=objective
    )
    messages = [task.found(queues)]
    TimedSearch(ParentLink(messages.append), task).run()
    return min(message.values for message in messages if isinstance(message, FoundSchedule))


@pytest.mark.parametrize("first", MEASURES, ids=lambda measure: measure.key)
def test_the_search_finds_the_optimum_of_each_list_of_two_measures(native, first):
    others = [measure for measure in MEASURES if measure is not first]
    specs = random_specs(MEASURES.index(first), len(others), CLOCK_KEYS, jobs=(5, 5))
    for second, spec in zip(others, specs):
        instance = loaded(spec)
        objective = Objective.of(first, second)
        found = searched_values(instance, objective, 30_000)
        assert found[:2] == Timed(spec).best(objective.name)[:2], (objective.name, spec)


def test_children_are_valid_schedules_and_the_best_member_is_never_lost(native):
    random = Random(4)
    novel = 0
    for spec in random_specs(4, 6, CLOCK_KEYS):
        annealer, grid, _ = hot_annealer(spec, native)
        reference = Timed(spec)
        crossover = OrderCrossover(grid.scaled)
        population = Population(by_cost=random.random() < 0.5)
        results = []
        queues = annealer.best().queues
        for number in range(3 * POPULATION_SIZE):
            if population.is_full:
                queues = crossover.child(*population.two_members(random), random)
                reference.measures(queues)  # asserts that it is valid
                if all(queues != known.queues_as_lists() for known in results):
                    novel += 1
            annealer.start(native, queues)
            native(annealer.problem, annealer.state, 20)
            results.append(annealer.best())
            population.add(results[-1], 1 - number / (3 * POPULATION_SIZE))
        assert population.best.measures == min(result.measures for result in results)
    assert novel > 20


def test_on_alike_processors_a_child_is_a_list_schedule(native):
    spec = {"general": 3, "jobs": [5, 1, 7, 2, 2, 9, 4, 1, 3, 6]}
    annealer, grid, _ = hot_annealer(spec, native)
    annealer.start(native, [range(10), [], []])
    parent = annealer.best()
    child = OrderCrossover(grid.scaled).child(parent, parent, Random(0))
    assert child == [[0, 5], [1, 3, 4, 6, 9], [2, 7, 8]]


def test_a_seed_repeats_exactly_through_evolution(native):
    spec = random_timed_plant(Random(6), ("due", "release"), jobs=(16, 16), processors=(2, 2))
    one = ils_tui.solve(loaded(deepcopy(spec)), iterations=300_000)
    other = ils_tui.solve(loaded(deepcopy(spec)), iterations=300_000)
    assert one.schedule.queues == other.schedule.queues
    assert one.value < ils_tui.run(loaded(spec), "edd").tardiness
