"""A column takes a role only if its heading, its unit and its cells all fit."""

import re
import shlex
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from ils_tui.io.tables.values.shifts import parse_shifts
from ils_tui.model.setups import setup_between
from tests.support.tables import TABLES, allowed, imported, refusal, times, workbook

START = "--start", "2027-01-11", "--unit", "h"
LINES = "Line,Rate (pcs/h)\nEast,100\n"


def hours(instance):
    """Returns each job's duration on the first processor that may run it, by its name."""
    return {
        name: instance.duration(job, instance.processors_for(job)[0])
        for job, name in enumerate(instance.job_names)
    }


def places(instance):
    """Returns the jobs' names, in one text for each set of processors that may run them."""
    jobs_by_place = {}
    for name, processors in zip(instance.job_names, allowed(instance)):
        jobs_by_place.setdefault(tuple(processors), []).append(name)
    return sorted(" ".join(names) for names in jobs_by_place.values())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Scrap rate (%)", "2"),
        ("Scrap rate", "2"),
        ("Exchange rate", "1.1"),
        ("Rate", "2.5"),
        ("Hourly rate", "80"),
        ("Rate ($/h)", "80"),
        ("Rate (EUR/h)", "80"),
        ("Run rate", "80 €"),
        ("Run rate", "5%"),
        ("Labour per hour", "30"),
        ("Qty per box", "50"),
        ("Site", "MN"),
        ("Shipped in", "hours"),
    ],
)
def test_a_column_that_only_resembles_a_role_changes_nothing(heading, cell):
    orders = f"Order,{heading},Qty\nA,{cell},1000\nB,{cell},500\n"
    instance, _ = imported(orders, processors=LINES)
    assert hours(instance) == {"A": 10, "B": 5} and heading in instance.info_keys


@pytest.mark.parametrize(
    "lines",
    [
        "Line,Speed,Rate ($/h)\nEast,100,80\n",
        "Line,Rate,Run rate\nEast,80,100\n",
        "Line,Capacity,pcs/h,Hours per day,Energy (kWh/h)\nEast,80,100,16,7\n",
        "Line,Rate,Cycle time (h)\nEast,80,0.01\n",
        "Line,Speed,Rate\nEast,2,50\n",
        "Line,pcs/h,Available hours\nEast,100,80\n",
        "Line,pcs/h at 85%,Available hours per week\nEast,100,80\n",
        "Line,Speed,Mixing rate,Scrap rate\nEast,2,50,3\n",
        "Press,Nominal rate\nEast,100\n",
    ],
)
def test_a_line_makes_a_hundred_an_hour_from_the_start(lines):
    instance, _ = imported("Order,Qty\nA,1000\n", processors=lines)
    assert hours(instance) == {"A": 10} and not instance.processors[0].free


def test_the_only_column_that_can_give_a_needed_role_gives_it():
    instance, notices = imported("Order,Cut qty,UoM,Scrap qty,kg/h\nA,2,t,1,500\n")
    assert times(instance) == [4] and "'Cut qty' as the quantity, since no other" in notices


def test_a_price_is_no_rate_in_the_next_week_s_orders():
    Path("plant.yaml").write_text("{general: [{name: East, speed: 100}], jobs: [1]}")
    instance, _ = imported("Order,Qty,Rate\nA,1000,2.5\n", "--into", "plant.yaml", "-o", "-")
    assert hours(instance) == {"A": 10}


def test_a_row_of_data_is_not_taken_for_units():
    instance, _ = imported("Job,Hours\nA,1\n", processors="Line,Site\nL1,MN\nL2,TX\n")
    assert [processor.name for processor in instance.processors] == ["L1", "L2"]


@pytest.mark.parametrize(
    ("orders", "lines", "cause"),
    [
        ("Order,Qty,Rate,Amount\nA,1000,2.5,2500\n", None, "'Rate' may be a price"),
        ("Order,Qty\nA,1000\n", "Line,Speed,Rate\nEast,100,80\n", "'Rate' may be a price"),
        ("Order,Hours\nA,8\n", "Line,Available\nEast,80\n", "may be how long it can work"),
        ("Order,Line,Hours\n7,10,1\n7,20,1\n8,10,1\n", None, "the number of an order's line"),
        ("Order,Hours\nA,8\n", "Line,Available (mins)\nEast,80\n", "how long it can work"),
        ("Order,Qty,Rate\nA,1000,2.5\n", "Line,Rate\nEast,100\n", "'Rate' may be a price"),
        ("Order,Qty,pcs/h,Available\nA,10,5,300\n", None, "'Available' may be a quantity"),
        ("Order,Hours,Press\nA,1,1\nB,1,2\n", None, "may or may not say where"),
        ("Order,Hours,Press,Oven\nA,1,P1,Deck\nB,1,P2,Deck\n", None, "may or may not say where"),
        ("Order,Scrap qty,Cycle time (s)\nA,3,2\n", None, "the quantity is needed"),
        ("Auftrag,Ausschussmenge,Stückzeit (min)\nA,3,2\n", None, "the quantity is needed"),
    ],
)
def test_each_reading_of_a_doubtful_column_gives_another_instance(orders, lines, cause):
    tables = {"processors": lines} if lines else {}
    message = refusal(orders, **tables)
    assert cause in message
    flags = [shlex.split(text) for text in re.findall(r"(--.*?) if ", message)]
    first, _ = imported(orders, *flags[0], **tables)
    if "Amount" in orders:  # without its rate, this table gives no times
        assert "no column of job times" in refusal(orders, *flags[-1])
    else:
        assert imported(orders, *flags[-1], **tables)[0] != first


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Line,Production Line,Hours\nA,1,East,4\nB,1,West,4\n", ["A", "B"]),
        ("Order,Line,Machine,Hours\nA,1,Saw,4\nB,2,Saw,4\nC,1,Mill,4\n", ["A B", "C"]),
        ("Order,Line,Hours\nA,1,4\nB,2,4\nC,1,4\n", ["A C", "B"]),
        ("Order,Department,Line,Hours\nA,Paint,1,4\nB,Paint,2,4\n", ["A", "B"]),
        ("Order,Press no.,Hours\nA,1,4\nB,2,4\n", ["A", "B"]),
        ("Order,Oven,Hours\nA,180,4\nB,220,4\n", ["A B"]),
        ("Order,Filler,Hours\nA,Talc,4\nB,Chalk,4\n", ["A B"]),
        ("Order,Filler,Hours\nA,F1,4\nB,F2,4\n", ["A", "B"]),
        ("Order,Laser,Hours\nA,yes,4\nB,no,4\n", ["A B"]),
    ],
)
def test_the_cells_show_which_column_names_the_machines(table, expected):
    assert places(imported(table)[0]) == expected


@pytest.mark.parametrize(
    "heading", ["Presses", "Press", "Allowed ovens", "Printer", "Öfen", "Hornos", "Presse", "压机"]
)
def test_a_trade_s_word_says_where_jobs_may_run(heading):
    instance, _ = imported(f"Order,Hours,{heading}\nA,10,P1\nB,10,P1\n", "--processors", "P1,P2")
    assert allowed(instance) == [["P1"], ["P1"]]


def test_a_trade_s_word_is_known_in_the_other_tables():
    book = workbook(
        Orders=[["Order", "Colour", "Hours"], ["A", "red", 1], ["B", "blue", 1]],
        Presses=[["Press", "Speed"], ["P1", 1], ["P2", 2]],
        Changeovers=[["Press", "From", "To", "Hours"], ["P2", "red", "blue", 3]],
    )
    instance, _ = imported(book)
    assert [setup_between(instance, 0, 1, press).time for press in (0, 1)] == [0, 3]


@pytest.mark.parametrize(("subject", "setup"), [("job", 5), ("order", 5), ("recipe", 50)])
def test_changeovers_are_between_what_their_headings_name(subject, setup):
    changeovers = f"from_{subject},to_{subject},minutes\n1,2,5\n2,1,50\n"
    instance, _ = imported("Job,Recipe,Minutes\n1,2,60\n2,1,60\n", changeovers=changeovers)
    assert setup_between(instance, 0, 1).time == setup


@pytest.mark.parametrize(
    ("orders", "tables", "place"),
    [
        ("Job,Hours,Saw,Mill\na,1,x,x\nb,1,,x\nc,1,x,maybe\n", {}, "4:7: 'maybe'"),
        ("Hours,Due date,Due time\n1,2027-01-12,14:30\n1,2027-01-12,noon\n", {}, "3:14: 'noon'"),
        ("Job,Hours,Minutes\na,1,30\nb,2,15\nc,2,tbd\n", {}, "4:5: 'tbd'"),
        ("Hours,Due\n" + "".join(f"1,soon {n}x\n" for n in range(300)) + "1,5\n", {}, "2:3: "),
        ("Hours,Type\n1,red\n", {"processors": "Line,red\nA,x\nB,x\nC,ask\n"}, "4:3: 'ask'"),
        ("Hours\n1\n", {"processors": "Line,Shifts\nA,early and late\n"}, "2:3: "),
        (
            "Hours,Type\n1,a\n1,b\n",
            {"changeovers": "from,to,time,allowed\na,b,1,no\nb,a,1,ask\n"},
            "3:7: 'ask'",
        ),
    ],
    ids=["ticks", "time of day", "minutes", "late fit", "families", "shifts", "allowed"],
)
def test_a_bad_cell_in_a_used_column_is_refused(orders, tables, place):
    assert place in refusal(orders, *START, **tables)


@pytest.mark.parametrize(
    ("text", "first_hour", "length"),
    [
        ("Mon 06:00-Fri 22:00", 6, 112),
        ("Sunday 10pm to Friday 2pm", 166, 112),
        ("Mo 6:00 bis Sa 6:00", 6, 120),
        ("Fri 22:00 – Sat 06:00", 118, 8),
        ("Tue 00:00 until Thu 00:00", 24, 48),
    ],
)
def test_a_shift_may_span_days(text, first_hour, length):
    hour = timedelta(hours=1)
    open_hours = [
        (24 * day + shift.begins // hour + later) % 168
        for shift in parse_shifts(text)
        for day in shift.days
        for later in range(shift.length // hour)
    ]
    assert sorted(open_hours) == sorted((first_hour + later) % 168 for later in range(length))


def test_a_shift_that_spans_days_is_imported():
    lines = "Line,Shifts\nEast,Mon 06:00-Fri 22:00; Sat 08:00-12:00\n"
    instance, _ = imported("Order,Hours\nA,120\n", *START, processors=lines)
    assert sum(len(s.days) * s.length.total_seconds() for s in instance.calendars["shifts 1"]) == (
        116 * 3600
    )


@pytest.mark.parametrize(
    "table",
    [
        'Order,Hours,Note\nA,3,check the seal\nB,5,"\nC,7,"\nD,1,\n',
        'Order,Client,Hours\nA,Ash,3\nB,",5\nC,",7\nD,",1\n',
        'Order;Hours;Size\r\nA;3;\r\nB;5;"big\r\nC;7;12"\r\n',
    ],
)
def test_stray_quotes_do_not_swallow_a_job(table):
    assert refusal(table).startswith("jobs.csv:3:")


def test_a_note_on_two_lines_stays_one_cell():
    table = 'Order,Address,Hours\nA,"Smith, J\nLeeds, UK",5\nB,"\nHull\n",2\n'
    assert times(imported(table)[0]) == [5, 2]


@pytest.mark.parametrize(
    ("file", "flags", "expected_hours", "machine_count", "first_due"),
    [
        ("bakery-by-hand", [], [1, 0.5, 1.5], 2, None),
        ("business-central", [], [4, 2], 2, 14),
        ("dynamics-production-orders", [], [3.5, 2, 8], 2, 14),
        ("epicor-job-operations", [], [5, 3], 2, 15),
        ("infor-job-orders", ["--column", "release="], [4, 2], 1, None),
        ("jobboss-dispatch", [], [6, 3.5], 2, 15),
        ("netsuite-sales-lines", ["--processors", TABLES / "erp/lines.csv"], [10, 5, 3], 1, 15),
        ("odoo-work-orders", [], [4, 1.5], 2, 14),
        ("pedidos", [], [6, 3, 5], 2, 14),
        ("print-shop", [], [2, 0.5, 1.5], 2, 13),
        ("sage-works-orders", [], [5, 3.25], 2, 14),
        ("sage-x3-of", [], [2, 3], 2, 14),
        ("sap-coois", [], [6.5, 1.5, 4], 2, 14),
        ("sap-vorgaenge", [], [3, 4], 2, 14),
    ],
)
def test_exports_full_of_tempting_columns(file, flags, expected_hours, machine_count, first_due):
    instance, _ = imported(TABLES / "erp" / f"{file}.csv", *START, *flags)
    assert list(hours(instance).values()) == expected_hours
    assert len(instance.processors) == machine_count
    due = instance.jobs[0].due
    due_day = due.date() if isinstance(due, datetime) else due
    assert due_day == (first_due and date(2027, 1, first_due))
    assert all(job.weight is None for job in instance.jobs)
