"""A bug, planted in each kind of place, ends in a short message."""

import re
import stat
import sys
import threading
from pathlib import Path

import pytest

from tests.support.commands import cli
from tests.support.pilot import using
from tests.support.terminal import Terminal

PRELUDE = """
import asyncio, threading
from ils_tui.cli.main import main
from ils_tui.tui.app import IlsApp
from ils_tui.tui.terminal.input_reader import InputReader
from ils_tui.tui.widgets.lines import Lines
def bug(*_): 1 / 0
async def flow(): bug()
"""
ON_HELP = {
    "handler": "bug()",
    "worker": "app.start_flow(flow)",
    "timer": "app.set_timer(0.01, bug)",
    "rendering": "setattr(Lines, 'render_line', bug), app.refresh(layout=True)",
    "callback": "asyncio.get_running_loop().call_soon(bug)",
    "input": "setattr(InputReader, 'timeout_seconds', property(bug))",
}


def planted(code, **environment):
    command = [sys.executable, "-c", f"{PRELUDE}{code}\nraise SystemExit(main())"]
    return Terminal("--time-limit", 0, command=command, **environment)


def log_named_in(message):
    log = Path(re.search(r"the log is (\S+)", message)[1])
    assert stat.S_IMODE(log.stat().st_mode) == 0o600
    assert "Traceback" in log.read_text() and "ZeroDivisionError" in log.read_text()
    return log


def last_words(terminal):
    assert terminal.finish() == 1 and terminal.is_restored
    _, _, on_main_screen = terminal.received.rpartition(b"\x1b[?1049l")
    return on_main_screen.decode()


@pytest.mark.parametrize("place", ON_HELP)
@pytest.mark.slow
def test_the_app_says_where_the_edits_and_the_log_are(place, tmp_path):
    with planted(f"IlsApp.action_help = lambda app: ({ON_HELP[place]}) and None") as terminal:
        terminal.sees("Assignment 0/21")
        terminal.send("2\r77\r?")
        message = last_words(terminal)
    [kept] = tmp_path.rglob("*.jsonl")
    assert f"edits are kept in {kept.parent}." in message and '"77"' in kept.read_text()
    assert "internal error (ZeroDivisionError" in message and message.count("\n") == 2
    assert log_named_in(message).parent == tmp_path / ".state/ils-tui/logs"


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_bug_at_the_start_shows_a_traceback_only_if_asked(debug):
    with planted("IlsApp.on_mount = bug", ILS_TUI_DEBUG=debug) as terminal:
        message = last_words(terminal)
    assert "ZeroDivisionError" in message
    assert ("Traceback" in message) == bool(debug) != ("the log is" in message)


def bug(*_, **__):
    return 1 / 0


def test_a_commands_log_falls_back_to_the_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("ils_tui.cli.commands.run.execute", bug)
    for _ in range(22):
        status, _, message = cli("run", "example-3.2")
    assert status == 1 and message.count("\n") == 1
    assert len(list(log_named_in(message).parent.iterdir())) == 20
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    assert log_named_in(cli("run", "example-3.2").err).parent == tmp_path / ".tmp"
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "file"))
    assert "no log can be written" in cli("run", "example-3.2").err
    monkeypatch.setenv("ILS_TUI_DEBUG", "1")
    with pytest.raises(ZeroDivisionError):
        cli("run", "example-3.2")


def test_a_bug_in_a_commands_thread_is_logged_too(monkeypatch):
    def execute(_):
        thread = threading.Thread(target=bug)
        thread.start()
        thread.join()
        return 0

    monkeypatch.setattr("ils_tui.cli.commands.run.execute", execute)
    status, _, message = cli("run", "example-3.2")
    assert status == 1 and message.count("\n") == 1 and log_named_in(message)


@pytest.mark.parametrize(
    "place", ["ils_tui.tui.app.IlsApp.action_help", "ils_tui.tui.workspace.gather_facts"]
)
async def test_under_pilot_a_bug_fails_the_test(place, monkeypatch):
    monkeypatch.setattr(place, bug)
    with pytest.raises(ZeroDivisionError):
        async with using() as user:
            await user.press("?")
            await user.until(lambda: not user.app.is_running)


async def test_the_app_outlives_a_failed_result_and_a_failed_system_call(monkeypatch):
    async def flow():
        raise PermissionError(13, "Permission denied", "plan.csv")

    monkeypatch.setattr("ils_tui.tui.workspace.gather_facts", bug)
    async with using(report_bug=lambda error: f"logged {error}") as user:
        await user.sees("No result: logged division by zero")
        user.app.start_flow(flow)
        await user.sees("plan.csv: Permission denied.")
        await user.press("n")
        await user.sees("Assignment 1/13")
