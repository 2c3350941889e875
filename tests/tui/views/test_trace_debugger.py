"""The Trace view as a debugger: the paper's steps and variables, lockstep, and nudging."""

from fractions import Fraction

import pytest

from tests.support.commands import cli
from tests.support.pilot import using
from tests.support.reference import bundled


def lit_step(user):
    (line,) = [line for line in user.lines if line.startswith("▶ ") and line[2].isdigit()]
    return int(line[2])


def marked(user):
    """Returns the rows of the variables in which something is marked as changed."""
    top = user.lines.index(user.line_with("The five steps"))
    cells = [line.split("│")[1].strip() for line in user.lines[top + 1 : top + 6]]
    return [cell for cell in cells if "*" in cell]


async def test_s_and_b_move_by_the_papers_steps_and_mark_what_each_changed():
    async with using("example-3.2") as user:
        assert (lit_step(user), marked(user)) == (1, [])
        await user.sees("Q1 {1, 2, 3}  Q2 {4, 5}", "MT (0, 0, 0, 0, 0)", "J1.1 (9)")
        await user.press(*"nnn")
        for key, assignments, step, changes in [
            ("s", 3, 2, ["p 4*"]),
            ("s", 3, 3, ["r 1*  q 2*  i_r (3*, 2, 2)"]),
            ("s", 4, 4, ["MT (12, 9, 6, 12*, 0)", "ML_4 (J1.2*)"]),
            ("b", 3, 3, ["r 1*  q 2*  i_r (3*, 2, 2)"]),
            ("b", 3, 2, ["p 4*"]),
        ]:
            await user.press(key)
            assert f"Assignment {assignments}/21" in user.lines[0]
            assert (lit_step(user), marked(user)) == (step, changes)
        assert user.line_with("▶ M").startswith("▶ M4")

        await user.press("p")  # takes back only the choice
        assert "Assignment 3/21" in user.lines[0] and lit_step(user) == 4
        await user.press("s", "s", "n")  # completes it
        assert "Assignment 4/21" in user.lines[0] and len(marked(user)) == 4


async def test_a_group_leaves_q1_at_step_2_and_the_run_ends_at_step_5():
    async with using("example-3.2") as user:
        await user.press("r")
        await user.sees("Assignment 16/21", "Q1 {1, 2, 3} ")
        await user.press("s")
        await user.sees("Q1 {1, 3}*", "L2 has no job left, so it leaves Q1.")
        await user.press(":", *"21", "enter", "s")
        await user.sees("Q1 {}*", "Q1 is empty, so go to Step 5.")
        await user.press("s", "s")
        assert lit_step(user) == 5
        await user.sees("max(92/3, 18, 18, 20, 20) = 92/3")
        await user.press("p")
        await user.sees("Assignment 20/21")


async def test_with_many_processors_the_variables_show_those_in_play():
    assert cli("generate", "--jobs", 400, "--groups", 25, "-o", "wide.yaml").status == 0
    async with using("wide.yaml") as user:
        await user.press(*"n" * 20)
        await user.sees("Q1 {1–25}", "p 20*", "i_20 2*", "MT_20 ", "ML_20 (J20.1*)")


@pytest.mark.parametrize(("file", "rule"), [("mill-week", "ils"), ("example-3.2", "ect")])
async def test_another_rule_or_a_plant_has_no_paper_steps_so_s_makes_an_assignment(file, rule):
    async with using(file, rule=rule) as user:
        await user.press("s", "s", "b")
        assert "Assignment 1/" in user.lines[0] and "Q1" not in user.screen


async def test_two_rules_run_in_lockstep_and_d_shows_both_reasons_where_they_part():
    async with using("example-3.2") as user:
        await user.press("v", *"ls", "enter", "d")
        await user.sees(
            "Assignment 5/21",
            "They part at assignment 5. Makespan 92/3 ils, 31 ls.",
            "Why J2.2 → M5 (ils)",
            "Why J1.3 → M5 (ls)",
            "the first job left in file order",
        )
        # The first four assignments are the same, so on one axis so are their rows.
        await user.press("z")
        assert user.lines[2:6] == user.lines[8:12] and user.lines[6] != user.lines[12]

        await user.press("2", "enter", "1", "enter", "1")  # J1.1 takes 1, for both rules
        await user.sees("Assignment 5/21", "Graham's LS")
        assert user.lines[2] == user.lines[8] and "31 ls" not in user.screen
        await user.press("escape")
        assert "Graham's LS" not in user.screen and "The five steps" in user.screen


async def test_a_nudge_keeps_the_old_run_in_view_until_it_is_undone():
    async with using("example-3.2") as user:
        await user.press("]")
        await user.sees("Select a job first")
        await user.press(*"nnnnn", "]", "]")
        await user.sees("Before: J2.2 took 4", "Times differ from assignment 5, choices from 7.")
        assert user.instance.job(user.instance.job_names.index("J2.2")).time == 6
        await user.press("d")
        await user.sees("Assignment 7/21", "Why J2.3 → M2 (now)", "Why J1.3 → M5 (before)")

        await user.press("u")
        await user.sees("Before: J2.2 took 4")
        await user.press("u")
        assert user.instance == bundled("example-3.2") and "Before:" not in user.screen


async def test_d_goes_to_the_first_change_and_from_there_to_the_first_other_choice():
    async with using("example-3.2") as user:
        await user.press(*"nnnnn", "]", "]", "G")
        await user.sees("Times differ from assignment 5, choices from 7.")
        for assignment in 5, 7, 5:
            await user.press("d")
            assert f"Assignment {assignment}/21" in user.lines[0]


async def test_a_nudge_goes_by_the_last_place_and_is_refused_where_it_cannot_be(tmp_path):
    (tmp_path / "small.yaml").write_text("{general: 2, jobs: [0.9, 1, {time: {M1: 2, M2: 3}}]}")
    async with using("small.yaml", rule="ils") as user:
        await user.press("n", "]", "]")
        assert user.instance.job(0).time == Fraction(11, 10)
        await user.press("escape", "n", "[")
        await user.sees("now takes 0.9")
        await user.press("n", "[")
        await user.sees("has a time for each processor")
        assert [job.time for job in user.instance.jobs[1:]] == [Fraction(9, 10), 2]


@pytest.mark.parametrize("size", [(140, 40), (70, 14)])
async def test_panels_that_are_mounted_later_look_as_they_do_from_the_start(size):
    async with using("example-3.2", size, rule="lpt") as user:
        await user.press("n")
        await user.until(lambda: user.app.workspace.check is not None)
        await user.press("n")
        expected = user.screen
    async with using("example-3.2") as user:
        assert not user.app.query("#side, #waiting")
        await user.pilot.resize_terminal(*size)
        await user.press("R", *"lpt", "enter", "n", "n")
        await user.until(lambda: user.screen == expected)


@pytest.mark.parametrize("keys", [["]"], ["v", "enter"]])
async def test_both_charts_scroll_to_the_assignment_when_a_second_run_opens(keys):
    line = "generate --seed 1 --groups 12 --general 7 --jobs 60 -o many.yaml"
    assert cli(*line.split()).status == 0
    async with using("many.yaml") as user:
        await user.press(":", *"25", "enter")
        processor = user.line_with("▶ M").split()[1]
        await user.press(*keys)
        await user.until(lambda: user.screen.count(f" {processor} ×") == 2)
        assert [line[2:5] for line in user.lines[2:7]] == [line[2:5] for line in user.lines[8:13]]


async def test_a_job_that_is_found_by_name_is_the_one_that_edit_opens_on():
    async with using("example-3.2") as user:
        await user.press("/", *"J2.4", "enter", "2")
        await user.sees("row 13/21")
