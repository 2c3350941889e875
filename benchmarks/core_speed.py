"""Measures `steps` and the `run` command on large instances, each against a baseline."""

import argparse
import heapq
import tempfile
from collections import deque
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from random import Random
from time import perf_counter

import ils_tui
from benchmarks.common import (
    START,
    describe_machine,
    measure_process,
    report,
    report_ratio,
    write_plant,
)

ONLY_LOAD = "import sys, yaml; yaml.load(open(sys.argv[1]), yaml.CSafeLoader)"


def best_of(repeats, *measurements):
    """Returns the least result of each. They take turns, so that a busy moment hits them alike."""
    rounds = [[measure() for measure in measurements] for _ in range(repeats)]
    return [min(results) for results in zip(*rounds)]


def measure_run(path):
    return measure_process("-m", "ils_tui", "run", path, "--format", "json")


def measure_yaml_load(path):
    return measure_process("-c", ONLY_LOAD, path)


def compare_with_loading(label, path, most=None):
    """Reports `run` against PyYAML alone, and returns the cost of `run`."""
    ours, baseline = best_of(3, lambda: measure_run(path), lambda: measure_yaml_load(path))
    report_ratio(f"run --format json / CSafeLoader: {label}", ours.seconds, baseline.seconds, most)
    return ours


def write_orders(path, style, is_timed, count=10**5):
    """Writes jobs for twenty processors, in YAML's `flow` or `block` style, and returns the path.

    If `is_timed`, the processors work two shifts, and the jobs are due to the minute.
    """
    rng = Random(1)
    calendar = ", calendar: two" if is_timed else ""
    lines = ["unit: min", "general:"]
    lines += [f"  - {{name: P{k}{calendar}}}" for k in range(20)]
    if is_timed:
        lines += [f"start: {START:%Y-%m-%d %H:%M}", "down: [2027-01-18]"]
        lines += ["calendars:", "  two: [Mon-Fri 06:00-22:00, Sat 06:00-14:00]"]

    lines.append("jobs:")
    for job in range(count):
        time = rng.randint(1, 99)
        due = START + timedelta(minutes=rng.randrange(6 * count))
        pairs = [f"name: O{job}", f"time: {time}"]
        if is_timed:
            pairs.append(f"due: {due:%Y-%m-%d %H:%M}")
        if style == "block":
            lines.append("  - " + "\n    ".join(pairs))
        else:
            lines.append("  - {" + ", ".join(pairs) + "}")
    path.write_text("\n".join(lines) + "\n")
    return path


def compare_with_untimed(folder, style):
    timed = write_orders(folder / "timed.yaml", style, is_timed=True)
    untimed = write_orders(folder / "untimed.yaml", style, is_timed=False)
    ours, baseline = best_of(3, lambda: measure_run(timed), lambda: measure_run(untimed))
    label = f"run with calendars and due dates / without: {style} style"
    report_ratio(label, ours.seconds, baseline.seconds, most=3)


def compare_with_heap(label, instance):
    """Reports the generator `steps` against the barest list scheduling, on a heap of floats."""
    times = [float(job.time) for job in instance.jobs]
    speeds = [float(processor.speed) for processor in instance.processors]

    def heap_seconds():
        began = perf_counter()
        heap = [(0.0, k) for k in range(len(speeds))]
        for time in times:
            finish, k = heap[0]
            heapq.heapreplace(heap, (finish + time / speeds[k], k))
        return perf_counter() - began

    loaded, unscaled, baseline = best_of(
        3,
        lambda: generator_seconds(instance),
        lambda: generator_seconds(replace(instance)),  # a copy has to be scaled again
        heap_seconds,
    )
    report_ratio(f"generator / heapq: {label}", loaded, baseline)
    report_ratio("  with the scaling to whole numbers that load does", unscaled, baseline)


def generator_seconds(instance):
    began = perf_counter()
    deque(ils_tui.steps(instance), maxlen=0)  # runs it to the end, and keeps nothing
    return perf_counter() - began


def compare_sizes(folder, style):
    """Reports `run` on 100,000 jobs and on a million. Returns the path of the million."""
    small_path = write_plant(folder / "a.yaml", 10**5, style=style)
    small = compare_with_loading(style, small_path, most=1.5)
    large_path = write_plant(folder / f"{style}.yaml", 10**6, style=style)
    (large,) = best_of(2, partial(measure_run, large_path))
    report_ratio("  ten times the jobs: time", large.seconds, small.seconds, most=12)
    report_ratio("  ten times the jobs: memory", large.megabytes, small.megabytes, 10, "MB")
    report("  a million jobs: MB", large.megabytes, most=1000)
    return large_path


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        # Processes come first: their peak memory would count what this process holds.
        large_paths = {}
        for style in "bare", "families":
            large_paths[style] = compare_sizes(folder, style)
        for style in "flow", "block":
            compare_with_untimed(folder, style)
        speeds = write_plant(folder / "speeds.yaml", 10**5, groups=1000, style="speeds")
        compare_with_loading("1,000 speeds", speeds)
        matrix = write_plant(folder / "m.yaml", 1000, style="matrix")
        compare_with_loading("1,000 x 1,000 matrix", matrix)

        for style, path in large_paths.items():
            compare_with_heap(style, ils_tui.load(path))
        compare_with_heap("1,000 speeds", ils_tui.load(speeds))


if __name__ == "__main__":
    main()
