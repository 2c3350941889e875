"""What `run`, `solve` and `check` say of plants that work against the clock."""

import csv
import io
import re
from fractions import Fraction
from pathlib import Path

import pytest
import yaml

import ils_tui
from ils_tui.dispatch.rules import RULES
from ils_tui.report import schedule_text
from tests.support.commands import cli
from tests.support.reference import INSTANCES, ROOT

DUE_DATES = ROOT / "tests/data/plant-cases/due-dates.yaml"
# 4 January 2027 is a Monday. B runs until 14:00, C cannot end before Tuesday, and D has no date.
WEEK = """
unit: h
start: 2027-01-04 06:00
calendars: {days: [Mon-Fri 06:00-14:00]}
general: [{name: Ring A, calendar: days}]
jobs:
  - {name: A, time: 5, due: 2027-01-04}
  - {name: B, time: 2, due: 2027-01-04 12:00, weight: 3}
  - {name: C, time: 25/3, due: 2027-01-04}
  - {name: D, time: 1}
setup: {constant: 0.5}
"""


def written(text):
    Path("plant.yaml").write_text(text if isinstance(text, str) else yaml.safe_dump(text))
    return "plant.yaml"


def rows_of(result):
    return [re.split(r"  +", line.strip()) for line in result.out.splitlines()]


def test_the_text_reads_as_a_plan():
    rows = rows_of(cli("run", written(WEEK), "--ascii"))
    for row in (
        ["Ring A: 4 jobs, until Wed 6 Jan 08:20, 2 late"],
        ["B", "0.5 h", "Mon 11:30", "Mon 12:00", "Mon 14:00", "Mon 12:00", "2 h"],
        ["Late jobs", "2 of 4"],
        ["Tardiness", "~36.83 h (weighted)"],
        ["Makespan", "~50.33 h (until Wed 6 Jan 08:20)"],
        ["Setups", "2 h"],
    ):
        assert row in rows
    assert rows[rows.index(["2 of 4 jobs are late:"]) + 2 :][:2] == [
        ["C", "~30.83 h", "1", "Ring A", "Wed 06:50", "late even if it ran first"],
        ["B", "2 h", "3", "Ring A", "Mon 14:00"],
    ]


def test_a_long_list_is_cut_in_text_and_whole_in_json(monkeypatch):
    monkeypatch.setattr(schedule_text, "_MOST_ROWS", 1)
    text = cli("run", written(WEEK)).out
    assert "Wed 08:20  A, B, C, D" in text and "and 1 more" in text
    record = cli("run", "plant.yaml", "--format", "json").json
    assert (record["tardiness"], record["late_jobs"], record["total_setup"]) == ("221/6", 2, "2")
    assert [list(late.values()) for late in record["late"]] == [
        ["C", "Ring A", "18", "185/6", True],
        ["B", "Ring A", "6", "2", False],
    ]


def test_the_csv_gains_dates_only_with_a_start():
    def sheet(file):
        return list(csv.reader(io.StringIO(cli("run", file, "--format", "csv").out)))

    header, _, _, c, d = sheet(written(WEEK))
    assert header[:10] == sheet(DUE_DATES)[0]
    assert dict(zip(header[10:], c[10:])) == {
        "start_date": "2027-01-05 06:00:00",
        "begin_date": "2027-01-05 06:30:00",
        "end_date": "2027-01-06 06:50:00",
        "due_date": "2027-01-05 00:00:00",
        "lateness": "30.8333333333333",
    }
    assert d[-2:] == ["", ""]
    endless = written("{unit: h, start: 2027-01-04, general: 1, jobs: [1000000000]}")
    assert sheet(endless)[1][10:13] == ["2027-01-04 00:00:00"] * 2 + ["1000000000"]
    assert ["Makespan", "1000000000 h"] in rows_of(cli("run", endless))


def test_the_objective_flag_overrides_the_file():
    def solved(file, *flags):
        record = cli("solve", file, "--format", "json", *flags).json
        return [record[key] for key in ("objective", "value", "lower", "makespan", "tardiness")]

    # The long job first makes the short one late. The short one first leaves the processor idle.
    plant = "general: 1\njobs: [{time: 4}, {time: 1, release: 2, due: 3}]\n"
    by_dates, by_length = ["tardiness", "0", "0", "7", "0"], ["makespan", "5", "5", "5", "2"]
    assert solved(written(plant)) == by_dates
    assert solved("plant.yaml", "--objective", "makespan") == by_length
    assert solved(written(f"{plant}objective: makespan")) == by_length
    assert solved("plant.yaml", "--objective", "Tardiness") == by_dates
    assert "'tardiness'" in cli("solve", "plant.yaml", "--objective", "tardy-ness").err
    rows = rows_of(cli("solve", DUE_DATES))
    assert ["Tardiness", "8 (weighted), proved optimal"] in rows and ["Makespan", "15"] in rows
    assert "Least tardiness 8, proved" in cli("solve", DUE_DATES, "--format", "svg").out


def test_no_gap_is_claimed_above_a_lower_bound_of_zero():
    schedule = ils_tui.run(ils_tui.loads(WEEK))
    solution = ils_tui.Solution(schedule, Fraction(0), "", objective="tardiness")
    text = "\n".join(schedule_text.solution_text(solution))
    assert "the best found" in text and "Lower bound    0 h\n" in text and "Gap" not in text


PAPER = {"groups": [{"jobs": [{"time": t, "name": f"job {t}"} for t in (2, 3, 4, 5)]}]}


def checked(rule, job=(), processor=(), **settings):
    first, *others = PAPER["groups"][0]["jobs"]
    spec = {"groups": [{"jobs": [first | dict(job), *others]}], "general": [dict(processor)]}
    return cli("check", written(spec | settings), "--rule", rule, "--format", "json").json


@pytest.mark.parametrize("rule", ["ils", "lpt"])
def test_due_dates_do_not_affect_the_check(rule):
    dated = {"unit": "h", "start": "2027-01-04", "objective": "tardiness"}
    assert checked(rule, {"due": 1, "weight": 5}, **dated) == checked(rule)


CALENDARS = {"unit": "h", "start": "2027-01-04", "calendars": {"days": ["Mon-Fri 06:00-14:00"]}}


@pytest.mark.parametrize(
    ("key", "parts"),
    [
        ("release", {"job": {"release": 9}}),
        ("calendars", CALENDARS),
        ("calendar", {"processor": {"calendar": "days"}, **CALENDARS}),
        ("down", {"down": [[1, 2]]}),
        ("down", {"processor": {"down": [[1, 2]]}}),
        ("free", {"processor": {"free": 1}}),
        ("first", {"processor": {"first": ["job 2"]}}),
    ],
)
def test_a_key_of_time_voids_every_bound_and_is_named(key, parts):
    record = checked("lpt", **parts)
    assert len(record["bounds"]) == 6 and record["optimum"]["proved"] and record["ratio"]
    for bound in record["bounds"]:
        assert bound["verdict"] == "not_applicable" and f"'{key}'" in bound["reason"]


def test_a_hunt_leaves_the_due_dates_behind():
    file = written("unit: h\nstart: 2027-01-04\ngroups: [{jobs: [{time: 2, due: 1}, 3]}]")
    found = cli("hunt", "--bound", "3.1", "--from", file, "--iterations", 5, "--no-shrink")
    assert ils_tui.loads(found.out).later_keys == ()


@pytest.mark.parametrize("rule", RULES)
def test_one_order_of_the_mill_week_is_late_even_if_it_ran_first(rule):
    instance = ils_tui.load(INSTANCES / "mill-week.yaml")
    schedule = ils_tui.run(instance, rule)
    late = ils_tui.who_is_late(schedule)
    assert sum(job.weight * job.lateness for job in late) == schedule.tardiness
    assert [job.lateness for job in late] == sorted(
        (j.step.end - j.due for j in late), reverse=True
    )
    for job in late:
        assert job.even_if_first == (instance.scaled.soonest_end(job.step.job) > job.due)
    assert sum(job.even_if_first for job in late) == 1


@pytest.mark.slow
def test_a_search_clearly_beats_every_rule_on_the_mill_week():
    instance = ils_tui.load(INSTANCES / "mill-week.yaml")
    found = ils_tui.solve(instance, iterations=20_000).value
    assert 2 * found < min(ils_tui.run(instance, rule).tardiness for rule in RULES)
