"""`solve` with a limit on the moves from the plan, or with a freeze."""

import json
from pathlib import Path

import pytest

import ils_tui
from tests.support.commands import cli

SHOP = """\
version: 2
unit: h
start: 2027-05-03 06:00
general: 2
jobs: [4, 4, 4, 4]
"""
PLANNED = SHOP + "plan: {M1: [J1, J2, J3, J4]}\n"


@pytest.fixture(autouse=True)
def shop(private_environment):
    Path("shop.yaml").write_text(PLANNED)


def test_json_has_the_moves_only_if_the_file_has_a_plan():
    assert json.loads(cli("solve", "shop.yaml", "--format", "json").out)["moves"] >= 2
    limited = json.loads(cli("solve", "shop.yaml", "--format", "json", "--max-moves", 1).out)
    assert (limited["moves"], limited["lower"], limited["proved"]) == (1, "12", True)
    Path("shop.yaml").write_text(SHOP)
    assert "moves" not in json.loads(cli("solve", "shop.yaml", "--format", "json").out)


def test_a_limited_result_says_so_and_saves_only_its_plan():
    result = cli("solve", "shop.yaml", "--max-moves", 2, "--freeze", "Mon 15:00", "--save")
    assert "proved optimal within the limits" in result.out and "1 from the plan" in result.out
    assert "within 2 moves of the plan, with the plan frozen until Mon 3 May 15:00" in result.out
    assert Path("shop.yaml").read_text().startswith(SHOP)
    assert ils_tui.load("shop.yaml").plan == ((0, 1, 2), (3,))


def test_a_chart_does_not_call_a_limited_result_optimal_outright():
    assert "within 1 move" in cli("solve", "shop.yaml", "--max-moves", 1, "--format", "svg").out


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SHOP, ["--max-moves", 1], "there is no plan"),
        (SHOP, ["--freeze", 4], "there is no plan"),
        (PLANNED, ["--max-moves", -1], "--max-moves"),
        (PLANNED, ["--freeze", "soon"], "'soon' is not a moment"),
        (PLANNED, ["--freeze", "2027-05-01"], "lies before the start"),
    ],
)
def test_a_bad_limit_writes_nothing(text, flags, message):
    Path("shop.yaml").write_text(text)
    result = cli("solve", "shop.yaml", "--save", "-o", "out.json", *flags)
    assert result.status == 2 and message in result.err
    assert Path("shop.yaml").read_text() == text and not Path("out.json").exists()
