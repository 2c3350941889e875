"""The app saved tests/data/format-2.yaml. Users have such files: never regenerate or edit it."""

from fractions import Fraction

import pytest

import ils_tui
from ils_tui.core.instance import GeneralProcessor, Group, Instance, Job, Setups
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
