"""Columns that can be read in two ways: shares, what remains, statuses, rivals and names."""

import re
import shlex
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from tests.support.tables import TABLES, imported, refusal, run_import, times

START = ("--start", "2027-01-11", "--unit", "h")


def work_left(table, *flags):
    instance, _ = imported(table, *flags)
    return {job.name: job.time * job.share_left for job in instance.jobs}


def offered_flags(message):
    """Returns the arguments of each reading in a question."""
    return [shlex.split(text) for text in re.findall(r"(--\S+ (?:'[^']*'|\S+)) if ", message)]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Hours,% complete\nA,100,100\nB,100,1\nC,100,0\n", {"B": 99, "C": 100}),
        ("Order,Hours,% complete,Status\nA,100,80,Closed\nB,100,1,Open\n", {"B": 99}),
        ("Order,Hours,% complete\nA,10,0.5\nB,10,0.7\nTotal,20,1.2\n", {"A": 5, "B": 3}),
        ("Order,Hours,OEE\nA,4,0.8\nB,4,50%\n", {"A": 5, "B": 8}),
    ],
)
def test_the_scale_of_percentages_is_decided_once_from_all_orders(table, expected):
    assert work_left(table) == expected


def test_an_efficiency_in_another_scale_than_its_column_is_refused():
    assert "jobs.csv:3:5: the efficiency is '0.5'" in refusal("Order,Hours,OEE\nA,4,80\nB,4,0.5\n")


@pytest.mark.parametrize("heading", ["Remaining", "Left", "Rest"])
def test_a_bare_word_for_what_remains_is_a_question(heading):
    table = f"Order,Qty,Hours,{heading}\nA,1000,10,4\n"
    answers = [work_left(table, *flags)["A"] for flags in offered_flags(refusal(table))]
    assert answers == [Fraction(4, 100), 10, 4]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Qty,Hours,Done,Remaining\nA,1000,10,600,400\n", {"A": 4}),
        ("Order,Qty,Hours,Remaining\nA,1000,10,400\nB,500,5,500\n", {"A": 4, "B": 5}),
        ("Order,Qty,Hours,Remaining\nA,1000,10,400 pcs\n", {"A": 4}),
        ("Order,Hours,Remaining %\nA,10,40\n", {"A": 4}),
        ("Order,Remaining,Pcs/h\nA,400,100\n", {"A": 4}),
    ],
)
def test_the_table_can_show_what_remains_to_be_no_time(table, expected):
    assert work_left(table) == expected


def test_a_list_in_a_condition_is_a_list_though_a_cell_reads_the_same():
    table = 'Order,Hours,Note\nA,1,Saw\nB,1,Mill\nC,1,"Saw, Mill"\nD,1,Lathe\n'
    assert list(work_left(table, "--where", "Note=Saw,Mill")) == ["A", "B", "C"]
    assert list(work_left(table, "--where", 'Note="Saw, Mill"')) == ["C"]


def test_a_chosen_status_leaves_a_column_of_cancellations_in_force():
    table = "Order,Hours,Phase,Cancelled\nA,1,Open,yes\nB,1,Open,\nC,1,Closed,\n"
    assert list(work_left(table, "--column", "status=Phase")) == ["B"]
    assert list(work_left(table, "--column", "status=")) == ["A", "B", "C"]


def test_no_answer_about_statuses_plans_one_that_comes_later():
    table = "Order,Hours,Status\nA,1,Open\nB,1,On hold\nC,1,Closed\nD,1,Draft\nE,1,\n"
    later = f"{table}F,1,Abandoned\n"
    answers = ["".join(work_left(later, *flags)) for flags in offered_flags(refusal(table))]
    assert answers == ["ABDE", "AE", "ADE", "ABE"]


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("Order,Qty,Pcs/h,Extra,Cavities\nA,400,100,x,4\n", ()),
        ("Order,Qty,Pcs/h,Extra,Cavities\nA,400,100,x,4\n", ("--column", "ordered=Cavities")),
    ],
)
def test_a_column_that_is_left_out_is_kept_as_text_and_not_reported_as_taken(table, flags):
    instance, notices = imported(table, *flags)
    assert instance.jobs[0].info["Cavities"] == "4"
    assert "left out 'Cavities'" in notices
    assert "cavities from" not in notices and "ordered from" not in notices


@pytest.mark.parametrize("cell", ["-5", "abc", '"1,500"'])
def test_a_bad_quantity_beside_a_whole_time_is_named(cell):
    instance, notices = imported(f"Order,Qty,Hours\nA,7,1\nB,{cell},2\n")
    assert [job.quantity for job in instance.jobs] == [7, None]
    assert re.search(r"jobs.csv:3:\d+: in line 3, took no quantity from 'Qty'", notices)


@pytest.mark.parametrize(
    ("table", "bad"),
    [
        ("Order,Status,Hours,M1,M2\nA,{},1,maybe,x\nB,Open,2,x,\nC,Open,3,x,x\n", "maybe"),
        ("Order,Status,Hours,Minutes\nA,{},1,soon\nB,Open,2,0\nC,Open,3,0\n", "soon"),
    ],
)
def test_a_bad_tick_or_minute_counts_only_in_an_open_order(table, bad):
    assert work_left(table.format("Closed"), "--unit", "h") == {"B": 2, "C": 3}
    assert f"'{bad}' is not" in refusal(table.format("Open"))


def test_a_word_among_the_hours_of_closed_orders_loses_no_minutes():
    table = "Order,Status,Hours,Minutes\nA,Closed,tbd,\nB,Open,1,30\n"
    assert work_left(table, "--unit", "h") == {"B": Fraction(3, 2)}


@pytest.mark.parametrize(
    "table",
    [
        "Order,Run time,Duration\nA,1,2\n",
        "Order,Order qty,Planned quantity,Pcs/h\nA,10,20,5\n",
        "Order,Hours,Due date,Deadline\nA,1,2027-01-12,2027-01-13\n",
        "Order,Hours,Qty,Qty produced,Good qty\nA,1,10,5,4\n",
    ],
)
def test_two_columns_of_one_tier_are_a_question(table):
    assert "could give the" in refusal(table, *START)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Run time,Duration\nA,2,2\n", 2),
        ("Order,Run time (h),Duration (min)\nA,2,120\n", 2),
        ("Order,Qty,Cases,Pcs/h\nA,10,1,5\n", 2),
        ("Order,Hours,Due date,Ship date\nA,2,2027-01-12,2027-01-13\n", 2),
        ("Order,Hours,Qty,Qty shipped,Good qty\nA,10,10,1,4\n", 6),
        ("Order,Hours,Qty,Produced,% complete\nA,10,10,4,40\n", 6),
    ],
)
def test_a_lower_tier_or_the_same_values_are_no_question(table, expected):
    assert work_left(table, *START) == {"A": expected}


@pytest.mark.parametrize(
    ("name", "flags", "first"),
    [
        ("dynamics-production-orders", (), "P000171"),
        ("netsuite-sales-lines", ("--processors", TABLES / "erp/lines.csv"), "SO1041"),
        ("odoo-work-orders", (), "WH/MO/00012"),
    ],
)
def test_names_come_from_the_column_that_tells_orders_apart(name, flags, first):
    instance, _ = imported(TABLES / f"erp/{name}.csv", *START, *flags)
    assert instance.job_names[0] == first


@pytest.mark.parametrize("work", ["Hours", "Pcs/h"])
def test_many_partly_done_orders_give_a_file_that_solves(work):
    random = Random(1)
    orders = [(random.randint(1000, 99999), random.randint(1, 999)) for _ in range(300)]
    rows = "".join(f"J{job},8,{whole},{done}\n" for job, (whole, done) in enumerate(orders))
    instance, notices = imported(f"Order,{work},Qty,Qty done\n{rows}")
    error = Fraction(1, 20000) if work == "Hours" else 0
    assert ("rounded to two decimals" in notices) == bool(error)
    for job, (whole, done) in zip(instance.jobs, orders, strict=True):
        assert abs(job.share_left - Fraction(whole - done, whole)) <= error
    left = sum(time * job.share_left for time, job in zip(times(instance), instance.jobs))
    assert ils_tui.solve(instance, iterations=1).makespan == left


def test_a_merge_takes_the_names_from_the_column_that_gave_them():
    header = "Production,Name,Hours\n"
    assert run_import(f"{header}P1,Cap,1\nP2,Cap,2\n", "-o", "plant.yaml").status == 0
    assert run_import(f"{header}P2,Cap,2\nP3,Lid,3\n", "--into", "plant.yaml").status == 0
    assert list(ils_tui.load("plant.yaml").job_names) == ["P2", "P3"]
