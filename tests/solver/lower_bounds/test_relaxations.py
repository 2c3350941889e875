"""Tests of each relaxation alone, against brute force, whether or not it suits the instance."""

from fractions import Fraction
from functools import cache
from itertools import pairwise
from random import Random

import pytest

import ils_tui
from ils_tui.model.measures import MAKESPAN
from ils_tui.solver import load_bound_engine
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.lower_bounds import bin_packing, flow, q_routes, softmin, weighted_loads
from ils_tui.solver.lower_bounds.relaxations import RELAXATIONS, RelaxationResults
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.messages import FoundSchedule, LowerBound
from tests.support.plant import built, random_plant, routing_spec
from tests.support.solved import messages_from, solved_cases

pytest.importorskip("ortools")
BY_SOURCE = {relaxation.source: relaxation for relaxation in RELAXATIONS}
START_ROW = -1


@pytest.fixture(autouse=True)
def few_steps(monkeypatch):
    """Cut the searches short. Any multipliers must give a valid bound, and rough ones come soon."""
    monkeypatch.setattr(softmin, "_STAGES", 5)
    monkeypatch.setattr(weighted_loads, "_STEPS_PER_TEMPERATURE", 5)
    monkeypatch.setattr(flow, "_STEPS_PER_TEMPERATURE", 5)
    monkeypatch.setattr(bin_packing, "_MAX_STEPS", 2000)


@cache
def larger_cases():
    """Return pairs (instance, T*) beyond brute force, where T* comes from exhaustive search."""
    random = Random(1)
    specs = []
    for number in range(60):
        spec = routing_spec(random, random.randint(1, 9), random.randint(1, 4))
        spec["general"] = [{"speed": random.choice([1, 1, 2, "0.93"])} for _ in spec["general"]]
        spec["setup"]["matrix"][-1][0] += number % 3  # not quite symmetric
        specs.append(spec)
        specs.append(random_plant(random, (7, 9), (2, 5), times=range(3, 30), speeds=[1, 1, 2]))

    cases = []
    for spec in specs:
        instance = built(spec)
        upper = ils_tui.run(instance).makespan + 1
        optimum, _ = LoadExhaustiveSearch(instance.scaled, upper).shortest()
        cases.append((instance, optimum))
    return cases


def all_cases():
    """Return pairs (instance, T*): those solved by brute force, and then the larger ones."""
    small_cases = [(instance, optimum) for instance, _, (optimum, _) in solved_cases()]
    return small_cases + larger_cases()


def relax(instance, upper):
    return RelaxedInstance(instance.scaled, lambda: (Fraction(0), upper))


def best_bound(source, instance, upper):
    """Return the highest bound that one relaxation gives, as a time."""
    relaxed = relax(instance, upper)
    results = RelaxationResults()
    if source == "whole routes":  # it starts from the assignment's dual solution
        list(BY_SOURCE["the assignment relaxation"].bounds(relaxed, results))
    points = max(BY_SOURCE[source].bounds(relaxed, results), default=0)
    return relaxed.grid.time(points)


@pytest.mark.parametrize("source", BY_SOURCE)
@pytest.mark.slow
def test_each_bound_is_valid_and_sometimes_tight(source):
    margins = [1, Fraction(9, 8), 3]
    tight_count = 0
    for number, (instance, optimum) in enumerate(all_cases()):
        bound = best_bound(source, instance, optimum * margins[number % 3])
        assert bound <= optimum, number
        if bound == optimum:
            tight_count += 1
    assert tight_count > 10


@pytest.mark.parametrize("source", ["bin packing", "whole routes"])
def test_the_configuration_bounds_stay_valid_on_coarse_steps(monkeypatch, source):
    monkeypatch.setattr(bin_packing, "_MAX_CELLS", 400)
    monkeypatch.setattr(q_routes, "_MAX_STEPS", 25)
    ratios = [
        best_bound(source, instance, 2 * optimum) / optimum for instance, optimum in larger_cases()
    ]
    assert 0.9 < max(ratios) <= 1


@pytest.mark.parametrize("source", ["the assignment relaxation", "the flow relaxation"])
def test_reduced_costs_rule_out_arcs_but_none_of_an_optimal_schedule(source):
    ruled_out = 0
    for instance, optimum in all_cases()[::2]:
        relaxed = relax(instance, optimum)
        results = RelaxationResults()
        list(BY_SOURCE[source].bounds(relaxed, results))
        masks = results.duals.usable_arcs(relaxed.upper)

        _, queues = LoadExhaustiveSearch(instance.scaled, optimum).least_total_setup(optimum)
        for processor_class, arcs, usable in zip(relaxed.processor_classes, relaxed.arcs, masks):
            jobs = processor_class.jobs.tolist()
            for processor in processor_class.processors:
                positions = [jobs.index(job) for job in queues[processor]]
                assert all(usable[arc] for arc in pairwise([START_ROW, *positions]))
            ruled_out += (~usable & (arcs <= relaxed.upper)).sum()
    assert ruled_out > 100


@pytest.mark.slow
def test_the_engine_alone_proves_each_optimum_on_its_thinned_model():
    def engine(link, task):
        load_bound_engine.LoadBoundEngine(link, task, has_or_tools=True).run()

    for instance, optimum in all_cases()[::5]:
        start, messages = messages_from(engine, instance)
        makespans = [
            MAKESPAN.of_queues(instance.scaled, message.queues)
            for message in messages
            if isinstance(message, FoundSchedule)
        ]
        lower = max(message.value for message in messages if isinstance(message, LowerBound))
        assert lower == min([start.makespan, *makespans]) == optimum


def test_patched_cycles_give_a_tour_far_better_than_any_rule():
    def engine(link, task):
        load_bound_engine.LoadBoundEngine(link, task, has_or_tools=True).run_relaxations()

    random = Random(2)
    matrix = [[random.randint(1, 999) for _ in range(150)] for _ in range(151)]
    instance = built({"general": [{}], "jobs": [{"time": 1}] * 150, "setup": {"matrix": matrix}})
    _, messages = messages_from(engine, instance)
    lower, source = messages[0]
    makespan, _ = messages[-1].values
    assert source == "the assignment relaxation"
    assert lower <= makespan < 1.25 * lower


@pytest.mark.parametrize(
    ("source", "spec", "value"),
    [
        # The average is 13, but the 6 must join a 9, or two 9s each other.
        (
            "bin packing",
            {"general": [{}] * 3, "jobs": [{"time": t} for t in (9, 9, 9, 6, 3, 3)]},
            15,
        ),
        (
            "weighted loads",
            {"general": [{}] * 2, "jobs": [{"time": {"M1": 1, "M2": 3}}] * 8},
            6,
        ),
        (
            "shortest paths from start",
            {
                "general": [{}] * 2,
                "jobs": [{"time": 1}] * 2,
                "setup": {"matrix": [[9, 50], [0, 20], [0, 0]]},
            },
            31,
        ),
        (
            # Two far clusters: an assignment never crosses between them, but a tree must.
            "spanning trees",
            {
                "general": [{}],
                "jobs": [{"time": 1}] * 4,
                "setup": {"matrix": [[0] * 4, *[[0, 0, 50, 50]] * 2, *[[50, 50, 0, 0]] * 2]},
            },
            54,
        ),
    ],
)
def test_a_bound_sees_the_structure_that_it_is_for(monkeypatch, source, spec, value):
    monkeypatch.undo()  # these need the full searches
    assert best_bound(source, built(spec), Fraction(200)) == value
