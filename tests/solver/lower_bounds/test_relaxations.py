"""Each background bound alone, against brute force, whether or not it suits the instance."""

from fractions import Fraction
from functools import cache
from itertools import pairwise
from random import Random

import pytest

import ils_tui
from ils_tui.model.measures import MAKESPAN
from ils_tui.solver import load_bound_engine
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.lower_bounds import bin_packing, flow, q_routes, weighted_loads
from ils_tui.solver.lower_bounds.relaxations import RELAXATIONS, RelaxationResults
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.messages import FoundSchedule, LowerBound
from tests.support.plant import built, random_plant, routing_spec
from tests.support.solved import messages_from, solved_cases

pytest.importorskip("ortools")
BY_SOURCE = {relaxation.source: relaxation for relaxation in RELAXATIONS}


@pytest.fixture(autouse=True)
def few_steps(monkeypatch):
    """Any multipliers must give a valid bound, and rough ones come sooner."""
    monkeypatch.setattr(weighted_loads, "_STAGES", 5)
    monkeypatch.setattr(weighted_loads, "_STEPS", 5)
    monkeypatch.setattr(flow, "_STEPS", 5)
    monkeypatch.setattr(bin_packing, "_MOST_STEPS", 2000)


@cache
def cases():
    """(instance, T*). Beyond brute force, T* comes from exhaustive search."""
    random, larger = Random(1), []
    for number in range(60):
        spec = routing_spec(random, random.randint(1, 9), random.randint(1, 4))
        spec["general"] = [{"speed": random.choice([1, 1, 2, "0.93"])} for _ in spec["general"]]
        spec["setup"]["matrix"][-1][0] += number % 3  # not quite symmetric
        larger += [spec, random_plant(random, (7, 9), (2, 5), times=range(3, 30), speeds=[1, 1, 2])]
    instances = list(map(built, larger))
    optima = (
        LoadExhaustiveSearch(i.scaled, ils_tui.run(i).makespan + 1).shortest()[0] for i in instances
    )
    return [*((instance, best[0]) for instance, _, best in solved_cases()), *zip(instances, optima)]


def bound_from(source, instance, upper, findings=None):
    plant, findings = (
        RelaxedInstance(instance.scaled, lambda: (Fraction(0), upper)),
        findings or RelaxationResults(),
    )
    if source == "whole routes":
        list(BY_SOURCE["the assignment relaxation"].bounds(plant, findings))
    return plant.grid.time(max(BY_SOURCE[source].bounds(plant, findings), default=0)), plant


@pytest.mark.parametrize("source", BY_SOURCE)
def test_each_bound_is_valid_and_sometimes_tight(source):
    tight = 0
    for number, (instance, optimum) in enumerate(cases()):
        upper = optimum * [1, Fraction(9, 8), 3][number % 3]
        bound, _ = bound_from(source, instance, upper)
        assert bound <= optimum, number
        tight += bound == optimum
    assert tight > 10


@pytest.mark.parametrize("source", ["bin packing", "whole routes"])
def test_the_configuration_bounds_stay_valid_on_coarse_steps(monkeypatch, source):
    monkeypatch.setattr(bin_packing, "_MOST_CELLS", 400)
    monkeypatch.setattr(q_routes, "_MOST_MOMENTS", 25)
    shares = [bound_from(source, i, 2 * optimum)[0] / optimum for i, optimum in cases()[-120:]]
    assert 0.9 < max(shares) <= 1


@pytest.mark.parametrize("source", ["the assignment relaxation", "the flow relaxation"])
def test_reduced_costs_rule_out_arcs_but_none_of_an_optimal_schedule(source):
    ruled_out = 0
    for instance, optimum in cases()[::2]:
        findings = RelaxationResults()
        _, plant = bound_from(source, instance, optimum, findings)
        _, queues = LoadExhaustiveSearch(instance.scaled, optimum).least_total_setup(optimum)
        for kind, arcs, usable in zip(
            plant.kinds, plant.arcs, findings.prices.usable_arcs(plant.upper)
        ):
            for processor in kind.processors:
                places = [kind.jobs.tolist().index(job) for job in queues[processor]]
                assert all(usable[arc] for arc in pairwise([-1, *places]))
            ruled_out += (~usable & (arcs <= plant.upper)).sum()
    assert ruled_out > 100


def test_the_engine_alone_proves_each_optimum_on_its_thinned_model():
    def engine(link, task):
        load_bound_engine.LoadBoundEngine(link, task, has_or_tools=True).run()

    for instance, optimum in cases()[::5]:
        start, messages = messages_from(engine, instance)
        uppers = [
            MAKESPAN.of_queues(instance.scaled, m.queues)
            for m in messages
            if isinstance(m, FoundSchedule)
        ]
        lower = max(m.value for m in messages if isinstance(m, LowerBound))
        assert lower == min([start.makespan, *uppers]) == optimum


def test_patched_cycles_give_a_tour_far_better_than_any_rule():
    random = Random(2)
    matrix = [[random.randint(1, 999) for _ in range(150)] for _ in range(151)]
    instance = built({"general": [{}], "jobs": [{"time": 1}] * 150, "setup": {"matrix": matrix}})
    _, messages = messages_from(
        lambda *given: load_bound_engine.LoadBoundEngine(*given, True).run_relaxations(), instance
    )
    (lower, source), found = messages[0], messages[-1]
    assert source == "the assignment relaxation" and lower <= found.measures[0] < 1.25 * lower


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
    monkeypatch.undo()
    assert bound_from(source, built(spec), Fraction(200))[0] == value
