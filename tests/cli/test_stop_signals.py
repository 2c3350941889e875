"""`solve --save` in real processes that are stopped, or lose their terminal or reader."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

import ils_tui
from tests.support.commands import COMMAND, cli
from tests.support.processes import alive, descendants, eventually
from tests.support.reference import INSTANCES
from tests.support.terminal import Terminal

MILL = (INSTANCES / "spinning-mill.yaml").read_text()
SOLVE = ["solve", "mill.yaml", "--save", "--workers", "1", "--format", "json"]
LONG = ["--time-limit", "100"]


@pytest.fixture(autouse=True)
def mill(private_environment):
    Path("mill.yaml").write_text(MILL)


def saved_plan():
    """Returns the schedule that the file keeps, once it has been checked to be whole."""
    instance = ils_tui.load("mill.yaml")
    assert sum(map(len, instance.plan)) == 30
    assert Path("mill.yaml.bak").read_text() == MILL and not list(Path().glob(".*.tmp"))
    return ils_tui.run(instance, "plan")


@pytest.mark.slow
def test_sigterm_saves_and_prints_the_best_so_far():
    command = [*COMMAND, *SOLVE, *LONG]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        workers = eventually(lambda: descendants(child.pid))
        child.terminate()
        out, err = child.communicate()
    assert child.returncode == 143 and b"Saved the plan" in err and not alive(workers)
    followed = cli("run", "mill.yaml", "--rule", "plan", "--format", "json").json
    assert saved_plan() and followed["processors"] == json.loads(out)["processors"]


@pytest.mark.slow
def test_ctrl_c_again_and_again_still_saves():
    with Terminal(*SOLVE, *LONG) as terminal:
        workers = eventually(lambda: descendants(terminal.child.pid))
        while not Path("mill.yaml.bak").exists() and terminal.child.isalive():
            terminal.send("\x03")
            terminal.read(0.002)
        terminal.finish()
    assert saved_plan() and not alive(workers) and b"Traceback" not in terminal.received


@pytest.mark.slow
@pytest.mark.parametrize(("prefix", "limit", "status"), [("", 100, 129), ("trap '' HUP;", 2, 1)])
def test_the_plan_is_saved_when_the_terminal_hangs_up(prefix, limit, status):
    shell = ["sh", "-c", f'{prefix} exec "$@"', "sh", *COMMAND]
    with Terminal(*SOLVE, "--time-limit", limit, command=shell) as terminal:
        terminal.sees(" s  ")  # the line of progress
        workers = eventually(lambda: descendants(terminal.child.pid))
        terminal.child.ptyproc.fileobj.close()
        assert terminal.child.wait() == status
    assert saved_plan() and not alive(workers)


@pytest.mark.slow
def test_the_plan_is_saved_when_nobody_reads_the_output():
    reading, writing = os.pipe()
    os.close(reading)
    command = [*COMMAND, *SOLVE, "--time-limit", "0"]
    assert subprocess.run(command, stdout=writing, stderr=writing).returncode == 0
    os.close(writing)
    assert saved_plan()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_cannot_cut_the_save_short(monkeypatch, number):
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(number))
    handler = signal.getsignal(number)
    result = cli(*SOLVE, "--time-limit", 0)
    assert result.status == 128 + number and "Saved the plan" in result.err
    assert saved_plan() and json.loads(result.out) and signal.getsignal(number) == handler


def test_a_signal_before_any_schedule_says_that_nothing_is_saved(monkeypatch):
    monkeypatch.setattr(
        "ils_tui.solver.solve.run", lambda *_, **__: signal.raise_signal(signal.SIGTERM)
    )
    result = cli(*SOLVE)
    assert result.status == 143 and "no plan is saved" in result.err
    assert Path("mill.yaml").read_text() == MILL


def test_a_closed_pipe_does_not_hide_a_failed_save(monkeypatch):
    def break_pipe(*arguments):
        raise BrokenPipeError

    monkeypatch.setattr("ils_tui.io.document.Document.changed_on_disk", lambda *_, **__: True)
    monkeypatch.setattr("ils_tui.cli.output.write_schedule", break_pipe)
    monkeypatch.setattr("ils_tui.cli.commands.solve.discard_standard_output", lambda: None)
    result = cli(*SOLVE, "--time-limit", 0)
    assert result.status == 1 and "is left alone" in result.err
