"""The bound check on the paper's model, against the formulas written out literally."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.report.verdicts import failed_steps, verdict_sentence
from ils_tui.theory.check import build_check
from tests.support.commands import cli
from tests.support.reference import Model, bundled, instance_of, random_spec


def literal_bounds(model, rule):
    """Returns the value of each bound by its id, from the formulas in their own symbols."""
    steps = model.steps(rule)
    makespan = max(step.end for step in steps)
    last = min(step for step in steps if step.end == makespan)  # on the lowest processor
    job = model.jobs[last.job]
    r, _ = job

    a = model.least_alpha()
    s = model.speed
    N = model.N
    sk = s[last.processor + 1]
    sr = s[r]
    E = [s[i] for i in model.allowed(job)]
    R = sum(1 / (a + 1 / speed) for speed in E)

    formula_a = sum(s[1:]) / R + max(E) * (a + 1 / sk - 1 / R)
    formula_b = (a + 1 / sr) * sum(E) + max(E) * max(0, 1 / sk - 1 / sr)
    values = {"guarantee": min(formula_a, formula_b)}
    for suffix, speeds in ("", s[1 : model.n + 1]), ("-proof", s[1:]):
        values[f"3.1{suffix}"] = ((N - 1) * (a + 1 / sk) + (a + 2) * sum(speeds)) / N
        values[f"3.3{suffix}"] = ((N - 1) * (a * sk + 1) + (a + 2) * sum(speeds)) / N
    return values


@pytest.mark.parametrize("rule", ["ils", "ls", "lpt"])
@pytest.mark.slow
def test_values_match_the_formulas_and_the_guarantee_is_never_violated(rule):
    random = Random(1)
    for _ in range(250):
        spec = random_spec(random)
        check = ils_tui.check(instance_of(spec), rule)
        for name, value in literal_bounds(Model(spec), rule).items():
            assert check.bound(name).value == value, spec
        assert check.ratio <= check.bound("guarantee").value, spec
        assert check.bound("guarantee").verdict == "holds"


def test_the_steps_that_are_always_true_are_and_every_violation_has_a_cause():
    random = Random(2)
    violations = 0
    for _ in range(400):
        check = ils_tui.check(instance_of(random_spec(random, paper_speeds=True)))
        holds = {step.id: step.holds for step in check.proof}
        assert holds["average"] and holds["total"]
        for bound in check.bounds:
            if bound.verdict == "violated":
                violations += 1
                for step in failed_steps(bound, check):
                    if step == "speed-sum":
                        assert check.bound(f"{bound.id}-proof").verdict == "holds"
                    else:
                        assert holds[step] is False
    assert violations


def test_grahams_lpt_bound_holds_and_is_met_by_his_example():
    random = Random(3)
    for _ in range(100):
        times = [random.randint(1, 9) for _ in range(random.randint(1, 8))]
        instance = instance_of({"general": random.randint(0, 3), "groups": [{"jobs": times}]})
        assert ils_tui.check(instance, "lpt").bound("graham-lpt").verdict == "holds"
    check = ils_tui.check(ils_tui.loads("general: 1\ngroups: [{jobs: [3, 3, 2, 2, 2]}]"), "lpt")
    assert check.ratio == check.bound("graham-lpt").value == Fraction(7, 6)


@pytest.mark.parametrize(
    ("name", "bound", "words"),
    [
        ("graham-worst-case", "3.1", "drops the general-purpose speeds"),
        ("long-job-on-slow-processor", "3.3", "(3.15) assumes that T* ≥ t/s_k = 99, but T* = 9.9"),
        ("idle-special-processors", "3.1-proof", "M2 stops at 1, before the last job's setup"),
        ("idle-special-processors", "3.1", "line (3.3) assumes"),
    ],
)
def test_a_violation_names_the_line_that_fails(name, bound, words):
    check = ils_tui.check(bundled(name), time_limit=60)
    assert words in verdict_sentence(check.bound(bound), check)


@pytest.mark.parametrize(
    ("text", "rule", "bound", "words"),
    [
        (
            "alpha: 1\ngroups: [{jobs: [4, 1]}]\nsetup: {jobs: {J1.1: {J1.2: 3}}}",
            "ils",
            "3.3",
            "from J1.1 to J1.2 is 3",
        ),
        ("groups: [{speed: 0.5, jobs: [1]}]", "ils", "3.3", "M1 has speed 0.5"),
        ("general: [{name: X, speed: 2}]\ngroups: [{jobs: [1]}]", "ils", "3.3", "X has speed 2"),
        ("groups: [{jobs: [1]}]", "ls", "3.1", "it is ls"),
        ("groups: [{jobs: [1]}]", "ect", "guarantee", "it is ect"),
        ("groups: [{jobs: [1]}, {jobs: [1]}]", "lpt", "graham-lpt", "one group"),
        ("groups: [{jobs: []}]", "ils", "guarantee", "has none"),
    ],
)
def test_not_applicable_says_which_need_is_false(text, rule, bound, words):
    check = ils_tui.check(ils_tui.loads(text), rule)
    assert check.bound(bound).verdict == "not_applicable"
    assert words in verdict_sentence(check.bound(bound), check)


def test_a_wide_interval_leaves_open_what_it_cannot_settle():
    check = ils_tui.check(bundled("graham-worst-case"))

    def verdicts(lower, schedule):
        interval = replace(check.optimum, lower=Fraction(lower), schedule=schedule)
        wide = build_check(check.schedule, check.facts, interval)
        assert wide.ratio is None
        return [bound.verdict for bound in wide.bounds], wide.proof[1].holds

    best = check.optimum.schedule
    worst = check.schedule
    assert verdicts(2, best) == (["undecided", "violated", "undecided", "holds", "undecided"], None)
    assert verdicts(3, worst) == (["undecided", "undecided", "holds", "holds", "holds"], True)


def test_plain_check_shows_no_true_claims_under_a_violated_bound():
    text = cli("check", "graham-worst-case").out
    assert "✗ violated" in text and "true but the last, (3.10)" in " ".join(text.split())
    assert "✓ true" not in text and "σ" not in text and "step" not in text
