"""The resource kernel against the model, compiled against uncompiled, and against brute force."""

from fractions import Fraction
from math import inf
from random import Random

import pytest

import ils_tui
from benchmarks.shops import moulding_shop
from ils_tui.model.measures import MEASURES
from ils_tui.model.objectives import LEAST_TARDINESS, Objective
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.schedule import schedule_from_queues
from ils_tui.solver.local_search import resource_search
from ils_tui.solver.local_search.kernel_cache import RESOURCE_KERNEL
from ils_tui.solver.local_search.load_arrays import search_grid
from ils_tui.solver.local_search.native import NativeKernel
from ils_tui.solver.local_search.resource_annealer import Placing, ResourceAnnealer
from ils_tui.solver.local_search.resource_arrays import resource_problem
from ils_tui.solver.local_search.resource_kernel.anneal import anneal
from ils_tui.solver.local_search.resource_search import ResourceSearch
from ils_tui.solver.local_search.timed_arrays import kernel_unit
from ils_tui.solver.messages import EngineTask, FoundSchedule
from ils_tui.util.worker_pool import ParentLink
from tests.support.holds import ToolShop, random_tool_shop
from tests.support.timed import loaded

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


@pytest.fixture(scope="module")
def native(compiled_search):
    if compiled_search[RESOURCE_KERNEL] is None:
        pytest.skip("Numba is not installed")
    return NativeKernel(compiled_search[RESOURCE_KERNEL])


def random_shops(seed, count, jobs):
    """Yield the spec and the instance of random shops that have resources or crews in use."""
    random = Random(seed)
    while count:
        spec = random_tool_shop(random, jobs, processors=4)
        instance = loaded(spec)
        if instance.scaled.resources:
            count -= 1
            yield spec, instance


def crowded_shop():
    """Return an instance with more jobs than one window, and a resource of many units."""
    spec = moulding_shop(1, 600, 12, 30, 2)
    spec["resources"]["power"] = 40
    for number, job in enumerate(spec["jobs"]):
        job["uses"] = {job["product"].split()[0]: 1, "power": 1 + number % 9}
    return ils_tui.from_dict(spec)


def hot_annealer(instance, kernel, seed):
    """Return an annealer that is hot enough to accept nearly every move, its grid and objective.

    The seed chooses the order of the measures, and which of them is the goal.
    """
    random = Random(seed)
    objective = Objective.of(*random.sample(MEASURES, len(MEASURES)))
    start = ils_tui.run(instance, "ect")
    grid = search_grid(instance.scaled, 1000 + 100 * start.makespan)  # cuts nothing off
    annealer = ResourceAnnealer(resource_problem(grid, objective), seed)
    placing = Placing.of(start.queues, start.sequence)
    annealer.start(kernel, placing, random.randrange(len(MEASURES)))
    annealer.heat_up(10**6)
    annealer.state.temperature = float(annealer.problem.horizon)
    return annealer, grid, objective


@pytest.mark.slow
def test_the_compiled_kernel_places_each_job_as_the_model_does(native):
    instances = [instance for _, instance in random_shops(1, 25, jobs=12)]
    waits = 0
    moved_tools = 0
    for number, instance in enumerate([*instances, crowded_shop()]):
        annealer, grid, _ = hot_annealer(instance, native, number)
        state = annealer.state
        native(annealer.problem, state, 300)

        partial = PartialSchedule(instance.scaled)
        last_steps = {}
        for job in state.order:
            step = partial.place(job, state.processor_of[job])
            times = [grid.time(each[job]) for each in (state.start, state.setup, state.end)]
            assert times == [step.start, step.setup, step.end], number
            if before := last_steps.get(step.processor):
                waits += step.start > before.end
                plain_setup = instance.scaled.setup(before.job, job, step.processor)
                moved_tools += step.setup_ticks > plain_setup
            last_steps[step.processor] = step
    assert waits > 100
    assert moved_tools > 5


def test_the_best_schedule_is_valid_and_has_the_measures_that_the_kernel_gives(native):
    improved = 0
    for number, (spec, instance) in enumerate(random_shops(2, 30, jobs=12)):
        annealer, grid, objective = hot_annealer(instance, native, number)
        first = annealer.best_measures
        native(annealer.problem, annealer.state, 500)
        measures, placing = annealer.best()
        improved += measures < first

        queues = placing.queues(len(instance.processors))
        schedule = schedule_from_queues(instance, queues, sequence=placing.order)
        assert list(schedule.sequence) == placing.order
        exact = objective.sort_key(schedule.all_values())
        for measure, value, exact_value in zip(objective.measures, measures, exact):
            assert value * kernel_unit(grid, measure) == pytest.approx(exact_value), spec
    assert improved > 15


def test_a_part_of_the_order_is_annealed_and_the_later_jobs_stay_as_they_are(native):
    changed = 0
    instances = [instance for _, instance in random_shops(4, 10, jobs=12)]
    instances += [ils_tui.from_dict(moulding_shop(seed, 20, 4, 5, 1)) for seed in range(5)]
    for number, instance in enumerate(instances):
        annealer, _, _ = hot_annealer(instance, native, number)
        first = annealer.best().placing
        stop = instance.job_count - 2
        annealer.start(native, first, part=range(stop // 2, stop))
        annealer.heat_up(500)
        native(annealer.problem, annealer.state, 500)
        measures, placing = annealer.best()
        changed += placing != first

        assert set(measures) == {inf}
        assert placing.order[stop:] == first.order[stop:]
        queues = placing.queues(len(instance.processors))
        schedule = schedule_from_queues(instance, queues, sequence=placing.order)
        assert list(schedule.sequence) == placing.order
    assert changed >= 5


def test_uncompiled_it_makes_the_very_same_moves(native):
    for number, (spec, instance) in enumerate(random_shops(3, 8, jobs=12)):
        one, _, _ = hot_annealer(instance, native, number)
        other, _, _ = hot_annealer(instance, anneal, number)
        native(one.problem, one.state, 270)
        anneal(other.problem, other.state, 270)
        assert one.state == other.state, spec


def searched(instance, objective, iterations):
    """Return the message with the best schedule of the local search, when it runs alone."""
    start = ils_tui.run(instance, "edd")
    queues = [list(queue) for queue in start.queues]
    upper, *_ = objective.sort_key(start.all_values())
    task = EngineTask(instance.scaled, queues, Fraction(0), upper, inf, iterations=iterations)
    task = task._replace(objective=objective, sequence=start.sequence)
    messages = [task.found(queues, start.sequence)]
    ResourceSearch(ParentLink(messages.append), task).run()
    found = [message for message in messages if isinstance(message, FoundSchedule)]
    return min(found, key=lambda message: message.values)


@pytest.mark.slow
@pytest.mark.parametrize("first", MEASURES, ids=lambda measure: measure.key)
def test_the_search_finds_the_optimum_of_each_list_of_two_measures(native, first):
    others = [measure for measure in MEASURES if measure is not first]
    shops = random_shops(MEASURES.index(first), len(others), jobs=4)
    for second, (spec, instance) in zip(others, shops):
        objective = Objective.of(first, second)
        found = searched(instance, objective, 30_000)
        assert found.values == ToolShop(spec).best(objective.name), (objective.name, spec)


def test_it_finds_a_shops_schedule_without_late_orders_and_a_seed_repeats(native):
    spec = moulding_shop(1, 30, 4, 7, 1)
    instance = ils_tui.from_dict(spec)
    one = searched(instance, LEAST_TARDINESS, 60_000)
    assert one == searched(instance, LEAST_TARDINESS, 60_000)
    schedule = schedule_from_queues(instance, one.queues, sequence=one.sequence)
    ToolShop(spec).check(schedule)
    assert schedule.late_jobs == 0
    assert ils_tui.run(instance, "edd").late_jobs > 3


@pytest.mark.slow
def test_a_rolling_horizon_beats_whole_rounds_on_a_long_schedule(native, monkeypatch):
    instance = ils_tui.from_dict(moulding_shop(1, 700, 12, 60, 2))
    rolled = searched(instance, LEAST_TARDINESS, 60_000)
    monkeypatch.setattr(resource_search, "_MIN_PART_JOBS", instance.job_count)
    assert rolled.values < searched(instance, LEAST_TARDINESS, 60_000).values
