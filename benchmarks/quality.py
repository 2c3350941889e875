"""`solve` on folders of instances, against the figures known for them and our targets.

Known makespans come from an answers.json in the folder or the one above it
({name or path: {"best_known" or "optimum": ...}}), or from the tables of a README.md whose first
column is the file's name and whose last is T*.
"""

import argparse
import json
import re
from collections import defaultdict
from pathlib import Path
from statistics import mean
from time import perf_counter
from typing import NamedTuple

import ils_tui
from benchmarks.common import describe_machine, instance_files, report, wait_for_compiler


class Row(NamedTuple):
    above: float
    """Per cent above the known makespan."""
    spread: float
    """Upper over lower bound."""
    is_open: bool
    jobs: int


def known_makespans(folder):
    """By the file's stem: the makespan, and whether it is T*."""
    known, readme = {}, folder / "README.md"
    table = readme.read_text() if readme.exists() else ""
    for name, value in re.findall(r"^\| (\S+) \|.* (\d+) \|$", table, re.MULTILINE):
        known[name] = int(value), True
    for path in filter(Path.exists, (folder.parent / "answers.json", folder / "answers.json")):
        for name, answer in json.loads(path.read_text()).items():
            value = answer.get("optimum", answer.get("best_known"))
            known[re.sub(r".*/|\.(yaml|txt)$", "", name)] = value, "optimum" in answer
    return known


def set_of(instance, is_optimum):
    if instance.scaled.durations:
        return "Vallada-Ruiz, small" if is_optimum else "Vallada-Ruiz"
    if is_optimum:
        return "ATSP" if len(instance.processors) == 1 else "P||Cmax"
    return "multiple TSP" if len(instance.groups) == 1 else "plants"


def summarise(name, rows, time_limit):
    def show(what, figure, most):
        report(f"{name}: {what}", figure, most=most)

    if name == "Vallada-Ruiz":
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
        known, is_optimum = known_makespans(path.parent).get(path.stem, (None, False))
        began = perf_counter()
        solution = ils_tui.solve(instance, arguments.time_limit, arguments.seed)
        seconds, spread = perf_counter() - began, float(1 + solution.gap)
        above = ""
        if known:
            assert solution.lower <= known * 1.00001, f"{path.stem}: the lower bound is wrong"
            row = Row(
                100 * float(solution.upper / known - 1),
                spread,
                not solution.proved,
                instance.job_count,
            )
            sets[set_of(instance, is_optimum)].append(row)
            above = f"{row.above:+.2f}%"
        cells = [path.stem, known or "", solution.upper, above, solution.lower]
        cells += ["proved" if solution.proved else f"{spread:.3f}", solution.lower_source]
        print(f"| {' | '.join(map(str, cells))} | {seconds:.1f} |", *solution.notices, flush=True)
    print()
    for name, rows in sets.items():
        summarise(name, rows, arguments.time_limit)


if __name__ == "__main__":
    main()
