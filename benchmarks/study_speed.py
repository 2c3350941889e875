"""Measures a study on two cores, against the same study on one."""

import argparse
from time import perf_counter
from typing import NamedTuple

import ils_tui
from benchmarks.common import describe_machine, report, wait_for_compiler


class TimedStudy(NamedTuple):
    """How long a study took, and its results."""

    seconds: float
    rows: list


def run_study(workers, jobs, runs):
    began = perf_counter()
    study = ils_tui.study(["ils", "lpt"], {"jobs": jobs}, runs, seed=1, workers=workers)
    return TimedStudy(perf_counter() - began, study.rows(exact=True))


def measure_speedup(jobs, runs):
    """Reports the best of three tries on one core against that on two. They take turns."""
    on_one_core = []
    on_two_cores = []
    for _ in range(3):
        on_one_core.append(run_study(1, jobs, runs))
        on_two_cores.append(run_study(2, jobs, runs))
    one = min(on_one_core, key=lambda study: study.seconds)
    two = min(on_two_cores, key=lambda study: study.seconds)
    assert one.rows == two.rows

    label = f"one core / two: {runs} runs of {jobs} jobs"
    detail = f"{one.seconds:.2f} s / {two.seconds:.2f} s"
    report(label, one.seconds / two.seconds, detail, least=1.7)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    wait_for_compiler()
    measure_speedup(jobs=[6, 8, 10], runs=200)
    measure_speedup(jobs=[10, 12, 14], runs=100)
    measure_speedup(jobs=[20, 40], runs=100)


if __name__ == "__main__":
    main()
