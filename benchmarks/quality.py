"""Measures `solve` on folders of instances, against their known values and our targets.

Known values of the objective come from benchmarks/known.json. For other files they come from an
answers.json in the folder or the one above it ({name or path: {"best_known" or "optimum": ...}}),
or from a known.json in the folder ({file name: value}).
"""

import argparse
import json
import re
from collections import defaultdict
from fractions import Fraction
from math import ceil, inf
from pathlib import Path
from statistics import mean, median
from time import perf_counter
from typing import NamedTuple

import ils_tui
from benchmarks.common import (
    bound_ratio,
    describe_machine,
    instance_files,
    report,
    wait_for_compiler,
)

KNOWN_VALUES = Path(__file__).with_name("known.json")
LARGE_TSP_JOBS = 400
SMALL_TOOLS_JOBS = 100


class SumTargets(NamedTuple):
    """The targets for a set whose objective is a sum. Bounds are in % of the optimum."""

    optimal_share: Fraction
    most_percent_above: float
    least_bound: float | None = None
    median_bound: float | None = None
    proved_share: Fraction | None = None
    large_bound: float | None = None
    """The least bound where the optimum is above LARGE_OPTIMUM."""


LARGE_OPTIMUM = 20_000
SUM_TARGETS = {
    "parallel tardiness": SumTargets(Fraction(10, 12), 0.1, least_bound=85, median_bound=99.5),
    "completion": SumTargets(Fraction(1), 0, least_bound=99.5, proved_share=Fraction(4, 12)),
    "weighted tardiness": SumTargets(Fraction(11, 12), 2, large_bound=90),
}


class Result(NamedTuple):
    """What `solve` reached on an instance with a known value."""

    upper: Fraction
    lower: Fraction
    known: float
    bound_ratio: float
    """The upper bound divided by the lower."""
    is_proved: bool
    jobs: int
    late_jobs: int

    @property
    def percent_above(self):
        """How far the upper bound is above the known value."""
        if self.known:
            return 100 * float(self.upper / self.known - 1)
        return inf if self.upper else 0

    @property
    def bound_percent(self):
        """The lower bound, in % of the known value."""
        return 100 * float(self.lower / self.known) if self.known else 100


def known_values(folder):
    """Returns, by each file's stem, its known value and whether that is the optimum."""
    known = {}
    for path in folder.parent / "answers.json", folder / "answers.json":
        if not path.exists():
            continue
        for name, answer in json.loads(path.read_text()).items():
            value = answer.get("optimum", answer.get("best_known"))
            stem = re.sub(r".*/|\.(yaml|txt)$", "", name)
            known[stem] = value, "optimum" in answer

    path = folder / "known.json"
    if path.exists() and not path.samefile(KNOWN_VALUES):
        for name, value in json.loads(path.read_text()).items():
            known[Path(name).stem] = value, False

    for published in json.loads(KNOWN_VALUES.read_text()).values():
        for kind in "best_known", "optimum":
            for name, value in published.get(kind, {}).items():
                known[name] = value, kind == "optimum"
    return known


def benchmark_set_of(instance, is_optimum):
    """Returns the name of the set that the instance comes from, judged by its shape."""
    if resources := instance.scaled.resources:
        return "tools" if max(resources.counts) == 1 else "one resource"
    if instance.objective == "completion":
        return "completion"
    if instance.has_due_dates:
        if instance.scaled.timing.releases:
            return "time windows"
        return "weighted tardiness" if len(instance.processors) == 1 else "parallel tardiness"
    if instance.scaled.durations:
        return "Vallada-Ruiz, small" if is_optimum else "Vallada-Ruiz"
    if is_optimum:
        return "ATSP" if len(instance.processors) == 1 else "P||Cmax"
    return "multiple TSP" if len(instance.groups) == 1 else "plants"


def summarise_sums(name, results):
    """Reports the schedules and the bounds of a set whose objective is a sum."""
    targets = SUM_TARGETS[name]
    count = len(results)
    percents = [result.percent_above for result in results]
    bounds = [result.bound_percent for result in results]
    large = [result.bound_percent for result in results if result.known > LARGE_OPTIMUM]
    optimal = sum(percent <= 0 for percent in percents)
    proved = sum(result.is_proved for result in results)
    least_proved = targets.proved_share and ceil(targets.proved_share * count)

    least_optimal = ceil(targets.optimal_share * count)
    report(f"{name}: files at the optimum", optimal, f"of {count}", least=least_optimal)
    report(f"{name}: most % above the optimum", max(percents), most=targets.most_percent_above)
    report(f"{name}: least bound, % of the optimum", min(bounds), least=targets.least_bound)
    report(f"{name}: median bound", median(bounds), least=targets.median_bound)
    if large:
        label = f"{name}: least bound, optimum above {LARGE_OPTIMUM:,}"
        report(label, min(large), least=targets.large_bound)
    report(f"{name}: files proved", proved, f"of {count}", least=least_proved)


def summarise(name, results, time_limit):
    """Reports the figures for which this benchmark set has targets."""

    def report_figure(label, figure, most):
        report(f"{name}: {label}", figure, most=most)

    percents = [result.percent_above for result in results]
    ratios = [result.bound_ratio for result in results]
    if name in SUM_TARGETS:
        summarise_sums(name, results)
    elif name == "one resource":
        report_figure("files above the known value", sum(percent > 0 for percent in percents), 0)
        report_figure("files not proved", sum(not result.is_proved for result in results), 2)
    elif name == "tools":
        small = [result for result in results if result.jobs <= SMALL_TOOLS_JOBS]
        large = [result for result in results if result.jobs > SMALL_TOOLS_JOBS]
        unproved = [result for result in small if not result.is_proved]
        report_figure(f"files not proved, up to {SMALL_TOOLS_JOBS} jobs", len(unproved), 0)
        unbeaten = [result for result in large if result.upper >= result.known]
        report_figure("larger files not below the known value", len(unbeaten), 0)
    elif name == "time windows":
        report_figure("late jobs", sum(result.late_jobs for result in results), 0)
    elif name == "Vallada-Ruiz":
        report_figure("mean % above the best known", mean(percents), 1.5)
        report_figure("mean upper / lower", mean(ratios), 1.12)
    elif name == "plants":
        most = 0.5 if time_limit >= 10 else 1.5
        report_figure("most % above the best known", max(percents), most)
        report_figure("largest upper / lower", max(ratios), 1.03)
    elif name == "multiple TSP":
        small = [result.percent_above for result in results if result.jobs <= LARGE_TSP_JOBS]
        large = [result.percent_above for result in results if result.jobs > LARGE_TSP_JOBS]
        if small:
            label = f"most % above the best known, up to {LARGE_TSP_JOBS} jobs"
            report_figure(label, max(small), 1)
        if large:
            report_figure("most % above the best known, larger", max(large), 2)
        report_figure("largest upper / lower", max(ratios), 1.3)
    else:
        missed = [result for result in results if not result.is_proved or result.percent_above != 0]
        report_figure("files not proved at T*", len(missed), 0)


def print_row(name, solution, result, seconds):
    """Prints an instance's row of the table. `result` is None if it has no known value."""
    cells = [
        name,
        result.known if result else "",
        solution.upper,
        f"{result.percent_above:+.2f}%" if result else "",
        solution.lower,
        "proved" if solution.proved else f"{bound_ratio(solution):.3f}",
        solution.lower_source,
        f"{seconds:.1f}",
    ]
    print(f"| {' | '.join(map(str, cells))} |", *solution.notices, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()
    print("| instance | known | upper | above known | lower | upper / lower | lower from | s |")
    print("|---|---|---|---|---|---|---|---|")

    results_by_set = defaultdict(list)
    for path in instance_files(arguments.paths):
        instance = ils_tui.load(path)
        known, is_optimum = known_values(path.parent).get(path.stem, (None, False))
        began = perf_counter()
        solution = ils_tui.solve(instance, arguments.time_limit, arguments.seed)
        seconds = perf_counter() - began

        result = None
        if known is not None:
            assert solution.lower <= known * 1.00001, f"{path.stem}: the lower bound is wrong"
            result = Result(
                upper=solution.upper,
                lower=solution.lower,
                known=known,
                bound_ratio=bound_ratio(solution),
                is_proved=solution.proved,
                jobs=instance.job_count,
                late_jobs=solution.schedule.late_jobs,
            )
            results_by_set[benchmark_set_of(instance, is_optimum)].append(result)
        print_row(path.stem, solution, result, seconds)

    print()
    for name, results in results_by_set.items():
        summarise(name, results, arguments.time_limit)


if __name__ == "__main__":
    main()
