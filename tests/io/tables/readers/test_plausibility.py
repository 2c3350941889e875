"""Values that can be read, but are hard to believe."""

from datetime import date, datetime, time

import pytest

from tests.support.tables import imported, refusal, workbook

START = ("--start", "2027-01-11")


def dues(instance):
    return [job.due for job in instance.jobs]


NO_DATES = """
    1900-01-01 1899-12-30 0 1/0/1900 0000-00-00 00.00.0000 00000000 1753-01-01 1970-01-01
    9999-12-31 99991231 31.12.2099 12/31/99
"""


@pytest.mark.parametrize("cell", NO_DATES.split())
def test_a_date_that_stands_for_none(cell):
    instance, notices = imported(f"Order,Hours,Due\nA,3,2027-01-12\nB,2,{cell}\n", *START)
    assert dues(instance) == [date(2027, 1, 12), None] and "there is no date" in notices


def test_0_is_no_date_in_a_workbook_but_the_start_among_numbers():
    rows = [["Order", "Hours", "Due"], ["A", 2, date(2027, 1, 12)], ["B", 3, (0, "yyyy-mm-dd")]]
    assert dues(imported(workbook(Orders=rows), *START)[0]) == [date(2027, 1, 12), None]
    assert dues(imported("Order,Hours,Due (h)\nA,3,1900\nB,2,0\n", *START)[0]) == [1900, 0]


def book_with_dues(*cells):
    return workbook(Orders=[["Hours", "Due"], *([1, cell] for cell in cells)])


def test_dates_that_a_spreadsheet_may_have_swapped_are_a_question():
    path = book_with_dues(date(2027, 11, 1), date(2027, 12, 1), "13/01/2027")
    assert "--swap-day-month if this date is 2027-01-11" in refusal(path, *START)
    swapped, _ = imported(path, *START, "--swap-day-month")
    assert dues(swapped) == [date(2027, 1, 11), date(2027, 1, 12), date(2027, 1, 13)]
    right, _ = imported(path, *START, "--keep-day-month")
    assert dues(right)[0] == date(2027, 11, 1)


def test_a_closed_order_may_be_the_only_sign_of_swapped_dates():
    table = "Status,Hours,Due\nClosed,1,13/01/2027\nOpen,1,2027-11-01\nOpen,1,1899-12-30\n"
    assert "--swap-day-month" in refusal(table, *START)


@pytest.mark.parametrize("other", [date(2027, 1, 20), "02/03/2027"])
def test_dates_that_it_cannot_have_swapped_are_none(other):
    instance, _ = imported(book_with_dues(date(2027, 2, 1), other, "13/01/2027"), *START)
    assert dues(instance)[0] == date(2027, 2, 1)


def test_a_time_of_day_joins_a_date_that_shows_midnight():
    day = (date(2027, 1, 11), "yyyy-mm-dd h:mm:ss")
    rows = [["Hours", "Due date", "Due time"], [5, day, (time(9), "h:mm")], [1, day]]
    instance, _ = imported(workbook(Orders=rows), *START)
    assert dues(instance) == [datetime(2027, 1, 11, 9), date(2027, 1, 11)]


@pytest.mark.parametrize(
    ("table", "culprit", "mended", "notice"),
    [
        (
            "Machine,Hours\nEast,1\nEast,1\nWest,1\nWest,1\nEastt,1\n",
            "Eastt",
            "East",
            "only line 6 names the machine 'Eastt'; did you mean 'East'?",
        ),
        ("Only,Hours\nA;B,1\nA,1\nB,1\nA,1\nA;C,1\n", "C", "B", "only line 6 names the machine"),
        ("Hours\n2\n3\n1\n240\n", "240", "4", "the work in line 5 is over 50 times"),
        (
            "Hours,Due\n1,2027-01-12\n1,2072-01-12\n",
            "2072",
            "2027",
            "years from the start in line 3",
        ),
        ("Hours,Release,Due\n1,9,5\n1,9,6\n1,0,7\n", "9", "0", "'Release' is after 'Due'"),
    ],
)
def test_a_notice_comes_only_with_its_cause(table, culprit, mended, notice):
    assert notice in imported(table, *START)[1]
    assert notice not in imported(table.replace(culprit, mended), *START)[1]
