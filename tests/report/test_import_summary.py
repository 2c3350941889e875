"""The report of an import begins with its totals and its arithmetic."""

import pytest

from tests.support.tables import imported

START = ("--start", "2027-01-11")


def test_the_totals_and_two_rows_are_worked_out():
    table = (
        "Order,Qty,Cavities,Cycle (s),Status,Due\n"
        "A,4000,4,36,Open,2027-01-12\n"
        "B,2000,1,36,Open,2027-01-13\n"
        "C,9000,1,36,Closed,2027-01-20\n"
    )
    lines = "Line,Shifts\nP1,Mon-Fri 06:00-14:00\nP2,Mon-Tue 06:00-22:00\n"
    _, report = imported(table, *START, "--unit", "h", processors=lines)
    assert report.splitlines()[:5] == [
        "Read 3 rows, and took 2. Left out: 1 finished or cancelled.",
        "Work: 30 h without setups.",
        "Due: 2027-01-12 to 2027-01-13. Until then 2 processors can work 56 h.",
        "The longest job is B: 2,000 pcs × 36 s = 20 h.",
        "Another is A: 4,000 pcs ÷ 4 cavities × 36 s = 10 h.",
    ]


def test_work_is_counted_on_the_fastest_processor_that_may_run_it():
    _, report = imported("Job,Hours,Only\nA,8,Slow\nB,8,\n", "--processors", "Slow,Fast=4")
    assert "Work: 10 h" in report


@pytest.mark.parametrize(
    ("hours", "due", "warnings"),
    [
        (24, "2027-01-11", []),
        (25, "2027-01-11", ["will be late"]),
        (240, "2027-01-11", ["is 10 times that"]),
        (1, "2027-01-05", ["No processor is open"]),
    ],
)
def test_more_work_than_open_time_gets_a_word(hours, due, warnings):
    _, report = imported(f"Job,Hours,Due\nA,{hours},{due}\n", *START)
    possible = ["will be late", "is 10 times that", "No processor is open"]
    assert [text for text in possible if text in report] == warnings


def test_the_arithmetic_is_readable_in_an_ascii_locale(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    _, report = imported("Job,Qty,Rate (pcs/h)\nA,600,200\n")
    assert "A: 600 pcs / 200 pcs/h = 3 h" in report
