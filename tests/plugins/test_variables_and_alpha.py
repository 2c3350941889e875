"""Tests a rule's own variables, and the names that a conjecture has for the paper's quantities."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import ils_tui
from ils_tui.dispatch.rule_run import run_so_far
from tests.support.plant import random_plants

ONE_JOB = ils_tui.from_dict({"general": 1, "jobs": [3]})

FAILS_AT_THE_EIGHTH = """
import ils_tui
@ils_tui.rule("crash")
def crash(shop):
    n = 0
    while shop.waiting:
        p = shop.first_idle()
        job = shop.waiting_for(p)[0]
        n += 1
        print("step", n)
        assert n < 8, "invariant broken"
        yield p, job
"""

NEEDS_ALPHA = '''
from fractions import Fraction
import ils_tui

@ils_tui.rule("mwr")
def most_work_remaining(shop):
    """A general processor helps the group with the most work left per unit speed."""
    inst = shop.instance
    while shop.waiting:
        p = shop.first_idle()
        heads, work = {}, {}
        for j in shop.waiting_for(p):
            g = inst.group_of(j)
            heads.setdefault(g, j)
            work[g] = work.get(g, 0) + shop.duration(j, g)
        g = max(work, key=work.get)
        yield p, heads[g], f"L{g+1} has the most work left, {work[g]}"

@ils_tui.bound("conj", rule="mwr")
def conj(instance, schedule):
    return (1 + instance.alpha) * (2 - Fraction(1, len(instance.processors)))
'''


def load(text):
    Path("mine.py").write_text(text)
    ils_tui.load_plugin("mine.py")


def run_with(*rest):
    ils_tui.rule("own")(lambda shop: [(0, 0, *rest)])
    return ils_tui.run(ONE_JOB, "own")


class Unprintable:
    def __str__(self):
        raise RuntimeError("no text")


def test_a_file_that_fails_at_its_eighth_assignment_keeps_seven():
    load(FAILS_AT_THE_EIGHTH)
    instance = ils_tui.from_dict({"general": 2, "jobs": [1] * 10})
    schedule, error, _ = run_so_far(instance, "crash")
    assert [step.job for step in schedule.steps] == list(range(7))
    assert (error.file, error.line) == ("mine.py", 11)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(92, 3), "92/3"),
        ([Fraction(1, 3), 2, None], "[1/3, 2, None]"),
        ({"a": (Fraction(1, 2), 0.25)}, "{a: (1/2, 0.25)}"),
        ("x" * 500, "x" * 199 + "…"),
        ([0] * 100_000, "[" + "0, " * 20 + "…]"),
    ],
    ids=["fraction", "list", "dict", "long text", "long list"],
)
def test_a_value_becomes_exact_text_of_a_limited_length(value, text):
    schedule = run_with("why", {"v": value})
    assert schedule.reasons == ("why",)
    assert pickle.loads(pickle.dumps(schedule)).variables == ({"v": text},)


@pytest.mark.parametrize(
    ("mapping", "variables"),
    [
        ({"v": 1}, {"v": "1"}),
        ({0: 5, "0": 6, (1, 2): 7, "": 8}, {"0": "5", "0 (2)": "6", "(1, 2)": "7", "''": "8"}),
        ({"n" * 41: 1}, {"n" * 39 + "…": "1"}),
        (dict.fromkeys(range(23), 0), {**{str(n): "0" for n in range(20)}, "…": "3 more"}),
        ({"v": Unprintable()}, {"v": "<str() raised RuntimeError>"}),
    ],
)
def test_any_mapping_in_third_place_is_the_reason_and_gives_variables(mapping, variables):
    schedule = run_with(mapping)
    assert (schedule.reasons, schedule.variables) == ((str(mapping),), (variables,))


def test_a_rule_without_variables_has_none():
    assert run_with("why").variables == ()


def test_a_value_is_kept_as_it_was_at_its_step_even_if_it_holds_itself():
    @ils_tui.rule("own")
    def own(shop):
        seen = []
        yield 0, 0, {"seen": seen}
        yield 0, 1
        seen.append(seen)
        yield 0, 2, {"seen": seen}

    schedule = ils_tui.run(ils_tui.from_dict({"general": 1, "jobs": [1, 1, 1]}), "own")
    assert schedule.variables == ({"seen": "[]"}, {}, {"seen": "[[[[…]]]]"})


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ((Unprintable(), {"v": 1}), "RuntimeError at assignment 1"),
        (("why", [1]), "a reason and a dict"),
        (({"v": 1}, "why"), "a reason and a dict"),
    ],
)
def test_bad_variables_are_refused(rest, words):
    with pytest.raises(ils_tui.PluginError, match=words):
        run_with(*rest)


def test_alpha_and_the_last_job_agree_with_the_reference():
    for instance, plant in random_plants(3, 60, jobs=(1, 8)):
        assert instance.least_alpha == instance.alpha_in_force == plant.least_alpha()
        schedule = ils_tui.run(instance)
        last = min(schedule.steps, key=lambda step: (-step.end, step.processor))
        assert schedule.last_job == last.job
        assert schedule.last_job_time == plant.t(last.job)
        assert schedule.last_processor_speed == plant.speed(last.processor)


def test_the_files_alpha_is_in_force():
    instance = ils_tui.loads("{general: 1, jobs: [4], alpha: 2, setup: {constant: 1}}")
    assert (instance.alpha_in_force, instance.least_alpha) == (2, Fraction(1, 4))


def test_a_bound_that_computes_with_a_missing_alpha_is_told_the_way_to_it():
    instance = ils_tui.loads("{groups: [{jobs: [4, 2]}], general: 1, setup: {constant: 1}}")
    load(NEEDS_ALPHA)
    with pytest.raises(ils_tui.PluginError, match=r"mine.py:21.*use instance.alpha_in_force"):
        ils_tui.check(instance, "mwr")

    load(NEEDS_ALPHA.replace("instance.alpha", "instance.alpha_in_force"))
    assert ils_tui.check(instance, "mwr").bound("conj").value == Fraction(9, 4)
