"""The app in a real terminal: keys, signals, suspending, colours and the bytes that it sends."""

import base64
import re
import signal
import sys
import time

import pytest

from tests.support.processes import alive, descendants, eventually
from tests.support.reference import INSTANCES
from tests.support.terminal import Terminal

MILL = (INSTANCES / "spinning-mill.yaml").read_text()
EDITED = MILL.replace("C-101 Ne30, time: 18", "C-101 Ne30, time: 77")
KITTY_REQUEST = re.compile(rb"\x1b\[[>=][\d;]*u")
VIEWS = [("G", "Step 5"), ("2", "Own setup"), ("\t\t\t\t\r", "commit"), ("\x1b3", "needs")]
VIEWS += [("4", "Utilisation"), ("?", "Help"), ("\x1b\x10", "Commands"), ("\x1bo", "bundled")]


@pytest.fixture
def mill(tmp_path):
    path = tmp_path / "mill.yaml"
    path.write_text(MILL)
    return path


def tour(terminal):
    terminal.sees("Assignment 0/")
    for keys, text in VIEWS:
        terminal.send(keys)
        terminal.sees(text)


def test_keys_that_arrive_in_one_burst_edit_save_and_quit(mill):
    with Terminal(mill) as terminal:
        terminal.sees("Assignment 0/30")
        terminal.send("2\r5\x1b\r77\r\x13q")
        assert terminal.finish() == 0 and terminal.is_restored
    assert mill.read_text() == EDITED


@pytest.mark.parametrize("kitty_disabled", ["0", "1"])
def test_keys_as_terminals_send_them(mill, kitty_disabled):
    with Terminal(mill, "--time-limit", 0, TEXTUAL_DISABLE_KITTY_KEY=kitty_disabled) as terminal:
        terminal.sees("Assignment 0/30")
        terminal.send("\x1bOk")  # the keypad's +
        terminal.sees("Play speed")
        terminal.send("т")
        terminal.sees("'т' is not a key here")
        terminal.send("2\r77\r")
        for delay in 0, 0.01, 0.05, 0.09, 0.2:  # Escape closes the cell, and j moves down
            terminal.send("\r5\x1b")
            time.sleep(delay)
            terminal.send("j")
        for first, rest in ("\x1b", "[A"), ("\x1b[", "A"), ("\x1bO", "A"), ("\x1b[1;12", "9A"):
            terminal.send(first)
            time.sleep(0.03)
            terminal.send(rest)
        terminal.send("h\r\x1b[200~a\x1b[Aq\x1bd\x1b[201~")
        terminal.sees("x1bd")
        terminal.send(b"\x1b\rCaf\xe9\r")
        terminal.sees("not UTF-8")
        # As a terminal that stays in the kitty protocol sends an input method's text, and ctrl+s.
        text = ":".join(str(ord(letter)) for letter in "精梳棉纱三十支")
        terminal.send(f"\x1b[32;;{text}u\x1b[13u\x1b[1099;5uq")
        assert terminal.finish() == 0 and not KITTY_REQUEST.search(terminal.received)
    assert mill.read_text() == EDITED.replace("C-102 Ne20", "精梳棉纱三十支")


@pytest.mark.parametrize("ending", ["hang-up", signal.SIGHUP, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_edits_survive_any_ending_and_no_process_does(mill, tmp_path, ending):
    with Terminal(mill, "--time-limit", 100) as terminal:
        terminal.sees("Assignment 0/30")
        terminal.send("2\r77\r")
        terminal.sees("unsaved", "T* [")
        ours = {terminal.child.pid, *eventually(lambda: descendants(terminal.child.pid))}
        if ending == "hang-up":
            terminal.child.ptyproc.fileobj.close()
        else:
            terminal.child.kill(ending)
            terminal.finish()
            assert terminal.is_restored == (ending != signal.SIGKILL)
        eventually(lambda: not alive(ours))
    assert mill.read_text() == MILL
    with Terminal(mill, "--time-limit", 0) as terminal:
        terminal.sees("Recover")
        terminal.send("\r\x13q")
        assert terminal.finish() == 0
    assert mill.read_text() == EDITED and not list(tmp_path.rglob("*.jsonl"))


@pytest.mark.slow
def test_a_hang_up_without_its_signal_ends_the_app_too():
    script = f"trap '' HUP; {sys.executable} -m ils_tui; sleep 60"
    with Terminal(command=["sh", "-c", script]) as terminal:
        terminal.sees("Assignment 0/21")
        ours = descendants(terminal.child.pid)
        terminal.child.ptyproc.fileobj.close()
        assert eventually(lambda: not alive(ours))


def test_ctrl_c_quits_and_restores_the_terminal():
    with Terminal() as terminal:
        terminal.sees("Assignment 0/21")
        terminal.send("\x03")
        assert terminal.finish() == 0 and terminal.is_restored


def test_suspend_hands_the_terminal_back_and_fg_resumes():
    with Terminal(command=["bash", "--norc", "-i"], PS1="ready> ") as terminal:
        terminal.send(f"{sys.executable} -m ils_tui\r")
        terminal.sees("Assignment 0/21")
        terminal.send("\x1a")
        terminal.until(lambda: b"Stopped" in terminal.received)
        assert terminal.received.rfind(b"\x1b[?1049l") > terminal.received.rfind(b"\x1b[?1049h")
        terminal.show(b"\x1b[2J")
        terminal.send("fg\r")
        terminal.sees("Assignment 0/21", "Bound check")
        terminal.send("n")
        terminal.sees("Assignment 1/21")
        assert not KITTY_REQUEST.search(terminal.received)


def test_the_users_editor_gets_the_file_and_it_is_reloaded(mill):
    editor = """sh -c 'echo "groups: [{jobs: [1]}]" > "$0"'"""
    with Terminal(mill, "--time-limit", 0, VISUAL=editor, EDITOR="false") as terminal:
        terminal.sees("Assignment 0/30")
        terminal.send("E")
        terminal.sees("Assignment 0/1 ", "Reloaded")
        terminal.send("n")
        terminal.sees("Assignment 1/1 ")
        assert not KITTY_REQUEST.search(terminal.received)


@pytest.mark.parametrize(("flags", "environment"), [(["--ascii"], {}), ([], {"LC_ALL": "C"})])
@pytest.mark.slow
def test_ascii_mode_sends_nothing_else(tmp_path, flags, environment):
    (tmp_path / "wide.yaml").write_text(
        "name: Café 棉\ngroups: [{jobs: [{name: Nº 棉, time: 2}, 1]}]"
    )
    with Terminal("wide.yaml", *flags, **environment) as terminal:
        tour(terminal)
        terminal.send(b"\xe9\x1b1")  # é from a Latin-1 terminal
        terminal.sees("Waiting")
        assert terminal.received.isascii()


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({"NO_COLOR": "1"}, set()),
        ({"TERM": "xterm", "NO_COLOR": ""}, {"16"}),
        ({"TERM": "screen-256color"}, {"16", "256"}),
        ({"COLORTERM": "truecolor"}, {"16", "256", "true"}),
    ],
)
@pytest.mark.slow
def test_only_the_terminals_own_colours_are_used(environment, expected):
    with Terminal("--time-limit", 0, **environment) as terminal:
        tour(terminal)
    used = set()
    for codes in set(re.findall(rb"\x1b\[([\d;]*)m", terminal.received)):
        for kind, pattern in (
            ("true", rb"[34]8;2(;\d+){3}"),
            ("256", rb"[34]8;5;\d+"),
            ("16", rb"\b(3|4|9|10)[0-7]\b"),
        ):
            codes, count = re.subn(pattern, b"", codes)
            used |= {kind} if count else set()
    assert used == expected


def test_no_mouse_copy_and_bracketed_paste():
    with Terminal("--no-mouse", "--time-limit", 0) as terminal:
        terminal.sees("Assignment 0/21")
        terminal.send("y")
        terminal.sees("clipboard")
        copied = base64.b64decode(re.search(rb"\x1b\]52;c;(.*?)\x07", terminal.received)[1])
        assert b"M1\t4\tJ1.9" in copied and b"\x1b[?1000h" not in terminal.received
        terminal.send("2\x1b[200~41\r42\r\x1b[201~")
        terminal.sees("Pasted 2 rows", " 42 ")


@pytest.mark.slow
def test_a_step_sends_few_bytes_and_an_idle_app_none():
    with Terminal("--time-limit", 60) as terminal:
        terminal.sees("proved", "3 for details")
        terminal.falls_silent()
        before = len(terminal.received)
        for step in range(1, 22):
            terminal.send("n")
            terminal.sees(f"Assignment {step}/21")
        terminal.falls_silent()
        assert (len(terminal.received) - before) / 21 < 2000
        for keys, text in ("2\r", "commit"), ("\x1b1234?\x1bo", "bundled"):
            terminal.send(keys)
            terminal.sees(text)
            terminal.falls_silent(1.1)
            assert terminal.read(1) == b""


@pytest.mark.slow
def test_dropped_frames_still_end_on_the_right_picture():
    screens = []
    for speed in 0, 40:
        with Terminal("spinning-mill", "--time-limit", 0, "--link-speed", speed) as terminal:
            terminal.sees("Assignment 0/30", "holds", "3 for details")
            terminal.send("nnnn?\x1b23" + "1nnp" * 5)
            terminal.sees("Assignment 9/30", "Waiting")
            terminal.falls_silent(1.3)
            screens.append(terminal.screen)
    assert screens[0] == screens[1]


def test_a_dumb_terminal_is_pointed_to_run():
    with Terminal(TERM="dumb") as terminal:
        assert terminal.finish() == 2
        assert b"run example-3.2 --trace" in terminal.received and b"\x1b" not in terminal.received


def test_a_long_command_shows_progress_on_a_terminal():
    with Terminal("solve", "spinning-mill", "--time-limit", 100, "-o", "plan.svg") as terminal:
        terminal.sees("T* between", "Ctrl-C stops")
        terminal.send("\x03")
        assert terminal.finish() == 130
    with open("plan.svg") as chart:
        assert "Worsted" in chart.read()  # on a busy machine, a rule's schedule is still the best
