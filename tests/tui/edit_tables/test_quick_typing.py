"""Lists of numbers and pasted matrices in Edit."""

from fractions import Fraction

import pytest

from ils_tui.editing.history import History
from ils_tui.io.document import Document
from ils_tui.model.setups import setup_between
from ils_tui.tui.edit_tables.base import DisplayOptions, parse_pasted_block
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.processors import GeneralEditTable
from ils_tui.tui.edit_tables.setups import FamiliesEditTable, PairsEditTable
from ils_tui.util.errors import BadValue
from tests.support.pilot import using

THREE_JOBS = "general: 1\ngroups:\n  - jobs: [6, 4, 5]\n"
NAMED_JOBS = """general: 1
groups:
  - jobs: [{name: Big red, time: 6}, {name: Lot 7, time: 4}, {name: C, time: 5}]
"""
MATRIX = [[0, 2, 3], [4, 0, 5], [6, 7, 0]]


def pasted(table_class, text, file_text=THREE_JOBS, cursor=None):
    """Returns the instance after pasting the text, as the view does it."""
    instance = Document.unsaved(file_text).instance
    table = table_class(instance, DisplayOptions())
    row, column = cursor or table.home
    reading = table.read_several((row, column, text))
    history = History(instance)
    history.apply(reading.edit if reading else table.paste(row, column, parse_pasted_block(text)))
    return history.draft.instance


def setups_of(instance):
    return [
        [0 if before == job else setup_between(instance, before, job, None)[0] for job in range(3)]
        for before in range(-1, 3)
    ]


@pytest.mark.parametrize(
    "text, times",
    [
        ("7 8 9", "7 8 9"),
        ("7, 8, 9", "7 8 9"),
        ("7,8,9", "7 8 9"),
        ("7;8; 9", "7 8 9"),
        ("\n7\u00a08  9 \n\n", "7 8 9"),
        ("7\t8\t9", "7 8 9"),
        ("1,5", "3/2"),
        ("1,5 2,5", "3/2 5/2"),
        ("1 / 2", "1/2"),
        ("1, 1/2", "1 1/2"),
        ("1 3/2", "1 3/2"),
        ("1, 500", "1 500"),
        ("45 100 23", "45 100 23"),
        ("120 150 300", "120 150 300"),
    ],
)
def test_a_list_of_times_replaces_one_job_and_keeps_the_others(text, times):
    instance = pasted(JobsEditTable, text)
    assert [job.time for job in instance.jobs] == [*map(Fraction, times.split()), 4, 5]


@pytest.mark.parametrize(
    "text, problem",
    [
        ("1 000", "thousands"),
        ("1\u202f500", "thousands"),
        ("6 1 000 4", "thousands"),
        ("6 1\u00a0500 4", "thousands"),
        ("1 500 2 300", "thousands"),
        ("1,000,000", "thousands"),
        ("1 1/2", "one number or two"),
        ("6 2 3/4 5", "one number or two"),
        ("6,4, 5", "commas"),
        ("6 4 x", "not a number"),
        ("6 0 5", "zero"),
        ("6 4\n5 3", "several lines"),
    ],
)
def test_times_that_read_in_two_ways_or_in_none_are_refused(text, problem):
    with pytest.raises(BadValue, match=problem):
        pasted(JobsEditTable, text)


def test_spreadsheet_cells_keep_their_spaces_and_may_bring_families():
    instance = pasted(JobsEditTable, "Lot 7 8\t9\tdark red\n1 2\t3\tblue", cursor=(0, 1))
    assert [(job.name, job.time, job.family) for job in instance.jobs[:2]] == [
        ("Lot 7 8", 9, "dark red"),
        ("1 2", 3, "blue"),
    ]
    assert pasted(JobsEditTable, "9\t2").job(0).setup == 2


@pytest.mark.parametrize(
    "text",
    [
        "0 2 3\n4 0 5\n6 7 0",
        "\n –\u00a02\u20093 \r\n\r\n4\t—  5\n\n6 7 -\n",
        "\t2\t3\n4\t\t5\n6\t7\t\n",
        "0\t\t2\t\t3\n4\t\t0\t\t5\n6\t\t7\t\t0",
        "0 2 3 4 0 5 6 7 0",
        "0\n2\n3\n4\n0\n5\n6\n7\n0",
        "[[0, 2, 3],\n [4, 0, 5],\n [6, 7, 0]]",
        "99 2 3\n4 99 5\n6 7 99",
        "J1 J2 J3\nJ1 - 2 3\nJ2 4 - 5\nJ3 6 7 -",
        "1 2 3\n1 - 2 3\n2 4 - 5\n3 6 7 -",
        "i/j 1 2 3\n1 0 2 3\n2 4 0 5\n3 6 7 0",
        "\t1\t2\t3\n1\t0\t2\t3\n2\t4\t0\t5\n3\t6\t7\t0",
        "Job 1 Job 2 Job 3\nJob 1 - 2 3\nJob 2 4 - 5\nJob 3 6 7 -",
        "Setup times\nA B C\n- 2 3\n4 - 5\n6 7 -",
        "J1.3 J1.1 J1.2\nJ1.2 5 4 -\nJ1.1 3 - 2\nJ1.3 - 6 7",
    ],
)
def test_a_matrix_without_a_row_for_start(text):
    assert setups_of(pasted(PairsEditTable, text)) == [[0, 0, 0], *MATRIX]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n0 2 3\n4 0 5\n6 7 0",
        "1\t2\t3\n0\t2\t3\n4\t0\t5\n6\t7\t0",
        "start 1 2 3\n- 2 3\n4 - 5\n6 7 -",
        "start 1 2 3\n1 - 2 3\n2 4 - 5\n3 6 7 -",
        "0 1 2 3\n1 - 2 3\n2 4 - 5\n3 6 7 -",
        "1 2 3\n0 1 2 3\n1 - 2 3\n2 4 - 5\n3 6 7 -",
        "J0 J1 J2 J3\nJ0 - 1 2 3\nJ1 0 - 2 3\nJ2 0 4 - 5\nJ3 0 6 7 -",
        "0 1 2 3\n0 0 2 3\n0 4 0 5\n0 6 7 0",
    ],
)
def test_a_matrix_with_a_row_for_start(text):
    assert setups_of(pasted(PairsEditTable, text, cursor=(2, 3))) == [[1, 2, 3], *MATRIX]


@pytest.mark.parametrize("gap", ["\t", " "])
def test_a_matrix_is_placed_by_names_that_have_spaces(gap):
    rows = ["|C|Big red|Lot 7", "C|-|6|7", "Big red|3|-|2", "Lot 7|5|4|-"]
    instance = pasted(PairsEditTable, "\n".join(rows).replace("|", gap), NAMED_JOBS)
    assert setups_of(instance) == [[0, 0, 0], *MATRIX]


def test_a_matrix_of_families_keeps_its_diagonal():
    two_groups = "general: 1\ngroups:\n  - jobs: [1]\n  - jobs: [2]\n"
    instance = pasted(FamiliesEditTable, "5 6\n7  -", two_groups)
    assert instance.setups.families == {"L1": {"L1": 5, "L2": 6}, "L2": {"L1": 7, "L2": 0}}


@pytest.mark.parametrize("text", ["3 2 1", "3\n2\n1\n", "3\t2\t1"])
def test_speeds_make_a_processor_each(text):
    instance = pasted(GeneralEditTable, text, cursor=(0, 1))
    assert [processor.speed for processor in instance.general] == [3, 2, 1]


def test_part_of_a_matrix_goes_to_the_cursor():
    assert setups_of(pasted(PairsEditTable, "4 - 5", cursor=(2, 1)))[2] == [4, 0, 5]
    assert setups_of(pasted(PairsEditTable, "8\t9\n2\t3", cursor=(0, 2)))[:2] == [
        [0, 8, 9],
        [0, 2, 3],
    ]
    first_rows = pasted(PairsEditTable, "1\t2\t3\n\t2\t3\n4\t\t5")
    assert setups_of(first_rows) == [[1, 2, 3], *MATRIX[:2], [0, 0, 0]]


@pytest.mark.parametrize(
    "text, problem",
    [
        ("0 2 3\n4 0 5\n6 7 0\n1 2 3", "row for start first"),
        ("0 2 3 1\n4 0 5 1\n6 7 0 1\n1 1 1 0", "3 jobs need"),
        ("2 3\n4 5\n6 7", "3 rows of 2 cells"),
        ("0 1 000 3\n4 0 5\n6 7 0", "3 to 4 cells"),
        ("0 - 3\n4 0 5\n6 7 0", "J1.1 → J1.2"),
        ("J2 - 2 3\nJ1 4 - 5\nJ3 6 7 -", "not in order"),
        ("J1.1 - 2 3\nJ1.2 4 - 5\nJ2.1 6 7 -", "not 'J1.3'"),
        ("1 2 3\n1 2 3\n2 4 5\n3 6 7", "diagonal"),
    ],
)
def test_a_matrix_that_does_not_fit_the_jobs_is_refused(text, problem):
    with pytest.raises(BadValue, match=problem):
        pasted(PairsEditTable, text)


async def test_homework_is_typed_in_with_one_undo_for_each_list():
    async with using("new.yaml") as user:
        await user.press("2", "enter", *"6 4 5")
        await user.sees("Read as 3 jobs of L1, with the times 6, 4, 5")
        await user.press("enter", "tab", "l", "l", "enter", *"3 2 1", "enter", "shift+tab")
        await user.press("G", "k", "a", *"1 12", "enter", "G")
        await user.paste("7")
        assert [group.speed for group in user.instance.groups] == [3, 2, 1]
        assert [[job.time for job in jobs] for jobs in user.instance.lists[:3]] == [
            [6, 4, 5],
            [1, 12],
            [7],
        ]
        await user.press("u", "u")
        assert user.instance.job_count == 3
        await user.press("tab", "tab", "tab")
        await user.paste("- 2 3\n4 - 5\n6 7 -")
        await user.sees("3 × 3 matrix, without a row for start")
        assert setups_of(user.instance)[1:] == MATRIX
        await user.press("u", "u", "u")
        assert not user.app.workspace.document.is_modified


async def test_edit_opens_on_the_job_that_trace_has_selected_or_else_where_it_was():
    async with using("example-3.2") as user:
        await user.press("2", "tab", "1", "G", "down", "down")
        job = user.app.workspace.selected_job
        await user.press("2")
        await user.sees(f"{user.instance.job_name(job)} takes")
        await user.press("j", "escape", "1", "escape", "2")
        await user.sees(f"{user.instance.job_name(job + 1)} takes")
