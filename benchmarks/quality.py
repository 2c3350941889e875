"""`solve` on a folder of instances, against the figures known for them.

The folder may hold answers.json ({name: {"ils": ..., "best_known": ...}}), or a README.md with
tables whose first column is the file's name and whose last is T* or a range "LOW to HIGH".
"""

import argparse
import json
import re
from fractions import Fraction
from pathlib import Path
from time import perf_counter

import ils_tui
from benchmarks.common import describe_machine


def known_figures(folder):
    """By name: the improved LS makespan, a lower bound and a makespan, each where known."""
    if (folder / "answers.json").exists():
        answers = json.loads((folder / "answers.json").read_text())
        return {name: (a.get("ils"), None, a.get("best_known")) for name, a in answers.items()}
    figures, header = {}, ""
    readme = folder / "README.md"
    for line in readme.read_text().splitlines() if readme.exists() else ():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if ends := re.fullmatch(r"(\d+)(?: to (\d+))?", cells[-1]):
            rule = int(cells[-2]) if "improved LS" in header else None
            figures[cells[0]] = rule, int(ends[1]), int(ends[2] or ends[1])
        elif "T*" in line:
            header = line
    return figures


def meets_target(instance, solution, lower, best):
    if lower is None:  # a plant
        allowance = Fraction("1.015" if instance.job_count <= 60 else "1.03")
        return solution.upper <= best * allowance and solution.gap <= Fraction("0.1")
    if len(instance.processors) == 1 and instance.job_count > 100:  # a long tour
        return solution.upper <= best * Fraction("1.03")
    return solution.lower >= lower and solution.upper <= best


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    describe_machine()
    figures = known_figures(arguments.folder)
    print("| instance | improved LS | known | lower | upper | above known | gap | s | target |")
    print("|---|---|---|---|---|---|---|---|---|")
    for path in sorted(arguments.folder.glob("*.yaml")):
        instance = ils_tui.load(path)
        listed, lower, best = figures.get(path.stem, (None, None, None))
        rule = ils_tui.run(instance).makespan
        assert listed in (None, rule), f"{path.stem}: improved LS gives {rule}, not {listed}"
        began = perf_counter()
        solution = ils_tui.solve(instance, arguments.time_limit, arguments.seed)
        seconds = perf_counter() - began
        known = "" if best is None else best if lower in (None, best) else f"{lower} to {best}"
        above = f"{float(solution.upper / best - 1):+.1%}" if best else ""
        met = (
            ""
            if best is None
            else "met"
            if meets_target(instance, solution, lower, best)
            else "MISSED"
        )
        gap = "proved" if solution.proved else f"{float(solution.gap):.1%}"
        cells = (
            path.stem,
            rule,
            known,
            solution.lower,
            solution.upper,
            above,
            gap,
            f"{seconds:.1f}",
            met,
        )
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
