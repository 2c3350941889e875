"""A week's plan is solved, changed, saved and opened again in a real terminal."""

import shutil

import pytest

import ils_tui
from tests.support.processes import alive, eventually
from tests.support.reference import INSTANCES
from tests.support.terminal import Terminal


def chart_of(terminal):
    return [line for line in terminal.screen.splitlines() if " ×" in line and "Ring" in line]


@pytest.mark.slow
def test_a_week_is_solved_changed_by_hand_replanned_saved_and_opened_again(tmp_path):
    path = shutil.copy(INSTANCES / "mill-week.yaml", tmp_path / "week.yaml")
    with Terminal(path, "--time-limit", 1) as terminal:
        terminal.sees("no plan yet")
        terminal.send("4")
        terminal.sees("Least tardiness")
        terminal.falls_silent(1.5)  # the countdown has ended
        terminal.send("5")
        terminal.sees("Best found", "▶4101 Ne30")
        terminal.send("/4127\rJ")
        terminal.sees("The plan", "unsaved")
        terminal.send("p")
        terminal.sees("4127 Ne20 is pinned to")
        _, _, rest = terminal.screen.partition("is pinned to ")
        pinned_to = rest[: len("Ring A")]
        terminal.send("2\t\t\t\t")
        terminal.sees("whole plant")
        terminal.send("a\rThu 6:00\rl\r20:00\rmRing A\r5")
        terminal.sees("The plan", "Now late")
        terminal.send("m")
        terminal.sees("Solve the rest", "Enter take")
        terminal.falls_silent(1.5)  # the search has ended
        terminal.send("jjjjj\r\x13")
        terminal.sees("Saved")
        terminal.send("0kg")
        terminal.falls_silent(1.5)
        chart = [line[2:] for line in chart_of(terminal)]
        terminal.child.ptyproc.fileobj.close()
        eventually(lambda: not alive({terminal.child.pid}))
    saved = ils_tui.load(path)
    job = saved.find_job("4127 Ne20")
    k = saved.processor_numbers[pinned_to]
    assert job in saved.plan[k] and saved.job(job).pin == k
    assert [saved.clock.span(span) for span in saved.processors[0].down] == [(72, 86)]
    with Terminal(path, "--time-limit", 0) as terminal:
        terminal.sees("The plan", "▶4101 Ne30")
        assert len(chart) == 4 and [line[2:] for line in chart_of(terminal)] == chart
