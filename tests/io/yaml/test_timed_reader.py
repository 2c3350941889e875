"""Dates, shifts and downtime as people write them, and their mistakes."""

from datetime import date, datetime

import pytest

import ils_tui
from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance

PLANT = """\
unit: h
start: 2027-01-11 06:00
calendars:
  days: [Mon-Fri 06:00-22:00]
down: [[2027-01-13 08:00, 2027-01-13 12:00]]
general:
  - {name: Saw, calendar: days, first: [A]}
  - {name: Lathe, free: 2}
jobs:
  - {name: A, time: 5, due: 2027-01-12}
  - {name: B, time: 4, only: [Lathe], release: 3}
"""
DUE = "2027-01-12"
SHIFT = "Mon-Fri 06:00-22:00"


def read(old, new, text=PLANT):
    assert old in text
    return read_instance(Source(text.replace(old, new), "p.yaml"))


@pytest.mark.parametrize(
    "day",
    [DUE, "12.01.2027", "12.1.2027", "12 Jan 2027", "12 JANUARY 2027", "2027/01/12", "2027–01–12"],
)
def test_each_spelling_of_a_date_reads_the_same(day):
    instance, notices = read(DUE, day)
    assert (instance.jobs[0].due, instance.due_of(0), notices) == (date(2027, 1, 12), 42, [])
    for time in " 6:00", " 06:00", "T06:00", "T06:00:00", " 6 am":
        assert read(DUE, day + time).instance.jobs[0].due == datetime(2027, 1, 12, 6)


@pytest.mark.parametrize(
    "shift", ["Mon–Fri 6:00–22:00", "MON—FRI 06:00 − 22:00", "monday to friday 6am-10pm"]
)
def test_each_spelling_of_a_shift_reads_the_same(shift):
    assert read(SHIFT, shift).instance == ils_tui.loads(PLANT)


MISTAKES = [
    (DUE, "01/02/2027", "10:29", "ambiguous"),
    (DUE, "2027-02-30", "10:29", "February 2027 has no day 30"),
    (DUE, "12.13.2027", "10:29", "there is no month 13"),
    (DUE, "2027-01-12 25:00", "10:29", "not a time of day"),
    (DUE, "2027-01-12T06:00Z", "10:29", "has a time zone"),
    (DUE, "2027-01-12 06:00+01:00", "10:29", "has a time zone"),
    (DUE, "12 Jan 2027 6:00 CET", "10:29", "has a time zone"),
    (DUE, "12.01.27", "10:29", "two digits"),
    (DUE, "12 Jan", "10:29", "has no year"),
    (DUE, "Mon 12 Jan 2027", "10:29", "is a Tuesday"),
    (DUE, "9999-12-31 24:00", "10:29", "beyond the year 9999"),
    (f"due: {DUE}", "weight: -1", "10:32", "negative"),
    (PLANT[: PLANT.index("down")], "", "1:9", "has no 'start'"),
    ("start: 2027-01-11 06:00", "", "4:3", "'calendars' needs 'start'"),
    ("unit: h", "unit: weeks", "2:8", "needs a unit of s, min, h or d"),
    ("13 12:00", "13 07:00", "5:8", "before it begins"),
    ("[[2027-01-13 08:00, 2027-01-13 12:00]]", "[2027-01-13 08:00]", "5:8", "one moment"),
    ("calendar: days", "calendar: dais", "7:27", "unknown calendar 'dais'"),
    (SHIFT, "", "4:9", "has no shift"),
    (SHIFT, "Mon-Fry 6:00-22:00", "4:10", "'fry' is not a day"),
    (SHIFT, "Mon-Fri 9-5", "4:10", "write 09:00-17:00 or 09:00-05:00"),
    (SHIFT, "Mon-Fri 1-5pm", "4:10", "write 13:00-17:00 or 01:00-17:00"),
    (SHIFT, "Mon, Tue 6:00-22:00", "4:10", "has no hours"),
    ("[A]", "[A, A]", "7:44", "'A' is in 'first' twice"),
    ("free: 2", "first: A", "8:26", "twice, on 'Saw' and on 'Lathe'"),
    ("[A]", "[A, B]", "7:44", "'B' is first on 'Saw', which may not run it"),
    ("[A]", "[Z]", "7:41", "unknown job 'Z'"),
    ("unit: h", "unit: h\nobjective: speed", "2:12", "objective"),
]


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"), MISTAKES, ids=[cause for *_, cause in MISTAKES]
)
def test_an_error_names_the_place_and_the_cause(old, new, place, cause):
    with pytest.raises(ils_tui.InputError) as caught:
        read(old, new)
    assert str(caught.value).startswith(f"p.yaml:{place}: ") and cause in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("release: 3", "release: 3, due: 2", 11, "'B' is due (2) before its release (3)"),
        ("release: 3", "release: -2, due: -3", 11, "before its release"),
        (DUE, "20270112", 10, "for a date, write 2027-01-12"),
        (DUE, "12/01", 10, "read as a number"),
        ("free: 2", "free: 202701120930", 8, "write 2027-01-12 09:30"),
        ("release: 3", "release: -3, due: -2", 11, None),
        ("release: 3", f"release: {DUE} 20:00, due: {DUE}", 11, None),
        (DUE, "12.01", 10, "read as a number"),
        (DUE, "1/12", 10, "read as a number"),
        (DUE, "46399", 10, "for a date, write 2027-01-12"),
        (DUE, "12.05", 10, None),
        (SHIFT, "Mon-Fri 8:00–4:30", 4, "for a day shift, write 08:00-16:30"),
        (SHIFT, "Mon-Fri 8:30-5", 4, "runs past midnight"),
        (SHIFT, "Mon-Fri 08:00-04:30", 4, None),
        (SHIFT, "Mon-Fri 22:00-6:00", 4, None),
        (SHIFT, "Mon-Fri 8:00-4:30 pm", 4, None),
        (SHIFT, "Mon-Fri 6:00-9:30", 4, None),
        (DUE, "22/7", 10, None),
        (DUE, "12.5", 10, None),
    ],
)
def test_a_doubtful_moment_gets_a_notice(old, new, line, words):
    notices = read(old, new).notices
    assert len(notices) == bool(words)
    assert all(notice.startswith(f"p.yaml:{line}:") and words in notice for notice in notices)
