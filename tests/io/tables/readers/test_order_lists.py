"""What order lists hold beside times: statuses, progress, cavities, efficiencies and info."""

import shlex
from datetime import date
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import ils_tui
from ils_tui.io.tables.assembly.yaml_text import imported_text
from ils_tui.io.tables.importer import import_tables
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.sources.books import read_book
from ils_tui.io.tables.structure.left_out import Cause
from ils_tui.io.tables.values.conditions import parse_condition
from ils_tui.io.yaml.writer.render import instance_text
from tests.support.tables import allowed, imported, refusal, times, workbook

START = ("--start", "2027-01-11")
DAY_SHIFT = "Line,Shifts\nEast,Mon-Fri 08:00-16:00\n"


def outcome_of(text, lines=None, **options):
    Path("jobs.csv").write_text(text, encoding="utf-8")
    if lines:
        Path("lines.csv").write_text(lines, encoding="utf-8")
        options["processors"] = "lines.csv"
    return import_tables(read_book("jobs.csv"), ImportOptions(**options))


def work_left(instance):
    return {
        name: instance.duration(job, instance.processors_for(job)[0])
        for job, name in enumerate(instance.job_names)
    }


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "Order,Status,Qty,Qty remaining,Rate (pcs/h)\n"
            "A,Completed,800,0,100\nB,Running,1000,100,100\nC,Open,500,500,100\n",
            {"B": 1, "C": 5},
        ),
        (
            "Order,Qty,Produced,Status,Pcs/h\n"
            "A,1000,1000,Closed,100\nB,1000,600,Running,100\nC,1000,0,Cancelled,100\n",
            {"B": 4},
        ),
        (
            "Auftrag;Status;Std\nA;erledigt;1\nB;in Arbeit;2\nC;STORNIERT;3\nD;;4\n",
            {"B": 2, "D": 4},
        ),
        ("订单,状态,工时\nA,已完成,1\nB,生产中,2\n", {"B": 2}),
        ("Order,Hours,Done?\nA,1,x\nB,2,\nC,3,no\nD,4,✓\n", {"B": 2, "C": 3}),
        ("Order,Hours,Cancelled\nA,1,TRUE\nB,2,FALSE\n", {"B": 2}),
        ("Order,Hours,Status,Cancelled\nA,1,Open,yes\nB,2,Open,\nC,3,Closed,\n", {"B": 2}),
        ("Order,Hours,% complete\nA,10,100\nB,10,60\nC,10,\n", {"B": 4, "C": 10}),
        ("Order,Hours,Progress\nA,10,1\nB,10,0.25\n", {"B": 7.5}),
        ("Order,Qty,Qty done,Hours\nA,10,12,5\nB,10,4,5\n", {"B": 3}),
        ("Order,Open qty,Produced,Pcs/h\nA,0,50,10\nB,40,60,10\n", {"B": 4}),
        ("Order,Qty (t),Done (kg),kg/h\nA,2,500,100\nB,1,1000,100\n", {"A": 15}),
        ("Order,Qty,Done,kg/h\nA,2 t,500 kg,100\n", {"A": 15}),
        ("Order,Qty (1000 pcs),Done,pcs/h\nA,2,1,100\nB,3,2,100\n", {"A": 10, "B": 10}),
        ("Order,Qty,Cycle time (s),Cavities\nA,4000,36,4\nB,10,36,\n", {"A": 36000, "B": 360}),
        ("Order,Qty,Shots/h,Pcs per cycle\nA,4000,100,4\n", {"A": 10}),
        ("Order,Qty,Pcs/h,Cavities\nA,4000,100,4\n", {"A": 40}),
        ("Order,Qty,Time (s/pc),Cavities\nA,100,2,4\n", {"A": 200}),
        ("Order,Hours,OEE\nA,4,80%\nB,4,50\nD,4,\n", {"A": 5, "B": 8, "D": 4}),
        ("Order,Qty,Balance,Pcs/h\nA,100,2500,10\nB,50,0,10\n", {"A": 10, "B": 5}),
        ("Order,Hours,State,Made in\nA,1,TX,Italy\nB,2,NY,\n", {"A": 1, "B": 2}),
        ("Order,Status,Hours\nA,Closed,1\nB,Open,2\nC,Open,4\n,,7\n", {"B": 2, "C": 4}),
    ],
)
def test_only_the_work_that_is_left_is_planned(table, expected):
    instance, _ = imported(table)
    assert work_left(instance) == expected


def test_a_column_of_remaining_days_is_pointed_to():
    _, notices = imported("Job,Est hours,Remaining days\nA,10,4\n")
    assert "pass --column 'time=Remaining days'" in notices


def test_a_job_keeps_its_whole_time_its_quantity_and_what_is_done():
    instance, _ = imported("Order,Qty,Qty remaining,Pcs/h\nB,1000,100,100\n")
    (job,) = instance.jobs
    assert (job.time, job.quantity, job.done) == (10, 1000, 900)


@pytest.mark.parametrize("closing", ["Closed,5,0", "Open,5,5", "Open,0,0", "Quote,5,0"])
def test_bad_cells_in_a_row_that_is_left_out_stop_nothing(closing):
    table = (
        "Order,Status,Qty,Done,Cycle (mm.ss),Setup (min),Due date,Due time,Line\n"
        f"A,{closing},1.99,#REF!,31/31/2027,soon,\nB,Open,5,2,1.00,2,2027-01-12,09:00,East\n"
    )
    instance, _ = imported(table, *START, "--where", "Status!=Quote")
    assert work_left(instance) == {"B": 3}


def test_a_closed_order_still_shows_the_order_of_day_and_month():
    table = "Order,Status,Hours,Due\nA,Closed,1,25/12/2026\nB,Open,1,01/02/2027\n"
    instance, _ = imported(table, *START)
    assert instance.jobs[0].due == date(2027, 2, 1)


@pytest.mark.parametrize(
    ("heading", "cells", "kept"),
    [
        ("Status", ["Open", "On hold", "Closed"], ["AB", "A"]),
        ("Status", ["REL", "TECO REL", "REL"], ["ABC", "AC"]),
        ("Status", ["10", "90", "10"], ["ABC", "B", "AC"]),
        ("Status", ["Open", '"Held, credit"', "Open"], ["ABC", "AC"]),
        ("Done?", ["", "JS", "yes"], ["AB", "A"]),
        ("Completed", ["2027-01-04", "", ""], ["BC", "ABC"]),
        ("Date completed", ["2027-01-04", "", ""], ["BC", "ABC"]),
        ("Balance", ["9", "0", "4"], ["AC", "ABC"]),
        ("Done", ["1", "0", "0"], ["BC", "ABC"]),
        ("Status", ["Closed", "Done", "Done"], ["ABC"]),
    ],
)
def test_each_reading_of_an_unknown_status_keeps_its_own_rows(heading, cells, kept):
    rows = "".join(f"{name},9,2,{cell}\n" for name, cell in zip("ABC", cells))
    table = f"Order,Qty,Hours,{heading}\n{rows}"
    readings = outcome_of(table).error.readings
    results = [imported(table, *shlex.split(each.command_line))[0] for each in readings]
    assert ["".join(instance.job_names) for instance in results] == kept


PLANTS = 'Order,Plant,Customer,Status,Hours\nA,1,Ash,Open,1\nB,2,"Elm, Inc",Open,1\nC,1,,Closed,1\n'


@pytest.mark.parametrize(
    ("conditions", "kept"),
    [
        (["plant=1"], "A"),
        (["Plant!=1"], "B"),
        (["Status=closed, open"], "ABC"),
        (["Status=Open", "Status=Closed", "Plant=1"], "AC"),
        (["Customer=Elm, Inc"], "B"),
        (['Customer="Elm, Inc",Ash'], "AB"),
        (["Customer=", "Status=Closed"], "C"),
    ],
)
def test_where(conditions, kept):
    instance, _ = imported(PLANTS, *(f"--where={each}" for each in conditions))
    assert "".join(instance.job_names) == kept


def test_mistakes_in_a_condition_are_named():
    _, notices = imported(PLANTS, "--where", "Status=Open,Closd")
    assert "no row has 'Closd' under 'Status'; did you mean 'Closed'?" in notices
    assert "--where leaves no row" in refusal(PLANTS, "--where", "Plant=3")
    assert "did you mean 'Plant'" in refusal(PLANTS, "--where", "Plnt=1")
    assert "is not a condition" in refusal(PLANTS, "--where", "Hours>=1")


def test_every_row_is_counted_once():
    table = (
        "Order,Plant,Status,Qty,Done,Min/pc\nA,2,Closed,5,5,1\nB,1,Closed,5,5,1\nC,1,Open,5,5,1\n"
        "D,1,Open,0,0,1\nE,1,Open,5,0,0\nF,1,Open,5,0,tbd\nG,1,Open,5,2,1\nTotal,,,30,17,\n"
    )
    assert "--skip-untimed if line 7" in str(outcome_of(table).error)
    counts = outcome_of(table, where=(parse_condition("Plant=1"),), skip_untimed=True).row_counts
    assert (counts.read, counts.taken) == (8, 1)
    assert counts.left_out == {
        Cause.NO_RECORD: 1,
        Cause.CONDITION: 1,
        Cause.STATUS: 1,
        Cause.NOTHING_LEFT: 2,
        Cause.ZERO_TIME: 1,
        Cause.NO_TIME: 1,
    }


@pytest.mark.parametrize("heading", ["Line", "Machine"])
@pytest.mark.parametrize("placeholder", ["TBD", "Not Scheduled", "n/a", "?", "-"])
def test_a_placeholder_is_no_machine(heading, placeholder):
    instance, _ = imported(f"Order,{heading},Hours\nA,East,6\nB,West,3\nC,{placeholder},4\n")
    assert allowed(instance) == [["East"], ["West"], ["East", "West"]]


@pytest.mark.parametrize(
    ("table", "lines", "hours"),
    [
        ("Order,Qty\nA,1000\n", "Line,Rate (pcs/h),Efficiency\nEast,100,50%\n", 20),
        ("Order,Hours\nA,4\n", "Line,Speed,OEE (%)\nEast,2,80\n", 2.5),
        ("Order,East (h),West (h)\nA,4,5\n", "Line,Efficiency\nEast,0.5\nWest,1\n", 8),
    ],
)
def test_a_lines_efficiency_slows_it(table, lines, hours):
    instance, _ = imported(table, processors=lines)
    assert instance.duration(0, 0) == hours


@pytest.mark.parametrize(
    ("table", "lines", "working", "whole"),
    [
        ("Task,Duration (days)\nA,3\n", DAY_SHIFT, 24, 72),
        ("Task,Duration\nA,1 day 4 hours\n", DAY_SHIFT, 12, 28),
        ("Task,Duration (weeks)\nA,1\n", DAY_SHIFT, 40, 168),
        ("Task,Qty\nA,200\n", "Line,Pcs/day,Shifts\nEast,100,Mon-Fri 08:00-16:00\n", 16, 48),
    ],
)
def test_days_beside_shifts_are_a_question(table, lines, working, whole):
    error = refusal(table, *START, "--unit", "h", processors=lines)
    assert "--hours-per-day 8 if" in error and "--hours-per-day 24 if" in error
    for length, hours in ((8, working), (24, whole)):
        flags = (*START, "--unit", "h", "--hours-per-day", length)
        instance, _ = imported(table, *flags, processors=lines)
        assert instance.duration(0, 0) == hours


def test_plain_numbers_in_an_instances_days_are_no_question():
    instance, _ = imported("Task,Time\nA,3\n", *START, "--unit", "d", processors=DAY_SHIFT)
    assert times(instance) == [3]


def test_three_working_days_end_on_wednesday_and_due_days_stay_whole():
    table = "Task,Duration (days),Due (days)\nA,3,4\n"
    instance, _ = imported(table, *START, "--hours-per-day", 8, processors=DAY_SHIFT)
    assert (instance.unit, instance.jobs[0].due) == ("h", 96)
    assert ils_tui.run(instance).makespan == 2 * 24 + 16


@pytest.mark.parametrize(
    ("table", "lines", "sentence"),
    [
        (
            "Order,Qty,Cycle time (s),Cavities\nA,4000,36,4\n",
            None,
            "A: 4,000 pcs ÷ 4 cavities × 36 s = 10 h",
        ),
        (
            "Order,Qty,Done\nA,1000,600\n",
            "Line,Rate (pcs/min),Efficiency\nEast,10,50%\n",
            "A: 1,000 pcs ÷ 10 pcs/min ÷ 50% efficiency × 40% left (600 done) = 1.33333 h on East",
        ),
        ("Order,Hours\nA,2.5\n", None, "A: 2.5 h"),
    ],
)
def test_the_sentence_for_a_job(table, lines, sentence):
    outcome = outcome_of(table, lines, unit="h")
    assert outcome.arithmetic.of_job(outcome.instance, 0).sentence == sentence


@pytest.mark.parametrize("has_lines", [False, True])
def test_random_orders_take_what_a_planner_would_work_out(has_lines):
    rng = Random(7)
    table = "Order,Line,Status,Qty,Qty done,Cycle time (s),Cavities,Customer\n"
    efficiencies = {"East": Fraction(4, 5), "West": Fraction(1, 2)} if has_lines else {}
    expected = {}
    for number in range(1000):
        line = rng.choice(["East", "West"])
        status = rng.choice(["Open", "Open", "Running", "Closed"])
        quantity = rng.randint(5, 20)
        done = rng.randint(0, 8)
        cycle = rng.randint(1, 60)
        cavities = rng.choice([1, 2, 4])
        customer = rng.choice(["no", "007", "a: b", "", "Ölwerk #1", "2027-01-01", "C7"])
        table += f"W{number},{line},{status},{quantity},{done},{cycle},{cavities},{customer}\n"
        if status != "Closed" and done < quantity:
            seconds = Fraction((quantity - done) * cycle, cavities)
            expected[f"W{number}"] = seconds / efficiencies.get(line, 1)

    outcome = outcome_of(table, "Line,OEE\nEast,80%\nWest,50%\n" if has_lines else None)
    instance = outcome.instance
    worked_out = [outcome.arithmetic.of_job(instance, job) for job in range(instance.job_count)]
    assert work_left(instance) == {each.name: each.duration for each in worked_out} == expected
    assert imported_text(instance) == instance_text(instance)


NOTES = "Order,Customer,Hours,Note,Note\nA,007,1,no,=1\nB,,2,,\n"


@pytest.mark.parametrize(
    ("flags", "info"),
    [
        ([], {"Customer": "007", "Note": "no", "Note (column 5)": "=1"}),
        (["--info", "customer,Hours"], {"Customer": "007", "Hours": "1"}),
        (["--info", ""], None),
    ],
)
def test_other_columns_are_kept_as_text(flags, info):
    instance, _ = imported(NOTES, *flags)
    assert instance.jobs[0].info == info


def test_a_wide_table_keeps_every_column_up_to_the_limit_on_cells(monkeypatch):
    headings = ",".join(f"Field {number}" for number in range(60))
    table = f"Order,Hours,{headings},Customer\nA,1,{'z,' * 60}Ash\nB,2,{'z,' * 60}Elm\n"
    instance, notices = imported(table)
    assert len(instance.info_keys) == 61 and "large" not in notices

    monkeypatch.setattr("ils_tui.io.tables.readers.info_columns._MOST_CELLS", 24)
    instance, notices = imported(table)
    assert len(instance.info_keys) == 12 and "Customer" in instance.info_keys
    assert "12 of 61 other columns" in notices
    assert len(imported(table, "--info", "*")[0].info_keys) == 61


def test_a_hidden_column_is_kept_only_on_request():
    def hide_margin(sheets):
        sheets["Orders"].set_column(2, 2, None, None, {"hidden": True})

    path = workbook(finish=hide_margin, Orders=[["Order", "Hours", "Margin"], ["A", 1, 7]])
    assert imported(path)[0].jobs[0].info is None
    assert imported(path, "--info", "Margin")[0].jobs[0].info == {"Margin": "7"}


def test_a_quantity_beside_a_whole_time_multiplies_nothing_and_stops_nothing():
    instance, _ = imported("Order,Qty,Hours\nA,500,1\nB,lots,2\nC,0,3\n")
    assert times(instance) == [1, 2, 3]
    assert [job.quantity for job in instance.jobs] == [500, None, None]
    assert instance.jobs[1].info == {"Qty": "lots"}


def test_the_report_does_not_say_that_a_time_equals_itself():
    _, report = imported("Job,Duration (minutes)\nA,240\n")
    assert "A: 240 minutes = 4 h." in report


@pytest.mark.parametrize(
    ("heading", "cell", "is_kept"),
    [("Qty (kg)", "4000", False), ("Qty (kg)", "4000 kg", False), ("Qty", "4000 kg", True)],
)
def test_info_repeats_a_quantity_only_to_keep_its_unit(heading, cell, is_kept):
    instance, _ = imported(f"Order,{heading},Done (t),Rate (kg/h)\nA,{cell},2,100\n")
    assert times(instance) == [40] and (heading in instance.info_keys) == is_kept
