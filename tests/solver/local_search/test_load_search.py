"""The local search: the load kernel against the model, compiled against uncompiled, and alone."""

from fractions import Fraction
from itertools import pairwise
from math import inf
from random import Random

import numpy as np
import pytest

import ils_tui
from ils_tui.solver import engines
from ils_tui.solver.local_search import setup_arrays
from ils_tui.solver.local_search.kernel_cache import LOAD_KERNEL
from ils_tui.solver.local_search.load_annealer import LoadAnnealer, queues_of, successors_of
from ils_tui.solver.local_search.load_arrays import load_problem, search_grid
from ils_tui.solver.local_search.load_kernel.anneal import anneal
from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.multifit import multifit_schedules
from ils_tui.solver.local_search.native import NativeKernel
from ils_tui.solver.messages import FoundSchedule
from tests.support.plant import Plant, built, random_plant, routing_spec, with_progress
from tests.support.solved import messages_from, solved_cases


@pytest.fixture(scope="module")
def native(compiled_search):
    if compiled_search[LOAD_KERNEL] is None:
        pytest.skip("Numba is not installed")
    return NativeKernel(compiled_search[LOAD_KERNEL])


def varied_specs(seed, count):
    random = Random(seed)
    for number in range(count):
        max_processors = 40 if number % 9 == 0 else 5
        spec = random_plant(random, jobs=(1, 30), processors=(1, max_processors))
        if number % 6 == 0:
            spec = routing_spec(random, random.randint(2, 30), random.randint(1, 3))
        if number % 7 == 0:
            spec = {**spec, "setup": {}}
        if number % 4 == 1:
            spec = with_progress(Random(number), spec)
        yield spec


def hot_annealer(spec, kernel, is_minimising_setup=False):
    """Return an annealer that is hot enough to accept nearly every move, and its grid."""
    instance = built(spec)
    start = ils_tui.run(instance)
    grid = search_grid(instance.scaled, 1000 + 100 * start.makespan)  # cuts nothing off
    annealer = LoadAnnealer(load_problem(grid), np.ones(len(start.queues)), seed=1)
    annealer.start(kernel, successors_of(start.queues, instance.job_count), is_minimising_setup)
    annealer.heat_up(10**6)
    return annealer, grid


@pytest.fixture(params=["small tables", "large tables"])
def table_sizes(request, monkeypatch):
    """Small instances take the paths of large ones too: sparse tables, and queues not scanned."""
    if request.param == "large tables":
        monkeypatch.setattr(setup_arrays, "_MAX_SCAN_LENGTH", 3)
        monkeypatch.setattr(setup_arrays, "_MAX_SCAN_LENGTH_WITH_NEIGHBOURS", 3)
        monkeypatch.setattr(setup_arrays, "_SMALL_TABLE_CELLS", 0)
        monkeypatch.setattr(setup_arrays, "_MAX_CELLS_PER_ENTRY", 0)


@pytest.mark.slow
def test_the_compiled_costs_equal_the_exact_ones_after_random_moves(native, table_sizes):
    moved = 0
    for number, spec in enumerate(varied_specs(1, 120)):
        annealer, grid = hot_annealer(spec, native, is_minimising_setup=number % 5 == 0)
        reference = Plant(spec)
        state = annealer.state
        jobs = len(reference.jobs)
        start = list(state.successor)
        for iterations in 1, 20, 500:
            native(annealer.problem, state, iterations)
            queues = queues_of(np.asarray(state.successor), jobs)
            best = annealer.best()
            loads = [reference.load(k, queue) for k, queue in enumerate(queues)]
            assert list(map(grid.time, state.load)) == loads, spec
            assert grid.time(state.total_setup) == reference.measures(queues)[1]
            best_queues = queues_of(best.successor, jobs)
            assert tuple(map(grid.time, best.measures)) == reference.measures(best_queues)
        if list(state.successor) != start:
            moved += 1
    assert moved > 100


def test_the_compiled_kernel_times_each_job_as_the_placing_step_does(native, table_sizes):
    setups_compared = 0
    for spec in varied_specs(3, 100):
        annealer, grid = hot_annealer(spec, native)
        problem = annealer.problem
        state = annealer.state
        native(problem, state, 300)

        queues = queues_of(np.asarray(state.successor), problem.job_count)
        for processor, queue in enumerate(queues):
            end = 0
            for step in grid.scaled.timers[processor].steps(queue):
                assert grid.time(state.duration[step.job]) == step.end - step.begin, spec
                # A matrix may have been made symmetric, which keeps only each queue's total.
                if problem.matrix_offset[processor] == NONE:
                    assert grid.time(state.setup[step.job]) == step.setup, spec
                    if step.setup > 0:
                        setups_compared += 1
                end = step.end
            assert grid.time(state.load[processor]) == end, spec
    assert setups_compared > 200


@pytest.mark.slow
def test_uncompiled_it_makes_the_very_same_moves(native, table_sizes):
    for spec in varied_specs(2, 45):
        one, _ = hot_annealer(spec, native)
        other, _ = hot_annealer(spec, anneal)
        native(one.problem, one.state, 270)
        anneal(other.problem, other.state, 270)
        assert one.state == other.state, spec


def test_folded_distances_are_seen_to_be_symmetric_and_others_are_not():
    random = Random(3)
    spec = routing_spec(random, 25, 2)
    assert hot_annealer(spec, anneal)[0].problem.is_symmetric
    random.shuffle(spec["setup"]["matrix"])
    assert not hot_annealer(spec, anneal)[0].problem.is_symmetric


@pytest.mark.slow
def test_the_engine_alone_finds_nearly_every_optimum_with_its_least_setup(native):
    optimal = 0
    with_least_setup = 0
    for instance, reference, best in solved_cases():
        start, messages = messages_from(engines.local_search, instance, iterations=3000)
        schedules = [message for message in messages if isinstance(message, FoundSchedule)]
        found = [reference.measures(schedule.queues) for schedule in schedules]
        assert len(found) == len(messages) - 1  # the other says that it began
        reached = min([start.measures, *found])
        assert reached >= best
        if reached[0] == best[0]:
            optimal += 1
        if reached == best:
            with_least_setup += 1
    assert optimal >= with_least_setup >= 0.97 * len(solved_cases())


def test_no_table_of_all_pairs_is_made_unless_the_file_has_one():
    names = [f"f{number}" for number in range(3000)]
    setup = {"families": {a: {b: 1} for a, b in pairwise(names)}, "jobs": {"J1": {"J2": 2}}}
    jobs = [{"time": 1, "family": name} for name in names]
    annealer, _ = hot_annealer({"general": [{}] * 2, "jobs": jobs, "setup": setup}, anneal)
    values = (getattr(annealer.problem, name) for name in annealer.problem.__slots__)
    arrays = [value for value in values if not isinstance(value, int)]
    assert max(len(array) for array in arrays) < 3 * len(jobs)


def test_multifit_gives_valid_schedules_within_their_target():
    made = 0
    for instance, reference, (optimum, _) in solved_cases():
        for queues in multifit_schedules(instance.scaled, Fraction(0), 2 * optimum, inf):
            assert optimum <= reference.measures(queues)[0] <= 2 * optimum
            made += 1
    assert made > 100
