"""Importing rows and spellings that would make one job, machine or family too many."""

import pytest

from ils_tui.model.setups import setup_between
from tests.support.tables import has_notices, imported, times


@pytest.mark.parametrize(
    "table",
    [
        "Job,Time\nA1,1\nA2,1\nA3,2\nWeek 2,4\nA4,3\nA5,4\nWeek 3,7\n",
        "Row Labels,Sum of Time\nNorth,4\nA1,1\nA2,1\nA3,2\nSouth,7\nA4,3\nA5,4\nGrand Total,11\n",
        "Job,Time,Machine\nnorth,4,\na,1,Saw\nb,1,Saw\nc,2,Saw\nsouth,7,\nd,3,Mill\ne,4,Mill\n",
    ],
)
def test_subtotals_that_only_their_sums_give_away(table):
    instance, notices = imported(table)
    assert times(instance) == [1, 1, 2, 3, 4] and "taken for subtotals" in notices


def test_sums_that_look_like_the_other_jobs_stay():
    instance, notices = imported("Job,Time\na,1\nb,2\nc,3\nd,4\ne,1\nf,5\n")
    assert instance.job_count == 6 and "kept lines 4, 7, though each is the sum" in notices


def test_jobs_of_one_length_are_no_subtotals():
    instance, notices = imported("Job,Time\nA1,2\nfirst,2\nA2,2\nsecond,2\nA3,2\nthird,2\n")
    assert instance.job_count == 6 and not has_notices(notices)


def test_a_machine_in_another_case_is_the_same_machine():
    instance, notices = imported("Job,Time,Machine\na,1,Saw 1\nb,1,SAW1\nc,1,Saw-1\n")
    assert [each.name for each in instance.processors] == ["Saw 1", "Saw-1"]
    assert "took 'SAW1' as 'Saw 1'" in notices and "'Saw-1' looks like 'Saw 1'" in notices


@pytest.mark.parametrize(("more", "setup"), [("", 2), ("Red,blue,5\n", 5)])
def test_the_changeovers_tell_whether_two_spellings_are_one_family(more, setup):
    jobs = "Job,Time,Colour\na,1,Red\nb,1,red\nc,1,blue\n"
    instance, _ = imported(jobs, changeovers=f"from,to,time\nred,blue,2\n{more}")
    assert setup_between(instance, 0, 2).time == setup


def test_a_column_of_machines_that_is_still_to_be_filled_in():
    instance, notices = imported("Job,Time,Machine\na,1,\nb,2,\n")
    assert len(instance.processors) == 1 and "'Machine' is empty" in notices
