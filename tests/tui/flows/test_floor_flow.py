"""Saying in the Plan view what the floor did."""

from pathlib import Path

import pytest

import ils_tui
from tests.support.pilot import using

SHOP = """version: 3
unit: h
start: 2027-05-07 06:00
calendars: {days: [Mon-Fri 06:00-14:00]}
products:
  Cap: {rate: 100, info: {mould: T1}}
  Lid: {rate: 100, info: {mould: T2}}
general: [{name: P1, calendar: days}, {name: P2, calendar: days}]
jobs:
  - {name: W1, product: Cap, quantity: 400, info: {customer: North}}
  - {name: W2, product: Lid, quantity: 200, due: 2027-05-08, info: {customer: South}}
  - {name: W3, product: Lid, quantity: 100, pin: P2}
setup: {constant: 1, changes: {mould: 1}}
plan: {P1: [W1, W2], P2: [W3]}
"""


@pytest.fixture
def shop():
    Path("shop.yaml").write_text(SHOP)
    return Path("shop.yaml")


def ends(instance):
    return {instance.job_name(s.job): s.end for s in ils_tui.run(instance, "plan").steps}


@pytest.mark.slow
async def test_a_breakdown_makes_a_job_late_and_overtime_saves_it(shop):
    async with using(shop) as user:
        await user.sees("▶W1", "400 left  customer: North  mould: T1")
        await user.enter("Fd6")
        await user.sees("P1 is down from Fri 7 May 06:00 to 12:00", "Now late: W2.")
        assert "Lid  200 left" in user.line_with(" h late") and "South" in user.screen
        await user.enter("Fo")
        await user.sees("P1 works from Sat 8 May 06:00 to 14:00", "Now in time: W2.")
        assert ends(user.instance)["W2"] == 30
        await user.press("u", "u")
        assert user.instance == ils_tui.load(shop)


async def test_a_job_is_partly_done_then_gives_way_and_is_saved(shop):
    async with using(shop) as user:
        await user.sees("▶W1")
        await user.enter("Fp100")
        await user.sees("W1 has 300 left, and is running on P1", "› running")
        assert ends(user.instance) == {"W1": 3, "W2": 6, "W3": 2}
        await user.press("L")
        await user.sees("'W1' is running on 'P1'; if it has stopped or moved, press F")

        await user.enter("jFe")
        await user.sees("What became of W1?")
        await user.press("i")
        await user.sees("W3 is running on P1, and is no longer pinned. W1 is interrupted")
        assert ends(user.instance) == {"W3": 1, "W1": 5, "W2": 8}
        await user.enter("Fp100%")
        await user.sees("W3 is finished", "P1 is set up for Lid")
        await user.press("ctrl+s")
        await user.sees("Saved")
    assert ends(ils_tui.load(shop)) == {"W1": 4, "W2": 7}
