"""Files of format 2 that a release saved still open whole.

Users have others like them. Never regenerate or edit them.
"""

from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest

import ils_tui
from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor, Group, Job, Setups
from tests.support.reference import ROOT


@pytest.mark.filterwarnings("error")
def test_a_saved_file_of_version_2_keeps_its_meaning():
    saw = Setups(factor=0.25, families={"dark": {"light": 3}}, pairs={1: {0: 0.5}})
    usual = (0, 0, 1.5, 0)
    lathe = Setups(matrix=((0, 9, 1.5, 0), usual, (0, 0, 1.5, 7), (0, 0, 0, 0), usual))
    assert ils_tui.load(ROOT / "tests/data/format-2.yaml") == Instance(
        name="Format version 2",
        groups=(Group((Job(8, only=(0, 1)),), 2, "wood", "Plane", last="dark"),),
        general=(
            GeneralProcessor("Saw", last="dark", setups=saw),
            GeneralProcessor("Lathe", setups=lathe),
            GeneralProcessor(setups=Setups()),
        ),
        ungrouped=(
            Job(Fraction(7, 3), "A", "light", durations={1: 4, 2: Fraction(7, 3)}),
            Job(5, family="dark", setup=1.5, only=(1,)),
            Job(6, family="light"),
        ),
        setups=Setups(constant=1, families={"dark": {"wood": 2}}),
    )


@pytest.mark.filterwarnings("error")
def test_a_saved_file_with_every_key_of_time_keeps_its_meaning():
    def shift(days, begins, ends):
        return days, timedelta(hours=begins), timedelta(hours=ends)

    def day(number, *time):
        return (datetime if time else date)(2027, 1, number, *time)

    weekdays = (0, 1, 2, 3, 4)
    plane = {"free": -2, "first": (0,), "calendar": "two shifts"}
    plane["down"] = ((2.5, Fraction(10, 3)), (day(20), day(21)))
    assert ils_tui.load(ROOT / "tests/data/format-2-time.yaml") == Instance(
        name="Against the clock",
        unit="h",
        start=day(11, 6),
        objective="makespan",
        calendars={
            "two shifts": (shift(weekdays, 6, 14), shift(weekdays, 14.5, 22), shift((5,), 6, 14)),
            "nights": (shift((0, 2, 3), 22, 6),),
        },
        down=((day(18), day(18)),),
        groups=(Group((Job(8, release=day(12), weight=0),), 1, "wood", "Plane", **plane),),
        general=(
            GeneralProcessor(
                "Saw", free=day(11, 9, 30), calendar="nights", down=((day(13, 8), day(13, 12)),)
            ),
            GeneralProcessor("Lathe", first=(2, 1)),
        ),
        ungrouped=(Job(4, "B", release=day(12, 10), due=30), Job(5, "A", due=day(12), weight=2)),
    )
