"""The hunt for counterexamples to a bound.

Hunts are limited by iterations here, so they do not depend on the machine's speed.
"""

from fractions import Fraction

import pytest

import ils_tui
from tests.support.commands import cli
from tests.support.reference import bundled


def hunted(tmp_path, bound, iterations, *options, rule="ils"):
    result = cli("hunt", "--bound", bound, "--iterations", iterations, "-o", "found.yaml", *options)
    assert result.status == 0, result.err
    path = tmp_path / "found.yaml"
    comment = " ".join(line[2:] for line in path.read_text().splitlines() if line[0] == "#")
    return ils_tui.check(ils_tui.load(path), rule, time_limit=60), comment


@pytest.mark.parametrize("bound", ["3.1", "3.3", "3.3-proof", "3.1-proof"])
@pytest.mark.slow
def test_a_small_counterexample_is_found_from_random_instances(tmp_path, bound):
    check, comment = hunted(tmp_path, bound, 4000, "--first")
    instance = check.schedule.instance
    assert check.bound(bound).verdict == "violated"
    assert instance.job_count <= 10 and all(group.jobs for group in instance.groups)
    assert all(job.time.denominator == 1 and job.time <= 20 for job in instance.jobs)
    assert f"the ratio is {check.ratio}" in comment and "fails" in comment
    assert f"The bound is {check.bound(bound).value}" in comment


@pytest.mark.slow
def test_grahams_ratio_is_reached_and_survives_shrinking(tmp_path):
    fixed = ("--groups", 1, "--general", 2, "--speeds", 1, "--setup", "none")
    check, _ = hunted(tmp_path, "3.1", 6000, *fixed)
    assert check.ratio == Fraction(5, 3)
    assert [p.speed for p in check.schedule.instance.processors] == [1, 1, 1]
    assert check.schedule.instance.job_count <= 6


@pytest.mark.parametrize("rule", ["ils", "lpt"])
@pytest.mark.slow
def test_no_violation_of_the_guarantee_is_found_and_that_proves_nothing(tmp_path, rule):
    options = ("--rule", rule, "--speeds", "0.5:6", "--general-speeds", "0.5:3")
    check, comment = hunted(tmp_path, "guarantee", 1500, *options, rule=rule)
    assert check.bound("guarantee").verdict == "holds"
    assert "proves nothing" in comment


def test_fixed_parts_of_a_starting_instance_stay(tmp_path):
    start = bundled("setup-layers")
    fixed = "times,speeds,setups,groups,processors"
    check, _ = hunted(tmp_path, "3.3", 200, "--from", "setup-layers", "--fix", fixed)
    found = check.schedule.instance
    assert found.processors == start.processors
    for ours, theirs in zip(found.groups, start.groups):
        assert set(ours.jobs) == set(theirs.jobs)
    assert found.groups != start.groups


def test_a_seed_repeats():
    first, again = (cli("hunt", "--bound", "3.3", "--iterations", 300, "--seed", 4) for _ in "ab")
    assert first == again and first.status == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--jobs", "20"], "1 to 14 jobs"),
        (["--fix", "times"], "--from"),
        (["--from", "decimal-tie", "--fix", "colour"], "cannot fix 'colour'"),
        (["--rule", "lpt"], "says nothing about the rule lpt"),
        (["--general", "1", "--general-speeds", "2", "--iterations", "50"], "meets the conditions"),
    ],
)
def test_impossible_hunts_are_explained(options, words):
    result = cli("hunt", "--bound", "3.3", *options)
    assert result.status == 2 and words in result.err
