"""What `e` offers in Trace besides the schedule."""

import json
from pathlib import Path

import pytest

from tests.support.commands import cli
from tests.support.pilot import using


@pytest.mark.slow
async def test_trace_exports_what_the_command_does():
    async with using() as user:
        await user.press("n", "n", "n", "e", "a", "enter")
        await user.sees("Exported short-example-ils-at-3.svg")
        await user.press("e", "h", "l", "enter")
        await user.sees("Exported short-example-ils.tex")
        await user.press("e", "b", "m", "enter")
        await user.sees("Exported short-example-ils-exercise.md and")
        await user.press("e", "f", "enter")
        await user.sees("frame-000.svg and 13 more")

    cli("run", "short-example", "--at", 3, "-o", "at-3.svg")
    cli("run", "short-example", "--trace", "-o", "table.tex")
    cli("run", "short-example", "--exercise", "-o", "exercise.md")
    cli("run", "short-example", "--frames", "-o", "frame.svg")
    for name in "at-3.svg", "exercise.md", "exercise-key.md", "frame-013.svg":
        assert Path(f"short-example-ils-{name}").read_bytes() == Path(name).read_bytes()
    assert Path("short-example-ils.tex").read_bytes() == Path("table.tex").read_bytes()


async def test_a_failed_rule_exports_its_steps_but_no_makespan():
    Path("short.py").write_text(
        "import ils_tui\n@ils_tui.rule('short')\ndef short(shop):\n"
        "    processor = shop.first_idle()\n    yield processor, shop.waiting_for(processor)[0]\n"
    )
    async with using(plugins=("short.py",), rule="short") as user:
        await user.sees("stopped after 1 of 13")
        await user.press("e")
        assert "The 1 assignment" in user.screen and "Excel" not in user.screen
        await user.press("j", "enter")
        await user.sees("Exported")
    run = json.loads(Path("short-example-short.json").read_text())
    assert (len(run["steps"]), run["makespan"]) == (1, None)
    assert "ends without placing" in run["unfinished"]["error"]


async def test_a_rule_that_fails_after_its_last_assignment_has_no_makespan():
    Path("late.py").write_text(
        "import ils_tui\n@ils_tui.rule('late')\ndef late(shop):\n"
        "    while shop.waiting:\n        processor = shop.first_idle()\n"
        "        yield processor, shop.waiting_for(processor)[0]\n    1 / 0\n"
    )
    async with using(plugins=("late.py",), rule="late") as user:
        await user.sees("stopped after 13 of 13")
        await user.press("e")
        assert "The 13 assignments" in user.screen and "Excel" not in user.screen
        await user.press("j", "enter")
        await user.sees("Exported")
    run = json.loads(Path("short-example-late.json").read_text())
    assert (len(run["steps"]), run["makespan"]) == (13, None)
    assert "ZeroDivisionError" in run["unfinished"]["error"]


async def test_an_exercise_that_cannot_be_stated_says_why():
    async with using("mill-week") as user:
        await user.press("1", "e", "b")
        await user.sees("cannot state closed time")
