"""Measures the time to an exact T* at 14 jobs, and to a hunt's first counterexample."""

import argparse
from fractions import Fraction
from random import Random
from statistics import median
from time import perf_counter

import ils_tui
from benchmarks.common import describe_machine, report
from ils_tui.experiments.generator.instances import generate
from ils_tui.experiments.generator.shape import NumberRange, Shape
from ils_tui.experiments.hunt.runner import run_hunt
from ils_tui.experiments.hunt.search_space import SearchSpace, default_shape

EXACT_SHAPE = Shape(
    jobs=NumberRange.parse("14"),
    groups=NumberRange.parse("1:4"),
    general=NumberRange.parse("0:12"),
    times=NumberRange.parse("1:100"),
    speeds=NumberRange.parse("1:4"),
    general_speeds=NumberRange.parse("1:2"),
    alpha=NumberRange.parse("0:3"),
    setup="any",
)
# Three identical processors without setups, where list scheduling is within 2 - 1/3 of T*.
GRAHAM_SHAPE = Shape(
    jobs=NumberRange.parse("2:10"),
    groups=NumberRange.parse("1"),
    general=NumberRange.parse("2"),
    times=NumberRange.parse("1:20"),
    speeds=NumberRange.parse("1"),
    setup="none",
)


def exact_seconds(seed, least_setup):
    instance = generate(EXACT_SHAPE, Random(seed))
    began = perf_counter()
    assert ils_tui.solve(instance, least_setup=least_setup).proved
    return perf_counter() - began


def hunt_seconds(space, seed, is_goal):
    """Returns how long the hunt takes to a find that `is_goal` accepts, and to shrink it."""

    def should_stop(progress):
        return bool(progress.best and is_goal(progress.best))

    began = perf_counter()
    outcome = run_hunt(space, 60, seed, should_stop=should_stop)
    assert is_goal(outcome.find)
    assert outcome.find.instance.job_count <= 10
    return perf_counter() - began


def is_counterexample(find):
    return find.ratio_to_bound > 1


def has_grahams_ratio(find):
    return find.ratio == Fraction(5, 3)


def report_longest(label, seconds, most):
    detail = f"median {median(seconds):.2f} of {len(seconds)}"
    report(f"{label}: longest s", max(seconds), detail, most)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    for label, least_setup in ("T* of 14 random jobs", False), ("  with its least setup", True):
        seconds = [exact_seconds(seed, least_setup) for seed in range(100)]
        report_longest(label, seconds, most=1)

    for bound, most in ("3.1", 10), ("3.3", 10), ("3.3-proof", 10), ("3.1-proof", 60):
        space = SearchSpace(bound, "ils", default_shape(bound))
        seconds = [hunt_seconds(space, seed, is_counterexample) for seed in range(10)]
        report_longest(f"counterexample to {bound}", seconds, most)

    space = SearchSpace("3.1", "ils", GRAHAM_SHAPE)
    seconds = [hunt_seconds(space, seed, has_grahams_ratio) for seed in range(10)]
    report_longest("Graham's ratio 5/3", seconds, most=10)

    outcome = run_hunt(SearchSpace("guarantee", "ils", default_shape("guarantee")), 60)
    ratio = float(outcome.before_shrinking.ratio_to_bound)
    report("guarantee: largest ratio / bound in 60 s", ratio, f"{outcome.tried:,} tried", most=1)


if __name__ == "__main__":
    main()
