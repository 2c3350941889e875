"""Downtime and overtime, as a planner types them."""

from datetime import date

import pytest

import ils_tui
from ils_tui.planning import processor_hours
from ils_tui.util.errors import BadValue

SHOP = ils_tui.loads("""
unit: h
start: 2027-05-03 06:00
calendars:
  two: [Mon-Fri 14:00-22:00, Mon-Fri 06:00-14:00, Sat 06:00-12:00]
  split: [Mon-Fri 07:00-12:00, Mon-Fri 13:00-16:00]
holidays: [2027-05-13]
general:
  - {name: A, calendar: two}
  - {name: B, calendar: split, overtime: [[2027-05-08 07:00, 2027-05-08 12:00]]}
  - C
jobs: [1]
""")


@pytest.mark.parametrize(
    ("length", "until", "since", "hours"),
    [
        ("6", "", "", (0, 6)),
        ("6h", "", "10:00", (4, 10)),
        ("90 min", "", "Tue 06:00", (24, 25.5)),
        ("2 days", "", "", (0, 48)),
        ("", "14:00", "", (0, 8)),
        ("", "02:00", "22:00", (16, 20)),
        ("", "Wed", "", (0, 66)),
    ],
)
def test_downtime_has_a_length_or_an_end(length, until, since, hours):
    assert SHOP.clock.span(processor_hours.parse_downtime(SHOP, length, until, since)) == hours


@pytest.mark.parametrize(
    ("texts", "problem"),
    [
        (("", "", ""), "either a length or an end"),
        (("6", "14:00", ""), "either a length or an end"),
        (("0", "", ""), "is zero"),
        (("1:30", "", ""), "ambiguous"),
        (("2 shifts", "", ""), "not a length of time"),
        (("1", "", "02:00"), "over before the plan starts"),
    ],
)
def test_bad_downtime_says_why(texts, problem):
    with pytest.raises(BadValue, match=problem):
        processor_hours.parse_downtime(SHOP, *texts)


def test_overtime_is_offered_on_the_next_closed_day_with_the_usual_hours():
    offers = [
        (processor_hours.next_closed_day(SHOP, k), processor_hours.usual_hours(SHOP, k))
        for k in range(3)
    ]
    assert offers == [
        (date(2027, 5, 9), "06:00-22:00"),
        (date(2027, 5, 9), "07:00-12:00, 13:00-16:00"),
        (date(2027, 5, 13), "00:00-24:00"),
    ]


def test_overtime_may_have_a_break_and_run_past_midnight():
    spans = processor_hours.parse_overtime(SHOP, "Sat", "07:00-12:00, 22:00-02:00")
    assert [SHOP.clock.span(span) for span in spans] == [(121, 126), (136, 140)]
    for day, hours in ("", "06:00-14:00"), ("Sat", ""), ("Sat", "06:00-14:00, Sun 06:00-14:00"):
        with pytest.raises(BadValue):
            processor_hours.parse_overtime(SHOP, day, hours)
