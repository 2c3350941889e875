"""Large instances to measure on, and one way to print a figure beside its target."""

import os
import platform
import subprocess
import sys
from datetime import datetime, timedelta
from random import Random
from time import perf_counter, sleep

from ils_tui.solver.local_search.kernel_cache import KERNELS, KernelCache
from ils_tui.util.cpu_cores import available_cores

START = datetime(2027, 1, 11, 6)


def describe_machine():
    print(f"{platform.platform()}, Python {platform.python_version()}, {available_cores()} cores\n")


def wait_for_compiler():
    """The figures are those of a search that has been compiled before."""
    caches = list(map(KernelCache, KERNELS))
    for cache in caches:
        cache.request()
    while any(cache.is_compiling() for cache in caches):
        sleep(0.2)


def instance_files(places):
    """Each place is a file, or a folder of YAML and Vallada-Ruiz files."""
    for place in places:
        yield from (
            sorted([*place.glob("*.yaml"), *place.glob("*.txt")]) if place.is_dir() else [place]
        )


def report(what, figure, detail="", most=None, least=None):
    verdict = ""
    if (target := least if most is None else most) is not None:
        is_met = figure >= least if most is None else figure <= most
        verdict = f"target {target:g}: {'met' if is_met else 'MISSED'}"
    print(f"{what:<56}{figure:>10.2f}  {verdict:<20}{detail}", flush=True)


def report_ratio(what, ours, base, most=None, unit="s"):
    scale = 1000 if unit == "ms" else 1
    report(what, ours / base, f"{ours * scale:.2f} {unit} / {base * scale:.2f} {unit}", most)


def write_plant(path, jobs, groups=6, general=4, style="families"):
    """`bare` lists only times, `families` adds changeovers, and `speeds` makes each one differ.

    `timed` is `families` with two shifts on the groups' processors, and due dates.
    """
    random, families = Random(1), [f"f{number}" for number in range(8)]
    lines, is_timed = [f"general: {general}", "groups:"], style == "timed"
    if is_timed:
        lines[:0] = ["unit: min", f"start: {START}", "calendars: {two: [Mon-Fri 06:00-22:00]}"]
    for group in range(groups):
        speed = f"{1 + group * 0.007:.3f}" if style == "speeds" else 1 + group % 3
        lines += [f"- speed: {speed}", *["  calendar: two"] * is_timed, "  jobs:"]
        for job in range(jobs // groups + (group < jobs % groups)):
            time, family = random.randint(12, 120), random.choice(families)
            bare = style in ("bare", "matrix")
            due = f", due: {START + timedelta(hours=job)}" if is_timed else ""
            lines.append(f"  - {time}" if bare else f"  - {{time: {time}, family: {family}{due}}}")
    if style == "matrix":
        lines += ["setup:", "  matrix:"]
        lines += [f"  - {[random.randint(1, 49) for _ in range(jobs)]}" for _ in range(jobs + 1)]
    elif style != "bare":
        lines += ["setup:", "  families:"]
        for a in "start", *families:
            row = ", ".join(f"{b}: {random.randint(10, 60) * (a != b)}" for b in families)
            lines.append(f"    {a}: {{{row}}}")
    path.write_text("\n".join(lines) + "\n")
    return path


def whole_process(*arguments):
    """Seconds and peak megabytes of a Python process."""
    began = perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0, arguments
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return perf_counter() - began, megabytes
