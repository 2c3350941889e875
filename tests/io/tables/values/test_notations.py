"""Importing columns whose headings change what a plain number means."""

from datetime import datetime
from fractions import Fraction as F

import pytest

from ils_tui.model.setups import setup_between
from tests.support.tables import imported, refusal, times, workbook

START = "--start", "2027-01-11"


@pytest.mark.parametrize(
    "table",
    [
        "Job,Time (hh.mm)\na,1.30\nb,2\n",
        "Auftrag;Dauer [Std.Min]\na;1,3\nb;2,00\n",
        "Job,Time HHMM\na,0130\nb,200\n",
        "Job,Time (mm.ss)\na,90.00\nb,120\n",
        "Job,Time (1/100 h)\na,150\nb,200\n",
        "Job,Time (0.1 h)\na,15\nb,20\n",
        "Job,Qty,Time (min)\n,pcs,per piece\na,3,30\nb,2,60\n",
        "Job,Qty,Time (min) (per 100)\na,300,30\nb,200,60\n",
        "Job,Qty,Rate (min/pc)\na,3,30\nb,2,60\n",
        "Job,Qty,Rate (1000 pcs/h)\na,3000,2\nb,1000,0.5\n",
        "Job,Qty,Rate (k/h)\na,3000,2\nb,1000,0.5\n",
        "Job,Qty,Rate (100 kg/h)\na,300,2\nb,100,0.5\n",
        "Job,Qty,Rate\na,3000,2 kpcs/h\nb,1000,500 pcs/h\n",
        "Job,Qty,Saw (1000 pcs/h),Mill (1000 pcs/h)\na,3000,2,1\nb,1000,0.5,\n",
        "Job,Qty (dozen),pcs/h\na,3,24\nb,1,6\n",
    ],
)
def test_an_hour_and_a_half_and_two_hours(table):
    assert times(imported(table, "--unit", "h")[0]) == [F(3, 2), 2]


def test_hours_and_minutes_in_a_workbooks_number():
    instance, notices = imported(workbook(Jobs=[["Job", "Time (h.mm)"], ["a", 1.3], ["b", 0.05]]))
    assert times(instance) == [F(3, 2), F(1, 12)] and "not as decimals" in notices
    assert "jobs.csv:2:3: '1.75' is not a clock time" in refusal("Job,Time (h.mm)\na,1.75\n")


@pytest.mark.parametrize(
    "processors",
    [
        "Line,Speed (%)\nA,80\nB,120\n",
        "Line,Speed %\nA,80%\nB,120\n",
        "Line,Speed (%)\nA,0.8\nB,1.2\n",
    ],
)
def test_speeds_in_percent(processors):
    instance, _ = imported("Job,Time\na,1\n", processors=processors)
    assert [each.speed for each in instance.processors] == [F(4, 5), F(6, 5)]


def test_a_groups_speed_in_percent():
    assert imported("Job,Time,Machine,Speed (%)\na,1,Saw,80\n")[0].groups[0].speed == F(4, 5)


@pytest.mark.parametrize(
    "processors",
    [
        "Line,Cycle time (s)\nA,1.8\nB,3.6\n",
        "Line,Rate (min/100 pcs)\nA,3\nB,6\n",
        "Line,Rate (1000 pcs/h)\nA,2\nB,1\n",
    ],
)
def test_two_thousand_and_a_thousand_an_hour(processors):
    instance, _ = imported("Job,Qty\na,1\n", "--unit", "h", processors=processors)
    assert [each.speed for each in instance.processors] == [2000, 1000]


def test_a_rates_unit_is_no_part_of_the_machines_name():
    instance, _ = imported("Job,Qty,Press 100 pcs/h,Press 200 pcs/h\na,100,50,25\n")
    assert list(instance.processor_numbers) == ["Press 100", "Press 200"] and times(instance) == [2]


def test_a_setup_per_piece_is_doubted():
    assert "once for each job" in imported("Job,Qty,min/pc,Setup (s/pc)\na,9,1,30\n")[1]


@pytest.mark.parametrize(
    ("title", "setup"), [("Changeover minutes", F(1, 2)), ("Unit: min", F(1, 2)), ("By day", 30)]
)
def test_a_title_gives_the_unit(title, setup):
    grid = f"{title}\nfrom/to,x,y\nx,0,30\ny,30,0\n"
    instance, _ = imported("Job,Family,Time (h)\na,x,1\nb,y,1\n", changeovers=grid)
    assert setup_between(instance, 0, 1).time == setup


@pytest.mark.parametrize("due", ["Due (wk)\na,1,3", "Termin (KW)\na,1,3", "Due\na,1,3/2027"])
def test_a_week_or_month_of_the_calendar_is_no_length_of_time(due):
    assert " may be a " in refusal(f"Job,Time (h),{due}\n", *START)


def test_times_of_day_in_words():
    dues = "13/01/2027 14h30", "13.01.2027 um 14.30 Uhr", "2027年1月13日14时30分"
    instance, _ = imported("Job,Time (h),Due\n" + "".join(f",1,{due}\n" for due in dues), *START)
    assert [job.due for job in instance.jobs] == [datetime(2027, 1, 13, 14, 30)] * 3
