"""Plants to measure on, made from seeds by `ils-tui generate`."""

import subprocess
import sys

import ils_tui

SHIFTS = (
    "--groups 0 --times 2:12 --alpha 1/2 --shifts 2:3 --due 1 --weights 1:3 --releases 0.3 "
    "--downtime 0.25"
)


def generated(flags):
    command = [sys.executable, "-m", "ils_tui", "generate", "--seed", "1", *flags.split()]
    return ils_tui.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def plants_with_shifts():
    for jobs, processors in (50, 3), (100, 5), (200, 8), (500, 10):
        for setup in "families", "none":
            flags = f"--jobs {jobs} --general {processors} --setup {setup} {SHIFTS}"
            yield f"shifts-{jobs}, setups: {setup}", generated(flags)
