"""Importing the CSV and the workbook that we have written ourselves."""

from datetime import date
from pathlib import Path

import pytest

import ils_tui
from tests.support.commands import cli

PLANT = """\
start: 2027-01-11 06:00
unit: h
general: [P1]
jobs:
  - {{name: A, time: 10, due: {}, release: 2027-01-12 00:00}}
  - {{name: B, time: 2, due: {}, release: 2027-01-13}}
"""
START = ("--start", "2027-01-11 06:00", "--unit", "h")
DUES = [
    ("2027-01-12", "2027-01-14"),
    ("2027-01-12 00:00", "2027-01-14 00:00"),
    ("2027-01-12", "2027-01-14 00:00"),
    ("2027-01-12", "2027-01-14 13:30"),
    ("18", "42"),  # these hours end at midnight
]


def by_name(instance, moment_of):
    return {name: moment_of(instance, job) for job, name in enumerate(instance.job_names)}


def imported(*arguments):
    result = cli("import", *arguments)
    assert result.status == 0, result.err
    return ils_tui.loads(result.out)


@pytest.mark.parametrize("dues", DUES)
@pytest.mark.parametrize("table", [["x.csv"], ["x.xlsx", "--sheet", "Schedule"]])
def test_due_dates_come_back_as_the_same_moments(table, dues):
    Path("plant.yaml").write_text(PLANT.format(*dues))
    plant = ils_tui.load("plant.yaml")
    assert cli("run", "plant.yaml", "-o", table[0]).status == 0
    fresh = imported(*table, *START)
    merged = imported(*table, "--into", "plant.yaml", "-o", "-")

    due_of = ils_tui.Instance.due_of
    assert by_name(fresh, due_of) == by_name(merged, due_of) == by_name(plant, due_of)
    release_of = ils_tui.Instance.release_of
    assert by_name(merged, release_of) == by_name(plant, release_of)
    if table[0] == "x.xlsx":  # the CSV has no column of releases
        assert by_name(fresh, release_of) == by_name(plant, release_of)


def test_the_csv_keeps_its_midnights_and_a_date_comes_back_as_that_date():
    Path("plant.yaml").write_text(PLANT.format(*DUES[0]))
    cli("run", "plant.yaml", "-o", "x.csv")
    assert ",2027-01-15 00:00:00," in Path("x.csv").read_text()
    dues = {job.name: job.due for job in imported("x.csv", *START).jobs}
    assert dues == {"A": date(2027, 1, 12), "B": date(2027, 1, 14)}


def test_the_midnights_of_another_program_are_still_whole_days():
    Path("x.csv").write_text("job,time,due_date\nA,1,2027-01-12 00:00:00\n")
    assert imported("x.csv", *START).jobs[0].due == date(2027, 1, 12)
