"""CP-SAT alone on the load models, against brute force and the exhaustive search."""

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


def exhaustive_optimum(instance):
    search = LoadExhaustiveSearch(instance.scaled, ils_tui.run(instance).makespan + 1)
    optimum, _ = search.shortest()
    return optimum


def cp_sat_alone(instance, kind=None, rules=("ils",)):
    """Return CP-SAT's lower bound and best queues. `kind` is "circuits", "counts" or None."""
    pytest.importorskip("ortools")
    from ils_tui.solver.exact.cpsat.provers import LoadProver

    def engine(link, task):
        is_counted = suits_count_model(task.scaled) if kind is None else kind == "counts"
        arcs = None if is_counted else every_arc(task.scaled, task.upper)
        LoadProver(link, task, arcs).prove()

    start, messages = messages_from(engine, instance, rules)
    assert all(isinstance(message, FoundSchedule | LowerBound) for message in messages)
    found = [message.queues for message in messages if isinstance(message, FoundSchedule)]
    lower = max(message.value for message in messages if isinstance(message, LowerBound))
    best_queues = found[-1] if found else start.queues
    return lower, best_queues


@pytest.mark.parametrize("kind", ["circuits", "counts"])
@pytest.mark.slow
def test_each_cp_sat_model_proves_the_optimum(kind):
    for instance, reference, (optimum, _) in solved_cases():
        lower, queues = cp_sat_alone(instance, kind)
        assert lower == reference.measures(queues)[0] == optimum, reference.spec


def test_cp_sat_equals_exhaustive_search_on_decimal_and_huge_numbers():
    random = Random(2)
    for times in [DECIMALS, HUGE] * 15:
        spec = random_plant(random, (8, 10), (3, 5), ["only"], times, ODD_SPEEDS)
        instance = built({**spec, "setup": {}})
        optimum = exhaustive_optimum(instance)
        lower, queues = cp_sat_alone(instance)
        assert lower == MAKESPAN.of_queues(instance.scaled, queues) == optimum, spec


@pytest.mark.parametrize("name", ["false-proof", "false-infeasible"])
def test_cp_sat_is_right_where_large_coefficients_misled_it(name):
    instance = ils_tui.load(ROOT / f"tests/data/{name}.yaml")
    optimum = exhaustive_optimum(instance)
    lower, queues = cp_sat_alone(instance, rules=("ils", "ls", "lpt", "ect"))
    assert lower == MAKESPAN.of_queues(instance.scaled, queues) == optimum
    if name == "false-proof":
        assert optimum == Fraction(9993, 460)


def test_no_number_that_cp_sat_sees_comes_near_32_bits(monkeypatch):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    solve = cp_model.CpSolver.solve
    largest_by_model = []

    def record_and_solve(solver, model, *rest):
        numbers = []
        for constraint in model.proto.constraints:
            numbers += constraint.linear.coeffs
        for variable in model.proto.variables:
            numbers += variable.domain
        largest_by_model.append(max(abs(number) for number in numbers))
        return solve(solver, model, *rest)

    monkeypatch.setattr(cp_model.CpSolver, "solve", record_and_solve)
    cp_sat_alone(ils_tui.load(ROOT / "tests/data/false-infeasible.yaml"))
    assert len(largest_by_model) > 1
    assert max(largest_by_model) < 2**29


def test_the_count_model_may_return_to_a_family():
    """The cheap way from a to c and on to d leads through b both times."""
    cheap = {("start", "a"), ("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")}
    table = {}
    for before in ["start", *"abcd"]:
        table[before] = {
            after: 0 if before == after or (before, after) in cheap else 50 for after in "abcd"
        }
    jobs = [{"time": 1, "family": family} for family in "dcbbaa"]
    instance = instance_of({"groups": [{"jobs": jobs}], "setup": {"families": table}})
    lower, (queue,) = cp_sat_alone(instance, "counts")
    assert [instance.family_of(job) for job in queue] == list("aabcbd")
    assert lower == 6
