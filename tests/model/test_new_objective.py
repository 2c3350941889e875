"""What follows from declaring one more objective."""

import pytest

import ils_tui
from ils_tui.model.fields.versions import least_version
from ils_tui.model.measures import MAKESPAN, TOTAL_SETUP
from ils_tui.model.objectives import LEAST_MAKESPAN, OBJECTIVES, Objective, parse_objective
from ils_tui.solver.portfolio import has_engine

LEAST_SETUP = Objective(TOTAL_SETUP, (MAKESPAN,), version=7)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, LEAST_SETUP.name, LEAST_SETUP)


@pytest.mark.parametrize(("name", "version"), [("total_setup", 7), ("makespan", 2)])
def test_a_file_needs_the_version_of_its_objective(name, version):
    instance = ils_tui.loads(f"objective: {name}\ngroups: [{{jobs: [1]}}]")
    assert least_version(instance) == version


def test_the_error_lists_the_objectives():
    with pytest.raises(ValueError, match=r"use makespan, tardiness(, \w+)* or total_setup"):
        parse_objective("zzz")


def test_only_a_small_instance_has_an_engine():
    small = ils_tui.loads(f"groups: [{{jobs: {[1] * 13}}}]")
    large = ils_tui.loads(f"groups: [{{jobs: {[1] * 14}}}]")
    assert has_engine(small, LEAST_SETUP)
    assert not has_engine(large, LEAST_SETUP)
    assert has_engine(large, LEAST_MAKESPAN)
