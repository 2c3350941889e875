"""The app on instances beyond the paper's model."""

from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.solver.solution import Solution
from ils_tui.tui.edit_tables.base import DisplayOptions, parse_pasted_block
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.times import TimesEditTable
from ils_tui.tui.rule_trace import is_instant
from ils_tui.tui.views.edit import TABLE_CLASSES
from ils_tui.util.errors import BadValue
from tests.support.pilot import using
from tests.support.plant import built, random_plant
from tests.support.reference import ROOT, bundled

ONLY, BY_PROCESSOR = (ROOT / f"tests/data/plant-cases/{n}.yaml" for n in ("only", "by-processor"))


async def test_three_identical_machines_are_entered_from_a_blank_instance():
    async with using("new.yaml") as user:
        await user.press("2", "tab", "d", "tab", "a", "a", "shift+tab", "a", "a")
        assert "Group" not in user.screen
        await user.press("enter", "5", "enter", "ctrl+s")
        await user.sees("Saved new.yaml")
    assert ils_tui.load("new.yaml") == ils_tui.loads("general: 3\njobs: [1, 5]")


async def test_a_paper_instance_hides_the_wider_model_until_a_job_fits_two_of_five():
    async with using() as user:
        await user.press("2")
        assert "Times" not in user.screen and "Only on" not in user.screen
        await user.press("v", "G")
        await user.sees("Times", "Only on", "no group")
        await user.press("v", "tab", *"DDD", "shift+tab", "g", " ", " ", "l", "l", " ", "l", " ")
        assert user.line_with("✗  ").split()[1:] == ["J1", "✗", "(2)", "✗", "✗", "(4)"]
        assert (user.instance.groups, user.instance.job(0).only) == ((), (1, 4))
        await user.press("l", " ", "h", "h", "h", " ")
        await user.sees("'J1' would have nowhere to run")
        await user.press(*"u" * 7)
        assert user.instance == bundled("short-example")


async def test_the_grid_and_the_jobs_table_edit_the_same_job_in_ascii():
    async with using(ONLY, ascii_only=True) as user:
        await user.press("2", "tab", "j", "j")
        assert user.line_with(" A1 ").split()[2:] == ["-", "(2)", "(2)", "x"]
        await user.press(" ")
        await user.sees("runs only the jobs of the group 'castings'")
        await user.press("l", "enter", "9", "enter")
        assert user.line_with(" A1  ").split()[2:] == ["-", "9", "2", "x"]
        await user.press("shift+tab", "j", "j")
        assert user.line_with(" A1 ").split()[4:] == ["2-9*", "saw,", "mill"]
        await user.press("enter", "4", "enter", "end", "enter", *"lathe", "enter")
        assert (user.instance.job(2).time, user.instance.job(2).eligible_processors) == (4, (3,))
        await user.press("g", "enter", *"grinder", "enter", "m", *"no", "enter")
        await user.sees("It ran only on grinder")
        assert user.screen.isascii() and user.instance.ungrouped[-1].name == "C1"


async def test_each_processors_setups_are_chosen_edited_converted_and_dropped():
    async with using(BY_PROCESSOR) as user:
        opened = user.instance
        await user.press("2", *["tab"] * 3)
        await user.sees("Shared setups, used by old")
        await user.press("p", *"old", "enter")
        await user.sees("Setups of old: the shared ones")
        await user.press("G", "enter", "7", "enter")
        await user.sees("Setups of old: its own", "now has setups of its own")
        assert user.instance.setups_on(0).families["dark"] == {"light": 7}
        await user.press("tab", "tab", "G", "enter", "1", "enter", "shift+tab", "M")
        await user.sees("from old's matrix")
        assert user.instance.setups_on(0).matrix[0] == (7, 6, 7, 3, 7)  # from its last, dark
        await user.press("shift+tab", "shift+tab", "J", "tab")
        await user.sees("Setups of old: its own")
        await user.press("P", "shift+tab", "K")
        assert user.instance == opened


def pasted(sheet, text, row, column):
    history = History(sheet.instance)
    history.apply(sheet.paste(row, column, parse_pasted_block(text)), within_limits=True)
    instance = history.draft.instance
    return {
        name: {k: instance.duration(job, k) for k in instance.processors_for(job)}
        for job, name in enumerate(instance.job_names)
    }


TWO_JOBS = "general: [P, Q, R]\njobs: [{name: A, time: 1}, {name: B, time: 2, only: P}]"
A = {0: 1, 1: 1, 2: 1}
B = {0: 2}


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("4\t\n-\t2,5", 1, {"A": {0: 4, 2: 1}, "B": {1: Fraction(5, 2)}}),
        ("Job\tR\tP\nB\t3\t4", 2, {"A": A, "B": {0: 4, 2: 3}}),
        ("A\t1\nB\t2\nC\t3", 0, {"A": A, "B": B, "C": {0: 3}}),
        ("R\tQ\n1\t1\nx\tx\n5", 1, {"A": A, "B": B, "J3": {2: 5}}),
    ],
)
def test_a_block_of_times_is_pasted_by_place_or_by_name(text, column, expected):
    assert (
        pasted(TimesEditTable(ils_tui.loads(TWO_JOBS), DisplayOptions()), text, 0, column)
        == expected
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\t2\n3\tsoon", "pasted row 2, Q: 'soon' is not a number"),
        ("P\tS\n1\t2", "heading 'S' is not a processor"),
        ("P\tP\n1\t2", "heading 'P' is repeated"),
        ("1\t2\t3\t4", "does not fit"),
        ("1\t1\n\t\n1\t1", "'B' would have nowhere to run"),
    ],
)
def test_a_bad_block_of_times_is_explained(text, words):
    with pytest.raises(BadValue, match=words):
        pasted(TimesEditTable(ils_tui.loads(TWO_JOBS), DisplayOptions()), text, 0, 1)


def test_pasted_processors_are_those_of_the_pasted_group():
    instance = ils_tui.loads("general: 1\ngroups: [{jobs: [1]}, {jobs: [1]}]")
    sheet = JobsEditTable(instance, DisplayOptions(show_all=True))
    rows = "L2\tA\t4\t\t\tM2\nL1\tB\tM1: 5\t\t\t\nno group\tC\t6\t\t\t"
    assert pasted(sheet, rows, 0, 0) == {"A": {1: 4}, "B": {0: 5}, "C": {2: 6}}
    with pytest.raises(BadValue, match="'M1' runs only"):
        pasted(sheet, "L2\tA\t4\t\t\tM1", 0, 0)


def test_every_cell_of_every_table_is_drawn_and_retyping_it_changes_no_schedule():
    random = Random(1)
    for _ in range(25):
        instance = built(random_plant(random, jobs=(0, 3), processors=(1, 3)))
        processor = random.choice([None, *range(len(instance.processors))])
        steps = [(*step[:2], step.end) for step in ils_tui.run(instance).steps]
        for sheet in (
            kind(instance, DisplayOptions(random.random() < 0.5, processor))
            for kind in TABLE_CLASSES
        ):
            rows, columns = sheet.size
            for row, column in (divmod(cell, columns) for cell in range(rows * columns)):
                if column < sheet.FIRST_COLUMN:
                    continue
                assert sheet.describe(row, column) and sheet.column(column, 76).width > 4
                try:
                    text = sheet.cell(row, column).kind == "given" and sheet.text_to_edit(
                        row, column
                    )
                except BadValue:
                    continue
                if text:
                    history = History(instance)
                    history.apply(sheet.set_cells([(row, column, text)]))
                    again = ils_tui.run(history.draft.instance).steps
                    assert [(*step[:2], step.end) for step in again] == steps


async def test_trace_and_bounds_explain_a_plant():
    async with using(ONLY, size=(100, 44)) as user:
        await user.press(*"1nnnn")
        await user.sees("no group A2 (7)", "none left", "✗ grinder", "A2 runs only on saw.")
        await user.sees("A processor with no job left that it may run retires.", "Guarantee")
        assert "Theorem" not in user.screen and "some" in user.line_with("lathe")
        await user.press("3")
        await user.sees("▶ Guarantee", "Formula B needs")
        assert "S_E" not in user.screen


async def test_passed_stays_in_view_among_thirty_processors_with_long_names():
    names = [f"Injection moulding press number {k}" for k in range(30)]
    jobs = [{"name": f"Long order {j}", "time": 5, "only": names[1:]} for j in range(5)]
    Path("p.yaml").write_text(str({"general": names, "jobs": [*jobs, {"time": 1}]}))
    async with using("p.yaml") as user:
        await user.press("1", "n", "up")
        await user.sees("About", "Passed Long order 0 may not run on", "4 more", "either.", "of 30")
        await user.press("escape")
        await user.sees("PgDn scroll")


async def test_compare_shows_the_activity_and_prefers_less_setup():
    families = "{families: {a: {b: 1}, b: {a: 1}}}"
    jobs = "[{time: 1, family: a}, {time: 3, family: b}, {time: 2, family: a}]"
    Path("p.yaml").write_text(f"groups: [{{jobs: [50]}}, {{jobs: {jobs}}}]\nsetup: {families}")
    async with using("p.yaml") as user:
        workspace = user.app.workspace
        await user.press("4")
        await user.until(
            lambda: len(workspace.schedules.lanes) == 5 and not workspace.objective_search.deadline
        )
        workspace.objective_search.deadline = 1.0
        wasteful = ils_tui.run(user.instance, "ils")
        workspace.objective_search.set_solution(
            Solution(wasteful, Fraction(40), "a guess", activity="compiling")
        )
        await user.sees("compiling, 0 s left")
        assert (wasteful.total_setup, workspace.solution.schedule.total_setup) == (2, 1)


def test_a_rerun_is_instant_only_if_every_section_and_duration_is_small():
    general = [{}] * 30
    jobs = [{"time": 1}] * 100
    own = {f"M{k}": {"matrix": [[0] * 100] * 101} for k in (1, 2)}
    timed = [{"time": {f"M{k + 1}": 1 for k in range(30)}}] * 500
    assert is_instant(built({"general": general, "jobs": jobs * 5}), "ils")
    assert not is_instant(built({"general": general, "jobs": timed}), "ils")
    spec = {"general": general, "jobs": jobs, "setup": {"processors": own}}
    assert not is_instant(built(spec), "ils")
