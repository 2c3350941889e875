"""`solve --save`, `--rule plan` and `advance`."""

import json
from pathlib import Path

import pytest

import ils_tui
from ils_tui.cli.search import solve_with_progress
from tests.support.commands import cli
from tests.support.reference import INSTANCES

WEEK = (INSTANCES / "mill-week.yaml").read_text()
SAVED_PLAN = """\
version: 2
general: [P1]
jobs: [{name: A, time: 10, due: 20}, {name: B, time: 2, due: 3}]
plan: {P1: [B, A]}
"""
QUICK = ("--iterations", 20_000, "--format", "json")


@pytest.fixture
def week(tmp_path):
    (tmp_path / "week.yaml").write_text(WEEK)
    return Path("week.yaml")


def test_the_saved_plan_is_what_solve_printed_and_nothing_else_changes(week):
    solved = cli("solve", week, "--save", *QUICK).json
    assert week.read_text().startswith(f"{WEEK}\nplan:\n  Ring A: [")
    followed = cli("run", week, "--rule", "plan", "--trace", "--format", "json").json
    assert followed["processors"] == solved["processors"]
    assert "Plan: The plan has" in followed["steps"][-1]["reason"]
    checked = cli("check", week, "--rule", "plan", "--time-limit", 0, "--format", "json").json
    assert checked["makespan"] == solved["makespan"]
    text, again = (
        week.read_text(),
        cli("solve", week, "--save", "--time-limit", 0, "--format", "json"),
    )
    assert again.json["value"] == solved["value"] and "is unchanged" in again.err
    assert week.read_text() == text


def test_every_save_keeps_a_backup_and_no_backup_is_replaced():
    plant = Path("plant.yaml")
    texts = [SAVED_PLAN.replace("[B, A]", "[A, B]") + note for note in ("# mine\n", "# later\n")]
    for text, backup in zip(texts, ["plant.yaml.bak", "plant.yaml.bak2"]):
        plant.write_text(text)
        assert f"The old text is in {backup}." in cli("solve", plant, "--save").err
    assert "is unchanged" in cli("solve", plant, "--save").err
    assert [path.read_text() for path in sorted(Path().glob("*.bak*"))] == texts


@pytest.mark.parametrize("flags", [["-o", "lists.xlsx"], ["--trace"], ["--format", "json"]])
def test_run_says_how_to_print_the_plan_unless_a_rule_is_asked_for(flags):
    Path("plant.yaml").write_text(SAVED_PLAN)
    plain = cli("run", "plant.yaml", *flags)
    assert "has a plan" in plain.err and "--rule plan" in plain.err
    assert cli("run", "plant.yaml", "--rule", "ils", *flags) == (0, plain.out, "")
    assert cli("run", "plant.yaml", "--rule", "plan", *flags).err == ""
    assert cli("run", "mill-week", *flags).err == ""


def test_a_file_that_changes_during_the_search_is_left_alone(week, monkeypatch):
    def edit_file_and_solve(*arguments, **options):
        week.write_text(WEEK.replace("time: 10,", "time: 11,"))
        return solve_with_progress(*arguments, **options)

    monkeypatch.setattr("ils_tui.cli.commands.solve.solve_with_progress", edit_file_and_solve)
    result = cli("solve", week, "--save", *QUICK)
    assert result.status == 1 and "has changed" in result.err and json.loads(result.out)["value"]
    assert week.read_text() == WEEK.replace("time: 10,", "time: 11,")


@pytest.mark.parametrize("file", ["mill-week", "-"])
def test_what_cannot_take_a_plan_is_refused_before_the_search(file):
    result = cli("solve", file, "--save")
    assert (result.status, result.out) == (2, "")


def test_without_a_plan_the_rule_is_edd_and_says_so(week):
    plan, edd = (cli("run", week, "--rule", rule, "--format", "json") for rule in ("plan", "edd"))
    assert plan.json["processors"] == edd.json["processors"] and "has no plan" in plan.err
    assert "has no plan" in cli("advance", week, "Thu").err


def test_advance_shows_first_and_changes_the_file_only_when_told(week):
    cli("solve", week, "--save", *QUICK)
    text, shown = week.read_text(), cli("advance", week, "Thu", "14:00")
    assert "moves to Thu 7 Jan 14:00" in shown.out and "finished: 4101 Ne30" in shown.out
    assert "is unchanged" in shown.err and week.read_text() == text
    assert cli("advance", week, "Thu 14:00", "-o", "next.yaml").status == 0
    assert week.read_text() == text
    assert cli("advance", week, "2027-01-07T14:00", "--yes").status == 0
    assert (
        week.read_text() == Path("next.yaml").read_text() and "# the old frame" in week.read_text()
    )
    assert Path("week.yaml.bak2").read_text() == text
    assert 0 < ils_tui.load(week).job_count < 15
