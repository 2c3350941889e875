"""Products, running jobs, pins, holidays and overtime, against their literal reference."""

import json
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

import ils_tui
from ils_tui.model.parts import START
from ils_tui.model.setups import setup_between
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from tests.support.products import Shop, random_shop
from tests.support.reference import ROOT
from tests.support.timed import MEASURE_NAMES, SLOT, loaded, ranking

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")

CASES = ROOT / "tests/data/format-3-cases"
ANSWERS = json.loads((CASES / "answers.json").read_text())


def random_shops(seed, count, **shape):
    random = Random(seed)
    for _ in range(count):
        spec = random_shop(random, **shape)
        yield loaded(spec), Shop(spec)


def timings(schedule):
    return [(s.processor, s.job, s.start, s.setup, s.begin, s.end) for s in schedule.steps]


@pytest.mark.parametrize("name", ANSWERS)
def test_the_worked_cases_give_their_answers(name):
    instance = ils_tui.load(CASES / f"{name}.yaml")
    for rule in "ils", "edd":
        lines = [
            " ".join([instance.processors[k].name, instance.job_name(j), *map(str, moments)])
            for k, j, *moments in timings(ils_tui.run(instance, rule))
        ]
        assert lines == ANSWERS[name][rule]
    best = ils_tui.solve(instance).schedule
    assert {key: str(getattr(best, key)) for key in ANSWERS[name]["best"]} == ANSWERS[name]["best"]


def test_every_rule_makes_the_references_steps():
    for instance, shop in random_shops(1, 40):
        for rule in "ils", "ls", "lpt", "ect", "edd":
            assert timings(ils_tui.run(instance, rule)) == shop.steps(rule)


def test_setups_and_durations_are_shown_as_they_are_scheduled():
    for instance, shop in random_shops(2, 40, clock_keys=()):
        least_setups = JobRequirements(instance.scaled).least_setups
        for b in shop.jobs:
            assert instance.job(b).time == shop.t(b)
            for k in shop.allowed(b):
                assert instance.duration(b, k) == shop.duration(b, k)
                for a in None, *shop.jobs:
                    setup = setup_between(instance, START if a is None else a, b, k).time
                    assert setup == shop.w(k, a, b)
        for _, job, _, setup, _, _ in shop.steps("ect"):
            assert least_setups[job] <= setup * instance.scaled.ticks_per_unit


def test_open_time_agrees_with_a_walk_through_the_half_hours():
    slots = range(6 * 48)
    for instance, shop in random_shops(3, 25, clock_keys=("calendar", "down"), processors=(1, 2)):
        for k, open_time in enumerate(instance.scaled.open_times):
            closed = {slot for slot in slots if not shop.is_open(k, slot)}
            if open_time is None:
                assert not closed
                continue
            slot_ticks = SLOT * instance.scaled.own_ticks_per_unit(k)
            spans = list(open_time.closed_spans(0, int(len(slots) * slot_ticks)))
            assert closed == {s for s in slots if any(a <= s * slot_ticks < b for a, b in spans)}
            assert all(one[1] < other[0] for one, other in pairwise(spans))
            open_length = open_time.open_until(len(slots) * slot_ticks)
            assert open_length == (len(slots) - len(closed)) * slot_ticks


def test_solve_finds_the_optimum_of_brute_force():
    for number, (instance, shop) in enumerate(random_shops(4, 30, jobs=(2, 5))):
        objective = MEASURE_NAMES[number % len(MEASURE_NAMES)]
        solution = ils_tui.solve(instance, objective=objective)
        best = shop.best(objective)
        assert shop.measures(solution.schedule.queues, objective) == best
        assert tuple(getattr(solution.schedule, key) for key in ranking(objective)) == best
        assert solution.proved and solution.lower == best[0]


def test_a_century_of_holidays_and_overtime_is_not_walked_through():
    instance = ils_tui.loads("""
        unit: h
        start: 2027-01-04
        calendars: {days: [Mon-Fri 06:00-14:00]}
        holidays: [[0001-01-01, 5000-12-31], 9999-12-31]
        general: [{calendar: days, overtime: [[3000-01-01, 3999-12-31]]}]
        jobs: [8000000]
    """)
    (step,) = ils_tui.run(instance).steps
    assert instance.clock.date_at(step.start).year == 3000
    assert step.end - step.start == Fraction(8_000_000)
