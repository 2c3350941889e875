"""Every measure and list as the objective: its bounds, models and optima against brute force."""

from fractions import Fraction
from functools import cache
from math import inf
from random import Random

import pytest

import ils_tui
from ils_tui.model import measures, objectives
from ils_tui.model.fields.versions import least_version
from ils_tui.model.measures import Dimension, Measure
from ils_tui.model.objectives import parse_objective
from ils_tui.solver import bound_sources
from ils_tui.solver.first_schedules import builders_for
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.initial_bounds import INITIAL_BOUNDS
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound
from ils_tui.solver.portfolio import NO_LOCAL_SEARCH, has_engine
from ils_tui.util.cancellation import no_checkpoint
from ils_tui.util.worker_pool import ParentLink
from tests.support.plant import with_progress
from tests.support.reference import ROOT, bundled
from tests.support.solved import ODD_SPEEDS
from tests.support.timed import CLOCK_KEYS, MEASURE_NAMES, Timed, loaded, random_timed_plant

NEW_MEASURES = ("late_jobs", "max_tardiness", "completion", "total_setup")


def random_case(random):
    """Return a reference with few processors and near due dates, so that the jobs compete."""
    speeds = ODD_SPEEDS if random.random() < 0.1 else None
    clock_keys = random.sample(CLOCK_KEYS, random.choice([0, 1, 1, 2, 4, 6]))
    spec = random_timed_plant(random, clock_keys, jobs=(2, 5), processors=(1, 3), speeds=speeds)
    if random.random() < 0.15:
        spec = with_progress(random, spec)
    for entry in Timed(spec).entry:
        if random.random() < 0.8:
            entry["due"] = str(random.randint(-2, 16))
        if random.random() < 0.3:
            entry["weight"] = random.choice(["0", "3", "1/3"])
    return Timed(spec)


@cache
def cases():
    random = Random(22)
    references = [random_case(random) for _ in range(60)]
    return [(loaded(reference.spec), reference) for reference in references]


@cache
def optimum(reference, name):
    return reference.best(name)[0]


def quick_bounds(instance, name):
    objective = parse_objective(name)
    incumbent = Incumbent([ils_tui.run(instance)], objective)
    return list(INITIAL_BOUNDS[objective.primary](JobRequirements(instance.scaled), incumbent))


def task_for(instance, name):
    objective = parse_objective(name)
    start = ils_tui.run(instance)
    queues = [list(queue) for queue in start.queues]
    upper = start.value_of(objective.primary)
    return EngineTask(instance.scaled, queues, Fraction(0), upper, inf, objective=objective)


def is_proved_by(prove, instance, reference, name):
    """Check all that a prover sends against brute force, and return whether its bounds meet."""
    task = task_for(instance, name)
    messages = []
    if task.upper:
        prove(ParentLink(messages.append), task)
    bounds = [message.value for message in messages if isinstance(message, LowerBound)]
    found = [message.queues for message in messages if isinstance(message, FoundSchedule)]
    upper = min(reference.measures(queues, name)[0] for queues in [task.queues, *found])
    assert max(bounds, default=0) <= optimum(reference, name) <= upper, reference.spec
    return max(bounds, default=0) == upper


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("late_jobs", bound_sources.MOORE_HODGSON),
        ("max_tardiness", bound_sources.DUE_WORK),
        ("completion", bound_sources.SMITH),
        ("makespan", bound_sources.OPEN_HOURS),
        ("total_setup", bound_sources.CHANGEOVERS),
    ],
)
@pytest.mark.slow
def test_no_quick_bound_passes_the_optimum_and_each_is_sometimes_the_best(name, source):
    best_sources = set()
    for instance, reference in cases():
        best = max(quick_bounds(instance, name), key=lambda bound: bound.value)
        assert best.value <= optimum(reference, name), (best, reference.spec)
        best_sources.add(best.source)
    assert source in best_sources


@pytest.mark.parametrize("name", NEW_MEASURES)
def test_the_first_schedules_are_valid(name):
    for instance, reference in cases():
        for builder in builders_for(instance, parse_objective(name).primary):
            queues = [[] for _ in instance.processors]
            for step in builder(instance, no_checkpoint):
                queues[step.processor].append(step.job)
            assert reference.measures(queues, name)[0] >= optimum(reference, name)


@pytest.mark.parametrize("name", NEW_MEASURES)
def test_the_timed_model_of_cp_sat_nearly_always_proves_the_optimum(name):
    provers = pytest.importorskip("ils_tui.solver.exact.cpsat.provers")

    def prove(link, task):
        provers.TimedProver(link, task).prove()

    assert sum(is_proved_by(prove, *case, name) for case in cases()[:20]) >= 17


def test_the_routes_and_the_assignment_bound_the_total_setup():
    engine = pytest.importorskip("ils_tui.solver.setup_bound_engine")
    ordered = [case for case in cases() if case[0].scaled.order_matters]
    proved = [is_proved_by(engine.bound_total_setup, *case, "total_setup") for case in ordered]
    assert sum(proved) > len(ordered) / 2
    assert any(
        engine.assignment_bound(task_for(instance, "total_setup"))
        > max(quick_bounds(instance, "total_setup")).value
        for instance, _ in ordered
    )


def test_a_small_instance_is_solved_exactly_for_any_list():
    random = Random(3)
    for instance, reference in cases():
        names = random.sample(MEASURE_NAMES, random.choice([1, 1, 2, 3, 6]))
        solution = ils_tui.solve(instance, objective=names)
        best = reference.best(names)
        assert reference.measures(solution.schedule.queues, names) == best, (names, reference.spec)
        assert solution.lower == best[0]
        assert solution.is_settled


@pytest.mark.parametrize(
    ("file", "objective", "best"),
    [
        ("objectives-1", None, {"tardiness": 12, "total_setup": 10, "makespan": 18}),
        ("objectives-2", None, {"tardiness": 75.25, "total_setup": 5, "makespan": 53.5}),
        ("fewest-late", "late_jobs", {"late_jobs": 1}),
        ("least-changeover", "tardiness,total_setup", {"tardiness": 0, "total_setup": 0}),
    ],
)
def test_known_optima(file, objective, best):
    instance = ils_tui.load(ROOT / f"tests/data/objectives/{file}.yaml")
    solution = ils_tui.solve(instance, objective=objective)
    assert {name: getattr(solution.schedule, name) for name in best} == best
    assert solution.is_settled


@pytest.mark.parametrize(
    ("objective", "version"), [("makespan", 2), ("total_setup", 3), ("[tardiness, makespan]", 3)]
)
def test_a_file_needs_the_version_of_its_objective(objective, version):
    instance = ils_tui.loads(f"objective: {objective}\ngroups: [{{jobs: [1]}}]")
    assert least_version(instance) == version


def by_the_classic_rule(jobs, name):
    """Return the optimum on one processor, by Moore and Hodgson's, Jackson's or Smith's rule."""
    if name == "completion":
        jobs = sorted(jobs, key=lambda job: Fraction(-job["weight"], job["time"]))
    else:
        jobs = sorted(jobs, key=lambda job: job["due"])
    values = dict.fromkeys(NEW_MEASURES, 0)
    end = 0
    times_in_time = []
    for job in jobs:
        end += job["time"]
        values["completion"] += job["weight"] * end
        values["max_tardiness"] = max(values["max_tardiness"], end - job["due"])
        times_in_time.append(job["time"])
        if sum(times_in_time) > job["due"]:
            times_in_time.remove(max(times_in_time))
            values["late_jobs"] += 1
    return values[name]


@pytest.mark.parametrize("name", ["late_jobs", "max_tardiness", "completion"])
def test_one_processor_without_setups_is_proved_before_any_search(name):
    random = Random(name)
    jobs = [
        {
            "time": random.randint(1, 100),
            "due": random.randint(-50, 7000),
            "weight": random.randint(0, 9),
        }
        for _ in range(200)
    ]
    instance = ils_tui.from_dict({"general": 1, "jobs": jobs})
    solution = ils_tui.solve(instance, iterations=0, objective=name, least_setup=False)
    assert solution.lower == solution.value == by_the_classic_rule(jobs, name) > 0
    assert not solution.search_seconds


def test_the_late_jobs_of_separate_processors_add_up():
    jobs = [{"time": 2, "due": 4, "only": [name]} for name in "AB" for _ in range(5)]
    jobs += [{"time": 1, "due": 9, "only": ["C"]}]
    instance = ils_tui.from_dict({"general": ["A", "B", "C"], "jobs": jobs})
    assert max(quick_bounds(instance, "late_jobs")).value == 6
    assert max(quick_bounds(instance, "max_tardiness")).value == 6


def test_a_processor_starts_set_up_for_one_family_only():
    families = ("red", "blue", "grey")
    table = {before: {after: 2 for after in families if after != before} for before in families}
    jobs = [{"time": 1, "family": family} for family in families * 20]
    instance = ils_tui.from_dict({"general": 2, "jobs": jobs, "setup": {"families": table}})
    solution = ils_tui.solve(instance, iterations=0, objective="total_setup", least_setup=False)
    assert solution.lower == solution.value == 2


def test_a_list_that_begins_with_the_makespan_has_the_engines_for_loads():
    """The exhaustive search takes 14 jobs only where the loads decide."""
    random = Random(4)
    jobs = [random.randint(1000, 9999) for _ in range(14)]
    instance = ils_tui.from_dict({"general": 4, "jobs": jobs})
    objective = "makespan,completion"
    solution = ils_tui.solve(instance, iterations=0, objective=objective, least_setup=False)
    assert solution.proved
    assert solution.lower_source == bound_sources.EXHAUSTIVE


@pytest.fixture
def squared_ends(monkeypatch):
    """A measure that is only declared, so that no engine but the exhaustive search knows it."""

    def job_cost(scaled, step):
        return step.end_ticks**2

    measure = Measure("squared_ends", "Squared ends", job_cost, Dimension.JOBS)
    for module in measures, objectives:
        monkeypatch.setattr(module, "MEASURES", (*module.MEASURES, measure))
    return parse_objective("squared_ends")


def test_a_new_measure_is_exact_on_a_small_instance(squared_ends):
    instance = ils_tui.from_dict({"general": 2, "jobs": [3, 1, 2, 2]})
    solution = ils_tui.solve(instance, objective=squared_ends.name)
    assert has_engine(instance, squared_ends)
    assert solution.lower == solution.value == 1 + 2**2 + 4**2 + 4**2


def test_a_new_measure_is_not_called_proved_on_a_large_one(squared_ends):
    instance = bundled("spinning-mill")
    solution = ils_tui.solve(instance, 60, objective=squared_ends.name)
    assert not has_engine(instance, squared_ends)
    assert solution.lower == 0 < solution.value
    assert solution.notices == (NO_LOCAL_SEARCH,)
