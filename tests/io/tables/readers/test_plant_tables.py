"""Importing the tables of processors and changeovers."""

from datetime import datetime
from fractions import Fraction as F

import pytest

from ils_tui.model.setups import setup_between
from tests.support.tables import allowed, imported, refusal

JOBS = "Job,Family,Time (h)\na,red,1\nb,blue,1\nc,green,1\n"
ORDERS = "order_id,sku,qty_cases,order_date\nA,X-1,300,2027-01-11\nB,X-2,60,2027-01-12\n"
LINES = "line_id,rate_cph,shift_hours,eligible_skus\nL1,600,20.0,X-1|X-2\nL2,120,16.0,X-2\n"


def test_quantities_run_at_each_line_s_rate():
    flags = "--start", "2027-01-11", "--unit", "min", "--column", "release="
    changeovers = "from_sku,to_sku,changeover_h\nX-1,X-2,0.5\nX-2,X-1,1\n"
    instance, notices = imported(ORDERS, *flags, processors=LINES, changeovers=changeovers)
    assert allowed(instance) == [["L1"], ["L1", "L2"]]
    assert [instance.duration(*pair) for pair in [(0, 0), (1, 0), (1, 1)]] == [30, 6, 30]
    assert setup_between(instance, 0, 1).time == 30
    assert "info from 'order_date'" in notices and "left out 'shift_hours'" in notices


def test_every_role_of_a_processor():
    table = (
        "Kit,Speed,Can run,Shifts,Last family,Free from\n"
        'Saw,80%,"Red, blue","Mon-Fri 06:00-14:00, 15:00-22:00; Sat, Sun 6-12",'
        "RED,11.01.2027 09:30\n"
        "Mill,,all,24/7,,\nTotal,,,,,\n"
    )
    flags = "--start", "2027-01-11", "--processor-column", "name=Kit"
    instance, notices = imported(JOBS, *flags, processors=table)
    saw, mill = instance.processors
    assert (saw.speed, saw.last, saw.free) == (F(4, 5), "red", datetime(2027, 1, 11, 9, 30))
    shifts = ["Mon-Fri 06:00-14:00", "Mon-Fri 15:00-22:00", "Sat-Sun 06:00-12:00"]
    assert list(map(str, instance.calendars[saw.calendar])) == shifts
    assert (mill.speed, mill.calendar, mill.last, mill.free) == (1, None, None, None)
    assert allowed(instance) == [["Saw", "Mill"], ["Saw", "Mill"], ["Mill"]]
    assert "'Red' as 'red'" in notices


def test_ticks_for_families_and_a_job_s_own_line_both_narrow_it():
    jobs = "Job,Family,Line,Time\na,red,,1\nb,blue,,1\nc,blue,Line 2,1\n"
    instance, _ = imported(jobs, processors="Name,red,blue\nLine 1,,x\nLine 2,x,x\n")
    assert allowed(instance) == [["Line 2"], ["Line 1", "Line 2"], ["Line 2"]]


def test_a_rate_does_not_divide_a_time():
    instance, notices = imported(JOBS, processors="Line,Speed (pcs/h)\nL1,600\n")
    assert instance.duration(0, 0) == 1 and "left out 'Speed (pcs/h)'" in notices


def test_a_count_is_the_count_whatever_the_table_names():
    instance, _ = imported("Group,Time\nx,1\ny,2\n", "--processors", 3)
    assert len(instance.processors) == 3 and instance.families_in_use() == ["x", "y"]
    instance, _ = imported("Machine,Time\nsaw,1\n,2\n", "--processors", 2)
    assert allowed(instance) == [["saw"], ["saw", "M2"]]


@pytest.mark.parametrize(
    "table",
    [
        "To,From,Minutes\nblue,red,30\nred,blue,90\n",
        "Von,Nach,Rüstzeit (min),Bemerkung\nred,blue,30,\nblue,red,90,spülen\n",
        "Old,New,Time\nred,blue,30 min\nblue,red,1:30:00\n",
        "Changeovers in minutes\n,red,blue\nred,x,30\nblue,90,x\n",
        "To / From (min),Red,Blue\nRed,,90\nBlue,30,\n",
        "To → From ↓ (min),red,blue\nred,-,30\nblue,90,-\n",
        ",From\n,red,blue\nred,0,1.5\nblue,0.5,0\n",
        ",,To,\n,,red,blue\nFrom,red,0,0.5\n,blue,1.5,0\n",
        "From,A,red,blue\nred,1,n/a,0.5\nblue,1,1.5,n/a\n",
        "De,A,Horas\nred,blue,0.5\nblue,red,1.5\n",
        "from,to,time\n*,*,1.5\nred,any,0.5\n",
        "from/to,red,other\nred,,0.5\nother,1.5,\n",
        "Machine,From,red,blue\nM1,red,0,0.5\nM1,blue,1.5,0\n",
        "From,To,M1,M2\nred,blue,0.5,9\nblue,red,1.5,9\n",
        "Line,From,To,Time\n,red,blue,0.5\n,blue,red,9\nM1,blue,red,1.5\n",
    ],
)
def test_layouts_of_changeovers(table):
    instance, _ = imported(JOBS, "--processors", 2, changeovers=table)
    assert [setup_between(instance, *pair, 0).time for pair in [(0, 1), (1, 0)]] == [0.5, 1.5]
    assert instance.setups_on(0).families.get("red", {}).get("red", 0) == 0


def test_a_forbidden_changeover_costs_more_than_any_plan_without_it():
    table = "from,to,time\nred,blue,forbidden\nblue,red,500\n"
    instance, notices = imported(JOBS, changeovers=table)
    assert setup_between(instance, 0, 1).time > 3 * 501
    assert "'red' to 'blue' is forbidden" in notices and "'green' has no changeovers" in notices


@pytest.mark.parametrize(
    ("jobs", "tables", "message"),
    [
        (JOBS, {"processors": "Line,Families\nA,red;blue\n"}, "jobs.csv:4:3: no processor may run"),
        ("Time,Machine\n1,Sew\n", {"processors": "Name\nSaw\n"}, "jobs.csv:2:3: unknown processor"),
        (JOBS, {"processors": "Name\nA\nA\n"}, "processors.csv:3:1: the processor name 'A' is"),
        (JOBS, {"processors": "Name,Shifts\nA,Mon 6-14\n"}, "processors.csv:2:3: shifts need"),
        (ORDERS, {"processors": "Name,Rate\nA,5\nB,\n"}, "processors.csv:3:3: the number is miss"),
        (ORDERS, {"processors": "Name\nA\n"}, "jobs.csv:1:1: no column of job times"),
        (JOBS, {"changeovers": ",red,blue\nred,0,?\n"}, "changeovers.csv:2:7: '?' is not a number"),
        (JOBS, {"changeovers": "line,from,to,t\nZ,a,b,1\n"}, "changeovers.csv:2:1: unknown proc"),
        (JOBS, {"changeovers": "from,to,t\na,b,1\na,b,2\n"}, "changeovers.csv:3:5: the changeover"),
    ],
)
def test_a_mistake_names_its_table_and_place(jobs, tables, message):
    assert refusal(jobs, **tables).startswith(message)
