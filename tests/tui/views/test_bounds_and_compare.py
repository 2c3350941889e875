"""Bounds, Compare, and what holds in every view."""

import csv
from random import Random

import pytest

import ils_tui
from tests.support.pilot import using
from tests.support.processes import alive, descendants

TOUR = ["1", "G", "2", *["tab"] * 6, "enter", "escape", "3", "j", "enter", "escape", "4", "k"]
TOUR += ["?", "escape", "ctrl+p", "escape", "o", "escape", "N", "r", "escape", "e", "c", "escape"]


async def test_bounds_fill_in_the_formula_and_name_the_failing_step():
    async with using("idle-special-processors", time_limit=60) as user:
        await user.press("3")
        await user.sees("[(5−1)(1 + 1/10) + (1+2)·14] / 5 = 232/25", "✗ violated", "M2 stops at 1")
        assert "(3.3)  ✗ 1st false" in user.screen and "(3.6)  ✓ true" in user.screen
        await user.press("k")
        await user.sees("min(A, B) = 11", "meets it exactly")
        await user.press("enter", "G")
        await user.sees("sum of all job times")


async def test_compare_lists_every_rule_and_exports_the_chosen_schedule(tmp_path):
    async with using(time_limit=60) as user:
        await user.press("4")
        await user.sees("Optimal (proved)", "Earliest completion")
        assert user.line_with("(ils)").split()[-3:] == ["283.3%", "64", "27.8%"]
        assert user.line_with("▶").split()[-4:] == ["8", "0.0%", "0", "100.0%"]
        await user.press("e", "c", "enter")
        await user.sees("Exported short-example-best.csv")
        with open(tmp_path / "short-example-best.csv") as file:
            assert max(float(row["end"]) for row in csv.DictReader(file)) == 8
        await user.press("k", "y", "enter")
        assert user.app.clipboard.count("\n") == 14
        await user.sees("Earliest completion (ect)", "Waiting")


async def test_the_search_can_be_stopped_resumed_and_is_ended_by_an_edit():
    others = descendants()
    async with using("spinning-mill", time_limit=100) as user:
        await user.press("4")
        await user.until(lambda: descendants() - others)
        engines = descendants() - others
        await user.sees("searching", "Best found")
        await user.press("s")
        await user.sees("search ended")
        await user.until(lambda: not alive(engines))
        await user.press("m")
        await user.until(lambda: descendants() - others)
        engines = descendants() - others
        await user.press("2", "d")
        await user.until(lambda: not alive(engines))
    assert descendants() <= others


@pytest.mark.slow
async def test_a_hunt_shows_progress_and_one_key_opens_its_find():
    async with using() as user:
        await user.press("3", "j", "h")
        await user.sees("Hunting for a worst case of 3.3", "instances tried", ", violated")
        await user.press("enter")
        await user.sees("This instance violates the bound 3.3", "Waiting", "●")
        assert ils_tui.check(user.instance).bound("3.3").verdict == "violated"


async def test_help_lists_the_keys_of_the_view_first():
    async with using() as user:
        await user.press("2", "?")
        await user.sees("Help: Edit keys", "Add a row")
        await user.press("q")
        await user.sees("Own setup")


@pytest.mark.parametrize("size", [(1, 1), (20, 6), (45, 13), (79, 20), (140, 40)])
@pytest.mark.slow
async def test_every_view_and_dialog_survives_any_size(size):
    async with using("setup-layers", size=size) as user:
        for key in TOUR:
            await user.press(key)
            assert len(user.lines) == size[1]
        await user.pilot.resize_terminal(80, 24)
        await user.press("1")
        await user.sees("Assignment 7/7", "Bound check", "Spare B")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
async def test_random_keys_never_end_the_app(tmp_path, seed):
    texts = ["groups: [{}]", "groups: [{jobs: [1e-50, 1e50]}]\nsetup: {factor: 1e40}"]
    texts += [
        "general: 40\ngroups: [{jobs: [1, 2]}, {}]",
        "groups: [{jobs: [1]}]\nsetup: {matrix: [[1], [0]]}",
    ]
    (tmp_path / "odd.yaml").write_text(texts[seed])
    keys = [*"1222234npgGrzzx0<>jklacdJKmsMuwbR/:?y7.", *["enter", "escape", "tab"] * 3]
    keys += ["up", "down", "left", "right", "pagedown", "end", "ctrl+r", "space"]
    random = Random(seed)
    async with using("odd.yaml") as user:
        for _ in range(15):
            await user.press(*random.choices(keys, k=12), "escape", "escape")
        await user.press("1")
        await user.sees("Waiting")


async def test_each_app_keeps_its_own_look():
    async with using() as first:
        async with using(ascii_only=True) as second:
            await second.sees("Assignment 0/13")
            assert second.screen.isascii()
        await first.press("n")
        await first.sees("Assignment 1/13", "▶", "→")
