"""A job's `quantity` and `done`: what they mean for rules, bounds and edits."""

from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.editing.history import History
from ils_tui.model.setups import least_alpha
from ils_tui.report.why import explain
from ils_tui.util.errors import BadValue
from tests.support.plant import Plant, random_plant, with_progress
from tests.support.rules import DISPATCHING_RULES
from tests.support.timed import Timed, loaded, random_timed_plant

PAPER = "general: 1\ngroups: [{jobs: [4, {%s}]}]\nsetup: {factor: 1/4}"


def edited(text, *edits):
    history = History(ils_tui.loads(text))
    for edit in edits:
        history.apply(edit, within_limits=True)
    return history.draft.instance


def test_rules_and_alpha_follow_the_reference_without_a_clock():
    random = Random(1)
    for _ in range(80):
        spec = with_progress(random, random_plant(random, jobs=(1, 9)))
        instance = loaded(spec)
        plant = Plant(spec)
        assert least_alpha(instance).value == plant.least_alpha(), spec
        for rule in "ils", "ls", "lpt", "ect":
            actual = [
                (each.processor, each.job, each.start, each.setup, each.end)
                for each in ils_tui.run(instance, rule).steps
            ]
            assert actual == plant.steps(rule), (rule, spec)
        for job in plant.jobs:
            for k in plant.allowed(job):
                assert instance.duration(job, k) == plant.duration(job, k)


def test_rules_follow_the_reference_against_the_clock():
    random = Random(2)
    for _ in range(25):
        spec = with_progress(random, random_timed_plant(random, jobs=(1, 7)))
        instance = loaded(spec)
        plant = Timed(spec)
        for rule in DISPATCHING_RULES:
            actual = [
                (step.processor, step.job, step.start, step.setup, step.begin, step.end)
                for step in ils_tui.run(instance, rule).steps
            ]
            assert actual == plant.steps(rule), (rule, spec)


def test_solve_finds_the_optimum_of_brute_force():
    random = Random(3)
    for _ in range(25):
        untimed = with_progress(random, random_plant(random, jobs=(2, 5)))
        timed = with_progress(random, random_timed_plant(random, jobs=(2, 4)))
        for reference in Plant(untimed), Timed(timed):
            solution = ils_tui.solve(loaded(reference.spec))
            assert solution.proved
            assert reference.measures(solution.schedule.queues) == reference.best(), reference.spec


def test_a_plug_in_sees_what_is_left_and_the_setup_of_the_whole():
    seen = []

    @ils_tui.rule("watching")
    def watching(shop):
        seen.extend([shop.duration(0, 0), shop.setup(0, 0), shop.end(0, 0)])
        yield 0, 0

    text = "general: [{speed: 2}]\njobs: [{quantity: 12, done: 4}]\nsetup: {factor: 1/2}"
    ils_tui.run(ils_tui.loads(text), "watching")
    assert seen == [4, 6, 10]


@pytest.mark.parametrize(
    ("job", "term"),
    [
        ("{quantity: 8, done: 2}", "75% left of time 8 / speed 2 = 3"),
        ("{time: {M1: 9}, done: 200/3%}", "100/3% left of time 9 (given for M1) = 3"),
    ],
)
def test_why_shows_the_share(job, term):
    schedule = ils_tui.run(ils_tui.loads(f"general: [{{speed: 2}}]\njobs: [{job}]"))
    assert dict(explain(Timeline(schedule), 1))["End"] == f"0 + setup 0 + {term}"


def verdicts(text):
    return {bound.id: bound.verdict for bound in ils_tui.check(ils_tui.loads(text)).bounds}


@pytest.mark.parametrize(
    "text",
    [
        PAPER % "time: 6, quantity: 900",
        PAPER % "time: 6, info: {customer: North}",
        PAPER % "time: 6" + "\nimport: {sheet: Orders}",
    ],
)
def test_what_is_only_shown_leaves_the_check_alone(text):
    assert verdicts(text) == verdicts(PAPER % "time: 6")
    assert not ils_tui.loads(text).is_plant


@pytest.mark.parametrize(
    ("job", "key", "has_guarantee"),
    [("quantity: 6", "quantity", True), ("time: 6, done: 50%", "done", False)],
)
def test_the_theorems_do_not_apply_and_name_the_key(job, key, has_guarantee):
    check = ils_tui.check(ils_tui.loads(PAPER % job))
    bounds = {bound.id: bound for bound in check.bounds}
    theorems = [bound for name, bound in bounds.items() if name.startswith("3.")]
    assert theorems
    for bound in theorems:
        assert bound.verdict == "not_applicable"
        assert any(f"'{key}'" in condition.evidence for condition in bound.conditions)
    assert (bounds["guarantee"].verdict != "not_applicable") == has_guarantee


def test_a_time_follows_the_quantity_until_one_is_typed():
    text = "general: 1\njobs: [{quantity: 8}]"

    def time_after(*changes):
        return edited(text, *(["set_jobs", [(0, *change)]] for change in changes)).jobs[0].time

    assert time_after(("quantity", "9")) == 9
    assert time_after(("time", "8"), ("quantity", "9")) == 9  # the time as it was shown
    assert time_after(("time", "3"), ("quantity", "9")) == 3
    assert time_after(("time", "3"), ("time", ""), ("quantity", "9")) == 9


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((0, "quantity", ""), "for 'J1', .* no quantity"),
        ((3, "quantity", ""), "for 'J4', .* no time"),
        ((0, "quantity", "2"), "nothing to do"),
        ((0, "done", "8"), "nothing to do"),
        ((1, "quantity", ""), "no quantity"),
        ((2, "time", ""), "missing"),
    ],
)
def test_an_edit_that_no_file_could_hold_is_refused(change, message):
    jobs = "{quantity: 8, done: 2}, {time: 1, quantity: 8, done: 2}, 5, {quantity: 1}"
    text = f"general: 1\njobs: [{jobs}]"
    with pytest.raises(BadValue, match=message):
        edited(text, ["set_jobs", [change]])


def test_times_by_processor_are_typed_whole():
    text = "general: 2\njobs: [{quantity: 8, done: 2}]"
    instance = edited(text, ["set_durations", [(0, 1, "4")]])
    assert [instance.duration(0, k) for k in (0, 1)] == [6, 3]
    assert ils_tui.loads(ils_tui.dumps(instance)) == instance


def test_an_advance_keeps_the_clock_times_of_what_is_left():
    text = """
    general: 1
    jobs: [{name: A, time: 8, done: 50%}, {name: B, quantity: 9, done: 3, info: {lot: x}}]
    import: {sheet: Orders}
    plan: {M1: [A, B]}
    """
    instance = edited(text, ["advance_to", "3"])
    assert instance.jobs[1:] == ils_tui.loads(text).jobs[1:]
    assert str(instance.job(0).done) == "87.5%"
    assert instance.import_settings == {"sheet": "Orders"}
    assert ils_tui.run(instance, "plan").makespan == Fraction(4 + 6 - 3)


def test_shares_without_a_common_denominator_are_refused_with_a_remedy():
    jobs = [{"time": 1, "quantity": 10**40 + number} for number in range(20)]
    history = History(ils_tui.from_dict({"general": 1, "jobs": jobs}))
    with pytest.raises(BadValue, match="rounded percentages"):
        history.apply(["set_jobs", [(job, "done", "1") for job in range(20)]], within_limits=True)
