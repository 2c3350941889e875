"""How long exact T* takes at 14 jobs, and how long a hunt takes to its first counterexample."""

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


def exact_seconds(seed, least_setup):
    spans = ("14", "1:4", "0:12", "1:100", "1:4", "1:2", "0:3")
    instance = generate(Shape(*map(NumberRange.parse, spans), setup="any"), Random(seed))
    began = perf_counter()
    assert ils_tui.solve(instance, least_setup=least_setup).proved
    return perf_counter() - began


def hunt_seconds(space, seed, is_enough):
    began = perf_counter()
    outcome = run_hunt(space, 60, seed, should_stop=lambda p: bool(p.best and is_enough(p.best)))
    assert is_enough(outcome.find) and outcome.find.instance.job_count <= 10
    return perf_counter() - began


def summarise(what, seconds, most):
    report(
        f"{what}: longest s", max(seconds), f"median {median(seconds):.2f} of {len(seconds)}", most
    )


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    for what, least_setup in ("T* of 14 random jobs", False), ("  with its least setup", True):
        summarise(what, [exact_seconds(seed, least_setup) for seed in range(100)], 1)
    for bound, most in ("3.1", 10), ("3.3", 10), ("3.3-proof", 10), ("3.1-proof", 60):
        space = SearchSpace(bound, "ils", default_shape(bound))
        seconds = [
            hunt_seconds(space, seed, lambda find: find.ratio_to_bound > 1) for seed in range(10)
        ]
        summarise(f"counterexample to {bound}", seconds, most)
    graham = SearchSpace(
        "3.1", "ils", Shape(*map(NumberRange.parse, ("2:10", "1", "2", "1:20", "1")), setup="none")
    )
    seconds = [
        hunt_seconds(graham, seed, lambda find: find.ratio == Fraction(5, 3)) for seed in range(10)
    ]
    summarise("Graham's ratio 5/3", seconds, 10)
    outcome = run_hunt(SearchSpace("guarantee", "ils", default_shape("guarantee")), 60)
    report(
        "guarantee: largest ratio / bound in 60 s",
        float(outcome.before_shrinking.ratio_to_bound),
        f"{outcome.tried:,} tried",
        1,
    )


if __name__ == "__main__":
    main()
