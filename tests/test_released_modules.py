"""Pickles that the releases made, named after their commits, load and work."""

import pickle
from importlib import import_module

import pytest

import ils_tui
from tests.support.reference import ROOT

PAPER = """
groups: [{speed: 2, jobs: [3, 5, {time: 2, family: red}]}, {jobs: [4, 1]}]
general: 1
setup: {constant: 1, families: {L1: {red: 2}}}
"""
TIMED = """
unit: h
start: 2027-01-04 06:00
calendars: {day: [Mon-Fri 06:00-14:00]}
down: [2027-01-05]
general: [{name: Saw, calendar: day, first: [A]}, {name: Mill, speed: 2}]
jobs:
  - {name: A, time: 9, due: 4, weight: 2}
  - {name: B, time: {Saw: 3, Mill: 5}, release: 2}
  - {name: C, time: 6, only: [Mill], due: 2027-01-04}
"""


def pickled_by(release):
    return pickle.loads((ROOT / "tests" / "data" / "pickles" / f"{release}.pickle").read_bytes())


@pytest.mark.parametrize(
    ("release", "case", "text"),
    [("a02a51e", "paper", PAPER), ("f201250", "paper", PAPER), ("f201250", "timed", TIMED)],
    ids=["a02a51e-paper", "f201250-paper", "f201250-timed"],
)
def test_results_equal_those_of_today(release, case, text):
    old = pickled_by(release)[case]
    instance = ils_tui.loads(text)
    schedule = ils_tui.run(instance)
    assert old["instance"] == instance
    assert old["processors"] == instance.processors
    assert ils_tui.run(old["instance"]) == old["schedule"] == schedule
    assert old["schedule"].measures == schedule.measures
    assert old["schedule"].rows() == schedule.rows()
    assert old["solution"].proved
    assert old["solution"].value == ils_tui.solve(instance).value
    assert old["check"].bounds == ils_tui.check(instance).bounds


@pytest.mark.parametrize("release", ["a02a51e", "f201250"])
def test_functions_classes_and_errors_are_those_of_today(release):
    old = pickled_by(release)
    assert old["functions"] == {name: getattr(ils_tui, name) for name in old["functions"]}
    with pytest.raises(ils_tui.InputError) as today:
        ils_tui.loads("groups: [{jobs: [-1]}]")
    assert (type(old["error"]), old["error"].line) == (today.type, today.value.line)


def test_late_jobs_a_study_and_a_hunt_equal_those_of_today():
    old = pickled_by("f201250")
    assert old["late"] == ils_tui.who_is_late(ils_tui.run(ils_tui.loads(TIMED)))
    assert old["study"].summary == ils_tui.study(["ils"], jobs=4, runs=2, workers=1).summary
    assert old["hunt"].instance == ils_tui.hunt("3.3", iterations=30).instance


def test_only_released_names_are_served():
    assert import_module("ils_tui.core.instance").Instance is ils_tui.Instance
    assert not hasattr(import_module("ils_tui.core.instance"), "Unknown")
    with pytest.raises(ModuleNotFoundError):
        import_module("ils_tui.core.unknown")
