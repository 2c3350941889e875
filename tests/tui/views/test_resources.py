"""Shared tools and crews in Plan, in the charts and in Edit."""

import re
from pathlib import Path

import pytest

import ils_tui
from tests.support.pilot import using

SHOP = """version: 3
unit: h
general: [Saw, Mill, Lathe]
resources: {Jig: {move: 2}}
crews: {Setter: 1}
setup: {constant: 1, crew: Setter}
jobs:
  - {name: Ash, time: 6, uses: [Jig], due: 7}
  - {name: Birch, time: 3, due: 30}
  - {name: Cedar, time: 4, uses: [Jig], due: 12}
  - {name: Deal, time: 5, due: 30}
plan: {Saw: [Ash, Birch], Mill: [Cedar], Lathe: [Deal]}
sequence: [Ash, Deal, Birch, Cedar]
"""
ENDS = {"Ash": 7, "Deal": 7, "Birch": 11, "Cedar": 14}


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.yaml").write_text(SHOP)
    return Path("shop.yaml")


def ends(instance):
    steps = ils_tui.run(instance, "plan").steps
    return {instance.job_name(step.job): step.end for step in steps}


async def test_a_move_says_whom_it_delays_and_the_move_back_gives_the_old_times(shop):
    async with using(shop) as user:
        await user.sees("Waits for no resource or crew.")
        assert ends(user.instance) == ENDS
        await user.press("k", "J")
        await user.sees("Delayed 3 other jobs, 1 on other processors: Cedar on Mill by 6 h.")
        assert ends(user.instance) == {"Deal": 6, "Ash": 13, "Birch": 17, "Cedar": 20}
        await user.press("K")
        assert ends(user.instance) == ENDS

        await user.press("k")
        await user.sees("Waits for Jig, on Saw until 7; Setter, on Saw until 8. Takes Jig from")
        assert "~~~~" in user.line_with("▶ Mill") and "~" not in user.line_with("  Saw ")
        await user.press("w")
        await user.sees("Why Cedar is late", "Cedar needs Jig")
        await user.press("escape", "b")
        await user.sees("Best places for Cedar")
        await user.press("enter")
        assert ils_tui.run(user.instance, "plan").tardiness == 0

        await user.press("a")
        await user.enter("2")
        await user.sees("Advance to 2")
        await user.press("enter")
        await user.sees("No job is delayed.")
        await user.press("u")
        await user.until(user.app.view.result)
        assert "elayed" not in user.screen


async def test_the_rows_of_fifty_tools_follow_the_cursor_and_scroll(tmp_path):
    spare = ", ".join(f"T{number}: 1" for number in range(49))
    (tmp_path / "many.yaml").write_text(SHOP.replace("resources: {", f"resources: {{{spare}, "))
    async with using("many.yaml") as user:
        await user.sees("T tools")
        await user.press("T")
        await user.sees("Crews and resources", "▶ Setter", "▶ Jig")
        assert user.line_with("▶ Jig").count("▶Saw") == 1
        await user.press("j")
        assert "▶Mill" in user.line_with("▶ Jig") and "▶Saw" not in user.line_with("▶ Jig")
        await user.press("[")
        assert "▶ Jig" not in user.screen and "▶ Setter" in user.screen

        await user.press("1", "n")
        await user.sees("▶ Jig")
        assert "Mill" not in user.line_with("▶ Jig")  # that hold is not placed yet
        await user.press("4")
        await user.sees("Crews and resources")
        await user.press("T")
        assert "Crews and resources" not in user.screen


async def test_a_stopped_processor_gives_up_its_turn_in_the_same_edit(shop):
    async with using(shop) as user:
        await user.sees("▶Ash")
        before = user.instance
        await user.press("k", "F", "d")
        await user.sees("Lathe is down")
        await user.enter("20")
        await user.sees("Lathe is down from")
        assert ends(user.instance) == ENDS | {"Deal": 26}
        await user.press("u")
        assert user.instance == before

        await user.press("2", "v", *["tab"] * 8)
        await user.sees("Kind")
        await user.press("shift+tab", "shift+tab", "G", "end", "h")
        await user.press("enter")
        await user.enter("0 to 20")
        assert ends(user.instance) == ENDS | {"Deal": 26}
        await user.press("u")
        assert user.instance == before


@pytest.mark.slow
async def test_a_plant_gets_a_tool_and_a_crew_in_edit(tmp_path):
    plant = "{unit: h, start: 2027-05-03 06:00, calendars: {day: [Mon-Fri 6:00-14:00]}, general: 2,"
    (tmp_path / "plant.yaml").write_text(plant + " products: {cap: {}}, jobs: [3, 4]}")
    async with using("plant.yaml", size=(160, 30)) as user:
        await user.press("2", "tab")
        await user.sees("Rate")
        assert not any(word in user.screen for word in ("Uses", "Resources", "Crews"))
        await user.press("v", "tab", "a")
        await user.enter("Jig")
        await user.press("tab", "a")
        await user.enter("Setter")
        await user.press("l", "enter")
        await user.enter("day")
        await user.press("v")
        await user.click("Instance")
        await user.press("G", "enter")
        await user.enter("Setter")
        await user.click("Products")
        await user.press("l", "l", "l", "enter")
        await user.enter("Jig")
        await user.click("Calendars")
        await user.sees("crew Setter")

        instance = user.instance
        assert instance.products["cap"].uses == {"Jig": 1}
        assert instance.crews["Setter"].calendar == "day"
        assert instance.setups_on(0).crew == "Setter"


@pytest.mark.slow
async def test_the_papers_model_shows_none_of_it():
    async with using(size=(200, 40)) as user:
        await user.press("2", "v")
        await user.sees("Calendars")
        assert not any(word in user.screen for word in ("Uses", "Resources", "Crews"))
        await user.click("Instance")
        await user.sees("Setup factor")
        assert "crew" not in user.screen


async def test_a_breakdown_in_a_setup_says_so_and_the_jobs_own_tool_is_in_view(tmp_path):
    (tmp_path / "dies.yaml").write_text(
        """resources: {Die: 1, T2: 1, T3: 1, T4: 1, T5: 1, T6: 1, T7: 1, T8: 1, hands: 3}
crews: {Setter: 1}
general: [{name: Saw, running: Ash, setup_left: 1}]
setup: {constant: 1, crew: Setter}
jobs: [{name: Ash, time: 4, uses: {Die: 1, hands: 3}}, {name: Birch, time: 2, uses: [hands]}]
plan: {Saw: [Ash, Birch]}
"""
    )
    async with using("dies.yaml") as user:
        await user.sees("T tools")
        await user.press("T")
        await user.sees("▶ Die")
        await user.press("F", "d")
        await user.enter("2")
        await user.sees("setup is planned without the crew Setter", "Delayed 2 jobs")
        await user.press("l")
        await user.sees("▶ hands")
        assert re.search(r"▶[^\s\w]{3}", user.line_with("▶ hands"))
