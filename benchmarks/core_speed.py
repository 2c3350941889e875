"""The generator and the `run` command at size, each against a baseline in the same run."""

import argparse
import heapq
import tempfile
from collections import deque
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from random import Random
from time import perf_counter

import ils_tui
from benchmarks.common import (
    START,
    describe_machine,
    report,
    report_ratio,
    whole_process,
    write_plant,
)

ONLY_LOAD = "import sys, yaml; yaml.load(open(sys.argv[1]), yaml.CSafeLoader)"


def best_of(repeats, *measures):
    """The measures take turns, so that a busy moment hits them alike."""
    rounds = [[measure() for measure in measures] for _ in range(repeats)]
    return [min(results) for results in zip(*rounds)]


def run_command(path):
    return whole_process("-m", "ils_tui", "run", path, "--format", "json")


def compare_with_loading(what, path, most=None):
    ours, base = best_of(3, lambda: run_command(path), lambda: whole_process("-c", ONLY_LOAD, path))
    report_ratio(f"run --format json / CSafeLoader: {what}", ours[0], base[0], most)
    return ours


def write_timed(path, style, is_timed, count=10**5):
    """Twenty processors in two shifts, and jobs that are due to the minute; or just the jobs."""
    random, start = Random(1), START
    lines = ["unit: min", "general:"]
    lines += [f"  - {{name: P{k}{', calendar: two' * is_timed}}}" for k in range(20)]
    if is_timed:
        lines += [f"start: {start:%Y-%m-%d %H:%M}", "down: [2027-01-18]"]
        lines += ["calendars:", "  two: [Mon-Fri 06:00-22:00, Sat 06:00-14:00]"]
    lines.append("jobs:")
    for job in range(count):
        time, due = random.randint(1, 99), start + timedelta(minutes=random.randrange(6 * count))
        pairs = [f"name: O{job}", f"time: {time}", *[f"due: {due:%Y-%m-%d %H:%M}"] * is_timed]
        lines.append(
            "  - " + ("\n    ".join(pairs) if style == "block" else f"{{{', '.join(pairs)}}}")
        )
    path.write_text("\n".join([*lines, ""]))
    return path


def compare_with_untimed(folder, style):
    timed, plain = (write_timed(folder / f"{on}.yaml", style, on) for on in (True, False))
    ours, base = best_of(3, lambda: run_command(timed), lambda: run_command(plain))
    report_ratio(f"run with calendars and due dates / without: {style} style", ours[0], base[0], 3)


def compare_with_heap(what, instance, most=None):
    times = [float(job.time) for job in instance.jobs]
    speeds = [float(processor.speed) for processor in instance.processors]

    def bare_loop():
        began, heap = perf_counter(), [(0.0, k) for k in range(len(speeds))]
        for time in times:
            finish, k = heap[0]
            heapq.heapreplace(heap, (finish + time / speeds[k], k))
        return perf_counter() - began

    def generator(subject):
        began = perf_counter()
        deque(ils_tui.steps(subject), maxlen=0)
        return perf_counter() - began

    measures = (lambda: generator(instance), lambda: generator(replace(instance)), bare_loop)
    loaded, unscaled, base = best_of(3, *measures)
    report_ratio(f"generator / heapq: {what}", loaded, base, most)
    report_ratio("  with the scaling to whole numbers that load does", unscaled, base)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        millions = {}
        # Processes come first: a child's peak memory would count what this process holds.
        for style in "bare", "families":
            small = compare_with_loading(
                style, write_plant(folder / "a.yaml", 10**5, style=style), 1.5
            )
            millions[style] = write_plant(folder / f"{style}.yaml", 10**6, style=style)
            (large,) = best_of(2, lambda style=style: run_command(millions[style]))
            report_ratio("  ten times the jobs: time", large[0], small[0], 12)
            report_ratio("  ten times the jobs: memory", large[1], small[1], 10, "MB")
            report("  a million jobs: MB", large[1], most=1000)
        for style in "flow", "block":
            compare_with_untimed(folder, style)
        speeds = write_plant(folder / "speeds.yaml", 10**5, groups=1000, style="speeds")
        compare_with_loading("1,000 speeds", speeds)
        compare_with_loading(
            "1,000 x 1,000 matrix", write_plant(folder / "m.yaml", 1000, style="matrix")
        )
        for style, path in millions.items():
            compare_with_heap(style, ils_tui.load(path), 4)
        compare_with_heap("1,000 speeds", ils_tui.load(speeds))


if __name__ == "__main__":
    main()
