"""The app in a real pseudo-terminal at 80x24 with 256 colours. Needs Linux, for CPU times."""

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

ON_THE_FIRST_ROW = "J1.1 takes"
ONE_LABEL = """
from textual.app import App
from textual.widgets import Label
class One(App):
    def compose(self):
        yield Label("Step 0/ finish")
One().run()
"""


class Stopwatch(Terminal):
    """Times by when the bytes arrived, leaving out the time that emulating the screen takes."""

    arrived = 0.0

    def show(self, data):
        self.arrived = perf_counter()
        super().show(data)

    def __exit__(self, *exception):
        super().__exit__(*exception)
        shutil.rmtree(Path(os.environ["XDG_STATE_HOME"]) / "ils-tui", ignore_errors=True)

    def seconds_until(self, keys, condition):
        self.falls_silent(0.06)
        began = perf_counter()
        self.send(keys)
        self.until(condition)
        return self.arrived - began

    def seconds_to_see(self, keys, text):
        return self.seconds_until(keys, lambda: text in self.screen)

    @property
    def step(self):
        return int(re.search(r"Step (\d+)/", self.screen)[1])


class SlowLink(Stopwatch):
    """Like SSH, it accepts any amount at once, and delivers at 256 kbit/s after 150 ms."""

    def __init__(self, *arguments, **options):
        self._keys, self._output, self._busy_until = deque(), deque(), 0.0
        super().__init__(*arguments, **options, SSH_TTY="emulated")

    def send(self, keys):
        self._keys.append((perf_counter() + 0.15, keys))

    def show(self, data):
        self._busy_until = max(self._busy_until, perf_counter()) + len(data) * 8 / 256_000
        self._output.append((self._busy_until + 0.15, data))

    def read(self, timeout):
        super().read(0.003)
        while self._keys and self._keys[0][0] <= perf_counter():
            super().send(self._keys.popleft()[1])
        while self._output and self._output[0][0] <= perf_counter():
            super().show(self._output.popleft()[1])

    def wait(self, seconds):
        end = perf_counter() + seconds
        self.until(lambda: perf_counter() > end)


def first_paint(*arguments, **options):
    """Until the chart is on the screen; a progress bar does not count."""
    began = perf_counter()
    with Stopwatch(*arguments, **options) as terminal:
        terminal.sees("Step 0/", "finish")
        return terminal.arrived - began


def key_times(path, jobs):
    """The search runs meanwhile, as it does for a user."""
    times = {name: [] for name in ("next", "back", "last", "scroll", "commit a cell")}
    with Stopwatch(path) as terminal:
        terminal.sees("Step 0/", "T* ")
        for _ in range(15):
            times["next"].append(terminal.seconds_to_see("n", "Step 1/"))
            times["last"].append(terminal.seconds_to_see("G", f"Step {jobs}/"))
            times["back"].append(terminal.seconds_to_see("p", f"Step {jobs - 1}/"))
            terminal.seconds_to_see("g", "Step 0/")
            sleep(0.3)
        terminal.seconds_to_see("2", ON_THE_FIRST_ROW)
        for value in range(201, 216):
            times["scroll"].append(
                terminal.seconds_until("\x1b[6~", lambda: ON_THE_FIRST_ROW not in terminal.screen)
            )
            terminal.seconds_to_see("g", ON_THE_FIRST_ROW)
            terminal.seconds_to_see(f"\r{value}", str(value))
            times["commit a cell"].append(terminal.seconds_to_see("\r", f"takes {value}"))
            sleep(0.3)
    return {name: median(samples) for name, samples in times.items()}


def move_times(path):
    """Until the cards show the job in its new place. The first move also makes the plan."""
    times = {"L": [], "J": []}
    with Stopwatch(path) as terminal:
        terminal.sees("Step 0/", "T* ")
        terminal.seconds_to_see("5", ": job 1 of")
        for _ in range(15):
            times["L"].append(terminal.seconds_to_see("L", ": job 2 of"))
            terminal.seconds_to_see("H", ": job 1 of")
            home = re.search(r"\w+: job 1 of", terminal.screen)[0]
            times["J"].append(terminal.seconds_until("J", lambda h=home: h not in terminal.screen))
            terminal.seconds_to_see("K", home)
            terminal.seconds_to_see("g", ": job 1 of")
            sleep(0.3)
    return {"move later": median(times["L"]), "move across": median(times["J"])}


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure_bytes(what, path, steps):
    with Stopwatch(path, "--time-limit", 1) as terminal:
        terminal.sees("holds", "3 for details")
        terminal.falls_silent()
        before = len(terminal.received)
        for step in range(1, steps + 1):
            terminal.seconds_to_see("n", f"Step {step}/")
        terminal.falls_silent()
        report(f"bytes a step: {what}", (len(terminal.received) - before) / steps, most=3000)
        cpu = cpu_seconds(terminal.child.pid)
        sent = len(terminal.read(5))
        report("  idle for 5 s: bytes", sent, most=0)
        report("  idle for 5 s: % of a core", (cpu_seconds(terminal.child.pid) - cpu) * 20)


def measure_slow_link(path, size):
    with SlowLink(path, "--time-limit", 0, size=size) as terminal:
        terminal.sees("Step 0/", "holds")
        terminal.wait(2)
        began = perf_counter()
        for press in range(150):
            terminal.wait(began + press / 30 - perf_counter())
            terminal.send("n")
        released = perf_counter()
        terminal.sees("Step 150/")
        report(
            f"slow link, {size}: s behind a key held for 5 s", terminal.arrived - released, most=1
        )
        terminal.send("+++++ ")
        terminal.wait(5)
        pressed = perf_counter()
        terminal.send(" ")
        terminal.sees("space play")
        paused, step = terminal.arrived, terminal.step
        terminal.wait(1)
        assert terminal.step == step
        report(f"slow link, {size}: s to pause 100 steps a second", paused - pressed, most=1)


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
        files = {
            "Example 3.2": ("example-3.2", 1.75),
            "100,000 jobs, bare": (write_plant(folder / "bare.yaml", 10**5, style="bare"), 4),
            "100,000 jobs, families": (plant, 4),
            "100,000 jobs, shifts and due dates": (timed, None),
            "100,000 jobs, 1,000 speeds": (speeds, None),
            "1,000 x 1,000 matrix": (matrix, None),
        }
        for what, (path, most) in files.items():
            rounds = [
                (first_paint(path), first_paint(command=[sys.executable, "-c", ONE_LABEL]))
                for _ in range(9)
            ]
            report_ratio(f"first paint / one label: {what}", *map(median, zip(*rounds)), most)
        base = key_times("example-3.2", 13) | move_times("example-3.2")
        for what, path, jobs, most in (
            ("100,000 jobs", plant, 10**5, 1.5),
            ("shifts and due dates", timed, 10**5, 1.5),
            ("1,000 speeds", speeds, 10**5, None),
            ("matrix", matrix, 1000, None),
        ):
            for key, seconds in (key_times(path, jobs) | move_times(path)).items():
                report_ratio(f"{key} / Example 3.2: {what}", seconds, base[key], most, "ms")
        measure_bytes("Example 3.2", "example-3.2", 13)
        measure_bytes("spinning mill", "spinning-mill", 30)
        measure_bytes("100,000 jobs", plant, 60)
        for size in (80, 24), (200, 50):
            measure_slow_link(write_plant(folder / "link.yaml", 2000), size)


if __name__ == "__main__":
    main()
