"""The columns of exported order lists: dates of completion, orders' lines, and rarer headings."""

import re
import shlex
from pathlib import Path

import pytest

import ils_tui
from tests.support.tables import imported, refusal, run_import

START = ("--start", "2027-01-11", "--unit", "h")


def work_left(table, *flags):
    instance, _ = imported(table, *START, *flags)
    return {job.name: job.time * job.share_left for job in instance.jobs}


def offered_flags(table):
    """Returns the arguments of each reading in the table's question."""
    found = re.findall(r"(--\S+ (?:'[^']*'|\S+)) if ", refusal(table, *START))
    return [shlex.split(text) for text in found]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Job,Qty,Hours,Remaining\nA,100,10,6 h\n", {"A": 6}),
        ("Job,Hours,Remaining\nA,3,2h\nB,3,0\n", {"A": 2}),
        ("Job,Qty,Hours,Done\nA,100,7,1h 30m\nB,100,3,\n", {"A": 5.5, "B": 3}),
        ("Job,Qty,Est. hours,Hours done\nA,100,10,4\nB,50,5,0\nC,9,2,2\n", {"A": 6, "B": 5}),
        ("Job,Hours,Done (h)\nA,3,1\nB,3,0\n", {"A": 2, "B": 3}),
        ("Job;Hours;Remaining (min)\nA;3,5;60\n", {"A": 1}),
        ("Job,Qty,Hours,Done\nA,100,10,40 m\n", {"A": 6}),
    ],
)
def test_time_done_or_left_shortens_a_whole_time(table, expected):
    assert work_left(table) == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Job,Qty,Pcs/h,Remaining\nA,100,10,6 h\n", [6, 10]),
        ("Job,Hours,Hours done,Remaining hours\nA,10,4,12\n", [12, 6]),
        ("Job,Qty,Hours,Complete\nA,400,8,50\nB,1000,10,100\n", [4, 7]),
    ],
)
def test_progress_that_can_be_read_in_two_ways_is_a_question(table, expected):
    assert [work_left(table, *flags)["A"] for flags in offered_flags(table)] == expected


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("Job,Work begins,Work (h),Quantity,Already done\nA,2027-01-11,6,4000,1000\n", []),
        ("Job,Qty,Done,Hours left\nA,4000,1000,6\n", ["--column", "time=Hours left"]),
    ],
)
def test_what_is_done_is_not_taken_from_the_time_left(table, flags):
    assert work_left(table, *flags) == {"A": 6}


def test_a_bare_number_among_times_done_is_refused():
    assert "jobs.csv:3:10: '40' has no unit" in refusal(
        "Job,Qty,Hours,Done\nA,100,10,4 h\nB,100,10,40\n"
    )


def test_dates_of_completion_are_asked_about_once():
    table = "Job,Hours,Completed\nA,1,2027-01-08\nB,2,\nC,3,2027-01-07\nD,4,\n"
    finished, ignored = offered_flags(table)
    assert finished == ["--where", "Completed="]
    assert len(work_left(table, *ignored)) == 4

    assert run_import(table, *START, *finished, "-o", "plan.yaml").status == 0
    result = run_import(table.replace("B,2,", "B,2,2027-01-11"), "--into", "plan.yaml")
    assert result.status == 0, result.err
    assert list(ils_tui.load("plan.yaml").job_names) == ["D"]
    assert "2027-01-08" not in Path("plan.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize("status", ["Not complete", "nicht erledigt", "Unfinished", "non livré"])
def test_a_negated_closed_status_is_open(status):
    assert work_left(f"Job,Hours,Status\nA,1,{status}\nB,2,Complete\n") == {"A": 1}


def test_a_question_about_several_statuses_says_that_any_list_will_do():
    assert "any list" in refusal("Job,Hours,Status\nA,1,Ready\nB,2,Not released\nC,3,Open\n")


@pytest.mark.parametrize(
    "table",
    [
        "SO,Line,Hours\nS1,1,1\nS1,2,1\nS2,1,1\n",
        "Line,Vbeln,Hours\n10,S1,1\n20,S1,1\n10,S2,1\n",
        "Vbeln,Line,Item,Hours\nS1,1,X,1\nS1,2,Y,1\nS2,1,Z,1\n",
        "Vbeln,Line,Item,Hours\nS1,1,X,1\nS1,2,Y,1\nS2,1,Z,0\n",
    ],
)
def test_lines_that_restart_with_any_column_are_a_question(table):
    assert "the number of an order's line" in refusal(table)


def test_numbered_machines_beside_named_jobs_are_no_question():
    instance, _ = imported("Job,Site,Line,Hours,Client\nA,N,1,1,X\nB,N,2,1,X\nC,N,1,1,Y\n")
    assert len(instance.processors) == 2


@pytest.mark.parametrize("heading", ["SO", "PO #", "WO", "MO no", "Reference", "No."])
def test_short_headings_name_the_jobs(heading):
    assert work_left(f"{heading},Hours\nK7,2\n") == {"K7": 2}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Job,Qty,Built,Pcs/h\nA,100,40,10\n", 6),
        ("Job,Hours,Deleted\nA,4,\nB,10,X\n", 4),
        ("工单号,计划数量,模穴数,周期(秒)\nA,4000,4,36\n", 10),
    ],
)
def test_plain_headings_change_the_work(table, expected):
    assert work_left(table) == {"A": expected}


def test_abbreviations_give_the_machine_and_the_due_date():
    instance, _ = imported("Job,Hours,Mach,Req. By\nA,4,IM1,2027-01-14\n", *START)
    assert instance.processors[0].name == "IM1"
    assert instance.jobs[0].due is not None


@pytest.mark.parametrize(
    ("heading", "cell", "role", "expected"),
    [
        ("Backorder Qty", "600", "remaining", 6),
        ("Qty Received", "300", "done", 7),
        ("Impressions", "4", "cavities", 2.5),
        ("Uptime %", "50", "efficiency", 20),
        ("End Date", "2027-01-14", "due", 10),
    ],
)
def test_a_heading_that_may_mean_something_else_gets_its_flag(heading, cell, role, expected):
    table = f"Job,Qty,Cycle time (s),{heading}\nA,1000,36,{cell}\n"
    _, notices = imported(table, *START)
    assert f"pass --column {shlex.quote(f'{role}={heading}')}" in notices
    assert work_left(table) == {"A": 10}
    assert work_left(table, "--column", f"{role}={heading}") == {"A": expected}
