"""Exhaustive search against brute force, and CP-SAT alone against both."""

from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.model.measures import MAKESPAN
from ils_tui.solver.exact.cpsat.model_choice import every_arc, suits_count_model
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.messages import FoundSchedule, LowerBound
from tests.support.plant import built, random_plant
from tests.support.reference import ROOT, instance_of
from tests.support.solved import DECIMALS, HUGE, ODD_SPEEDS, messages_from, solved_cases


def test_exhaustive_search_equals_brute_force():
    for instance, plant, best in solved_cases():
        search = LoadExhaustiveSearch(instance.scaled, ils_tui.run(instance).makespan + 1)
        makespan, queues = search.shortest()
        assert makespan == plant.measures(queues)[0] == best[0], plant.spec
        total_setup, queues = search.least_total_setup(makespan)
        assert (makespan, total_setup) == plant.measures(queues) == best, plant.spec
        assert LoadExhaustiveSearch(instance.scaled, makespan).shortest() is None


def cp_sat_alone(instance, kind=None, rules=("ils",)):
    """Its lower bound, and its best schedule."""
    pytest.importorskip("ortools")
    from ils_tui.solver.exact.cpsat.provers import LoadProver

    def engine(link, task):
        is_counted = suits_count_model(task.scaled) if kind is None else kind == "counts"
        LoadProver(link, task, None if is_counted else every_arc(task.scaled, task.upper)).prove()

    start, messages = messages_from(engine, instance, rules)
    assert all(isinstance(message, FoundSchedule | LowerBound) for message in messages)
    schedules = [start.queues, *(m.queues for m in messages if isinstance(m, FoundSchedule))]
    return max(m.value for m in messages if isinstance(m, LowerBound)), schedules[-1]


@pytest.mark.parametrize("kind", ["circuits", "counts"])
def test_each_cp_sat_model_proves_the_optimum(kind):
    for instance, plant, (optimum, _) in solved_cases():
        lower, queues = cp_sat_alone(instance, kind)
        assert lower == plant.measures(queues)[0] == optimum, plant.spec


def test_cp_sat_equals_exhaustive_search_on_decimal_and_huge_numbers():
    random = Random(2)
    for times in [DECIMALS, HUGE] * 15:
        spec = random_plant(random, (8, 10), (3, 5), ["only"], times, ODD_SPEEDS)
        instance = built({**spec, "setup": {}})
        optimum, _ = LoadExhaustiveSearch(
            instance.scaled, ils_tui.run(instance).makespan + 1
        ).shortest()
        lower, queues = cp_sat_alone(instance)
        assert lower == MAKESPAN.of_queues(instance.scaled, queues) == optimum, spec


@pytest.mark.parametrize("name", ["false-proof", "false-infeasible"])
def test_cp_sat_is_right_where_large_coefficients_misled_it(name):
    instance = ils_tui.load(ROOT / f"tests/data/{name}.yaml")
    optimum, _ = LoadExhaustiveSearch(
        instance.scaled, ils_tui.run(instance).makespan + 1
    ).shortest()
    lower, queues = cp_sat_alone(instance, rules=("ils", "ls", "lpt", "ect"))
    assert lower == MAKESPAN.of_queues(instance.scaled, queues) == optimum
    assert name != "false-proof" or optimum == Fraction(9993, 460)


def test_no_number_that_cp_sat_sees_comes_near_32_bits(monkeypatch):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    largest, solve = [], cp_model.CpSolver.solve

    def watched(solver, model, *rest):
        rows = [row.linear for row in model.proto.constraints]
        numbers = [n for row in rows for n in row.coeffs]
        largest.append(
            max(map(abs, numbers + [n for v in model.proto.variables for n in v.domain]))
        )
        return solve(solver, model, *rest)

    monkeypatch.setattr(cp_model.CpSolver, "solve", watched)
    cp_sat_alone(ils_tui.load(ROOT / "tests/data/false-infeasible.yaml"))
    assert len(largest) > 1 and max(largest) < 2**29


def test_the_count_model_may_return_to_a_family():
    """The cheap way from a to c and on to d leads through b both times."""
    cheap = {("start", "a"), ("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")}
    table = {
        x: {y: 50 * ((x, y) not in cheap and x != y) for y in "abcd"} for x in ["start", *"abcd"]
    }
    jobs = [{"time": 1, "family": family} for family in "dcbbaa"]
    instance = instance_of({"groups": [{"jobs": jobs}], "setup": {"families": table}})
    lower, (queue,) = cp_sat_alone(instance, "counts")
    assert ("".join(map(instance.family_of, queue)), lower) == ("aabcbd", 6)
