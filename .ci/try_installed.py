"""Uses the copy of ils-tui that is installed in FOLDER/venv, from inside FOLDER.

A second argument, `exact`, says that this extra is installed too.
"""

import os
import subprocess
import sys

from tests.support.terminal import Terminal

IMPORT_ALL = """
import importlib, pkgutil, ils_tui
for module in pkgutil.walk_packages(ils_tui.__path__, "ils_tui."):
    if module.name != "ils_tui.__main__":
        importlib.import_module(module.name)
"""
MOST_RETRIES = 60


def check_every_module_imports():
    """Most modules are imported late, so the other checks would not show a fault in one."""
    subprocess.run(["venv/bin/python", "-c", IMPORT_ALL], check=True)


def check_app(command):
    with Terminal(command=[command]) as terminal:
        terminal.sees("Assignment 0/21")
        terminal.send("G")
        terminal.sees("92/3", "T* 8, proved", "14/3")
        terminal.send("ospinning\r")
        terminal.sees("Assignment 0/30")
        terminal.send("q")
        assert terminal.finish() == 0


def run_solve(command):
    arguments = [command, "solve", "spinning-mill", "--time-limit", "2"]
    return subprocess.run(arguments, capture_output=True, text=True, check=True)


def check_solve_with_extra(command):
    result = run_solve(command)
    for _ in range(MOST_RETRIES):
        # On a busy machine, the compiler may also leave the search little time, or none.
        if "still being compiled" in result.stderr or "give it longer" in result.stderr:
            result = run_solve(command)
    assert result.stdout, result.stderr
    assert not result.stderr, result.stderr  # it would tell of an engine that failed


def check_solve_without_extra(command):
    result = run_solve(command)
    assert "the best found" in result.stdout
    assert "pip install ortools" in result.stderr
    assert "pip install numba" in result.stderr


def main():
    folder, *extras = sys.argv[1:]
    os.chdir(folder)
    os.environ.pop("PYTHONPATH")  # or the checkout would hide the installed copy
    os.environ.update(TERM="xterm-256color", LC_ALL="C.UTF-8")
    os.environ.update(XDG_STATE_HOME=os.getcwd(), XDG_CACHE_HOME=os.getcwd())
    command = os.path.abspath("venv/bin/ils-tui")

    if extras == ["exact"]:
        check_every_module_imports()
        check_app(command)
        check_solve_with_extra(command)
    else:
        check_app(command)
        check_solve_without_extra(command)
    print("The wheel works.")


if __name__ == "__main__":
    main()
