"""What the benchmarks share: large instances, timers, and the printing of figures."""

import os
import platform
import subprocess
import sys
from datetime import datetime, timedelta
from math import inf
from random import Random
from time import perf_counter, sleep
from typing import NamedTuple

from ils_tui.solver.local_search.kernel_cache import KERNELS, KernelCache
from ils_tui.util.cpu_cores import available_cores

START = datetime(2027, 1, 11, 6)
FAMILIES = [f"f{number}" for number in range(8)]


class ProcessCost(NamedTuple):
    """The wall time and the peak memory of a process."""

    seconds: float
    megabytes: float


def describe_machine():
    print(f"{platform.platform()}, Python {platform.python_version()}, {available_cores()} cores\n")


def wait_for_compiler():
    """Compiles the search's kernels if need be, so that no figure includes the compiling."""
    caches = [KernelCache(kernel) for kernel in KERNELS]
    for cache in caches:
        cache.request()
    while any(cache.is_compiling() for cache in caches):
        sleep(0.2)


def instance_files(paths):
    """Yields each path that is a file, and the YAML and Vallada-Ruiz files of each folder."""
    for path in paths:
        if path.is_dir():
            yield from sorted([*path.glob("*.yaml"), *path.glob("*.txt")])
        else:
            yield path


def report(label, figure, detail="", most=None, least=None):
    """Prints a figure, and whether it meets its target, if `most` or `least` sets one."""
    if most is not None:
        outcome = f"target {most:g}: {verdict(figure <= most)}"
    elif least is not None:
        outcome = f"target {least:g}: {verdict(figure >= least)}"
    else:
        outcome = ""
    print(f"{label:<56}{figure:>10.2f}  {outcome:<20}{detail}", flush=True)


def bound_ratio(solution):
    """Returns the solution's value divided by its lower bound."""
    if solution.upper and not solution.lower:
        return inf
    return float(1 + solution.gap)


def verdict(is_met):
    return "met" if is_met else "MISSED"


def report_ratio(label, measured, baseline, most=None, unit="s"):
    """Prints `measured / baseline`, with both values. For the unit `ms`, pass seconds."""
    scale = 1000 if unit == "ms" else 1
    detail = f"{measured * scale:.2f} {unit} / {baseline * scale:.2f} {unit}"
    report(label, measured / baseline, detail, most)


def write_plant(path, jobs, groups=6, general=4, style="families"):
    """Writes an instance with this many jobs, the same at every call, and returns its path.

    The styles:
        bare       only the jobs' times
        matrix     `bare` with a setup for each pair of jobs
        families   jobs in families, with changeovers between those
        speeds     `families` with a different speed for each group
        timed      `families` with two shifts on the groups' processors, and due dates
    """
    rng = Random(1)
    lines = []
    if style == "timed":
        lines += ["unit: min", f"start: {START}", "calendars: {two: [Mon-Fri 06:00-22:00]}"]
    lines += [f"general: {general}", "groups:"]

    jobs_per_group, larger_groups = divmod(jobs, groups)
    for group in range(groups):
        job_count = jobs_per_group + 1 if group < larger_groups else jobs_per_group
        lines += _group_lines(rng, group, job_count, style)

    if style == "matrix":
        lines += _matrix_lines(rng, jobs)
    elif style != "bare":
        lines += _changeover_lines(rng)
    path.write_text("\n".join(lines) + "\n")
    return path


def _group_lines(rng, group, job_count, style):
    speed = f"{1 + group * 0.007:.3f}" if style == "speeds" else 1 + group % 3
    yield f"- speed: {speed}"
    if style == "timed":
        yield "  calendar: two"
    yield "  jobs:"
    for job in range(job_count):
        time = rng.randint(12, 120)
        family = rng.choice(FAMILIES)  # drawn in every style, so that all have the same times
        if style in ("bare", "matrix"):
            yield f"  - {time}"
        elif style == "timed":
            yield f"  - {{time: {time}, family: {family}, due: {START + timedelta(hours=job)}}}"
        else:
            yield f"  - {{time: {time}, family: {family}}}"


def _matrix_lines(rng, job_count):
    yield "setup:"
    yield "  matrix:"
    for _ in range(job_count + 1):
        row = [rng.randint(1, 49) for _ in range(job_count)]
        yield f"  - {row}"


def _changeover_lines(rng):
    yield "setup:"
    yield "  families:"
    for before in "start", *FAMILIES:
        times = {after: rng.randint(10, 60) for after in FAMILIES}
        if before in times:
            times[before] = 0
        row = ", ".join(f"{after}: {time}" for after, time in times.items())
        yield f"    {before}: {{{row}}}"


def measure_process(*arguments):
    """Runs Python with these arguments, and returns the ProcessCost."""
    began = perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, arguments
    # macOS counts the memory in bytes, and Linux in kilobytes.
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return ProcessCost(perf_counter() - began, megabytes)
