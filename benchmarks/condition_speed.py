"""Measures a condition's search of 100,000 steps: against scheduling them, and in the app.

The app runs in a real pseudo-terminal, at 80x24.
"""

import argparse
import os
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time

import ils_tui
from benchmarks.app_speed import TimedTerminal
from benchmarks.common import describe_machine, report_ratio, write_plant
from benchmarks.core_speed import best_of
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why import reason_text
from ils_tui.tracing.conditions import TraceCondition, variable_names_of

JOBS = 10**5

# None of these ever holds, so each search goes through all of the steps.
CONDITIONS = [
    "setup > 6 * time",
    "processor == 'M1' and end < 1",
    "0 < (end - start) / duration < 0.1",
    "processor in ('M1', 'M2') and q > 50000",
    "family == 'f1' and time > 120",
    "job == 'J1.1' and assignment > 1",
    "time > 120 and 'never' in reason",
]
TIMED_CONDITIONS = ["weight * lateness < 0", "due < '2027-01-01'"]
ON_EVERY_REASON = "'never' in reason"


def cpu_seconds(work):
    began = process_time()
    work()
    return process_time() - began


def compare_with_scheduling(schedule, text, most=None, repeats=5):
    """Reports the CPU time to parse and to search, against that of the rule's run."""
    instance = schedule.instance
    reason_of = partial(reason_text, Timeline(schedule))

    def search():
        condition = TraceCondition(text, instance, schedule.rule, variable_names_of(schedule))
        assert condition.search(schedule, reason_of) is None, text

    searching, scheduling = best_of(
        repeats, partial(cpu_seconds, search), partial(cpu_seconds, partial(ils_tui.run, instance))
    )
    report_ratio(f"  {text}", searching, scheduling, most)


def with_variable(schedule):
    """Returns the run as if a plug-in had made it, with another `score` at each step."""
    variables = tuple({"score": str(number / 8)} for number in range(len(schedule.steps)))
    return replace(schedule, rule="mine", variables=variables)


def measure_keys(path):
    """Reports a key's time during a search, against the same key without one."""
    idle = []
    searching = []
    with TimedTerminal(path, "--rule", "ils", "--time-limit", 0) as terminal:
        terminal.sees("Assignment 0/", "T* ")
        for _ in range(9):
            idle.append(terminal.seconds_to_see("n", "Assignment 1/"))
            terminal.seconds_to_see("g", "Assignment 0/")
            terminal.seconds_to_see("f", "Run forward until")
            terminal.seconds_to_see(f"{ON_EVERY_REASON}\r", "stop searching")
            searching.append(terminal.seconds_to_see("n", "Assignment 1/"))
            terminal.seconds_to_see("g", "Assignment 0/")
    report_ratio("next during a search / without one", median(searching), median(idle), 2, "ms")


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.update(XDG_STATE_HOME=name, TERM="xterm-256color", LANG="C.UTF-8")
        path = write_plant(folder / "plant.yaml", JOBS)
        schedule = ils_tui.run(ils_tui.load(path))
        print("search / scheduling")
        for text in CONDITIONS:
            compare_with_scheduling(schedule, text, most=3)
        compare_with_scheduling(with_variable(schedule), "score < 0", most=3)
        compare_with_scheduling(schedule, ON_EVERY_REASON, most=3, repeats=1)

        timed = ils_tui.run(ils_tui.load(write_plant(folder / "timed.yaml", JOBS, style="timed")))
        print("search / scheduling, with shifts and due dates")
        for text in TIMED_CONDITIONS:
            compare_with_scheduling(timed, text, most=3)
        measure_keys(path)


if __name__ == "__main__":
    main()
