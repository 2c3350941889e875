"""Measures the app in a real pseudo-terminal, at 80x24 with 256 colours.

It needs Linux, for the CPU times.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
from collections import deque
from pathlib import Path
from statistics import median
from time import perf_counter, sleep

from benchmarks.common import describe_machine, report, report_ratio, write_plant
from tests.support.terminal import Terminal

PAGE_DOWN = "\x1b[6~"
LINK_DELAY_SECONDS = 0.15
LINK_BITS_PER_SECOND = 256_000
# Edit shows this while its cursor is on the first row.
ON_THE_FIRST_ROW = "J1.1 takes"
# The least that a Textual app can be. Its label has the words that `first_paint` waits for.
ONE_LABEL_APP = """
from textual.app import App
from textual.widgets import Label
class One(App):
    def compose(self):
        yield Label("Assignment 0/ finish")
One().run()
"""


class TimedTerminal(Terminal):
    """A terminal that times the app by when its bytes arrive.

    That leaves out the time that emulating the screen takes.
    """

    last_arrival = 0.0

    def show(self, data):
        self.last_arrival = perf_counter()
        super().show(data)

    def __exit__(self, *exception):
        super().__exit__(*exception)
        shutil.rmtree(Path(os.environ["XDG_STATE_HOME"]) / "ils-tui", ignore_errors=True)

    def seconds_until(self, keys, condition):
        """Sends the keys, and returns the time until the output that makes the condition true."""
        self.falls_silent(0.06)
        began = perf_counter()
        self.send(keys)
        self.until(condition)
        return self.last_arrival - began

    def seconds_to_see(self, keys, text):
        return self.seconds_until(keys, lambda: text in self.screen)

    def seconds_to_lose(self, keys, text):
        return self.seconds_until(keys, lambda: text not in self.screen)

    @property
    def step(self):
        """The number of the step that Trace shows."""
        return int(re.search(r"Assignment (\d+)/", self.screen)[1])


class SlowLink(TimedTerminal):
    """A terminal behind a slow link. Like SSH, it accepts any amount at once, and delays it."""

    def __init__(self, *arguments, **options):
        # Both queues hold pairs of the time of delivery and the data.
        self._keys = deque()
        self._output = deque()
        self._busy_until = 0.0
        super().__init__(*arguments, **options, SSH_TTY="emulated")

    def send(self, keys):
        self._keys.append((perf_counter() + LINK_DELAY_SECONDS, keys))

    def show(self, data):
        seconds_to_send = len(data) * 8 / LINK_BITS_PER_SECOND
        self._busy_until = max(self._busy_until, perf_counter()) + seconds_to_send
        self._output.append((self._busy_until + LINK_DELAY_SECONDS, data))

    def read(self, timeout):
        super().read(0.003)
        for keys in pop_delivered(self._keys):
            super().send(keys)
        for data in pop_delivered(self._output):
            super().show(data)

    def wait(self, seconds):
        end = perf_counter() + seconds
        self.until(lambda: perf_counter() > end)


def pop_delivered(queue):
    """Takes from the queue, and yields, the data whose time of delivery has come."""
    while queue:
        delivery_time, data = queue[0]
        if delivery_time > perf_counter():
            return
        queue.popleft()
        yield data


def first_paint(*arguments, **options):
    """Returns the seconds until the chart is on the screen; a progress bar does not count."""
    began = perf_counter()
    with TimedTerminal(*arguments, **options) as terminal:
        terminal.sees("Assignment 0/", "finish")
        return terminal.last_arrival - began


def key_times(path, jobs):
    """Returns the median seconds of keys in Trace and Edit, while the search runs as usual."""
    times = {name: [] for name in ("next", "back", "last", "scroll", "commit a cell")}
    with TimedTerminal(path, "--rule", "ils") as terminal:
        terminal.sees("Assignment 0/", "T* ")
        for _ in range(15):
            times["next"].append(terminal.seconds_to_see("n", "Assignment 1/"))
            times["last"].append(terminal.seconds_to_see("G", f"Assignment {jobs}/"))
            times["back"].append(terminal.seconds_to_see("p", f"Assignment {jobs - 1}/"))
            terminal.seconds_to_see("g", "Assignment 0/")
            sleep(0.3)

        terminal.seconds_to_see("2", ON_THE_FIRST_ROW)
        for value in range(201, 216):
            times["scroll"].append(terminal.seconds_to_lose(PAGE_DOWN, ON_THE_FIRST_ROW))
            terminal.seconds_to_see("g", ON_THE_FIRST_ROW)
            terminal.seconds_to_see(f"\r{value}", str(value))
            times["commit a cell"].append(terminal.seconds_to_see("\r", f"takes {value}"))
            sleep(0.3)
    return {name: median(samples) for name, samples in times.items()}


def move_times(path):
    """Returns the median seconds until Plan's cards show a moved job in its new place.

    The first move also makes the plan.
    """
    times = {"move later": [], "move across": []}
    with TimedTerminal(path, "--rule", "ils") as terminal:
        terminal.sees("Assignment 0/", "T* ")
        terminal.seconds_to_see("5", ": job 1 of")
        for _ in range(15):
            times["move later"].append(terminal.seconds_to_see("L", ": job 2 of"))
            terminal.seconds_to_see("H", ": job 1 of")
            first_place = re.search(r"\w+: job 1 of", terminal.screen)[0]
            times["move across"].append(terminal.seconds_to_lose("J", first_place))
            terminal.seconds_to_see("K", first_place)
            terminal.seconds_to_see("g", ": job 1 of")
            sleep(0.3)
    return {name: median(samples) for name, samples in times.items()}


def cpu_seconds(pid):
    _, _, after_name = Path(f"/proc/{pid}/stat").read_text().rpartition(")")
    user_ticks, system_ticks = after_name.split()[11:13]
    return (int(user_ticks) + int(system_ticks)) / os.sysconf("SC_CLK_TCK")


def measure_bytes(label, path, steps):
    """Reports the output for a step of Trace, and what the app costs while it is idle."""
    with TimedTerminal(path, "--time-limit", 1) as terminal:
        terminal.sees("holds", "3 for details")
        terminal.falls_silent()
        before = len(terminal.received)
        for step in range(1, steps + 1):
            terminal.seconds_to_see("n", f"Assignment {step}/")
        terminal.falls_silent()
        report(
            f"bytes an assignment: {label}", (len(terminal.received) - before) / steps, most=2000
        )

        cpu_before = cpu_seconds(terminal.child.pid)
        sent = len(terminal.read(5))
        report("  idle for 5 s: bytes", sent, most=0)
        idle_cpu = cpu_seconds(terminal.child.pid) - cpu_before
        report("  idle for 5 s: % of a core", 100 * idle_cpu / 5)


def measure_slow_link(path, size):
    """Reports how far the screen lags behind a held key, and behind a pause in playing."""
    with SlowLink(path, "--time-limit", 0, size=size) as terminal:
        terminal.sees("Assignment 0/", "holds")
        terminal.wait(2)
        began = perf_counter()
        for press in range(150):  # 30 a second, for 5 s
            terminal.wait(began + press / 30 - perf_counter())
            terminal.send("n")
        released = perf_counter()
        terminal.sees("Assignment 150/")
        lag = terminal.last_arrival - released
        report(f"slow link, {size}: s behind a key held for 5 s", lag, most=1)

        terminal.send("+++++ ")  # play at 100 steps a second
        terminal.wait(5)
        pressed = perf_counter()
        terminal.send(" ")
        terminal.sees("space play")
        paused = terminal.last_arrival
        step = terminal.step
        terminal.wait(1)
        assert terminal.step == step
        report(f"slow link, {size}: s to pause 100 steps a second", paused - pressed, most=1)


def measure_first_paint(label, path, most=None):
    ours = []
    baseline = []
    for _ in range(9):
        ours.append(first_paint(path, "--rule", "ils"))
        baseline.append(first_paint(command=[sys.executable, "-c", ONE_LABEL_APP]))
    report_ratio(f"first paint / one label: {label}", median(ours), median(baseline), most)


def measure_keys(label, path, jobs, baseline, most=None):
    times = key_times(path, jobs) | move_times(path)
    for key, seconds in times.items():
        report_ratio(f"{key} / Example 3.2: {label}", seconds, baseline[key], most, "ms")


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.update(XDG_STATE_HOME=name, TERM="xterm-256color", LANG="C.UTF-8")
        os.environ.pop("COLORTERM", None)
        plant = write_plant(folder / "plant.yaml", 10**5)
        matrix = write_plant(folder / "matrix.yaml", 1000, style="matrix")
        speeds = write_plant(folder / "speeds.yaml", 10**5, groups=1000, style="speeds")
        timed = write_plant(folder / "timed.yaml", 10**5, style="timed")
        bare = write_plant(folder / "bare.yaml", 10**5, style="bare")

        measure_first_paint("Example 3.2", "example-3.2", most=1.6)
        measure_first_paint("100,000 jobs, bare", bare, most=4)
        measure_first_paint("100,000 jobs, families", plant, most=4)
        measure_first_paint("100,000 jobs, shifts and due dates", timed)
        measure_first_paint("100,000 jobs, 1,000 speeds", speeds)
        measure_first_paint("1,000 x 1,000 matrix", matrix)

        baseline = key_times("example-3.2", 21) | move_times("example-3.2")
        measure_keys("100,000 jobs", plant, 10**5, baseline, most=1.5)
        measure_keys("shifts and due dates", timed, 10**5, baseline, most=1.5)
        measure_keys("1,000 speeds", speeds, 10**5, baseline)
        measure_keys("matrix", matrix, 1000, baseline)

        measure_bytes("Example 3.2", "example-3.2", 21)
        measure_bytes("spinning mill", "spinning-mill", 30)
        measure_bytes("100,000 jobs", plant, 60)

        for size in (80, 24), (200, 50):
            measure_slow_link(write_plant(folder / "link.yaml", 2000), size)


if __name__ == "__main__":
    main()
