"""Releases, due dates and closed time, against the literal model and a minute-by-minute clock."""

import pickle
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import accumulate, groupby
from random import Random

import pytest

import ils_tui
from ils_tui.model.schedule import schedule_queues
from tests.support.timed import DAYS, Timed, loaded, random_timed_plant


def test_each_rule_follows_the_literal_steps():
    random, waits, late = Random(1), 0, 0
    for _ in range(70):
        spec = random_timed_plant(random, jobs=(0, 9), times=("1", "2", "3", "0.5", "7/3", "9"))
        instance, plant = loaded(spec), Timed(spec)
        for rule in "ils", "ls", "lpt", "ect", "edd":
            schedule = ils_tui.run(instance, rule)
            steps = [(*s[:2], s.start, s.setup, s.begin, s.end) for s in schedule.steps]
            assert steps == plant.steps(rule), (rule, spec)
            assert schedule.measures == plant.measures(schedule.queues)
            dues = [(plant.due[j], end) for _, j, *_, end in steps if plant.due[j] is not None]
            assert schedule.late_jobs == sum(end > due for due, end in dues)
            assert schedule_queues(instance, schedule.queues).measures == schedule.measures
            waits += sum(step.begin > step.start + step.setup for step in schedule.steps)
            late += schedule.late_jobs
    assert waits > 100 and late > 100


def test_open_time_agrees_with_a_clock_that_counts_each_minute():
    random, week = Random(2), 7 * 1440
    for _ in range(12):
        start = datetime(2027, 3, 1) + timedelta(minutes=random.randrange(week))
        offset, is_open = start.weekday() * 1440 + start.hour * 60 + start.minute, [0] * 3 * week
        shifts, down = [], []
        for _ in range(random.randint(1, 5)):
            day, begins, ends = random.randrange(7), random.randrange(1440), random.randrange(1440)
            clock = [f"{minute // 60}:{minute % 60:02}" for minute in (begins, ends)]
            shifts.append(f"{DAYS[day]} {'-'.join(clock)}")
            for minute in range(begins, ends + 1440 * (ends <= begins)):
                is_open[(day * 1440 + minute - offset) % week :: week] = [1] * 3
        for begins in (random.randint(-500, 2 * week - 2000) for _ in range(random.randint(0, 6))):
            down.append([begins, begins + random.randrange(2000)])
            for minute in range(max(0, begins), down[-1][1]):
                is_open[minute] = 0
        spec = {"unit": "min", "start": str(start), "calendars": {"c": shifts}, "down": down}
        scaled = loaded({**spec, "general": [{"calendar": "c"}], "jobs": [1]}).scaled
        open_time, so_far = scaled.open_times[0], list(accumulate(is_open, initial=0))
        assert scaled.ticks_per_unit == 1
        for minute in range(0, 3 * week, 7):
            assert open_time.open_before(minute) == so_far[minute]
            if is_open[minute]:
                assert open_time.resumes(so_far[minute]) == minute
                assert open_time.reaches(so_far[minute + 1]) == minute + 1
        runs = [[*run] for state, run in groupby(range(3 * week), is_open.__getitem__) if not state]
        expected = [(run[0], run[-1] + 1) for run in runs if run[0] < 2 * week]
        assert list(open_time.closed_spans(0, 2 * week)) == expected


def test_a_job_of_a_billion_hours_needs_no_walk():
    instance = ils_tui.loads(
        "{unit: h, start: 2027-01-04, calendars: {days: [Mon-Fri 08:00-16:00]},"
        " general: [{calendar: days}], jobs: [1e9, 1]}"
    )
    first, second = ils_tui.steps(instance)
    friday = (10**9 // 40 - 1) * 168 + 4 * 24 + 16
    assert (first.end, second.start) == (friday, friday + 64)
    assert instance.clock.date_at(first.end) is None
    assert instance.clock.date_at(Fraction(100, 3)) == datetime(2027, 1, 5, 9, 20)


def test_a_step_that_waits_is_still_the_released_tuple():
    instance = ils_tui.loads("{general: 1, jobs: [{time: 2, release: 5}], setup: {constant: 1}}")
    schedule = ils_tui.run(instance)
    (step,) = pickle.loads(pickle.dumps(schedule.steps))
    assert [*step] == [0, 0, 0, 1, 7, 1] and isinstance(step, ils_tui.Step) and step.begin == 5
    assert repr(step) == "Step(processor=0, job=0, start=0, setup=1, end=7)"
    assert schedule.utilisation == Fraction(2, 7)


def test_queues_must_begin_with_the_first_jobs():
    instance = ils_tui.loads("{general: [{first: [J2]}], jobs: [1, 2]}")
    assert schedule_queues(instance, [[1, 0]]).makespan == 3
    with pytest.raises(ValueError, match="first"):
        schedule_queues(instance, [[0, 1]])
