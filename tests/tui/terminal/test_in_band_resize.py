"""Clicks on a terminal that reports its size in band (mode 2048), with or without pixels."""

import pytest

from tests.support.terminal import Terminal

COLUMNS = 80
ROWS = 24


def reports_pixels(terminal):
    """Whether the app has last asked for clicks in pixels."""
    return terminal.received.rfind(b"\x1b[?1016h") > terminal.received.rfind(b"\x1b[?1016l")


def report_size(terminal, cell):
    width, height = cell
    terminal.send(f"\x1b[48;{ROWS};{COLUMNS};{ROWS * height};{COLUMNS * width}t")


def click(terminal, text, cell=(1, 1)):
    width, height = cell
    lines = terminal.screen.splitlines()
    row = next(number for number, line in enumerate(lines) if text in line)
    place = f"{lines[row].index(text) * width + 1};{row * height + 1}"
    terminal.send(f"\x1b[<0;{place}M\x1b[<0;{place}m")


@pytest.mark.parametrize("unknown", [(0, 0), (0, 16), (8, 0)])
def test_clicks_are_in_cells_for_as_long_as_the_pixels_are_unknown(unknown):
    with Terminal("--time-limit", 0, size=(COLUMNS, ROWS)) as terminal:
        terminal.sees("Assignment 0/21")
        terminal.send("\x1b[?2048;2$y")
        terminal.until(lambda: reports_pixels(terminal))

        report_size(terminal, unknown)
        click(terminal, "Edit")
        terminal.sees("Own setup")
        terminal.until(lambda: not reports_pixels(terminal))

        report_size(terminal, (8, 16))
        terminal.until(lambda: reports_pixels(terminal))
        click(terminal, "Trace", (8, 16))
        terminal.sees("Assignment 0/21")
        terminal.send("q")
        assert terminal.finish() == 0
