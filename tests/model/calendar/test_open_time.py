"""Tests open time against a clock that counts each minute."""

from datetime import datetime, timedelta
from fractions import Fraction
from itertools import accumulate, groupby
from random import Random

import ils_tui
from tests.support.timed import DAYS, loaded

DAY = 24 * 60
WEEK = 7 * DAY
HORIZON = 3 * WEEK


def random_shifts(random, start):
    """Returns a calendar's shifts, and whether each minute from `start` on lies in one."""
    since_monday = start.weekday() * DAY + start.hour * 60 + start.minute
    is_open_in_week = [False] * WEEK
    shifts = []
    for _ in range(random.randint(1, 5)):
        day = random.randrange(7)
        begins = random.randrange(DAY)
        ends = random.randrange(DAY)
        shifts.append(f"{DAYS[day]} {begins // 60}:{begins % 60:02}-{ends // 60}:{ends % 60:02}")
        if ends <= begins:
            ends += DAY
        for minute in range(begins, ends):
            is_open_in_week[(day * DAY + minute - since_monday) % WEEK] = True
    return shifts, [is_open_in_week[minute % WEEK] for minute in range(HORIZON)]


def random_downtime(random):
    spans = []
    for _ in range(random.randint(0, 6)):
        begins = random.randint(-500, 2 * WEEK - 2000)
        spans.append([begins, begins + random.randrange(2000)])
    return spans


def literal_closed_spans(is_open):
    spans = []
    for is_open_run, run in groupby(range(HORIZON), key=lambda minute: is_open[minute]):
        if not is_open_run:
            minutes = list(run)
            spans.append((minutes[0], minutes[-1] + 1))
    return spans


def test_open_time_agrees_with_a_clock_that_counts_each_minute():
    random = Random(2)
    for _ in range(12):
        start = datetime(2027, 3, 1) + timedelta(minutes=random.randrange(WEEK))
        shifts, is_open = random_shifts(random, start)
        down = random_downtime(random)
        for begins, ends in down:
            for minute in range(max(0, begins), ends):
                is_open[minute] = False
        open_so_far = list(accumulate(map(int, is_open), initial=0))

        spec = {"unit": "min", "start": str(start), "calendars": {"c": shifts}, "down": down}
        scaled = loaded({**spec, "general": [{"calendar": "c"}], "jobs": [1]}).scaled
        assert scaled.ticks_per_unit == 1
        (open_time,) = scaled.open_times

        for minute in range(0, HORIZON, 7):
            assert open_time.open_before(minute) == open_so_far[minute]
            if is_open[minute]:
                assert open_time.resumes(open_so_far[minute]) == minute
                assert open_time.reaches(open_so_far[minute + 1]) == minute + 1

        closed = literal_closed_spans(is_open)
        expected = [(begins, ends) for begins, ends in closed if begins < 2 * WEEK]
        assert list(open_time.closed_spans(0, 2 * WEEK)) == expected


def test_a_job_of_a_billion_hours_needs_no_walk():
    instance = ils_tui.loads(
        "{unit: h, start: 2027-01-04, calendars: {days: [Mon-Fri 08:00-16:00]},"
        " general: [{calendar: days}], jobs: [1e9, 1]}"
    )
    first, second = ils_tui.steps(instance)
    friday = (10**9 // 40 - 1) * 168 + 4 * 24 + 16
    assert first.end == friday
    assert second.start == friday + 64
    assert instance.clock.date_at(first.end) is None
    assert instance.clock.date_at(Fraction(100, 3)) == datetime(2027, 1, 5, 9, 20)
