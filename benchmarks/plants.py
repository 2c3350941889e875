"""The rules, `solve` and its lower bound on plants that `ils-tui generate` makes from a seed."""

import argparse
import subprocess
import sys

import ils_tui
from benchmarks.common import describe_machine, wait_for_compiler

PAPERS_MODEL = "--times 12:120 --alpha 2"
SHIFTS = (
    "--groups 0 --times 2:12 --alpha 1/2 --shifts 2:3 --due 1 --weights 1:3 --releases 0.3 "
    "--downtime 0.25"
)


def generated(flags):
    command = [sys.executable, "-m", "ils_tui", "generate", "--seed", "1", *flags.split()]
    return ils_tui.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def plants_of_the_paper():
    for jobs, groups, general in (25, 3, 2), (60, 4, 3), (200, 6, 4), (1000, 12, 8):
        for name, setup in ("families", "families --families 8"), ("matrix", "matrix"):
            flags = f"--jobs {jobs} --groups {groups} --general {general} --setup {setup}"
            yield f"{name}-{jobs}", generated(f"{flags} {PAPERS_MODEL}")


def plants_with_shifts():
    for jobs, processors in (50, 3), (100, 5), (200, 8), (500, 10):
        for setup in "families", "none":
            flags = f"--jobs {jobs} --general {processors} --setup {setup} {SHIFTS}"
            yield f"shifts-{jobs}, setups: {setup}", generated(flags)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    wait_for_compiler()
    for rule, plants in ("ils", plants_of_the_paper()), ("edd", plants_with_shifts()):
        print(f"| plant | `{rule}` | `solve`, 1 s | `solve`, 10 s | lower bound |")
        print("|---|---|---|---|---|")
        for name, instance in plants:
            quick, full = (ils_tui.solve(instance, seconds) for seconds in (1, 10))
            values = ils_tui.run(instance, rule).measures[0], quick.value, full.value, full.lower
            print(f"| {name} | {' | '.join(f'{float(v):.1f}' for v in values)} |", flush=True)
        print()


if __name__ == "__main__":
    main()
