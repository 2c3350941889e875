"""The command `whatif`: its flags, its report, and what it saves."""

from fractions import Fraction
from pathlib import Path

import pytest

import ils_tui
from tests.support.commands import cli

SHOP = """\
unit: h
start: 2027-05-03 06:00
calendars: {days: [Mon-Fri 06:00-14:00]}
resources: {T1: 1}
crews: {setters: {count: 1, calendar: days}}
products:
  Cap: {rate: 100, only: [P1], uses: [T1], info: {colour: red}}
general:
  - {name: P1, calendar: days}  # the old press
  - {name: P2, calendar: days}
jobs:
  - {name: A, product: Cap, quantity: 800, due: 2027-05-03, info: {customer: North}}
  - {name: B, product: Cap, quantity: 400, due: 2027-05-05, info: {customer: South}}
  - {name: C, time: 44, due: 2027-05-09, pin: P2, info: {customer: West}}
  - {name: D, time: 2, due: 2027-05-12}
setup: {crew: setters}
plan: {P1: [A, B, D], P2: [C]}
"""
"""A ends on Monday at 14:00, and B on Tuesday at 10:00. C needs four hours of the next week."""
UNPLANNED = SHOP[: SHOP.index("plan:")]
RUSH = "{name: R, product: Cap, quantity: 400, due: Mon}"


def whatif(*arguments, text=SHOP):
    Path("shop.yaml").write_text(text)
    return cli("whatif", "shop.yaml", *arguments)


def names(records):
    return [record["job"] for record in records]


def test_a_promise_harms_nobody_and_the_cost_of_the_due_date_is_shown():
    result = whatif("--add", RUSH, "--format", "json").json
    [added] = result["added"]
    assert (added["job"], added["promise"], added["due"]) == ("R", "28", "18")
    assert result["after"]["now_late"] == result["after"]["later"] == []
    [victim] = added["if_on_time"]["now_late"]
    assert (victim["job"], victim["info"]["customer"]) == ("A", "North")
    assert Path("shop.yaml").read_text() == SHOP
    assert not result["had_little_time"]

    planned = cli("run", "shop.yaml", "--rule", "plan", "--format", "json").json
    assert planned.items() <= result["before"].items()


def test_the_text_names_the_promise_and_who_would_pay():
    text = whatif("--add", RUSH, "--time-limit", 0).out
    assert "R can be promised for Tue 4 May 10:00, on P1. That misses its due date" in text
    assert "No other job becomes late" in text
    assert text.count("had little time") == 1
    *_, title, _, row = text.splitlines()
    assert title == "Would be late (1):"
    assert {"A", "Cap", "North"} <= set(row.split())


def test_a_due_date_that_cannot_be_met():
    assert "R cannot be on time," in whatif("--add", "{name: R, time: 9, due: Mon}").out
    frozen = whatif("--add", RUSH, "--freeze", "Mon 07:00")
    assert "R cannot be on time within these limits" in frozen.out


def test_later_additions_keep_earlier_promises_and_save_keeps_all():
    second = "{name: Q, product: Cap, quantity: 100}"
    added = whatif("--add", RUSH, "--add", second, "--save", "--format", "json").json["added"]
    assert [(each["job"], each["promise"]) for each in added] == [("R", "28"), ("Q", "29")]
    saved = ils_tui.run(ils_tui.load("shop.yaml"), "plan")
    ends = {saved.instance.job_name(step.job): step.end for step in saved.steps}
    assert (ends["R"], ends["Q"]) == (28, 29)
    assert "# the old press" in Path("shop.yaml").read_text()
    assert Path("shop.yaml.bak").read_text() == SHOP


def test_overtime_is_compared_with_a_new_search_alone():
    result = whatif("--overtime", "P2", "Sat 06:00", "10:00", "--format", "json").json
    late_counts = [result[key]["late_jobs"] for key in ("before", "replanned", "after")]
    assert late_counts == [1, 1, 0]
    assert names(result["after"]["now_on_time"]) == ["C"]


def test_a_breakdown_is_repaired_within_the_moves_before_a_job_is_promised():
    text = "general: [P1, P2]\njobs: [{name: A, time: 4, due: 4}]\nplan: {P1: [A]}\n"
    flags = ["--down", "P1", 0, 10, "--add", "{name: R, time: 1}", "--format", "json"]
    repaired = whatif(*flags, text=text).json
    assert (repaired["added"][0]["promise"], repaired["after"]["late_jobs"]) == ("5", 0)
    unmoved = whatif(*flags, "--max-moves", 0, text=text).json
    assert (unmoved["added"][0]["promise"], unmoved["after"]["tardiness"]) == ("1", "10")


def test_spans_go_to_a_processor_a_crew_or_the_plant():
    spans = ["--down", "setters", "Tue", "Tue", "--down", "setters", 1, 2]
    spans += ["--overtime", "plant", "Sat", "Sun", "--down", "P1", "Wed 08:00", "Wed 09:00"]
    assert whatif(*spans, "--time-limit", 0, "--save").status == 0
    saved = ils_tui.load("shop.yaml")
    assert list(map(saved.clock.span, saved.crews["setters"].down)) == [(18, 42), (1, 2)]
    assert list(map(saved.clock.span, saved.overtime)) == [(114, 162)]
    assert list(map(saved.clock.span, saved.processors[0].down)) == [(50, 51)]


def test_a_time_of_day_ends_a_span_on_the_next_day():
    assert whatif("--overtime", "P1", "Mon 22:00", "02:00", "--time-limit", 0, "--save").status == 0
    saved = ils_tui.load("shop.yaml")
    assert list(map(saved.clock.span, saved.processors[0].overtime)) == [(16, 20)]


@pytest.mark.parametrize("who", ["P1", "setters", "plant"])
def test_overtime_within_a_shift_gets_a_notice(who):
    for ends, is_within in ("14:00", True), ("14:10", False):
        result = whatif("--overtime", who, "Tue 08:20", ends, "--time-limit", 0)
        assert ("has no effect" in result.err) == is_within


def test_an_interrupt_says_that_nothing_was_written(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ils_tui.cli.instance_files.open_document", interrupt)
    result = whatif("--add", RUSH, "--save")
    assert result.status == 130 and "nothing was written" in result.err


@pytest.mark.parametrize(
    "job",
    [
        "{name: '007', time: {P1: 1/3, P2: 2}, pin: P2, weight: 3, release: 2027-05-04 08:00}",
        "{product: Cap, quantity: 50, done: 10, uses: [], info: {'a: b': 'c, d', colour: blue}}",
        "{name: R, time: 1, quantity: 9, done: 50%, only: [P2], family: x, setup: 2, uses: [T1]}",
        "{name: R, product: Cap, time: 1, only: [P2], due: 40}",
    ],
)
def test_a_job_is_read_as_the_file_would_read_it(job):
    result = whatif("--add", job, "--time-limit", 0, "--save")
    assert result.status == 0, result.err
    written = ils_tui.loads(UNPLANNED.replace("setup: {crew", f"  - {job}\nsetup: {{crew"))
    assert ils_tui.load("shop.yaml").jobs == written.jobs


def test_a_job_joins_a_group_of_a_file_without_a_plan():
    text = "groups: [{name: G, jobs: [2]}, {name: H, jobs: [{time: 3, due: 3}]}]\n"
    assert "needs a group" in whatif("--add", "{time: 1}", text=text).err
    flags = ["--add", "{time: 1, group: H}", "--add", "{time: 1, group: G}"]
    assert "has no plan" in whatif(*flags, text=text).out
    added = whatif(*flags, "--format", "json", text=text).json["added"]
    assert [Fraction(each["promise"]) for each in added] == [4, 1]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--add", "{name: R, time: 1"], "--add"),
        (["--add", "R"], "not a job's keys"),
        (["--add", "{name: R}"], "no time"),
        (["--add", "{name: R, product: Cap}"], "but no quantity"),
        (["--add", "{name: R, quantity: 400, time: ~}"], "but no product"),
        (["--add", "name: R, time: 1"], "put { } around"),
        (["--add", "{name: R, product: Cup}"], "did you mean 'Cap'"),
        (["--add", "{name: R, time: 1, only: [P9]}"], "'P9'"),
        (["--add", "{name: R, time: 1, uses: {T1: 2}}"], "T1"),
        (["--add", "{name: R, time: 1, dew: Fri}"], "unknown key 'dew'"),
        (["--add", "{name: R, time: 1, due: someday}"], "someday"),
        (["--add", "{name: A, time: 1}"], "a job 'A' already"),
        (["--add", RUSH, "--add", RUSH], "a job 'R' already"),
        (["--down", "P9", 1, 2], "unknown processor or crew 'P9'"),
        (["--down", "P1", 2, 2], "empty"),
        (["--down", "P1", "", 2], "number"),
        (["--overtime", "P1", "Sat 10:00", "Sat 08:00"], "before it begins"),
        (["--max-moves", 1], "no plan"),
        (["--freeze", "Tue"], "no plan"),
    ],
)
def test_a_bad_change_names_its_flag_and_nothing_is_written(flags, cause):
    result = whatif(*flags, "--save", text=UNPLANNED)
    assert (result.status, result.out) == (2, "")
    assert flags[0] in result.err
    assert cause in result.err
    assert [path.read_text() for path in Path().glob("shop.yaml*")] == [UNPLANNED]
