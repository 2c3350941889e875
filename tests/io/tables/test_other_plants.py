"""Importing the same few jobs, as other plants and other countries set them out."""

from datetime import date, datetime
from fractions import Fraction as F

import pytest

from ils_tui.model.setups import setup_between
from tests.support.tables import allowed, imported, refusal, times

JOBS = "Job,Family,Time (h)\na,W-1,1\nb,W-2,1\nc,juice,1\n"
START = "--start", "2027-01-11"


@pytest.mark.parametrize(
    "table",
    [
        "Job,Time,Unit\na,90,min\nb,2,h\n",
        "Job,Hours,Minutes\na,1,30\nb,2,0\n",
        "Job,Time\na,1 hora y 30 minutos\nb,120'\n",
        "Job,Time\na,1時間30分\nb,2 uur\n",
        "Job,p_j\na,1.5\nb,2\n",
        "Order,Qty,Rate\na,75,50/h\nb,240,2/min\n",
        "Order,Qty (000s),pcs/h\na,3,2000\nb,1,500\n",
        "Order,tonnes,kg/h\na,0.75,500\nb,1,500\n",
        "Order,No. of batches,Hours per batch\na,3,0.5\nb,1,2\n",
        "Job,Saw (h),Mill (h)\nc,0,0\na,1.5,4\nb,3,2\n",
    ],
)
def test_an_hour_and_a_half_and_two_hours(table):
    assert times(imported(table, "--unit", "h")[0]) == [F(3, 2), 2]


def test_pallets_against_pieces_an_hour_are_doubted():
    assert "though it counts 'pallets'" in imported("Order,Qty (pallets),pcs/h\na,3,2\n")[1]


@pytest.mark.parametrize("label", ["Sub-tot.", "*", "Osszesen {}", "Zw.-Su."])
def test_subtotals_under_any_name(label):
    rows = "a,Saw,2", "b,Saw,3", f"{label},Saw,5", "c,Mill,1", "d,Mill,6", f"{label},Mill,7"
    instance, notices = imported("\n".join(["Job,Machine,Time", *rows]).format("Saw", "Mill"))
    assert times(instance) == [2, 3, 1, 6] and "left out lines 4, 7" in notices


def test_a_job_that_happens_to_be_a_sum_stays():
    table = "Job,Machine,Time\na,Saw,2\nb,Saw,3\nc,Saw,5\nd,Mill,1\nMill check,Mill,1\n"
    assert times(imported(table)[0]) == [2, 3, 5, 1, 1]


@pytest.mark.parametrize(
    "table",
    [
        "Job,Time,Machine,Alt. machine\na,1,Saw,Mill\nb,1,Mill,-\n",
        "Job,Time,Maschine,Ausweichmaschine\na,1,Saw,Mill\nb,1,Mill,\n",
        "Job,Time,Machine 1,Machine 2\na,1,Saw,Mill\nb,1,,Mill\n",
        "Job,Time,Saw,Mill\na,1,x,x\nb,1,,x\n",
        "Job,Time,Saw,Mill\na,1,yes,yes\nb,1,no,yes\n",
    ],
)
def test_machines_in_several_columns(table):
    instance, notices = imported(table)
    assert allowed(instance) == [["Saw", "Mill"], ["Mill"]] and "of which one runs" in notices


def test_ticks_that_are_not_for_machines_are_left_out():
    instance, notices = imported("Job,Time,Paid,Urgent\na,1,x,x\nb,1,,x\n")
    assert len(instance.processors) == 1 and "info from 'Paid' and 'Urgent'" in notices


@pytest.mark.parametrize(
    "table",
    [
        "from,to,time\nW-*,juice,1\nW-2,juice,2\njuice,w*,3\n",
        "from,to,time\nW-2,juice,2\nW-1; W-2,juice,1\njuice,W-1/W-2,3\n",
        "De;Vers;Durée (min)\nautres;juice;60\nW-2;juice;120\njuice;tous;180\n",
        "Folgeprodukt;Vorprodukt;Dauer\njuice;W-1;1\njuice;W-2;2\n*;juice;3\n",
        "from,to,time,unit\nW-1,juice,60,min\nW-2,juice,2,h\njuice,*,3,h\n",
    ],
)
def test_changeovers_for_several_families(table):
    instance, _ = imported(JOBS, changeovers=table)
    pairs = (0, 2), (1, 2), (2, 0), (2, 1), (0, 1)
    assert [setup_between(instance, *pair).time for pair in pairs] == [1, 2, 3, 3, 0]


@pytest.mark.parametrize(
    "table",
    [
        "M1 (min)\n,W-1,W-2\nW-1,0,60\nW-2,9,0\n\nM2 (min)\n,W-1,W-2\nW-1,0,120\nW-2,9,0\n",
        "M1,W-1,W-2\nW-1,0,1\nW-2,9,0\nM2,W-1,W-2\nW-1,0,2\nW-2,9,0\n",
        "machine,from,to,time\n1,W-1,W-2,1\n2,W-1,W-2,2\n",
    ],
)
def test_changeovers_for_each_machine(table):
    instance, _ = imported(JOBS, "--processors", 2, changeovers=table)
    assert [setup_between(instance, 0, 1, k).time for k in (0, 1)] == [1, 2]


@pytest.mark.parametrize(
    "table",
    ["from,to,time\nW-1,W-2,no permitido\n", "from,to,time,allowed\nW-1,W-2,1,no\n"],
)
def test_other_ways_to_forbid_a_changeover(table):
    instance, notices = imported(JOBS, changeovers=table)
    assert setup_between(instance, 0, 1).time >= 30 and "prohibitive" in notices


def test_a_mark_that_may_forbid_a_changeover_is_refused():
    assert "write 0 or X" in refusal(JOBS, changeovers="from,to,time\nW-1,W-2,N/A\n")


@pytest.mark.parametrize(
    "shifts",
    [
        "Mo–Fr 6–14:30 Uhr",
        "Montag bis Freitag von 6 bis 14:30",
        "du lundi au vendredi 6h-14h30",
        "lun.-vie. 6:00 a 14:30",
        "周一至周五 06:00~14:30",
    ],
)
def test_shifts_in_other_languages(shifts):
    instance, _ = imported(JOBS, *START, processors=f"Name,Shifts\nA,{shifts}\n")
    assert [str(shift) for shift in instance.calendars["shifts 1"]] == ["Mon-Fri 06:00-14:30"]


def test_dates_in_other_languages():
    dues = "Di, 12.01.2027", "mar. 12.01.2027", "1月12日", "2027年1月12日", "Mar 12 2027"
    instance, _ = imported("\n".join(["Hours;Due", *(f"1;{due}" for due in dues)]), *START)
    assert [job.due for job in instance.jobs] == [date(2027, 1, 12)] * 4 + [date(2027, 3, 12)]


def test_a_time_of_day_in_a_column_of_its_own():
    instance, _ = imported("Hours,Due date,Due time\n1,2027-01-12,14:30\n", *START)
    assert instance.jobs[0].due == datetime(2027, 1, 12, 14, 30)
