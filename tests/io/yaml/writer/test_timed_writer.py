"""Writing dates, shifts and downtime."""

import json
from random import Random

import pytest

from ils_tui import loads
from ils_tui.io.yaml.writer.render import instance_text
from tests.io.yaml.writer.test_plant_writer import saved
from tests.support.reference import ROOT
from tests.support.timed import loaded, random_timed_plant

BY_HAND = (ROOT / "tests/data/timed-by-hand.yaml").read_text()

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def test_new_text_reads_back():
    random = Random(1)
    for _ in range(40):
        instance = loaded(random_timed_plant(random))
        assert loads(instance_text(instance)) == instance
        assert loaded(json.loads(instance_text(instance, as_json=True))) == instance


@pytest.mark.parametrize(
    "keys",
    [
        "groups: [{jobs: [{time: 1, due: 3}]}]",
        "groups: [{jobs: [{time: 1, weight: 0}]}]",
        "groups: [{jobs: [1]}]\nobjective: makespan",
        "groups: [{jobs: [1]}]\nunit: h\nstart: 2027-01-11",
    ],
)
def test_a_key_that_leaves_the_theorems_standing_still_needs_version_2(keys):
    assert instance_text(loads(keys)).startswith("version: 2\n")


@pytest.mark.parametrize(
    ("edit", "old", "new"),
    [
        (["set_jobs", [(2, "time", "7")]], "time: 3", "time: 7"),
        (["set_jobs", [(0, "due", "13 Jan 14:30")]], "12.01.2027", "2027-01-13 14:30"),
        (["set_jobs", [(1, "release", "13 Jan")]], "2027-01-12T10:00", "2027-01-13"),
        (["set_jobs", [(2, "due", "")]], ", due: 30", ""),
        (["set_jobs", [(0, "name", "Z")]], "A", "Z"),
        (["set_general", 0, "first", "A, B"], "[B, A]", "[A, B]"),
        (["set_general", 1, "first", ""], " first: C,", ""),
        (["set_general", 0, "down", "2027-01-14"], "13 Jan 2027", "2027-01-14"),
        (["set_general", 0, "down", "1 to 2"], "13 Jan 2027", "[[1, 2]]"),
        (["set_general", 0, "calendar", "nights"], "calendar: two shifts", "calendar: nights"),
        (["rename_calendar", "nights", "late"], "nights", "late"),
        (["set_shifts", "two shifts", "Mon-Fri 6-22, Sat 6-12"], "06:00-14:00", "06:00-12:00"),
        (["set_down", None, 0, "19 Jan", None], "18.01.2027", "2027-01-19"),
        (["set_down", None, 2, None, "260"], "250.0", "260"),
        (["delete_down", None, 1], "  - [2027/01/20, 2027/01/20] # audit\n", ""),
        (["add_down", None, 1, "Fri", "Fri"], "holiday\n", "holiday\n  - 2027-01-15\n"),
        (["set_jobs", [(0, "weight", "3")]], "weight: 2.0", "weight: 3"),
        (["set_general", 0, "free", "Mon 9:30"], "-2.0", "2027-01-11 09:30"),
        (["set_setting", "start", "2027-01-12"], "11 Jan 2027 6:00", "2027-01-12"),
        (["set_setting", "objective", ""], "objective: Tardiness\n", ""),
    ],
)
def test_an_edit_changes_only_its_own_text(edit, old, new):
    assert saved(BY_HAND, edit) == BY_HAND.replace(old, new)
