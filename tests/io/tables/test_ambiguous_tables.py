"""Importing cells that can be read, but may be meant otherwise."""

import pytest

from tests.support.tables import imported, refusal

ORDERS = "Order,Material,Qty\nA,ABS,4000\n"
START = "--start", "2027-03-01"


@pytest.mark.parametrize(
    ("lines", "notice"),
    [
        ("Line,pcs/h,Shifts\nL1,5,Mo-Fr 8:00 bis 4:30\n", "2:6: '8:00-4:30' runs past midnight"),
        ("Line,Rate (pcs/day)\nL1,4000\n", "took a day as 24 hours of work"),
    ],
)
def test_a_day_that_may_be_shorter_gets_a_notice(lines, notice):
    assert notice in imported(ORDERS, *START, processors=lines)[1]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("Line,Output per shift\nL1,4000\n", "not a rate for a known unit of time"),
        ("Line,Capacity / month\nL1,4000\n", "not a rate for a known unit of time"),
        ("Line,pcs/h,Shifts\nL1,5,Mon 6-14\nL2,5,-\n", "never works, or always"),
    ],
)
def test_hours_that_cannot_be_known_are_refused(lines, cause):
    assert cause in refusal(ORDERS, *START, "--unit", "h", processors=lines)


def test_a_rate_per_shift_takes_the_shift_s_length_from_a_flag():
    lines = "Line,Output per shift\nL1,4000\n"
    instance, _ = imported(ORDERS, "--column-unit", "rate=pcs/8h", processors=lines)
    assert (instance.duration(0, 0), instance.unit) == (8, "h")


def test_numbers_among_dates_are_named():
    orders = "Order,Hours,Due\nA,2,2027-03-04\nB,2,4.3\nC,1,270305\nD,1,0\n"
    assert "among the dates in lines 3-4," in imported(orders, *START)[1]


def test_jobs_are_not_numbered_in_silence():
    instance, notices = imported("Works order,Customer,Hours\nW7,Ash,2\n")
    assert instance.job_names == ("W7",) and "numbered" not in notices
    assert "the jobs are numbered" in imported("Ticket ref. A,Hours\nW7,2\n")[1]


def test_every_column_that_could_serve_is_offered():
    error = refusal("Order,Order qty,Batch qty,Run qty,pcs/h\nA,9,6,3,1\n")
    assert "'quantity=Order qty'" in error and "'quantity=Run qty'" in error


def test_twins_are_offered_for_the_role_that_they_came_to_have():
    error = refusal("Job,Hours,Machine,Machine\nA,2,Saw,Mill\n", "--processors", "Saw,Mill")
    assert "'only=Machine #1' if column 3 has the role only, or --column 'only=Machine #2'" in error
    error = refusal("Order,Qty\nA,5\n", processors="Line,Speed,Speed\nL1,5,6\n")
    assert "--processor-column 'rate=Speed #1'" in error and "'rate=Speed #2'" in error


def test_a_family_in_two_spellings_is_named_as_the_cause():
    orders = "Order,Material,Qty,Only\nA,abs,1,L1\nB,ABS,1,L1\n"
    lines = "Line,pcs/h,Families\nL1,5,ABS\nL2,5,abs\n"
    assert "if it is 'ABS', spell it alike" in refusal(orders, processors=lines)


def test_a_table_without_rows_is_called_so():
    assert "no jobs below the header" in refusal("Order,Qty\n", processors="Line,pcs/h\nL1,5\n")


@pytest.mark.parametrize(
    "orders", ["Order,Qty\n,kg\nA,2000\n", "Order,Qty\n,t\nA,2\n", "Order,Qty,Due\n,t,h\nA,2,9\n"]
)
def test_a_row_of_units_says_what_is_counted(orders):
    instance, _ = imported(orders, processors="Line,kg/h\nL1,500\n")
    assert instance.duration(0, 0) == 4
