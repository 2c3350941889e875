"""Compares a rule, `solve` and its lower bound on plants that `ils-tui generate` makes."""

import argparse
import subprocess
import sys

import ils_tui
from benchmarks.common import bound_ratio, describe_machine, report, wait_for_compiler

PAPER_FLAGS = "--times 12:120 --alpha 2"
SHIFT_FLAGS = (
    "--groups 0 --times 2:12 --alpha 1/2 --shifts 2:3 --due 1 --weights 1:3 --releases 0.3 "
    "--downtime 0.25"
)


def generate_instance(flags):
    command = [sys.executable, "-m", "ils_tui", "generate", "--seed", "1", *flags.split()]
    process = subprocess.run(command, check=True, capture_output=True, text=True)
    return ils_tui.loads(process.stdout)


def plants_of_the_paper():
    """Yields the name and the instance of each plant within the paper's model."""
    for jobs, groups, general in (25, 3, 2), (60, 4, 3), (200, 6, 4), (1000, 12, 8):
        for name, setup in ("families", "families --families 8"), ("matrix", "matrix"):
            flags = f"--jobs {jobs} --groups {groups} --general {general} --setup {setup}"
            yield f"{name}-{jobs}", generate_instance(f"{flags} {PAPER_FLAGS}")


def plants_with_shifts():
    """Yields the name and the instance of each plant with shifts and due dates."""
    for jobs, processors in (50, 3), (100, 5), (200, 8), (500, 10):
        for setup in "families", "none":
            flags = f"--jobs {jobs} --general {processors} --setup {setup} {SHIFT_FLAGS}"
            yield f"shifts-{jobs}, setups: {setup}", generate_instance(flags)


def print_table(rule, plants, time_limit, most_ratio=None):
    """Prints a row for each plant, and then the largest value ÷ bound against its target."""
    quick_limit = time_limit / 10
    solves = f"`solve`, {quick_limit:g} s | `solve`, {time_limit:g} s"
    print(f"| plant | `{rule}` | {solves} | lower bound | value ÷ bound |")
    print("|---|---|---|---|---|---|")
    ratios = []
    for name, instance in plants:
        quick = ils_tui.solve(instance, quick_limit)
        full = ils_tui.solve(instance, time_limit)
        rule_value, *_ = ils_tui.run(instance, rule).measures
        values = rule_value, quick.value, full.value, full.lower
        cells = [f"{float(value):.1f}" for value in values]
        ratios.append(bound_ratio(full))
        print(f"| {name} | {' | '.join(cells)} | {ratios[-1]:.2f} |", flush=True)
    print()
    report("largest value ÷ bound", max(ratios), most=most_ratio)
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    time_limit = parser.parse_args().time_limit
    describe_machine()
    wait_for_compiler()
    print_table("ils", plants_of_the_paper(), time_limit)
    print_table("edd", plants_with_shifts(), time_limit, most_ratio=1.5)


if __name__ == "__main__":
    main()
