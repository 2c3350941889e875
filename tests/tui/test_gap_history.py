"""The interval for T* over time, and the sentence on its lower end."""

from fractions import Fraction

import pytest

from ils_tui.tui import gap_history as history_module
from ils_tui.tui.gap_history import GapHistory
from ils_tui.tui.widgets.gap_chart import gap_chart_lines
from tests.support.pilot import using


@pytest.fixture
def clock(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(history_module, "monotonic", lambda: now[0])
    return now


def searched(clock, *changes):
    """Each change is (seconds since the one before, lower, upper)."""
    closing = GapHistory()
    closing.resume()
    for seconds, lower, upper in changes:
        clock[0] += seconds
        closing.record(Fraction(lower), Fraction(upper))
    return closing


def texts(lines):
    return ["".join(segment.text for segment in line.segments) for line in lines]


def test_the_clock_runs_only_while_searching_and_stops_at_a_proof(clock):
    closing = searched(clock, (0, 1, 9), (2, 1, 8))
    closing.pause()
    clock[0] += 50
    closing.resume()
    clock[0] += 1
    closing.record(Fraction(8), Fraction(8))
    clock[0] += 50
    assert (closing.seconds, closing.last_changes(), closing.at(2.5)[1:]) == (3, (3, 2), (1, 8))


def test_the_band_narrows_where_each_end_moved_and_leaves_the_future_blank(clock):
    closing = searched(clock, (0, 10, 14), (2, 10, 13), (2, 11, 13), (4, 11, 13))
    assert texts(gap_chart_lines(closing, 2, 52, 5)) == [
        "  ████                 best: fell at 2.0 of 8.0 s",
        "  ████████████████     ",
        "  ████████████████     ",
        "  ████████             bound: rose at 4.0 of 8.0 s",
        "  0 ───────────── 10 s scale: 10 to 14",
    ]


def test_a_wide_first_interval_does_not_hide_the_rest(clock):
    closing = searched(clock, (0, 1, 10**30), (1, 100, 104), (7, 100, 102), (2, 100, 102))
    assert texts(gap_chart_lines(closing, 0, 80, 3))[-1].endswith("scale: 96 to 110")


@pytest.mark.parametrize(("ascii_only", "block"), [(False, "█"), (True, "#")])
@pytest.mark.slow
async def test_compare_draws_it_and_gives_the_reason(ascii_only, block):
    async with using("spinning-mill", time_limit=1.5, ascii_only=ascii_only) as user:
        await user.press("4")
        await user.sees("best: ", "bound: ", "Nothing ends before", "Bounds on ils")
        assert block in user.line_with("bound: ")


async def test_the_papers_example_has_the_sentence_and_no_band():
    async with using() as user:
        await user.press("4")
        await user.sees("Nothing ends before 8: even shared out perfectly")
        assert "bound: " not in user.screen
