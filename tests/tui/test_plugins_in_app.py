"""Plug-ins in the app, which must outlive whatever they do."""

from pathlib import Path

import pytest

from tests.plugins.test_rules_and_bounds import YIELD, plugin
from tests.support.pilot import using

pytestmark = pytest.mark.slow


async def test_a_rule_is_traced_compared_checked_and_reloaded_when_it_is_saved():
    plugin()
    async with using(plugins=("mine.py",), rule="spt") as user:
        await user.sees("Shortest first (spt)", "guess")
        await user.press("n")
        await user.sees("J1.1 goes to M1: it is the shortest left.")
        plugin("shortest left", "least of all")
        await user.sees("Reloaded mine.py", "it is the least of all", "Assignment 1/13")
        await user.press("3")
        await user.sees("▶ guess", "= 4/3")
        await user.press("4")
        await user.until(lambda: "spt" in user.app.workspace.schedules.measured)
        plugin("while shop.waiting:", "while")
        await user.sees("mine.py:6", "SyntaxError", "Shortest first (spt)")
        plugin('"spt"', '"spt2"')
        await user.sees("The rule 'spt' is gone, so this is 'ils'.")


async def test_compare_follows_the_cursor_through_more_rules_than_fit():
    rule = "@ils_tui.rule('r{0}')\ndef rule_{0}(shop):\n    for job in list(shop.waiting):\n"
    rule += "        yield shop.processors_for(job)[0], job\n"
    Path("many.py").write_text("import ils_tui\n" + "".join(map(rule.format, range(20))))
    async with using(plugins=("many.py",), rule="r0") as user:
        await user.press("4")
        await user.sees("▶ Best found", "(r19)", "more)", "Bounds on r0")
        await user.press("down")
        await user.sees("▶ Improved LS")
        assert "(r19)" not in user.screen


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("yield 1 / 0", "mine.py:9:1: the rule 'spt' raised"),
        ("yield __import__('os')._exit(1)", "gave no answer"),
        ("yield sum(iter(int, 1))", "is still running; Esc cancels it"),
    ],
)
async def test_no_fault_harms_the_app_or_the_edits(fault, message):
    plugin(YIELD, fault)
    async with using(plugins=("mine.py",)) as user:
        await user.press("2", "enter", "9", "enter", "4")
        await user.sees(message)
        await user.press("escape")
        await user.sees("failed", "Longest first (lpt)", "mine.py:")
        await user.press("R", *"spt", "enter", "1")
        await user.sees(message.partition(" raised")[0])
        plugin()
        await user.sees("Reloaded mine.py", "Shortest first (spt)", "guess")
        assert user.instance.job(0).time == 9 and user.app.workspace.document.is_modified


async def test_compare_tells_that_the_traced_rule_failed_and_an_old_error_goes():
    plugin()
    async with using(plugins=("mine.py",), rule="spt") as user:
        await user.press("4")
        plugin("while shop.waiting:", "while")
        await user.sees("SyntaxError")
        plugin(YIELD, "yield 1 / 0")
        await user.sees("Reloaded", "failed", "'J1.1'")
        assert "SyntaxError" not in user.screen


async def test_a_bound_that_fails_is_told_apart_and_one_that_is_false_is_hunted():
    plugin("Fraction(4, 3)", "1 / 0")
    async with using(plugins=("mine.py",), rule="spt") as user:
        await user.press("3")
        await user.sees("mine.py:13:1: the bound 'guess' raised", "! failed", "T* ")
        plugin()
        await user.sees("= 4/3")
        await user.press("h")
        await user.sees("largest ratio / bound", "violated")
        await user.press("enter", "d")
        await user.sees("This instance violates the bound guess")


async def test_plan_drops_the_schedule_of_a_rule_that_was_reloaded():
    plugin()
    async with using(plugins=("mine.py",), rule="spt") as user:
        await user.press("5")
        await user.until(lambda: user.app.view.result() is not None)
        plugin(YIELD, "yield 1 / 0")
        await user.sees("the rule 'spt' raised")
        assert user.app.view.result() is None


async def test_a_reload_closes_the_run_before_a_nudge():
    plugin()
    async with using(plugins=("mine.py",), rule="spt") as user:
        await user.until(lambda: user.app.workspace.trace is not None)
        await user.press("n", "]")
        await user.sees("Before: J1.1 took")
        plugin("shortest left", "least of all")
        await user.sees("Reloaded mine.py")
        await user.until(lambda: user.app.workspace.trace is not None)
        assert "Before:" not in user.screen


async def test_esc_closes_what_the_key_bar_says_before_it_cancels_a_rule():
    plugin(YIELD, "yield sum(iter(int, 1))")
    async with using(plugins=("mine.py",), rule="spt") as user:
        await user.press("v", *"lpt", "enter")
        await user.sees("Esc close", "is still running; Esc cancels it")
        await user.press("escape")
        assert "Longest first" not in user.screen and user.app.workspace.failure is None
        await user.press("escape")
        await user.sees("cancelled")
