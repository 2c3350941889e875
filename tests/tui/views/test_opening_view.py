"""What a plant's file shows first, and the numbers that a planner sees."""

import re
from pathlib import Path

from tests.support.pilot import using

JOBS = [{"name": f"W{j}", "time": "455/96", "due": 9, "family": "red"} for j in range(20)]
SHOP = {"general": [{"name": f"P{k}", "speed": "7/3"} for k in range(1, 9)], "jobs": JOBS}


async def test_a_plant_opens_on_its_plan_with_eight_machines_and_no_fraction():
    Path("shop.yaml").write_text(str(SHOP))
    async with using("shop.yaml") as user:
        await user.sees("no plan yet", "▶ P1", "  P8 ", "≈2.03")
        assert not re.search(r"\d/\d", user.screen)
        await user.press("2")
        await user.sees("≈4.74")
        assert "455/96" not in user.screen
        await user.press("enter")
        await user.sees("455/96")


async def test_a_rule_on_the_command_line_asks_for_trace():
    async with using("mill-week", rule="edd") as user:
        await user.sees("Assignment 0/27")


async def test_each_file_that_is_opened_later_gets_its_own_view():
    async with using("short-example") as user:
        await user.sees("Assignment 0/")
        await user.enter("omill-week")
        await user.sees("no plan yet")
        await user.enter("oshort-example")
        await user.sees("Assignment 0/")
