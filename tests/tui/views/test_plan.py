"""The Plan view: reading a plan, and changing it by hand."""

from pathlib import Path

import pytest
from textual import events

import ils_tui
from tests.support.pilot import using

SHOP = """version: 2
unit: h
general: [Saw, Mill, Lathe]
jobs:
  - {name: Ash, time: 4, family: light, due: 4}
  - {name: Birch, time: 4, family: light, due: 8}
  - {name: Cedar, time: 4, family: dark, due: 20, only: [Saw, Lathe]}
  - {name: Deal, time: 6, family: dark, due: 6}
  - {name: Elm, time: 4, family: dark}
setup: {families: {light: {dark: 1}, dark: {light: 2}}}
"""
PLAN = "plan:\n  Saw: [Ash, Birch, Cedar]\n  Mill: [Deal]\n  Lathe: [Elm]\n"


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.yaml").write_text(SHOP + PLAN)
    return Path("shop.yaml")


def plan_of(instance):
    return " ".join("".join(instance.job_name(j)[0] for j in q) or "-" for q in instance.plan)


async def test_each_kind_of_move_its_effect_and_its_undo(shop):
    async with using(shop) as user:
        await user.press("5")
        await user.sees("▶Ash", "Late 0", "more than the")
        steps = {
            "L": ("BAC D E", "Late 0 → 1", "Now late: Ash."),
            "uJ": ("BC AD E", "Now late: Deal."),
            "ullJ": ("AB D EC", "Makespan 13 → 8 h"),
            "uK": ("AB D EC", "Lathe: job 2 of 2"),
            "ugrL": ("CAB D E", "jobs 2–3 of 3"),
            "tla\r": ("C D EAB", "Lathe: jobs 2–3"),
        }
        for keys, (plan, *texts) in steps.items():
            await user.press(*(key.replace("\r", "enter") for key in keys))
            await user.sees(*texts)
            assert plan_of(user.instance) == plan, keys
        await user.press(*"rksks")
        await user.sees("'Cedar' may run only on Saw, Lathe")
        await user.press(*"skGs")
        assert plan_of(user.instance) == "B D EAC"
        await user.press(*"uuu")
        assert plan_of(user.instance) == "ABC D E" and "unsaved" not in user.screen


async def test_best_places_why_late_pinning_and_solving_the_rest(shop):
    async with using(shop) as user:
        await user.press("5", "L", "w")
        await user.sees("Why Ash is late", "Saw is short of 4 h", "1  Move Ash to Lathe")
        await user.press("3", "2")
        await user.sees("Late 1 → 0", "Promise Ash for 8 h")
        assert user.instance.due_of(0) == 8
        await user.press("u")
        await user.sees("Late 0 → 1")
        await user.press("b")
        await user.sees("Best places for Ash", "▶✓")
        await user.press("enter")
        await user.sees("Now in time: Ash.")
        await user.press("u", "g", "f", "j", "p", "J")
        await user.sees("'Deal' is pinned to 'Mill'; unpin it with p")
        await user.press("m")
        await user.sees("Enter take", "Now in time: Ash")
        await user.press("enter")
        await user.sees("Late 1 → 0", "proved least")
        assert plan_of(user.instance).startswith("B") and user.instance.job(3).pin == 1
        await user.press("/", *"ced", "enter", "p", "p")
        await user.sees("Cedar is unpinned, and may run on Saw and Lathe")


async def test_the_best_schedule_becomes_the_plan_by_saving_and_any_rule_from_compare(shop):
    shop.write_text(SHOP)
    async with using(shop, ascii_only=True) as user:
        await user.press("5")
        await user.sees("Best found", "no plan yet", "proved least")
        assert user.screen.isascii()
        await user.press("ctrl+s")
        await user.sees("Saved")
        saved = ils_tui.load(shop)
        assert ils_tui.run(saved, "plan").measures == ils_tui.solve(saved).schedule.measures
        await user.press("4")
        await user.until(lambda: len(user.app.workspace.schedules.measured) == 7)
        await user.click("(lpt)")
        await user.press("P")
        await user.sees("The plan", "a copy of Longest first")
        assert user.instance.plan == ils_tui.run(saved, "lpt").queues
        await user.press("R", *"plan", "enter", "1", "n")
        await user.sees("The plan has Deal in place 1 on Saw")


async def test_a_saved_pin_leaves_where_the_job_may_run_and_its_times(shop):
    shop.write_text(shop.read_text().replace("Ash, time: 4", "Ash, time: {Saw: 4, Mill: 5}"))
    original = ils_tui.load(shop)
    async with using(shop) as user:
        await user.sees("▶Ash")
        await user.press("p", "G", "p", "ctrl+s")
        await user.sees("Saved")
    assert [job.pin for job in ils_tui.load(shop).jobs] == [0, None, 0, None, None]
    async with using(shop) as user:
        await user.sees("● pinned")
        await user.press("p", "G", "p")
        await user.sees("Cedar is unpinned, and may run on Saw and Lathe")
        assert user.instance == original


async def test_the_mouse_drags_a_job_to_another_processor(shop):
    async with using(shop) as user:
        await user.press("5")
        await user.sees("Birch", "The plan")
        y = user.lines.index(user.line_with("▶ Saw"))
        x = user.lines[y].index("Birch")
        lathe = user.lines.index(user.line_with("Lathe"))
        await user.pilot.mouse_down(offset=(x, y))
        await user.pilot._post_mouse_events([events.MouseMove], offset=(x + 9, lathe), button=1)
        await user.sees("Let go to put it on Lathe, after Elm.")
        await user.pilot.mouse_up(offset=(x + 9, lathe))
        await user.sees("Lathe: job 2 of 2")
        assert plan_of(user.instance) == "AC D EB"


async def test_on_a_large_plan_a_move_shows_before_its_measures_and_keeps_the_search(tmp_path):
    names = ", ".join(f"J{job}" for job in range(1, 3001))
    (tmp_path / "large.yaml").write_text(f"general: 2\njobs: {[1] * 3000}\nplan: {{M1: [{names}]}}")
    async with using("large.yaml") as user:
        await user.press("5")
        await user.sees("Makespan 3000", "1500 more than the least possible")
        search = user.app.workspace.objective_search
        await user.press(*"LLLJ")
        assert "M2: job 1 of 1" in user.screen and "▶J1" in user.screen
        await user.sees("Makespan 3000 → 2999")
        assert user.app.workspace.objective_search is search


async def test_advancing_shows_what_it_will_do_and_can_be_undone(shop):
    async with using(shop) as user:
        await user.press("5", "F", "a", "5", "enter")
        await user.sees("2 finished will leave the file", "Saw: on Birch, 25% done")
        await user.press("enter")
        await user.sees("Advanced")
        assert plan_of(user.instance) == "BC D -" and user.instance.due_of(1) == 15
        await user.press("u")
        assert plan_of(user.instance) == "ABC D E"


async def test_saving_does_not_bring_a_dropped_plan_back(shop):
    async with using(shop) as user:
        await user.press("5", "D")
        await user.sees("no plan yet", "ctrl+s save")
        await user.press("ctrl+s")
        await user.sees("Saved")
    assert shop.read_text() == SHOP


async def test_why_late_names_the_release_and_a_proof_names_what_is_fixed():
    file = Path("late.yaml")
    file.write_text(
        "general: [{name: Saw, first: [A]}]\nplan: {Saw: [A, B]}\n"
        "jobs: [{name: A, time: 1}, {name: B, time: 4, release: 7, due: 9}]\n"
    )
    async with using(file) as user:
        await user.press("5")
        await user.sees("proved least, with 1 job fixed.")
        await user.press("l", "w")
        await user.sees("released at 7")


async def test_best_places_keep_long_names_at_80_columns(shop):
    shop.write_text(
        (SHOP + PLAN).replace("Mill", "Moulding line two").replace("Deal", "WO-2027-0412")
    )
    async with using(shop) as user:
        await user.press("5")
        await user.sees("▶Ash", "Late 0")
        await user.press("b")
        await user.sees("Moulding line two, after WO-2027-0412", "Tardiness")
