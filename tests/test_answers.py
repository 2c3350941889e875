"""The cases with exact answers, through the library and through the commands."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest

import ils_tui
from tests.support.commands import cli
from tests.support.reference import INSTANCES, ROOT, bundled

ANSWERS = json.loads((ROOT / "tests/data/answers.json").read_text())


@pytest.mark.parametrize("name", ANSWERS)
def test_commands_give_every_answer(name):
    answer = ANSWERS[name]
    path = INSTANCES / f"{name}.yaml"
    run = cli("run", path, "--format", "json").json
    assert [" ".join(p["jobs"]) for p in run["processors"]] == answer["queues"]
    assert [p["finish"] for p in run["processors"]] == answer["finish"]
    check = cli("check", path, "--format", "json", "--time-limit", 60).json
    assert run["makespan"] == check["makespan"] == answer["makespan"]
    optimum = answer["optimum"]
    assert check["optimum"] == {"lower": optimum, "upper": optimum, "proved": True}
    assert (check["ratio"], check["least_alpha"]) == (answer["ratio"], answer["least_alpha"])
    assert {b["id"]: f"{b['value']} {b['verdict']}" for b in check["bounds"]} == answer["bounds"]


def test_the_library_gives_typed_results():
    instance = bundled("short-example")
    first = next(ils_tui.steps(instance))
    assert isinstance(first, ils_tui.Step)
    assert (instance.job_names[first.job], first.setup, first.end) == ("J1.1", 4, Fraction(16, 3))
    assert ils_tui.run(instance).finish_times == (Fraction(92, 3), 18, 18, 20, 20)
    check = ils_tui.check(instance, time_limit=60)
    assert (check.ratio, check.bound("3.1").value) == (Fraction(23, 6), Fraction(14, 3))
    assert isinstance(check.optimum, ils_tui.Solution)
    assert all(getattr(ils_tui, name) for name in ils_tui.__all__)


def test_the_library_loads_no_heavy_package():
    script = (
        "import sys, ils_tui\n"
        f"ils_tui.check(ils_tui.load({str(INSTANCES / 'setup-layers.yaml')!r}))\n"
        "print([name for name in ('textual', 'ortools', 'numpy') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
