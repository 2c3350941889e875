"""The Edit view: cells, rows, pasting, undo, and the schedule that follows each edit."""

from fractions import Fraction

import ils_tui
from tests.support.pilot import using
from tests.support.reference import bundled


def times(user):
    return [[job.time for job in group.jobs] for group in user.instance.groups]


async def test_an_edit_reruns_the_schedule_and_undo_and_redo_follow():
    async with using() as user:
        await user.press("2", *"jjjj", "enter", "2", "enter")
        await user.sees("Makespan 92/3 → 68/3", "8 sooner", "unsaved")
        await user.press("g", "u")
        await user.sees("68/3 → 92/3", "row 5/13")
        assert user.instance == bundled("short-example") and "unsaved" not in user.screen
        await user.press("ctrl+r")
        assert times(user)[0] == [4, 7, 6, 5, 2]


async def test_a_bad_value_is_explained_at_the_cell_and_changes_nothing():
    async with using() as user:
        await user.press("2", "enter", *"1,500", "enter")
        row_under_the_cell = 4
        assert "'1,500' is ambiguous" in user.lines[row_under_the_cell]
        await user.press("escape", "enter", "9", "escape")
        assert user.instance == bundled("short-example") and "ambiguous" not in user.screen


async def test_rows_are_added_copied_moved_sorted_found_and_deleted(tmp_path):
    (tmp_path / "p.yaml").write_text(
        "groups: [{jobs: [3, 1, 2]}, {}, {jobs: [{name: Z, time: 9}]}]"
    )
    async with using("p.yaml") as user:
        for keys, expected in [
            ("2J", [[1, 3, 2], [], [9]]),
            ("c", [[1, 3, 3, 2], [], [9]]),
            ("JJ", [[1, 3, 2], [3], [9]]),
            ("J", [[1, 3, 2], [], [3, 9]]),
            ("KKd", [[1, 3, 2], [], [9]]),
            ("a", [[1, 3, 2], [1], [9]]),
            ("gs", [[1, 2, 3], [1], [9]]),
            ("s", [[3, 2, 1], [1], [9]]),
            (["m", *"L3", "enter", "K"], [[2, 1], [1], [3, 9]]),
            (["g", "/", "z", "enter", "d"], [[2, 1], [1], [3]]),
        ]:
            await user.press(*keys)
            assert times(user) == expected, keys


async def test_a_whole_instance_is_built_in_the_tables_and_saved(tmp_path):
    async with using("new.yaml") as user:
        await user.sees("new.yaml is new")
        await user.press("2", "h")
        await user.paste("A\t4\tred\r\nB\t2,5\tblue\r\nC\t6\r\n")
        await user.press(
            "tab", "enter", *"cotton", "tab", "enter", *"Ring", "tab", "enter", "2", "enter"
        )
        await user.press("tab", "a", "enter", *"Spare", "enter")
        await user.press("tab", "j")
        await user.paste("0\t3\n5\t0")
        await user.press("tab", "enter", "7", "enter", "j", "l")
        await user.sees("A → B: 3, from the family table: red → blue.")
        await user.press("tab", "enter", *"Mill", "enter", "G", "enter", *"1/4", "enter", "ctrl+s")
        await user.sees("Saved new.yaml")
    assert ils_tui.load(tmp_path / "new.yaml") == ils_tui.loads("""
        name: Mill
        general: [{}, Spare]
        groups:
          - name: cotton
            processor: Ring
            speed: 2
            jobs:
              - {name: A, time: 4, family: red}
              - {name: B, time: 2.5, family: blue}
              - {name: C, time: 6}
        setup:
          factor: 1/4
          families: {red: {red: 0, blue: 3}, blue: {red: 5, blue: 0}}
          jobs: {start: {A: 7}}
    """)


async def test_a_paste_is_one_edit_and_a_bad_one_names_its_cell():
    async with using() as user:
        await user.press("2")
        await user.paste("1\n2\nx\n")
        await user.sees("pasted row 3, Time: 'x' is not a number")
        await user.press("enter")
        await user.paste("1\n2\n")
        assert times(user)[0] == [1, 2, 6, 5, 8]
        await user.press("u")
        assert user.instance == bundled("short-example")


async def test_families_are_added_renamed_and_cleared():
    async with using("setup-layers") as user:
        await user.press("2", *["tab"] * 3, "a", *"flax", "enter", "enter", "9", "enter")
        assert user.instance.setups.families["flax"] == {"flax": 0, "cotton": 9}
        await user.press("g", "j", "j", "h", "enter", *"red", "enter")
        assert user.instance.family_of(1) == "red"
        await user.sees("Makespan 16 → 16")
        await user.press("d")
        assert list(user.instance.setups.families) == ["start", "cotton", "flax"]


async def test_setups_turn_into_a_matrix_that_can_be_edited():
    async with using("setup-layers") as user:
        await user.press("2", "M", *["tab"] * 4)
        await user.sees("Makespan 16 → 16", "from the matrix")
        await user.press("enter", *"1/3", "enter")
        assert user.instance.setups.matrix[0][0] == Fraction(1, 3)


async def test_a_slow_rerun_never_shows_the_old_result_as_current(tmp_path):
    (tmp_path / "big.yaml").write_text(f"groups: [{{jobs: {[2] * 40_000}}}]")
    async with using("big.yaml") as user:
        await user.sees("T_LS 80000")
        await user.press("2", "G", "enter", "9", "enter")
        assert "row 40,000/40,000" in user.screen
        assert user.line_with("Makespan").split()[1:4] in (
            ["80000", "→", w] for w in ("Scheduling…", "80007")
        )
        assert "T* 80000" not in user.screen
        await user.sees("80000 → 80007", "T* 80007")


async def test_the_mouse_picks_a_view_a_table_and_a_cell():
    async with using() as user:
        await user.click("2 Edit")
        await user.click("Groups")
        await user.click("M2")
        await user.press("enter", *"Ring", "enter")
        assert user.instance.processors[1].name == "Ring"
        await user.press("enter", *"Frame")
        await user.click("General")
        assert user.instance.processors[1].name == "Frame"
        await user.sees("General-purpose processor")
