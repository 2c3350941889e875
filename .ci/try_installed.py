"""Uses the copy of ils-tui that is installed in FOLDER/venv, from inside FOLDER.

A second argument, `exact`, says that this extra is installed too.
"""

import os
import subprocess
import sys

from tests.support.terminal import Terminal

os.chdir(sys.argv[1])
os.environ.pop("PYTHONPATH")
os.environ.update(TERM="xterm-256color", LC_ALL="C.UTF-8", XDG_STATE_HOME=os.getcwd())
os.environ["XDG_CACHE_HOME"] = os.getcwd()
command = os.path.abspath("venv/bin/ils-tui")

# Most modules are imported late, so a fault in one would not show below.
import_all = """
import importlib, pkgutil, ils_tui
for module in pkgutil.walk_packages(ils_tui.__path__, "ils_tui."):
    if module.name != "ils_tui.__main__":
        importlib.import_module(module.name)
"""
if sys.argv[2:] == ["exact"]:
    subprocess.run(["venv/bin/python", "-c", import_all], check=True)

with Terminal(command=[command]) as terminal:
    terminal.sees("Step 0/13")
    terminal.send("G")
    terminal.sees("92/3", "T* 8, proved", "14/3")
    terminal.send("ospinning\r")
    terminal.sees("Step 0/30")
    terminal.send("q")
    assert terminal.finish() == 0

solve = [command, "solve", "spinning-mill", "--time-limit", "2"]
done = subprocess.run(solve, capture_output=True, text=True, check=True)
if sys.argv[2:] == ["exact"]:
    for _ in range(60):
        # On a busy machine, the compiler may also leave the search no time to begin.
        if "still being compiled" in done.stderr or "the time ran out" in done.stderr:
            done = subprocess.run(solve, capture_output=True, text=True, check=True)
    assert done.stdout and not done.stderr, done.stderr  # it would tell of an engine that failed
else:
    assert "the best found" in done.stdout and "pip install ortools" in done.stderr
    assert "pip install numba" in done.stderr
print("The wheel works.")
