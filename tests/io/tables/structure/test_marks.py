"""Ditto marks and placeholders are no machines, families or dates."""

from datetime import date

import pytest

from tests.support.tables import allowed, imported, refusal, times, workbook

START = ("--start", "2027-01-11")
DITTOS = ['"', "''", "〃", '-"-', "- „ -", "ditto", "Ditto", "do.", "do", "same", "Same"]


@pytest.mark.parametrize("mark", DITTOS)
@pytest.mark.slow
def test_a_ditto_mark_reads_as_the_cell_written_out(mark):
    header = ["Job", "Machine", "Family", "Hours"]
    marked = [["A", "Saw", "red", 2], ["B", mark, mark, mark], ["C", mark, "blue", 4]]
    written = [["A", "Saw", "red", 2], ["B", "Saw", "red", 2], ["C", "Saw", "blue", 4]]
    instance, notices = imported(workbook(S=[header, *marked]))
    expected, _ = imported(workbook(S=[header, *written]))
    assert instance.groups == expected.groups
    assert "in rows 3-4, took" in notices and "under 'Machine' to repeat the cell above" in notices


def test_a_ditto_mark_repeats_a_row_that_is_left_out():
    orders = "Job,Machine,Hours,Status\nA,Saw,1,open\nB,Mill,1,done\nC,〃,1,open\n"
    instance, _ = imported(orders, processors="Machine\nSaw\nMill\n")
    assert allowed(instance) == [["Saw"], ["Mill"]]


def test_a_ditto_mark_does_not_repeat_a_repeated_header():
    instance, _ = imported("Job,Machine,Hours\nA,Saw,1\nJob,Machine,Hours\nB,ditto,1\n")
    assert allowed(instance) == [["Saw"], ["Saw"]]


def test_a_ditto_mark_counts_in_the_table_of_machines():
    instance, _ = imported("Job,Hours\nA,1\n", processors="Machine,Speed\nA,2\nB,〃\nC,same\n")
    assert [processor.speed for processor in instance.processors] == [2, 2, 2]


def test_words_that_are_values_stay():
    orders = "Job,Machine,Hours,Remark,Day,Size\nA,Saw,1,new,Mi.,″\nsame,Same,2,same,Do.,″\n"
    instance, _ = imported(orders, processors="Machine\nSaw\nSame\n")
    assert list(instance.job_names) == ["A", "same"] and times(instance) == [1, 2]
    assert allowed(instance) == [["Saw"], ["Same"]]
    assert dict(instance.jobs[1].info) == {"Remark": "same", "Day": "Do.", "Size": "″"}


@pytest.mark.parametrize(
    "cell",
    [
        "not yet assigned",
        "Not allocated yet",
        "noch nicht klar",
        "#",
        "first free",
        "egal",
        "n.v.t.",
    ],
)
def test_a_placeholder_is_no_machine(cell):
    instance, notices = imported(f"Job,Machine,Hours\nA,Saw,2\nB,{cell},3\nC,Mill,1\n")
    assert allowed(instance) == [["Saw"], ["Saw", "Mill"], ["Mill"]] and cell in notices


@pytest.mark.parametrize("field", ["due", "release"])
@pytest.mark.parametrize("cell", ["TBD", "tbc", "por confirmar", "???", "not yet known"])
def test_a_placeholder_is_no_date(field, cell):
    orders = f"Job,Hours,{field}\nA,1,2027-01-12\nB,1,{cell}\nC,1,{cell}\n"
    instance, notices = imported(orders, *START)
    first, *others = (getattr(job, field) for job in instance.jobs)
    assert first == date(2027, 1, 12) and not any(others)
    assert f"in lines 3-4, took '{cell}' under '{field}' to mean that there is no date" in notices


def test_other_words_are_still_refused_as_dates():
    assert "'ASAP'" in refusal("Job,Hours,Due\nA,1,2027-01-12\nB,1,ASAP\n", *START)
