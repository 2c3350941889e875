"""Solving the rest within a number of moves, trials, and rush orders."""

from pathlib import Path

import pytest

import ils_tui
from ils_tui.io.document import Document
from ils_tui.io.storage.recovery import find_abandoned
from tests.support.pilot import using

JOBS = """version: 2
unit: h
general: [Saw, Mill, Lathe]
jobs:
  - {name: Ash, time: 4, due: 4}
  - {name: '[b]Birch', time: 4, due: 4}
  - {name: Cedar, time: 4, due: 4}
"""
PILED = "plan: {Saw: [Ash, '[b]Birch', Cedar]}\n"
SPREAD = "plan: {Saw: [Ash], Mill: ['[b]Birch'], Lathe: [Cedar]}\n"


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.yaml").write_text(JOBS + PILED)
    return Path("shop.yaml")


def tardiness(instance):
    return ils_tui.run(instance, "plan").tardiness


def row(user, label):
    """Returns the moves, the late jobs and the tardiness in a row of the trade."""
    return user.line_with(f" {label} ").split(f" {label} ")[1].split()[:3]


@pytest.mark.slow
async def test_the_trade_its_limits_and_its_list_of_changes(shop):
    async with using(shop, ascii_only=True) as user:
        original = user.instance
        await user.press("m")
        await user.sees("Enter take", "proved only within its row's limits")
        assert user.screen.isascii()
        assert row(user, "0 moves") == ["0", "2", "12*"]
        assert row(user, "1 move") == ["1", "1", "4*"]
        assert row(user, "10 moves") == ["2", "0", "0*"]
        await user.press("n", "x", "enter")
        await user.sees("'x' is not a number of moves")
        await user.press("backspace", "3", "enter")
        await user.sees("> 3 moves", "Enter take")
        await user.press("f", "5", "enter")
        await user.sees("frozen until 5", "Enter take")
        assert row(user, "3 moves") == ["1", "1", "4*"]
        await user.sees("Saw: give Cedar to", "take Cedar from Saw, and run it first")
        await user.press("escape")
        assert user.instance == original

        await user.press("m")
        await user.sees("Enter take", "> 2 moves")
        await user.press("k", "enter")
        await user.sees("Took the plan with 1 move")
        assert tardiness(user.instance) == 4
        await user.press("e", "l", "enter")
        await user.sees("Exported")
        assert "from Saw, and run it first" in Path("shop-changes.txt").read_text()
        await user.press("u")
        assert user.instance == original


@pytest.mark.slow
async def test_a_trial_is_dropped_exactly_and_never_saved_unasked(shop):
    async with using(shop) as user:
        history = user.app.workspace.document.history
        await user.press("L", "p", "u")
        before = (user.instance, list(history.edits), history.position)
        await user.press("W", "u")
        await user.sees("TRIAL", "Nothing to undo in this trial")
        await user.press("J")
        for view in "12345":
            await user.press(view)
            await user.sees("TRIAL", "Tardiness 12 → 4", "q quit")
        for key in ("ctrl+s", "q"):
            await user.press(key)
            await user.sees("A trial is open")
            await user.press("enter")
        assert shop.read_text() == JOBS + PILED
        await user.press("W")
        await user.sees("The trial beside the plan", "Now on time (1)", "Mill: take Ash from Saw")
        await user.press("ctrl+x")
        assert (user.instance, history.edits, history.position) == before
        assert "TRIAL" not in user.screen

        await user.press("W", "K", "ctrl+k")
        assert "TRIAL" not in user.screen and tardiness(user.instance) == 4
        await user.press("u", "W", "K", "ctrl+s", "d")
        await user.sees("Saved")
        assert ils_tui.load(shop) == before[0]


async def test_a_rush_order_gets_its_promise_in_a_file_without_a_plan(shop):
    shop.write_text(JOBS)
    async with using(shop) as user:
        original = user.instance
        await user.sees("no plan yet", "proved least")
        await user.press("A", *"Ash", "tab", "2", "tab", "3", "enter")
        await user.sees("A rush order", "'Ash'")
        await user.press("escape", "A", "R", "tab", "2", "tab", "3", "enter")
        await user.sees("R can be promised for 6 h", "misses its due date", "Would be late")
        await user.press("enter")
        await user.sees("No other job becomes late", "add the new R, and run it after")
        await user.press("ctrl+s")
        await user.sees("A trial is open", "Back to the trial")
        await user.press("enter")
        await user.sees("TRIAL", "▶R")
        assert tardiness(user.instance) == 3
        await user.press("ctrl+x")
        assert user.instance == original and "unsaved" not in user.screen


async def test_a_rush_order_with_a_quantity_needs_its_product(shop):
    shop.write_text(JOBS + PILED + "products: {Oak: {rate: 5}}\n")
    async with using(shop) as user:
        await user.press("A", "R", "tab", "tab", "9", "enter")
        await user.sees("such as Oak", "but no product")


@pytest.mark.slow
async def test_a_job_from_edit_is_placed_as_promised(shop):
    shop.write_text(JOBS.replace("due: 4", "due: 9") + SPREAD)
    async with using(shop) as user:
        await user.press("W", "2", "a", "escape", "W")
        await user.sees("can be promised for 1 h", "Where it stands now, it ends at 5 h")
        await user.press("p")
        await user.sees("and run it first")
        assert min(step.end for step in ils_tui.run(user.instance, "plan").steps) == 1


async def test_the_papers_model_has_no_trial():
    async with using() as user:
        await user.press("5", "W", "A")
        assert user.app.workspace.trial is None and "what if" not in user.screen
        await user.press("ctrl+p", *"trial")
        assert "the trial" not in user.screen


@pytest.mark.parametrize("plan", ["", PILED])
def test_a_trial_is_recovered_as_a_trial(shop, plan):
    shop.write_text(JOBS + plan)
    document = Document.open(shop)
    for time in "56":
        document.apply(["set_jobs", [[0, "time", time]]])
    document.undo()
    before = (document.instance, list(document.history.edits))
    document.begin_trial(None if plan else ["set_plan", [[0], [1], [2]]])
    document.amend(["set_jobs", [[1, "time", "7"]]])
    document.amend(["set_jobs", [[2, "time", "8"]]])
    document._journal.release()  # as a crash would

    abandoned = find_abandoned(shop)
    recovered = Document.recover(abandoned)
    abandoned.journal.release()
    assert recovered.instance == document.instance
    assert recovered.history.trial.instance == document.history.trial.instance
    assert recovered.last_saved() == ils_tui.load(shop)
    recovered.end_trial(keeps=False)
    assert (recovered.instance, recovered.history.edits) == before
    recovered.close()
