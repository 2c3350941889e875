"""Lists of numbers and pasted matrices in Edit."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from ils_tui.editing.history import History
from ils_tui.io.document import Document
from ils_tui.io.storage.recovery import find_abandoned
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
    whole = table.read_list_or_matrix((row, column, text))
    history = History(instance)
    history.apply(whole.edit if whole else table.paste(row, column, parse_pasted_block(text)))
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
        ("0\n0 1 2\n3 0 4\n5 6 0", "4 rows of 1 to 3 cells"),
        ("start 1 2 3\n- 2 3\n4 - 5\n6 7 -", "3 to 4 cells"),
        ("J1.2 J1.1\n- 2 3\n4 - 5\n6 7 -", "2 to 3 cells"),
        ("B A C\nA - 2 3\nB 4 - 5\nC 6 7 -", "differ in order"),
    ],
)
def test_a_matrix_that_does_not_fit_the_jobs_is_refused(text, problem):
    with pytest.raises(BadValue, match=problem):
        pasted(PairsEditTable, text)


def test_ragged_pastes_are_read_or_refused():
    random = Random(1)
    cells = [*"000112233", "", "-", "x", "start", "J0", "J1.1", "J1.2", "L1", "1,5", "/", "[", '"']
    outcomes = set()
    for _ in range(600):
        width = random.randint(1, 4)
        widths = [random.choice([width] * 4 + [0, 1, 5]) for _ in range(random.randint(1, 5))]
        gap = random.choice(" \t")
        text = "\n".join(gap.join(random.choices(cells, k=count)) for count in widths)
        if not parse_pasted_block(text):
            continue  # the view ignores it
        table_class = random.choice([PairsEditTable, FamiliesEditTable])
        file_text = random.choice([THREE_JOBS, "groups: [{jobs: [1]}, {jobs: [2]}]"])
        try:
            pasted(table_class, text, file_text)
            outcomes.add("read")
        except BadValue:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("start", ["none", "row", "row and column"])
def test_every_accepted_shape_gives_the_matrix_that_was_written(start):
    random = Random(2)
    choices = [None, ["A", "B", "C"], ["1", "2", "3"], ["J1.3", "J1.1", "J1.2"]]
    for titles, has_labels, has_headings, has_caption, gap in product(
        choices, [False, True], [False, True], [False, True], " \t"
    ):
        if titles == ["1", "2", "3"] and not has_labels:
            continue  # they would be the row for start
        order = [2, 0, 1] if titles == choices[-1] and (has_labels or has_headings) else [0, 1, 2]
        matrix = [[random.randint(4, 99) for _ in range(3)] for _ in range(4)]
        for job in range(3):
            matrix[job + 1][job] = 0
        rows = [[matrix[before + 1][job] for job in order] for before in [-1, *order]]
        if start == "row and column":
            rows = [[0, *row] for row in rows]
        if titles and has_labels:
            rows = [[label, *row] for label, row in zip(["start", *titles], rows)]
        if start == "none":
            del rows[0]
            matrix[0] = [0, 0, 0]
        if titles and has_headings:
            rows.insert(0, titles)
        if has_caption:
            rows.insert(0, ["Setup times"])
        text = "\n".join(gap.join(map(str, row)) for row in rows)
        assert setups_of(pasted(PairsEditTable, text)) == matrix, text


TWO_GROUPS = "general: 1\ngroups:\n  - jobs: [6, 4]\n  - jobs: [5]\n"
SHUFFLED = [["-", "6", "7"], ["3", "-", "2"], ["5", "4", "-"]]  # MATRIX, for J2.1, J1.1, J1.2


@pytest.mark.parametrize("form", ["J({},{})", "J({}, {})", "j{}.{}", "{}.{}", "$J_{{{},{}}}$"])
@pytest.mark.parametrize("gap, end", [(" ", "\n"), ("\t", "\n"), (" & ", " \\\\\n")])
def test_labels_name_the_jobs_as_in_practice(form, gap, end):
    labels = [form.format(*indices) for indices in [(2, 1), (1, 1), (1, 2)]]
    labelled = [[label, *row] for label, row in zip(labels, SHUFFLED)]
    other_columns = [[row[0], *row[:0:-1]] for row in [["", *labels], *labelled]]
    shapes = [labelled, [["", *labels], *labelled], other_columns]
    if form != "{}.{}":
        shapes.append([labels, *SHUFFLED])
    for rows in shapes:
        text = end.join(gap.join(row) for row in rows)
        assert setups_of(pasted(PairsEditTable, text, TWO_GROUPS))[1:] == MATRIX, text


@pytest.mark.parametrize(
    "text",
    [
        r"S = \begin{pmatrix} 0&2&3 \\ 4&0&5 \\ 6&7&0 \end{pmatrix}",
        r"\begin{array}{c|cc}\hline \infty & 2 & \frac{6}{2}\\[1ex] 4 & & 5\\ 6 & 7 & --\\ \hline",
    ],
)
def test_a_latex_matrix(text):
    assert setups_of(pasted(PairsEditTable, text)) == [[0, 0, 0], *MATRIX]


@pytest.mark.parametrize(
    "text, problem",
    [
        ("j2.1 - 6 7\nj1.1 3 - 2\nJ(2,1) 5 4 -", "'J2.1' twice"),
        ("2.1 - 6 7\n1.1 3 - 2\n1.3 5 4 -", "have '1.3', but not 'J1.2'"),
        ("J(2,1) J(1,1) C\n- 6 7\n3 - 2\n5 4 -", "have 'C', but not 'J1.2'"),
        ("2.1 1.1 1.2\n- 6 7\n3 - 2\n5 4 -", "headings or the row for start"),
    ],
)
def test_labels_that_do_not_name_each_job_once_are_refused(text, problem):
    with pytest.raises(BadValue, match=problem):
        pasted(PairsEditTable, text, TWO_GROUPS)


@pytest.mark.parametrize("headings, says_so", [("A B C", True), ("j1.3 j1.1 j1.2", False)])
def test_the_message_says_if_the_labels_name_no_job(headings, says_so):
    table = PairsEditTable(Document.unsaved(THREE_JOBS).instance, DisplayOptions())
    matrix = table.read_list_or_matrix((0, 1, f"{headings}\n- 2 3\n4 - 5\n6 7 -"))
    assert ("in the table's order" in matrix.summary) == says_so


def test_the_advice_on_thousands_has_the_typed_numbers_and_works():
    with pytest.raises(BadValue, match="'10100' for 1 job, or '10, 100' for 2 jobs"):
        pasted(JobsEditTable, "10 100")
    assert [job.time for job in pasted(JobsEditTable, "10, 100").jobs] == [10, 100, 4, 5]


@pytest.mark.parametrize(
    "file, keys",
    [
        ("short-example", ["N", "enter"]),
        ("short-example", ["2", "N", "enter", "enter"]),
        ("new.yaml", ["2"]),
    ],
)
async def test_a_blank_instance_starts_with_its_time_open(file, keys):
    async with using(file) as user:
        await user.press(*keys, *"4 6 5", "enter")
        assert [job.time for job in user.instance.jobs] == [4, 6, 5]


async def test_escape_closes_the_first_cell_and_only_a_free_digit_opens_it_again():
    async with using("new.yaml") as user:
        await user.press("2", "escape", "3")
        await user.sees("Theorem 3.1")
        assert not user.app.workspace.document.is_modified
        await user.press("2", "3")
        await user.sees("Theorem 3.1")
        await user.press("2", *"0.5 4", "enter", "h", "7", "l", *"81", "enter")
        assert [(job.name, job.time) for job in user.instance.jobs] == [(None, 81), (None, 4)]


async def test_a_new_job_and_its_times_are_one_edit():
    async with using("short-example") as user:
        workspace = user.app.workspace
        opened = user.instance
        await user.press("2", "a")
        before = workspace.before_edit
        await user.press(*"6 4 5", "enter")
        history = workspace.document.history
        assert user.instance.job_count == opened.job_count + 3
        assert history.position == 1 and workspace.before_edit is before

        edited = user.instance
        await user.press("enter", "9", "enter", "u")  # a later edit of that cell stands alone
        assert user.instance == edited
        await user.press("u")
        assert user.instance == opened
        await user.press("ctrl+r")
        assert user.instance == edited


def test_an_amended_edit_is_recovered_as_one():
    document = Document.unsaved(THREE_JOBS)
    document.apply(["duplicate_job", 0])
    after_first = document.instance
    document.apply(["duplicate_job", 0])
    document.amend(["delete_job", 3])
    with pytest.raises(BadValue):
        document.amend(["set_setting", "alpha", "much"])
    document._journal.release()  # as when the process dies

    recovered = Document.recover(find_abandoned(None))
    for each in (recovered, document):
        assert [job.time for job in each.instance.jobs] == [6, 6, 6, 5]
        assert each.history.position == 2
    assert recovered.undo() and recovered.instance == after_first
    recovered.close()


async def test_a_digit_after_a_and_another_key_changes_the_view():
    async with using("short-example") as user:
        await user.press("2", "a", "j", "k", "3")
        await user.sees("Theorem 3.1")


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
