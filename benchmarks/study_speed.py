"""A study on two cores, against the same study on one."""

import argparse
from time import perf_counter

import ils_tui
from benchmarks.common import describe_machine, report, wait_for_compiler


def timed_study(workers, jobs, runs):
    began = perf_counter()
    study = ils_tui.study(["ils", "lpt"], {"jobs": jobs}, runs, seed=1, workers=workers)
    return perf_counter() - began, study.rows(exact=True)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    wait_for_compiler()
    for jobs, runs in ([6, 8, 10], 200), ([10, 12, 14], 100), ([20, 40], 100):
        rounds = [[timed_study(workers, jobs, runs) for workers in (1, 2)] for _ in range(3)]
        (one, rows), (two, same_rows) = (min(each, key=lambda r: r[0]) for each in zip(*rounds))
        assert rows == same_rows
        what = f"one core / two: {runs} runs of {jobs} jobs"
        report(what, one / two, f"{one:.2f} s / {two:.2f} s", least=1.7)


if __name__ == "__main__":
    main()
