"""Rules, plans and `evaluate` with resources and crews, against the literal reference."""

import json
import pickle
from fractions import Fraction
from itertools import chain
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.resequence import resequenced_plan
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.measures import MAKESPAN
from ils_tui.report.json_records import schedule_record
from ils_tui.report.why import reason_text
from tests.support.holds import ToolShop, random_tool_shop
from tests.support.reference import ROOT
from tests.support.timed import loaded

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def assignments(schedule):
    return [(s.processor, s.job, s.start, s.setup, s.begin, s.end) for s in schedule.steps]


def random_queues(random, shop):
    queues = [list(first) for first in shop.first]
    unfixed = shop.unfixed_jobs()
    for job in random.sample(unfixed, len(unfixed)):
        queues[random.choice(shop.allowed(job))].append(job)
    return queues


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 40))]
)
def test_rules_and_given_queues_are_placed_as_the_reference_does(seed):
    random = Random(seed)
    spec = random_tool_shop(random, jobs=9, processors=4)
    shop = ToolShop(spec)
    instance = loaded(spec)
    for rule in "ils", "ls", "lpt", "ect", "edd":
        schedule = ils_tui.run(instance, rule)
        assert assignments(schedule) == shop.steps(rule), rule
        shop.check(schedule)

    queues = random_queues(random, shop)
    sequence = random.sample(shop.jobs, random.randint(0, len(shop.jobs)))
    schedule = ils_tui.evaluate(instance, queues, sequence)
    assert assignments(schedule) == shop.place_queues(queues, sequence)
    shop.check(schedule)

    planned = instance.with_plan(schedule.queues, schedule.sequence)
    saved = ils_tui.loads(ils_tui.dumps(planned))
    assert saved == planned
    assert ils_tui.run(saved, "plan").steps == schedule.steps


def test_processors_of_different_speeds_agree_on_when_a_tool_is_free():
    instance = ils_tui.loads("""
        resources: {T: 1}
        general: [{speed: 3}, {speed: 7/2}]
        jobs: [{time: 1, uses: T}, {time: 1, uses: T}]
    """)
    _, second = ils_tui.evaluate(instance, [[0], [1]]).steps
    assert (second.start, second.end) == (Fraction(1, 3), Fraction(13, 21))


def test_dependent_queues_cannot_be_timed_alone_by_mistake():
    scaled = ils_tui.loads(
        "{resources: {T: 1}, general: 2, jobs: [{time: 2, uses: T}, {time: 3, uses: T}]}"
    ).scaled
    with pytest.raises(RuntimeError, match="without_resources"):
        MAKESPAN.of_queues(scaled, [[0], [1]])
    assert MAKESPAN.of_queues(scaled.without_resources(), [[0], [1]]) == 3


@pytest.mark.parametrize("seed", range(8))
def test_a_plug_in_sees_the_waits(seed):
    @ils_tui.rule("soonest-start")
    def soonest_start(view):
        while view.waiting:
            view_again = pickle.loads(pickle.dumps(view))
            k = view.first_idle()
            jobs = view.waiting_for(k)
            assert [view_again.end(j, k) for j in jobs] == [view.end(j, k) for j in jobs]
            yield k, min(jobs, key=lambda j: max(view.start(j, k), view.release(j)))

    spec = random_tool_shop(Random(seed))
    assert assignments(ils_tui.run(loaded(spec), "soonest-start")) == ToolShop(spec).steps("ls")


@pytest.mark.parametrize("seed", range(10))
def test_the_log_has_every_hold_and_why_explains_every_step(seed):
    spec = random_tool_shop(Random(seed), processors=4)
    schedule = ils_tui.run(loaded(spec), "edd" if seed % 2 else "ils")
    expected = ToolShop(spec).placed_queues(schedule.queues, schedule.sequence).holds
    log = schedule.hold_log
    holds = chain(*log.resources.values(), *log.crews.values())
    assert sorted((h.name, h.units, h.processor, h.start, h.end) for h in holds) == sorted(expected)

    timeline = Timeline(schedule)
    for done, step in enumerate(schedule.steps):
        waits = step.start > timeline.next_start(step.processor, done)
        assert (" waits for " in reason_text(timeline, done + 1)) == waits
        assert timeline.if_next(step.job, step.processor, done) == step


def test_why_names_the_tool_its_move_and_the_crew():
    instance = ils_tui.loads("""
        unit: h
        start: 2027-05-03 06:00
        calendars: {days: [Mon-Fri 06:00-14:00]}
        resources: {T14: {move: 9}}
        crews: {setters: {calendar: days}}
        products: {Cap: {uses: T14, info: {mould: T14}}}
        general: [P8, P9]
        jobs: [{name: A, product: Cap, time: 13.5}, {name: B, product: Cap}, {name: C, time: 1}]
        setup: {constant: 1, crew: setters}
        plan: {P8: [A, C], P9: [B]}
        sequence: [A, B, C]
    """)
    schedule = ils_tui.run(instance, "plan")
    why = reason_text(Timeline(schedule), 2)
    assert "B waits for mould T14, on P8 until Mon 20:30 (for A)." in why
    assert "B waits for the crew setters, which cannot work here until Tue 06:00." in why
    assert "9, to move mould T14 here from P8. Otherwise 1," in why
    assert "The setup pauses for 16 h while the crew setters is away" in why
    assert "the crew setters, on P9 until Wed 07:00" in reason_text(Timeline(schedule), 3)
    assert schedule_record(schedule)["sequence"] == ["A", "B", "C"]
    assert "sequence" not in schedule_record(ils_tui.run(ils_tui.load("example-3.2")))


@pytest.mark.parametrize("key", ["resources", "crews"])
def test_no_bound_is_claimed_and_the_reason_names_the_key(key):
    instance = ils_tui.from_dict({"groups": [{"jobs": [2, 1]}], "general": 1, key: {"T": 1}})
    bounds = ils_tui.check(instance).bounds
    assert {bound.verdict for bound in bounds} == {"not_applicable"}
    assert all(f"'{key}'" in str(bound.conditions) for bound in bounds)


@pytest.mark.parametrize("name", ["resources-1", "resources-2", "specification"])
def test_the_worked_cases(name):
    folder = ROOT / "tests/data/resources"
    instance = ils_tui.load(folder / f"{name}.yaml")
    for rule, expected in json.loads((folder / "steps.json").read_text())[name].items():
        lines = [
            " ".join([instance.processors[k].name, instance.job_name(job), *map(str, times)])
            for k, job, *times in assignments(ils_tui.run(instance, rule))
        ]
        assert lines == expected


def test_a_stopped_processor_no_longer_holds_up_the_setter():
    instance = ils_tui.loads("""
        crews: {setter: 1}
        general: [{name: P1, down: [[0, 8]]}, P2]
        jobs: [{name: A, time: 1}, {name: B, time: 9}]
        setup: {constant: 1, crew: setter}
        plan: {P1: [A], P2: [B]}
        sequence: [A, B]
    """)
    assert ils_tui.run(instance, "plan").makespan == 19
    again = resequenced_plan(instance)
    assert (again.makespan, again.sequence, again.queues) == (10, (1, 0), instance.plan)


@pytest.mark.parametrize(("sequence", "problem"), [([0, 0], "twice"), (["X"], "no job 'X'")])
def test_evaluate_refuses_a_bad_sequence(sequence, problem):
    with pytest.raises(ValueError, match=problem):
        ils_tui.evaluate(ils_tui.loads("{general: 1, jobs: [1]}"), [[0]], sequence)
