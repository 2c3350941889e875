"""The exact search, the bounds and CP-SAT on instances with resources, against brute force."""

import warnings
from fractions import Fraction
from functools import cache
from math import inf
from random import Random
from types import SimpleNamespace

import pytest

import ils_tui
from ils_tui.model.objectives import parse_objective
from ils_tui.model.schedule import schedule_from_queues
from ils_tui.solver import bound_sources, engines
from ils_tui.solver.exact.branch_and_bound import BranchAndBound
from ils_tui.solver.first_schedules import builders_for
from ils_tui.solver.lower_bounds.hold_loads import hold_bounds
from ils_tui.solver.lower_bounds.hold_pools import HoldPools
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.messages import (
    EngineTask,
    FoundSchedule,
    IncumbentUpdate,
    LowerBound,
    TieBreakBounds,
)
from ils_tui.solver.resource_bound_engine import bound_with_resources
from ils_tui.solver.solve import solve_in_this_process
from ils_tui.tui.search import _carry_over
from ils_tui.util.cancellation import no_checkpoint
from ils_tui.util.worker_pool import ParentLink
from tests.support.holds import ToolShop, random_tool_shop
from tests.support.timed import MEASURE_NAMES

END_MEASURES = [name for name in MEASURE_NAMES if name != "total_setup"]


def crowded_shop(random, is_plain=False):
    """Return a spec whose jobs compete for tools and a setter. A plain one has no moves."""
    families = ["red", "blue", "grey"]
    jobs = [
        {
            "time": str(random.randint(1, 5)),
            "family": random.choice(families),
            "due": str(random.randint(1, 12)),
            "weight": random.choice(["1", "1", "1", "2", "0"]),
            "release": random.choice(["0", "0", "0", "4"]),
            "uses": random.choice([["a"], ["a", "b"], ["b", "c"], ["a", "c"], {"hands": 2}, []]),
        }
        for _ in range(4)
    ]
    rows = {
        before: {after: str(0 if before == after else random.randint(1, 6)) for after in families}
        for before in ["start", *families]
    }
    general = [{"speed": random.choice(["1", "1", "3/2"])} for _ in range(random.randint(2, 3))]
    if not is_plain and random.random() < 0.3:
        general[0]["running"] = "J1"
    setup = random.choice([{}, {"constant": "3"}, {"families": rows}])
    if random.random() < 0.7:
        setup["crew"] = "setter"
    return {
        "groups": [],
        "general": general,
        "jobs": jobs,
        "setup": setup,
        "resources": {"a": {"move": "0" if is_plain else "2"}, "b": 1, "c": 1, "hands": 3},
        "crews": {"setter": 1},
    }


def case_of(spec):
    spec = {"start": "2027-01-04 06:00", "unit": "h", **spec}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # random specs are odd
        return ils_tui.from_dict(spec), ToolShop(spec)


@cache
def cases(name):
    """Return a few instances with their references, and others for each objective."""
    random = Random(name)
    specs = [crowded_shop(random) for _ in range(3)]
    specs += [random_tool_shop(random, jobs=4) for _ in range(3)]
    return [(instance, shop) for instance, shop in map(case_of, specs) if instance.scaled.resources]


@cache
def best(shop, name):
    return shop.best(name)


def task_for(instance, name):
    objective = parse_objective(name)
    start = ils_tui.run(instance)
    queues = [list(queue) for queue in start.queues]
    upper = start.value_of(objective.primary)
    task = EngineTask(instance.scaled, queues, Fraction(0), upper, inf, objective=objective)
    return task._replace(sequence=start.sequence)


def checked_gap(messages, task, shop):
    """Check an engine's messages against brute force, and return the gap that they leave."""
    name = task.objective.name
    upper = task.upper
    lower = 0
    for message in messages:
        if isinstance(message, FoundSchedule):
            steps = shop.place_queues(message.queues, message.sequence)
            assert message.values == shop.values(steps, name)
            upper = min(upper, message.values[0])
        else:
            lower = max(lower, message.value)
    assert lower <= best(shop, name)[0] <= upper, shop.spec
    return upper - lower


@pytest.mark.parametrize("name", [*MEASURE_NAMES, "late_jobs,total_setup"])
def test_solve_finds_and_proves_the_best_schedule(name):
    objective = parse_objective(name)
    for instance, shop in cases(name):
        solution = ils_tui.solve(instance, objective=name)
        shop.check(solution.schedule)
        assert tuple(map(solution.schedule.value_of, objective.measures)) == best(shop, name)
        assert solution.is_settled
        assert not any("refutes" in notice for notice in solution.notices)


def test_the_app_keeps_the_sequence_of_its_best_schedule_over_an_edit():
    jobs = [{"time": time, "uses": ["a"]} for time in (1, 2)]
    instance = ils_tui.from_dict({"general": 2, "resources": {"a": 1}, "jobs": jobs})
    second_job_first = schedule_from_queues(instance, [[0], [1]], sequence=[1, 0])
    task = SimpleNamespace(checkpoint=no_checkpoint)
    (carried,) = _carry_over(second_job_first, instance, task)
    assert [(step.job, step.end) for step in carried.steps] == [(1, 2), (0, 3)]


def test_a_study_solves_them_in_its_own_process():
    for instance, shop in cases("makespan"):
        solution = solve_in_this_process(instance, [ils_tui.run(instance)], seed=0, iterations=1)
        assert solution.lower == solution.value == best(shop, "makespan")[0]


def test_the_branch_and_bound_takes_independent_queues_too():
    random = Random(4)
    for _ in range(4):
        spec = crowded_shop(random)
        spec["setup"].pop("crew", None)
        for job in spec["jobs"]:
            del job["uses"]
        instance, shop = case_of(spec)
        measures = parse_objective("tardiness").measures
        search = BranchAndBound(instance.scaled, measures)
        *_, steps = search.schedules_below([Fraction(1000)] * len(measures), Fraction(0))
        assert shop.values(steps, "tardiness") == shop.best("tardiness")


@pytest.mark.parametrize("name", MEASURE_NAMES)
def test_the_first_schedules_can_run(name):
    for instance, shop in cases(name):
        for builder in builders_for(instance, parse_objective(name).primary):
            steps = tuple(builder(instance, no_checkpoint))
            assert sorted(step.job for step in steps) == list(range(instance.job_count))
            shop.check(ils_tui.Schedule(instance, "best", steps))


def bounds_from_holds(instance, name):
    pools = HoldPools(instance.scaled, JobRequirements(instance.scaled.without_resources()))
    return list(hold_bounds(pools, parse_objective(name).primary))


@pytest.mark.parametrize("name", END_MEASURES)
def test_no_bound_from_a_load_passes_the_optimum(name):
    sources = set()
    for instance, shop in cases(name):
        for bound in bounds_from_holds(instance, name):
            assert bound.value <= best(shop, name)[0], (bound, shop.spec)
            sources.add(bound.source)
    assert bound_sources.RESOURCE_LOAD in sources


@pytest.mark.parametrize(
    ("name", "value"),
    [("makespan", 9), ("max_tardiness", 5), ("late_jobs", 2), ("tardiness", 6), ("completion", 16)],
)
@pytest.mark.parametrize(
    ("uses", "source"),
    [
        (["a", "a", "a"], bound_sources.RESOURCE_LOAD),
        (["ab", "bc", "ac"], bound_sources.EXCLUSIVE_JOBS),
    ],
)
def test_jobs_that_must_take_turns_are_bounded_as_on_one_processor(name, value, uses, source):
    jobs = [{"time": time, "due": 4, "uses": list(tools)} for time, tools in zip([2, 3, 4], uses)]
    resources = dict.fromkeys("".join(uses), 1)
    instance = ils_tui.from_dict({"general": 3, "resources": resources, "jobs": jobs})
    assert bounds_from_holds(instance, name)[-1] == (value, source)


def test_the_last_setup_of_a_crew_is_followed_by_its_job():
    spec = {"general": 3, "crews": {"a": 1}, "jobs": [1, 2, 3], "setup": {"constant": 4}}
    spec["setup"]["crew"] = "a"
    bounds = bounds_from_holds(ils_tui.from_dict(spec), "makespan")
    assert bounds == [(3 * 4 + 1, bound_sources.CREW_LOAD)]


@pytest.mark.parametrize("name", END_MEASURES)
def test_cp_sat_cuts_off_no_schedule_and_is_exact_without_moves_and_calendars(name):
    provers = pytest.importorskip("ils_tui.solver.exact.cpsat.provers")

    def gap(instance, shop):
        task = task_for(instance, name)
        messages = []
        if task.upper:
            provers.TimedProver(ParentLink(messages.append), task).prove()
        return checked_gap(messages, task, shop)

    for case in cases(name):
        gap(*case)
    assert gap(*case_of(crowded_shop(Random(name), is_plain=True))) == 0


def test_an_engine_for_independent_queues_proves_nothing_but_its_bound():
    spec = {"general": 2, "resources": {"a": 1}, "jobs": [{"time": 2, "uses": ["a"]}] * 2}
    task = task_for(ils_tui.from_dict(spec), "makespan")._replace(queues=[[0, 1], []])
    messages = []
    link = ParentLink(messages.append)

    def on_the_relaxation(relaxed_link, relaxed_task):
        assert relaxed_link.latest is None
        link.latest = IncumbentUpdate([[0], [1]], Fraction(3), task.upper - 1, 1, [0, 1])
        assert relaxed_link.latest.upper == relaxed_link.latest.lower == 2
        engines.exhaustive_search(relaxed_link, relaxed_task._replace(objective=by_completion))

    by_completion = parse_objective("makespan,completion")
    bound_with_resources(link, task, on_the_relaxation, has_or_tools=False)
    assert not any(isinstance(message, TieBreakBounds) for message in messages)
    found, bound = messages
    assert found.values == (4, 0)
    assert bound == LowerBound(2, bound_sources.EXHAUSTIVE)


@pytest.mark.slow
def test_the_workers_prove_an_instance_that_is_too_large_for_the_exact_search():
    pytest.importorskip("ortools")
    random = Random(5)
    jobs = [
        {"time": str(random.randint(1, 30)), "uses": {"hands": random.randint(1, 6)}}
        for _ in range(13)
    ]
    spec = {"groups": [], "general": [{}, {"speed": "2"}], "setup": {}, "jobs": jobs}
    instance, shop = case_of({**spec, "resources": {"hands": 7}})
    solution = ils_tui.solve(instance, time_limit=20)
    shop.check(solution.schedule)
    assert solution.proved
    assert solution.lower_source == bound_sources.CP_SAT
