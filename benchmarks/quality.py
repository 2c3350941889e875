"""`solve` on folders of instances, against the figures known for them and our targets.

Known values of the objective come from benchmarks/known.json. For other files they come from an
answers.json in the folder or the one above it ({name or path: {"best_known" or "optimum": ...}}).
"""

import argparse
import json
import re
from collections import defaultdict
from fractions import Fraction
from math import inf
from pathlib import Path
from statistics import mean
from time import perf_counter
from typing import NamedTuple

import ils_tui
from benchmarks.common import describe_machine, instance_files, report, wait_for_compiler


class Row(NamedTuple):
    upper: Fraction
    known: float
    spread: float
    """Upper over lower bound."""
    is_open: bool
    jobs: int
    late_jobs: int

    @property
    def above(self):
        """Per cent above the known value."""
        return 100 * float(self.upper / self.known - 1) if self.known else inf if self.upper else 0


def known_values(folder):
    """By the file's stem: the value, and whether it is the optimum."""
    known = {}
    for path in filter(Path.exists, (folder.parent / "answers.json", folder / "answers.json")):
        for name, answer in json.loads(path.read_text()).items():
            value = answer.get("optimum", answer.get("best_known"))
            known[re.sub(r".*/|\.(yaml|txt)$", "", name)] = value, "optimum" in answer
    for published in json.loads(Path(__file__).with_name("known.json").read_text()).values():
        for kind in "best_known", "optimum":
            for name, value in published.get(kind, {}).items():
                known[name] = value, kind == "optimum"
    return known


def set_of(instance, is_optimum):
    if instance.has_due_dates:
        return "time windows" if instance.scaled.timing.releases else "weighted tardiness"
    if instance.scaled.durations:
        return "Vallada-Ruiz, small" if is_optimum else "Vallada-Ruiz"
    if is_optimum:
        return "ATSP" if len(instance.processors) == 1 else "P||Cmax"
    return "multiple TSP" if len(instance.groups) == 1 else "plants"


def summarise(name, rows, time_limit):
    def show(what, figure, most):
        report(f"{name}: {what}", figure, most=most)

    if name == "weighted tardiness":
        show("files above the optimum", sum(row.above > 0 for row in rows), len(rows) / 3)
        excess = sum(row.upper for row in rows) / sum(row.known for row in rows) - 1
        show("% above the sum of the optima", 100 * float(excess), 0.1)
    elif name == "time windows":
        show("late jobs", sum(row.late_jobs for row in rows), 0)
    elif name == "Vallada-Ruiz":
        show("mean % above the best known", mean(row.above for row in rows), 1.5)
        show("mean upper / lower", mean(row.spread for row in rows), 1.12)
    elif name == "plants":
        most = 0.5 if time_limit >= 10 else 1.5
        show("most % above the best known", max(row.above for row in rows), most)
        show("largest upper / lower", max(row.spread for row in rows), 1.03)
    elif name == "multiple TSP":
        for is_large, what, most in (False, "up to 400 jobs", 1), (True, "larger", 2):
            if some := [row.above for row in rows if (row.jobs > 400) == is_large]:
                show(f"most % above the best known, {what}", max(some), most)
        show("largest upper / lower", max(row.spread for row in rows), 1.3)
    else:
        show("files not proved at T*", sum(row.is_open or row.above != 0 for row in rows), 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()
    print("| instance | known | upper | above known | lower | upper / lower | lower from | s |")
    print("|---|---|---|---|---|---|---|---|")
    sets = defaultdict(list)
    for path in instance_files(arguments.places):
        instance = ils_tui.load(path)
        known, is_optimum = known_values(path.parent).get(path.stem, (None, False))
        began = perf_counter()
        solution = ils_tui.solve(instance, arguments.time_limit, arguments.seed)
        seconds, spread = perf_counter() - began, float(1 + solution.gap)
        if solution.upper and not solution.lower:
            spread = inf
        above = ""
        if known is not None:
            assert solution.lower <= known * 1.00001, f"{path.stem}: the lower bound is wrong"
            counts = instance.job_count, solution.schedule.late_jobs
            row = Row(solution.upper, known, spread, not solution.proved, *counts)
            sets[set_of(instance, is_optimum)].append(row)
            above = f"{row.above:+.2f}%"
        cells = [path.stem, "" if known is None else known, solution.upper, above, solution.lower]
        cells += ["proved" if solution.proved else f"{spread:.3f}", solution.lower_source]
        print(f"| {' | '.join(map(str, cells))} | {seconds:.1f} |", *solution.notices, flush=True)
    print()
    for name, rows in sets.items():
        summarise(name, rows, arguments.time_limit)


if __name__ == "__main__":
    main()
